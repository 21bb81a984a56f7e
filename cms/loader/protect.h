// Keeps a program from storing into its read-only sections. CMS and its programs have key 0, which
// may store anywhere. So a program with such sections runs under another key, and all storage but
// those sections is given that key.
#pragma once

#include "cms/nucleus/cms.h"

// Before a command's first program is entered: sets the keys, and returns the one for its PSW.
uint8_t protect_begin(Cms *cms, uint32_t entry);

// The loaded program has changed. One that is running keeps its key.
void protect_renew(Cms *cms);

// Something else has been stored over a part of the loaded program.
void protect_lift(Cms *cms, uint32_t first, uint32_t end);
