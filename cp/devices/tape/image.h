// A reel of tape in a host file: an AWS, HET or SIMH image, and the place of the head in it.
// An image has one writer or any number of readers. Writing discards all that follows, and adds
// each block in one piece, so whatever stops the program, the blocks before it can be read.
#pragma once

#include "base/buffer.h"

#include <sys/types.h>

enum {
    REEL_BLOCK_LIMIT = 256 << 10,
    REEL_LENGTH = 200 << 20,  // bytes of the image before the end-of-tape marker
    REEL_TRAILER = 512 << 10, // and after it
};

typedef struct Reel Reel;

typedef enum ReelAccess {
    REEL_READ,
    REEL_WRITE, // or else read, if the host allows no more; a missing file is made, as a blank tape
} ReelAccess;

// What the head has passed.
typedef enum Passed {
    PASSED_BLOCK,
    PASSED_MARK,
    PASSED_NOTHING, // it is at the load point, or there is only blank tape ahead
    PASSED_DAMAGE,  // the error says where and what
} Passed;

Reel *reel_open(const char *path, ReelAccess access, Error *error);
// Does not sync.
void reel_close(Reel *reel);

bool reel_is_writable(const Reel *reel);
bool reel_is_at_load_point(const Reel *reel);
bool reel_is_past_marker(const Reel *reel);
// In bytes of the image.
size_t reel_offset(const Reel *reel);
size_t reel_size(const Reel *reel);
// The CRC-32 of the first `length` of those. False if there are not so many.
bool reel_digest(Reel *reel, size_t length, uint32_t *digest, Error *error);

// ".aws", ".het" and ".tap": those of new images, and this one's by its content.
enum { REEL_SUFFIX_COUNT = 3 };
extern const char *const reel_suffixes[REEL_SUFFIX_COUNT];
const char *reel_suffix(const Reel *reel);

// Each puts the block in `data`, unless that is NULL. Damage that hides the next block counts as
// one bad block, with blank tape after it.
Passed reel_forward(Reel *reel, Buffer *data, Error *error);
Passed reel_backward(Reel *reel, Buffer *data, Error *error);
void reel_rewind(Reel *reel);

// An empty block is a tape mark.
bool reel_write(Reel *reel, const Buffer *block, Error *error);
bool reel_erase(Reel *reel, Error *error);
bool reel_sync(Reel *reel, Error *error);

// Makes a new file with the same bytes.
bool reel_copy(Reel *reel, const char *path, Error *error);
