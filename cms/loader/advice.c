#include "cms/loader/advice.h"

#include "cms/library/modulefile.h"
#include "cms/loader/shelf.h"
#include "cms/nucleus/lookup.h"

// An old module is not loaded unasked, any more than a deck is for one of its entry points.
bool advise_module(Cms *cms, Name name, Error *advice) {
    ModuleIndex modules = {cms, .arena = arena_child(cms->scratch)};
    const Found *found = modulefile_defining(&modules, name);
    bool has = found && found->status.name != name;
    if (has)
        error_set(advice, "%s PMD HAS %s, AND IS READ IF LOAD OR USE NAMES IT",
                  name_text(found->status.name).text, name_text(name).text);
    arena_destroy(modules.arena);
    return has;
}

bool advise_library(Cms *cms, Words searched, Name name, Error *advice) {
    Matches libraries = lookup_type_everywhere(cms, name_of("TXTLIB"));
    Name having = 0;
    for (size_t i = 0; i < libraries.count && !having; i++) {
        Name library = libraries.items[i].status.name;
        if (!words_hold(searched, library) && shelf_library_has(cms, library, name))
            having = library;
    }
    arena_free(cms->scratch, libraries.items);
    if (having)
        error_set(advice, "%s TXTLIB HAS %s, AND IS SEARCHED AFTER GLOBAL TXTLIB %s",
                  name_text(having).text, name_text(name).text, name_text(having).text);
    return having;
}
