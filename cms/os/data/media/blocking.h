// Between OS/360's blocks and the records of CMS's files and devices, which have no descriptors.
#pragma once

#include "cms/os/data/dataset.h"

// RECFM_FIXED, RECFM_VARIABLE or RECFM_UNDEFINED.
static inline unsigned blocking_kind(BlockForm form) {
    return form.format & RECFM_UNDEFINED;
}

// How many records or segments a block has, and whether it has the form at all. One with a key
// cannot be taken apart, so it is not sound.
size_t blocking_count(BlockForm form, Record block, bool *sound);

// Takes sound blocks apart, one after another. (Splitter){arena} is at the start.
typedef struct Splitter {
    Arena *arena;
    BlockForm form;
    Record rest;     // of the block
    uint8_t *joined; // the segments so far
    size_t joined_length;
    bool within, disordered; // a spanned record has begun; segments have come out of order
} Splitter;

// One in a child of `parent`.
Splitter *blocking_new_splitter(Arena *parent);
void blocking_split(Splitter *splitter, BlockForm form, Record block);
// The same for a block that may not be sound. It is then one record, or if variable an error.
bool blocking_split_any(Splitter *splitter, BlockForm form, Record block, Error *error);
// False at the end of the block. A record that was spanned holds until the next call, and any other
// as long as the block.
bool blocking_next(Splitter *splitter, Record *record);

// Makes blocks of records that it asks for. Set the first four fields.
typedef struct Gatherer {
    Arena *arena;
    BlockForm form;
    // The record holds until the next call.
    Outcome (*next)(void *source, Record *record);
    void *source;
    Record waiting; // what the last block had no room for
    bool has_waiting, continued;
    uint32_t count;  // of the records so far
    uint32_t misfit; // the number of a record that was too long for the last block, or 0
    uint8_t *block;
} Gatherer;

// Blanks are added to a fixed record, and taken from any that is too long. The block ends when it
// has `enough` bytes, or with 0 when the form allows no more; it holds until the next call.
Outcome blocking_gather(Gatherer *gatherer, size_t enough, Record *block);

// Fills in both descriptors of a variable block that has one record.
void blocking_describe_single(uint8_t *block, size_t length);

// Sets the cause, and returns IO_WRONG_LENGTH.
Outcome blocking_explain_misfit(DataSet *set, uint32_t number);

// Whether OPEN could have settled on it.
bool blocking_is_settled(BlockForm form);
void blocking_keep_form(struct Snapshot *snapshot, BlockForm *form);
void blocking_keep_splitter(struct Snapshot *snapshot, Splitter *splitter);
void blocking_keep_gatherer(struct Snapshot *snapshot, Gatherer *gatherer);
