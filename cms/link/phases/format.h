// The bytes of a DOSLIB. The file has fixed records, but is read as sectors of 512 bytes, numbered
// from 1 as disk addresses are. docs/doslked.md has each field.
//
//   sector 1    the header: a mark, a version, the number of phases and the directory's sector
//   phases      each in whole blocks of two sectors: its text, and from the next word its items
//   directory   last: an entry for each phase, in the order of their names
#pragma once

#include "base/arena.h"
#include "base/error.h"
#include "cms/link/phases/phase.h"

enum {
    DOSLIB_SECTOR = 512,
    DOSLIB_BLOCK = 2 * DOSLIB_SECTOR,
    DOSLIB_FIRST_PHASE = 2,
    DOSLIB_HEADER_SIZE = 16,
    DOSLIB_ENTRY_SIZE = 48,
    DOSLIB_PHASE_LIMIT = 10000,
};

#define DOSLIB_TYPE "DOSLIB"

typedef struct DoslibHeader {
    uint32_t count, directory;
} DoslibHeader;

// A phase without its text and items.
typedef struct DoslibEntry {
    Phase phase;
    uint32_t checksum; // of its blocks
} DoslibEntry;

static inline size_t doslib_offset(uint32_t sector) {
    return (size_t)(sector - 1) * DOSLIB_SECTOR;
}

bool doslib_is_marked(const uint8_t *bytes, size_t size);
// Cards, so that a library can be punched and read, unless it would have too many.
uint32_t doslib_record_length(size_t size);
// The bytes of the blocks that a phase takes.
size_t doslib_phase_size(const Phase *phase);

// Whether the fields of a phase agree with each other. Its items are not looked at.
bool doslib_check_phase(const Phase *phase, Error *error);

// Packing is into zeros. Unpacking checks all that it reads.
void doslib_pack_header(uint8_t *bytes, DoslibHeader header);
bool doslib_unpack_header(const uint8_t *bytes, DoslibHeader *header, Error *error);
void doslib_pack_phase(uint8_t *entry, uint8_t *blocks, const Phase *phase);
bool doslib_unpack_entry(const uint8_t *bytes, DoslibEntry *entry, Error *error);
// The phase's text stays in `blocks`.
bool doslib_unpack_phase(const uint8_t *blocks, const DoslibEntry *entry, Arena *arena,
                         Phase *phase, Error *error);
