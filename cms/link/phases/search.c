#include "cms/link/phases/search.h"

#include "base/snippet.h"
#include "cms/loader/program.h"
#include "cms/nucleus/lookup.h"

static PhaseFinding search_library(PhaseSearch *search, Name name, Error *error) {
    Found found;
    if (!doslib_exists(search->cms, name, &found))
        return PHASE_ABSENT;
    Doslib library;
    DoslibEntry entry;
    PhaseFinding finding = doslib_open(search->cms, &found, &library, error)
                               ? doslib_find(&library, search->name, &entry, error)
                               : PHASE_UNREADABLE;
    if (finding == PHASE_FOUND &&
        !doslib_read(&library, &entry, search->arena, &search->phase, error))
        finding = PHASE_UNREADABLE;
    doslib_close(&library);
    if (finding == PHASE_FOUND)
        search->library = name;
    return finding;
}

typedef struct Holders {
    Name first, second; // 0 if there is none
    bool any_unreadable;
} Holders;

static Holders search_disks(PhaseSearch *search, Error *fault) {
    Matches libraries = lookup_type_everywhere(search->cms, name_of(DOSLIB_TYPE));
    Holders holders = {0};
    for (size_t i = 0; i < libraries.count && !holders.second; i++) {
        Name name = libraries.items[i].status.name;
        PhaseFinding finding =
            name == holders.first ? PHASE_ABSENT : search_library(search, name, fault);
        holders.any_unreadable |= finding == PHASE_UNREADABLE;
        if (finding == PHASE_FOUND)
            *(holders.first ? &holders.second : &holders.first) = name;
    }
    arena_free(search->cms->scratch, libraries.items);
    return holders;
}

static PhaseFinding search_unnamed(PhaseSearch *search, Error *error) {
    PhaseFinding finding = search_library(search, search->preferred, error);
    if (finding != PHASE_ABSENT)
        return finding;
    Holders holders = search_disks(search, error);
    if (holders.first && !holders.second)
        return PHASE_FOUND;
    if (!holders.first && holders.any_unreadable)
        return PHASE_UNREADABLE;
    if (holders.second)
        error_set(error, "PHASE %s IS IN %s DOSLIB AND IN %s DOSLIB: CHOOSE ONE BY GLOBAL DOSLIB",
                  name_text(search->name).text, name_text(holders.first).text,
                  name_text(holders.second).text);
    else
        error_set(error, "PHASE %s IS NOT FOUND IN A DOSLIB ON ANY DISK",
                  name_text(search->name).text);
    return PHASE_ABSENT;
}

static void explain_absence(PhaseSearch *search, const LibraryList *list, Error *error) {
    Snippet text = {0};
    snippet_add(&text, "PHASE %s IS NOT FOUND", name_text(search->name).text);
    for (size_t i = 0; i < list->count; i++)
        snippet_add(&text, "%s%s", i ? ", " : " IN ", name_text(list->names[i]).text);
    snippet_add(&text, "%s", list->count ? " DOSLIB" : ": GLOBAL DOSLIB HAS NAMED NO LIBRARY");
    Name holder = search_disks(search, error).first;
    if (holder)
        snippet_add(&text, ". IT IS FOUND AFTER GLOBAL DOSLIB %s", name_text(holder).text);
    error_set(error, "%s", text.text);
}

PhaseFinding search_for_phase(PhaseSearch *search, Error *error) {
    if (!search->cms->loader->libraries_named[LIBRARY_PHASE])
        return search_unnamed(search, error);
    LibraryList list = loader_libraries(search->cms, LIBRARY_PHASE);
    for (size_t i = 0; i < list.count; i++) {
        PhaseFinding finding = search_library(search, list.names[i], error);
        if (finding != PHASE_ABSENT)
            return finding;
    }
    explain_absence(search, &list, error);
    return PHASE_ABSENT;
}
