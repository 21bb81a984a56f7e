// A module as cards, for an editor that knows only those.
#pragma once

#include "cms/link/decks.h"

// False if it has more symbols than a deck can number.
bool punched_module(const ObjectModule *module, Arena *arena, CardRun *run);

// If a library's member is a module that LNK has stored, gives it the cards that say the same.
bool punched_member(Cms *cms, InputDeck *member, Error *error);
