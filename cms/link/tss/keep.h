// Statements that were typed are kept as a source file.
#pragma once

#include "cms/link/tss/source.h"

// The mode digit that tells such a file from one of the user's own.
enum { KEPT_MODE = 5 };

// Stores them as `name LNK`, and those that were kept before become `.name LNK`. If the user has a
// `name LNK` of his own, that stays, and these are `.name LNK`. A failure is typed.
void keep_statements(Cms *cms, Name name, Statement *const *statements, size_t count);
