// Storing a TSS module, as modulefile.h finds it.
#pragma once

#include "cms/library/deck.h"
#include "cms/object/tss/module.h"

// Replaces `name PMD` on the first disk that can be written. Or, unless `library` is 0, it replaces
// the member of that name in a TXTLIB, which is made if there is none; a name that an earlier
// member defines too is typed. If `deck` has cards, it replaces `name TEXT` in the same step.
// After a failure, or KX, all is as it was; the error names the file and the cause.
bool modulestore_write(Cms *cms, const TssImage *image, Name library, CardRun deck, Error *error);
