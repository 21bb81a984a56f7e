// What BDAM lends to a program: dynamic buffers, and exclusive control of blocks.
#pragma once

#include "cms/os/data/dataset.h"

// (Loans){set} has lent nothing.
typedef struct Loans {
    DataSet *set;
    struct LentBuffer *buffers;
    size_t buffer_count;
    struct Hold *holds; // the oldest first
    size_t hold_count;
} Loans;

// A buffer has room for a key and a block. If none is free, another is made.
uint32_t loans_take_buffer(Loans *loans);
// Frees the buffer that holds this address, if any does.
void loans_return_buffer(Loans *loans, uint32_t address);

// False if the block is held already; the DECB then waits for it.
bool loans_hold(Loans *loans, uint32_t ttr, uint32_t decb);
bool loans_is_held(const Loans *loans, uint32_t ttr);
// False if it was not held. Gives the DECB that is to ask again now, or 0.
bool loans_release(Loans *loans, uint32_t ttr, uint32_t *decb);

void loans_end(Loans *loans);
void loans_keep(struct Snapshot *snapshot, Loans *loans);
