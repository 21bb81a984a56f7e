// GLOBAL names the libraries that the loader, the assembler and FETCH search.
#include "cms/commands/operands.h"
#include "cms/loader/map.h"
#include "cms/loader/program.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/disks.h"

#include <stdio.h>

enum { GLOBAL_MISUSED = 1, GLOBAL_TOO_MANY = 2, GLOBAL_NOT_FOUND = 3 };

static const struct {
    const char *type, *contents, *defaults[SYSTEM_LIBRARY_LIMIT];
} kinds[LIBRARY_KINDS] = {
    [LIBRARY_MACRO] = {"MACLIB", "MACRO", {"SYSLIB", "OSMACRO"}},
    [LIBRARY_TEXT] = {"TXTLIB", "TEXT", {"SYSLIB"}},
    [LIBRARY_PHASE] = {"DOSLIB", "PHASE", {NULL}},
};

static bool add_if_present(Cms *cms, LibraryKind kind, Name name, LibraryList *list) {
    Found found;
    if (!disks_find(cms, name, name_of(kinds[kind].type), MODE_ANY, &found))
        return false;
    list->names[list->count++] = name;
    return true;
}

static LibraryList with_system_libraries(Cms *cms, LibraryKind kind, LibraryList list) {
    for (size_t i = 0; i < SYSTEM_LIBRARY_LIMIT && kinds[kind].defaults[i]; i++)
        add_if_present(cms, kind, name_of(kinds[kind].defaults[i]), &list);
    return list;
}

LibraryList loader_libraries(Cms *cms, LibraryKind kind) {
    return cms->loader->libraries_named[kind] ? cms->loader->libraries[kind]
                                              : with_system_libraries(cms, kind, (LibraryList){0});
}

LibraryList loader_macro_search(Cms *cms) {
    return with_system_libraries(cms, LIBRARY_MACRO, cms->loader->libraries[LIBRARY_MACRO]);
}

Words loader_text_search(Cms *cms, Arena *arena, Words first, bool global_too) {
    LibraryList rest = global_too ? loader_libraries(cms, LIBRARY_TEXT) : (LibraryList){0};
    add_if_present(cms, LIBRARY_TEXT, name_of("CMSLIB"), &rest);
    size_t count = first.count + rest.count;
    Name *names = arena_new(arena, count * sizeof *names);
    for (size_t i = 0; i < count; i++)
        names[i] = i < first.count ? first.items[i] : rest.names[i - first.count];
    return (Words){names, count};
}

static void type_libraries(Cms *cms, LibraryKind kind) {
    LibraryList list = loader_libraries(cms, kind);
    char line[LIBRARY_LIMIT * sizeof(NameText)] = "NONE";
    for (size_t i = 0, used = 0; i < list.count; i++)
        used += (size_t)snprintf(line + used, sizeof line - used, "%s%s", i ? " " : "",
                                 (i + 1 < list.count ? map_name : name_text)(list.names[i]).text);
    console_type(cms, "THE CURRENT %s LIBRARIES (%s) ARE:", kinds[kind].contents, kinds[kind].type);
    console_type(cms, "%s", line);
}

static int name_libraries(Cms *cms, LibraryKind kind, const Name *names, size_t count) {
    LibraryList list = {0};
    int code = 0;
    for (size_t i = 0; i < min_size(count, LIBRARY_LIMIT); i++)
        if (!add_if_present(cms, kind, names[i], &list))
            code = console_fail(cms, GLOBAL_NOT_FOUND, "\"%s\" LIBRARY DOES NOT EXIST.",
                                map_name(names[i]).text);
    cms->loader->libraries[kind] = list;
    cms->loader->libraries_named[kind] = true;
    if (count > LIBRARY_LIMIT && kind == LIBRARY_PHASE)
        return console_fail(cms, GLOBAL_TOO_MANY, "TOO MANY DOSLIBS(MAX=8) SPECIFIED.");
    if (count > LIBRARY_LIMIT)
        return console_fail(cms, GLOBAL_TOO_MANY,
                            "TOO MANY TXTLIBS(MAX=8) OR MACLIBS(MAX=8) SPECIFIED.");
    return code;
}

int command_global(Cms *cms, const Call *call) {
    Operands operands = operands_of(cms, call);
    if (operands_take_if(&operands, "PRINT", strlen("PRINT"))) {
        type_libraries(cms, LIBRARY_MACRO);
        type_libraries(cms, LIBRARY_TEXT);
        if (cms->loader->libraries_named[LIBRARY_PHASE])
            type_libraries(cms, LIBRARY_PHASE);
        return 0;
    }
    if (!operands_take_if(&operands, "ASSEMBLE", NAME_SIZE))
        operands_take_if(&operands, "LOADER", strlen("LOADER"));
    Name word = operands_take_any(&operands);
    Words names = operands_take_rest(&operands);
    for (LibraryKind kind = 0; kind < LIBRARY_KINDS; kind++)
        if (name_character(word, 0) == kinds[kind].type[0] && operands_end_loosely(&operands))
            return name_libraries(cms, kind, names.items, names.count);
    operands_reject(&operands, word, "TXTLIB, MACLIB, DOSLIB OR PRINT");
    return operands_refuse(&operands, GLOBAL_MISUSED, NULL);
}
