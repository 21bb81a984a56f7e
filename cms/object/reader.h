// Turns cards into object modules. Within a module the cards may come in any order. Whatever is
// wrong on a card is complained of and left out, so a finished module is always sound: each index
// is of the right kind of symbol; and, unless the caller sets `warn`, each constant and all text
// but patches lie in their section.
#pragma once

#include "cms/object/card.h"
#include "cms/object/module.h"

// `fault` names the field and the cause.
typedef void Complaint(void *context, uint32_t card, const Error *fault);
// Says nothing.
Complaint reader_let_pass;

// Set the first fields, up to `context`, and zero the rest.
typedef struct Reader {
    Arena *arena;
    Complaint *complain;
    // If set, it hears instead of what a loader can let pass: a card of no known kind; and text, a
    // constant or an entry address outside its section, which is then kept.
    Complaint *warn;
    bool keeps_test_data;   // of SYM cards, which are otherwise left to the caller
    bool labels_in_commons; // as in DOS, a label's `section` may be a common
    bool text_in_commons;   // as in TSS; such a common becomes a section with SECTION_COMMON
    void *context;

    // Until it is finished, the module holds identifiers in place of indexes.
    ObjectModule module;
    NameTable identifiers;
    bool open;        // the module has a card
    bool relocatable; // it has a section, or may have lost one with a bad card
    uint32_t card;    // the last one taken
    uint32_t end_length;
    Name end_name;
    bool extended;  // it has a TSS card
    Symbol *traits; // the attributes and version of each `section`
    size_t trait_count;
    uint32_t title_card;
} Reader;

// Takes ESD, TXT, RLD, REP, TSS and END cards, complains of CARD_UNKNOWN and leaves the other kinds
// to the caller. After CARD_END the caller finishes the module.
CardKind reader_take(Reader *reader, const uint8_t *card, uint32_t number);

// Gives the module that the cards so far make, and starts another.
ObjectModule reader_finish(Reader *reader);
