// Storing a TSS module, as modulefile.h finds it.
#pragma once

#include "cms/library/deck.h"
#include "cms/object/tss/module.h"

// Names that a new member shares with others. Each is the first such name, or 0.
typedef struct Shadows {
    DeckName library;
    Name hidden; // an earlier member has it
    Name hiding; // a later one has
} Shadows;

// Finds the file of this name and type that modulestore_write would replace.
bool modulestore_find_old(Cms *cms, Name name, const char *type, Found *found);

// Whether modulestore_write would replace a member. If so, `found` is the library.
bool modulestore_has_member(Cms *cms, Name library, Name name, Found *found);

// Replaces `name PMD` on the first disk that can be written. Or, unless `library` is 0, it replaces
// the member of that name in a TXTLIB, which is made if there is none. If `deck` has cards, it
// replaces `name TEXT` in the same step.
// After a failure, or KX, all is as it was; the error names the file and the cause.
bool modulestore_write(Cms *cms, const TssImage *image, Name library, CardRun deck,
                       Shadows *shadows, Error *error);
