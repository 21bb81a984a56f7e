// Large zeroed tables that cost host memory only where they are touched.
#pragma once

#include "base/memory.h"

void *sparse_new(size_t size) NEVER_NULL;
void sparse_free(void *table, size_t size);
