// A module as cards: for LNK's deck, and for an editor that knows only those.
#pragma once

#include "cms/link/decks.h"

// Each card has the label. False if the module has more symbols than a deck can number.
bool punched_module(const ObjectModule *module, Name label, Arena *arena, CardRun *run);

// If a library's member is a module that LNK has stored, gives it the cards that say the same.
bool punched_member(Cms *cms, InputDeck *member, Error *error);
