// DOSLKED, run by the real program. The macros are for a SCRATCH_TEST, as those of session.h are.
#pragma once

#include "cms/link/phases/phase.h"
#include "tests/cms/loader/session.h"

// X DOSLNK, in the notation of cards.h.
#define DOSLNK(cards) doslnk_write(*state, cards)
void doslnk_write(Scratch *scratch, const char *cards);

typedef struct Linked {
    int status;
    const char *typed;
    const char *listing; // all of X MAP
    const char *map;     // what follows the headings of its columns
    Contents library;    // X DOSLIB, which is empty if there is none
} Linked;

#define LINK(...) doslnk_link(*state, WORDS(__VA_ARGS__))
Linked doslnk_link(Scratch *scratch, const char *const *commands);

// It must be in the library.
#define PHASE_OF(linked, name) doslnk_phase(*state, linked, name)
Phase doslnk_phase(Scratch *scratch, Linked linked, const char *name);

// A phase's text, in hexadecimal.
#define TEXT_OF(linked, name) doslnk_text(*state, linked, name)
const char *doslnk_text(Scratch *scratch, Linked linked, const char *name);
