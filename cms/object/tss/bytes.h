// Bytes that are written from first to last, and read in the same way.
#pragma once

#include "cms/object/tss/module.h"

// (TssOutput){arena} is empty.
typedef struct TssOutput {
    Arena *arena;
    uint8_t *data;
    size_t size;
} TssOutput;

// Adds zeros. The pointer holds until more are added.
static inline uint8_t *tss_extend(TssOutput *output, size_t size) {
    output->data = arena_grow(output->arena, output->data, output->size + size + 1, 1);
    output->size += size;
    return output->data + output->size - size;
}

static inline void tss_append(TssOutput *output, TssBytes bytes) {
    if (bytes.size)
        memcpy(tss_extend(output, bytes.size), bytes.data, bytes.size);
}

static inline void tss_pad(TssOutput *output, size_t multiple) {
    tss_extend(output, (multiple - output->size % multiple) % multiple);
}

static inline TssBytes tss_written(const TssOutput *output) {
    return (TssBytes){output->data, output->size};
}

// Takes bytes from the front. NULL if there are too few.
static inline const uint8_t *tss_take(TssBytes *rest, size_t size) {
    if (size > rest->size || !rest->data)
        return NULL;
    const uint8_t *taken = rest->data;
    *rest = (TssBytes){taken + size, rest->size - size};
    return taken;
}
