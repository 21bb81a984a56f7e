// Heap memory, released with free(). Sizes are bounded by the callers' stated limits, so running
// out means that the host is in trouble: these say so and abort.
#pragma once

#include "base/error.h"

#include <stddef.h>

#define NEVER_NULL __attribute__((returns_nonnull, warn_unused_result))

void *memory_new(size_t size) NEVER_NULL; // zeroed
void *memory_resize(void *block, size_t size) NEVER_NULL;
char *memory_format(const char *format, ...) PRINTF_LIKE(1) NEVER_NULL;

// These give pages back to the host: those of the heap that are free, and those of the calling
// thread's stack that are beyond the present call. That thread is not the process's first.
void memory_trim_heap(void);
void memory_trim_stack(void);
