// Bytes that grow, on the heap. A zeroed Buffer is empty. Once anything has been added, a NUL
// follows the last byte, so that text in a buffer is a C string.
#pragma once

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

typedef struct Buffer {
    uint8_t *data;
    size_t size;
    size_t capacity;
} Buffer;

// Adds `size` bytes for the caller to fill, and returns the first.
uint8_t *buffer_extend(Buffer *buffer, size_t size);
void buffer_add(Buffer *buffer, const void *data, size_t size);
void buffer_format(Buffer *buffer, const char *format, ...) PRINTF_LIKE(2);
void buffer_truncate(Buffer *buffer, size_t size);
void buffer_drop_front(Buffer *buffer, size_t size);
const char *buffer_text(const Buffer *buffer);
void buffer_free(Buffer *buffer);
