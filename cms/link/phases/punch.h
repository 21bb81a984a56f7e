// Phases as cards, from which DOSLKED makes the same phases again (the original's CSERV).
#pragma once

#include "cms/library/deck.h"
#include "cms/link/phases/phase.h"

typedef struct PunchedDeck {
    Cms *cms;
    CardRun run; // in cms->scratch
} PunchedDeck;

// Adds a PHASE statement and one object module, for which `arena` is the work space.
void punch_phase(PunchedDeck *deck, Arena *arena, const Phase *phase);

// Each makes `name TEXT`, or types why not and returns false.
bool punch_to_spool(const PunchedDeck *deck, Name name);
bool punch_to_disk(const PunchedDeck *deck, Name name, bool may_replace);
