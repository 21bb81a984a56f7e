#include "cms/asm/command/search.h"

#include "cms/library/inputs.h"
#include "cms/library/macrofile.h"

MacroSearch macrosearch_start(Cms *cms) {
    return (MacroSearch){.cms = cms, .list = loader_macro_search(cms)};
}

static SourceFile source_of(const Found *file, Name member, CardRun run) {
    return (SourceFile){file->status.name,
                        file->status.type,
                        member,
                        (const uint8_t(*)[CARD_SIZE])run.cards,
                        run.count,
                        file->disk->letter == SYSTEM_DISK};
}

bool macrosearch_read_file(Cms *cms, const Found *file, SourceFile *source, Error *error) {
    CardRun run;
    bool read = deck_read_all(cms, file, &run, error);
    *source = source_of(file, 0, run);
    return read;
}

// One that cannot be read stops every search that reaches it: a member from further on might not be
// the one that was meant.
static bool open_next(MacroSearch *search, Name name, Error *error) {
    MacroLibrary *library = &search->libraries[search->opened];
    Found found;
    if (!disks_find(search->cms, name, name_of("MACLIB"), MODE_ANY, &found))
        return error_set(error, "%s MACLIB, WHICH GLOBAL NAMED, IS NOT FOUND",
                         name_text(name).text);
    if (!macformat_open(search->cms->scratch, search->cms, &found, library, error)) {
        deck_close(&library->deck);
        return false;
    }
    search->opened++;
    return true;
}

static bool read_member(MacroLibrary *library, const LibraryEntry *entry, SourceFile *found,
                        Error *error) {
    CardRun run;
    bool read = macformat_read(library, entry, &run, error);
    *found = source_of(&library->deck.found, entry->name, run);
    return read;
}

// DOS's macros come last, so that they hide neither OS/360's LOAD nor any of the user's.
static bool find_dos_macro(MacroSearch *search, Name member, SourceFile *found, Error *error) {
    Name name = name_of("DOSMACRO");
    Found file;
    if (search->opened == search->list.count &&
        (!disks_find(search->cms, name, name_of("MACLIB"), MODE_ANY, &file) ||
         !open_next(search, name, error)))
        return false;
    MacroLibrary *library = &search->libraries[search->list.count];
    const LibraryEntry *entry = macformat_find(library, member);
    return entry && read_member(library, entry, found, error);
}

bool macrosearch_find(MacroSearch *search, Name member, SourceFile *found, Error *error) {
    error->text[0] = '\0';
    for (size_t i = 0; i < search->list.count; i++) {
        if (i == search->opened && !open_next(search, search->list.names[i], error))
            return false;
        const LibraryEntry *entry = macformat_find(&search->libraries[i], member);
        if (entry)
            return read_member(&search->libraries[i], entry, found, error);
    }
    Found file;
    return inputs_find_one(search->cms, member, macrofile_types, &file)
               ? macrosearch_read_file(search->cms, &file, found, error)
               : find_dos_macro(search, member, found, error);
}

void macrosearch_end(MacroSearch *search) {
    for (size_t i = 0; i < search->opened; i++)
        deck_close(&search->libraries[i].deck);
}
