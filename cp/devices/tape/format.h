// Inside a reel: what image.c and the formats ask of each other.
#pragma once

#include "cp/devices/tape/image.h"

typedef struct Head {
    off_t offset;
    size_t previous; // AWS: the length of the chunk before it
} Head;

typedef struct ReelFormat {
    // Damage leaves the head where it was, unless the end of the bad block is known.
    Passed (*forward)(Reel *reel, Buffer *data, Error *error);
    Passed (*backward)(Reel *reel, Error *error);
    // Appends the bytes that stand for a block at the head, and gives the `previous` after them.
    size_t (*encode)(const Reel *reel, const Buffer *block, Buffer *bytes);
} ReelFormat;

extern const ReelFormat aws_format, simh_format;

// As HET's flags have them.
typedef enum Compression { COMPRESSION_NONE, COMPRESSION_ZLIB, COMPRESSION_BZIP2 } Compression;

enum { WINDOW_SIZE = 16384 };

struct Reel {
    char *path;
    int file;
    off_t size;
    bool writable, unsynced;
    const ReelFormat *format;
    Compression compression; // of the last block that had any; new blocks get the same
    Head head;
    bool in_damage;  // the head counts as being after damage that it could not pass
    size_t digested; // the bytes of which `digest` is the CRC
    uint32_t digest;
    off_t window_start; // of the piece of the file that was read last
    size_t window_size;
    uint8_t window[WINDOW_SIZE];
};

// False if the bytes are not all in the file, or the host cannot read them.
bool reel_fetch(Reel *reel, off_t offset, void *data, size_t size, Error *error);
// Sets the error, and returns PASSED_DAMAGE.
Passed reel_damage(const Reel *reel, off_t offset, const char *cause, Error *error);
