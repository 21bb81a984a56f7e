// Object modules as the editor keeps them. One may be included many times, a few sections at a
// time, so it is read once and its parts are chained by section.
#pragma once

#include "cms/link/dos/editor.h"
#include "cms/object/grouping.h"

// What a symbol stands for in one pass over its module.
typedef struct DosBinding {
    uint32_t pass, item;
    bool placed; // a section whose text is wanted
} DosBinding;

struct DosModule {
    ObjectModule object;
    const InputDeck *deck;
    uint32_t end_card;
    EntryPoint code; // where a TSS module is entered if it begins a phase and no END card says
    NameTable identifiers, section_names; // to symbols
    Grouping labels, texts, relocations;
    uint32_t *outsiders; // the symbols that are references or commons
    size_t outsider_count;
    DosBinding *bindings;
    uint32_t pass; // the last
};

// The names of a submodular INCLUDE, and which of them have been met.
typedef struct Selection {
    SectionList list;
    bool found[SECTION_LIST_LIMIT];
} Selection;

bool dos_starts_module(const uint8_t *card);
// Reads the module that starts at a card. NULL if it has no END card, which fails the link.
DosModule *dos_module_at(DosEditor *editor, CardPlace start);
// Tells of a card that is of no use anywhere, such as one for the loader.
void dos_refuse_card(DosEditor *editor, CardPlace place);
// Reads a REP card by itself. The text's section is an ESDID, and its length is 0 after a fault.
DosText dos_read_patch(DosEditor *editor, const uint8_t *card, CardPlace place);

// include.c. With no selection, all the sections are wanted.
void dos_include(DosEditor *editor, DosModule *module, Selection *selection);
// A REP card outside a module is for the module that was included last.
void dos_patch(DosEditor *editor, const uint8_t *card, CardPlace place);
