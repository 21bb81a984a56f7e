// Finding and reading TSS modules. One is the file `name PMD`, or a member of a TXTLIB, among decks
// or not, under its name and its external names. So GLOBAL, TXTLIB LIST and TXTLIB DELETE serve
// module libraries too, and so does whatever finds a member: stored_is_module tells by its first
// card what it is, and stored_decode reads it.
#pragma once

#include "cms/library/deck.h"
#include "cms/object/tss/stored.h"

#define MODULE_FILETYPE "PMD"

// False if there is no `name PMD`, or it is somebody's own file and no module.
bool modulefile_find(Cms *cms, Name name, Found *found);

// What there is of `name TEXT` and `name PMD`. A file that is not there has no disk.
typedef struct Namesakes {
    Found deck, module;
    // If both are there: what the deck is to the module. KIN_NONE if it has been made or changed
    // since the module was stored.
    Kinship kinship;
} Namesakes;

Namesakes modulefile_namesakes(Cms *cms, Name name);

// The file that LOAD takes: the one that was made last, unless the module is on an earlier disk.
// False if there is neither.
bool modulefile_find_to_load(Cms *cms, Name name, Found *found);
// The file that an editor takes for `name TEXT`: that file, unless it is missing or is only the
// deck that was punched from the module.
bool modulefile_find_to_edit(Cms *cms, Name name, Found *found);

// The external names of all the PMD files, which are read when the first is asked for.
// (ModuleIndex){cms, arena} is ready.
typedef struct ModuleIndex {
    Cms *cms;
    Arena *arena;
    bool filled;
    Found *files;
    NameTable names;
} ModuleIndex;

// The first file in the order of search that defines a name, or NULL.
const Found *modulefile_defining(ModuleIndex *index, Name name);

// Errors start with the file's name.
bool modulefile_read_member(Deck *deck, uint32_t first, uint32_t count, Arena *arena,
                            TssModule *module, Error *error);

// Of a TEXT file, as a Namesake has it. False if the file cannot be read.
bool modulefile_checksum(Cms *cms, const Found *deck, uint32_t *checksum);

static inline TssBytes modulefile_bytes(CardRun run) {
    return (TssBytes){(const uint8_t *)run.cards, run.count * CARD_SIZE};
}
