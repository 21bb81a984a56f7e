// A file's entry in the directory (its file status table, FST), twenty to a block, and the pointer
// in it to the file's first chain link.
#pragma once

#include "cms/fs/volume.h"

enum {
    FST_NAME = 0,
    FST_TYPE = 8,
    FST_TIME = 16, // month, day, hour and minute, each as two decimal digits in a byte
    FST_WRITE_POINTER = 20,
    FST_READ_POINTER = 22,
    FST_MODE = 24,
    FST_RECORDS = 26,
    FST_FIRST_LINK = 28,
    FST_FORMAT = 30,
    FST_FLAGS = 31, // zero on the disk
    FST_RECORD_LENGTH = 32,
    FST_BLOCKS = 36,
    FST_YEAR = 38, // two characters
    FST_SIZE = 40,
    FSTS_PER_BLOCK = FS_BLOCK_SIZE / FST_SIZE,
};

// The entry of a closed file, with the mode letter P.
void fst_pack(uint8_t *fst, const FileStatus *status, uint16_t first_link);
// False if the entry is not in use.
bool fst_unpack(const uint8_t *fst, FileStatus *status, uint16_t *first_link);

// A first chain link takes a quarter of a block. Only blocks below SHARED_BLOCK_LIMIT hold four;
// the pointer to any other has no room to say which quarter, so there it is the first.
enum { QUARTERS = 4, QUARTER_SIZE = FS_BLOCK_SIZE / QUARTERS, SHARED_BLOCK_LIMIT = 0x2000 };

typedef struct LinkPlace {
    unsigned block, quarter;
} LinkPlace;

uint16_t fst_link_pointer(LinkPlace place);
LinkPlace fst_link_place(uint16_t pointer);
