// The control cards, each read by itself.
//
//   ACTION   option,...
//   PHASE    name,origin[,NOAUTO][,SVA][,PBDY]
//   INCLUDE  [member][,(section,...)]
//   ENTRY    [symbol]
//   REP      address esdid group,...       the object card of that name, as a person can type it
//
// A statement may start in any column and ends by column 71. A comment may follow it.
#pragma once

#include "cms/link/dos/numbers.h"
#include "cms/name.h"
#include "cms/object/card.h"

enum { SECTION_LIST_LIMIT = 5 };

typedef enum Verb {
    VERB_NONE, // a blank card, a comment, or a card for job control or the librarian
    VERB_UNKNOWN,
    VERB_ACTION,
    VERB_PHASE,
    VERB_INCLUDE,
    VERB_ENTRY,
    VERB_REP,
} Verb;

// Zero is the default of each.
typedef struct Actions {
    bool no_map, no_relocation, no_autolink, cancel, clear;
    Name partition;
} Actions;

typedef enum OriginKind {
    ORIGIN_NEXT, // *
    ORIGIN_AREA, // S
    ORIGIN_ROOT,
    ORIGIN_SYMBOL,
    ORIGIN_ABSOLUTE,
    ORIGIN_FOREGROUND, // F+
} OriginKind;

typedef struct Origin {
    OriginKind kind;
    Name symbol, qualifier; // or 0
    int32_t displacement;
    size_t at; // on the card
} Origin;

typedef struct PhaseOptions {
    bool no_autolink, sva, page_boundary;
} PhaseOptions;

typedef struct SectionList {
    Name names[SECTION_LIST_LIMIT];
    size_t count;
} SectionList;

typedef struct DosStatement {
    Verb verb;
    Name name; // of the phase, the member or the entry point; or 0
    size_t name_at;
    Origin origin;
    PhaseOptions options;
    SectionList sections;
    uint8_t patch[CARD_SIZE]; // REP as an object card

    MessageNumber fault; // the first
    size_t fault_at;
    Error cause;
} DosStatement;

// An ACTION card's sound operands go to `actions`, even if another is faulty.
void statement_read(const uint8_t *card, DosStatement *statement, Actions *actions);
