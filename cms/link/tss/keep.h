// Statements that were typed are kept as a source file.
#pragma once

#include "cms/link/tss/source.h"

// Stores them as `name LNK`; or, if there is such a file, as `.name LNK`. A failure is typed.
void keep_statements(Cms *cms, Name name, Statement *const *statements, size_t count);
