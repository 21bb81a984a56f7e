// Moving along an image, and writing on it.
#include "base/bytes.h"
#include "base/hostfile.h"
#include "cp/devices/tape/format.h"

#include <unistd.h>
#include <zlib.h>

bool reel_is_writable(const Reel *reel) {
    return reel->writable;
}

bool reel_is_at_load_point(const Reel *reel) {
    return !reel->head.offset && !reel->in_damage;
}

bool reel_is_past_marker(const Reel *reel) {
    return reel->head.offset > REEL_LENGTH;
}

size_t reel_offset(const Reel *reel) {
    return (size_t)reel->head.offset;
}

size_t reel_size(const Reel *reel) {
    return (size_t)reel->size;
}

// ---- Reading

Passed reel_damage(const Reel *reel, off_t offset, const char *cause, Error *error) {
    error_set(error, "%s is damaged at offset %lld: %s", reel->path, (long long)offset, cause);
    return PASSED_DAMAGE;
}

static bool move_window(Reel *reel, off_t offset, Error *error) {
    if (offset >= reel->window_start && offset < reel->window_start + (off_t)reel->window_size)
        return true;
    reel->window_start = offset - offset % WINDOW_SIZE;
    reel->window_size = min_size((size_t)(reel->size - reel->window_start), WINDOW_SIZE);
    if (hostfile_read_at(reel->file, reel->window, reel->window_size, reel->window_start))
        return true;
    reel->window_size = 0;
    return error_system(error, "cannot read %s at offset %lld", reel->path, (long long)offset);
}

bool reel_fetch(Reel *reel, off_t offset, void *data, size_t size, Error *error) {
    if (offset < 0 || offset + (off_t)size > reel->size) {
        reel_damage(reel, offset, "the file ends within this block", error);
        return false;
    }
    for (size_t done = 0, piece; done < size; done += piece, offset += (off_t)piece) {
        if (!move_window(reel, offset, error))
            return false;
        size_t skipped = (size_t)(offset - reel->window_start);
        piece = min_size(size - done, reel->window_size - skipped);
        memcpy((uint8_t *)data + done, reel->window + skipped, piece);
    }
    return true;
}

static void limit_digest(Reel *reel, size_t length) {
    if (reel->digested > length)
        reel->digested = reel->digest = 0;
}

// It goes on from the last one, so that a tape which is being written is read only once.
bool reel_digest(Reel *reel, size_t length, uint32_t *digest, Error *error) {
    uint8_t bytes[WINDOW_SIZE];
    limit_digest(reel, length);
    for (size_t piece; (piece = min_size(length - reel->digested, sizeof bytes));) {
        if (!reel_fetch(reel, (off_t)reel->digested, bytes, piece, error))
            return false;
        reel->digest = (uint32_t)crc32_z(reel->digest, bytes, piece);
        reel->digested += piece;
    }
    *digest = reel->digest;
    return true;
}

// So that a program which backs over a bad block to try it again gets that same block.
Passed reel_forward(Reel *reel, Buffer *data, Error *error) {
    if (data)
        buffer_truncate(data, 0);
    if (reel->in_damage)
        return PASSED_NOTHING;
    off_t start = reel->head.offset;
    Passed passed = reel->format->forward(reel, data, error);
    reel->in_damage = passed == PASSED_DAMAGE && reel->head.offset == start;
    return passed;
}

Passed reel_backward(Reel *reel, Buffer *data, Error *error) {
    Passed passed = reel->in_damage ? PASSED_BLOCK : reel->format->backward(reel, error);
    reel->in_damage = false;
    if (passed != PASSED_BLOCK || !data)
        return passed;
    Head start = reel->head;
    buffer_truncate(data, 0);
    passed = reel->format->forward(reel, data, error);
    reel->head = start;
    return passed;
}

void reel_rewind(Reel *reel) {
    reel->head = (Head){0};
    reel->in_damage = false;
}

// ---- Writing

static bool cannot_write(const Reel *reel, Error *error) {
    return error_system(error, "cannot write %s at offset %lld", reel->path,
                        (long long)reel->head.offset);
}

bool reel_erase(Reel *reel, Error *error) {
    reel->in_damage = false;
    reel->window_size = 0;
    reel->unsynced = true;
    limit_digest(reel, reel_offset(reel));
    if (reel->size != reel->head.offset && ftruncate(reel->file, reel->head.offset) != 0)
        return cannot_write(reel, error);
    reel->size = reel->head.offset;
    return true;
}

// A block that the host takes only a part of is taken off again.
static bool append(Reel *reel, const Buffer *bytes, Error *error) {
    if (reel->head.offset + (off_t)bytes->size > REEL_LENGTH + REEL_TRAILER)
        return error_set(error, "%s is full: a tape holds %d MB", reel->path, REEL_LENGTH >> 20);
    if (!reel_erase(reel, error))
        return false;
    reel->size += (off_t)bytes->size;
    if (hostfile_write_at(reel->file, bytes->data, bytes->size, reel->head.offset))
        return true;
    cannot_write(reel, error);
    Error unused;
    reel_erase(reel, &unused);
    return false;
}

bool reel_write(Reel *reel, const Buffer *block, Error *error) {
    if (block->size > REEL_BLOCK_LIMIT)
        return error_set(error, "a block is at most %dK long", REEL_BLOCK_LIMIT >> 10);
    Buffer bytes = {0};
    size_t previous = reel->format->encode(reel, block, &bytes);
    bool written = append(reel, &bytes, error);
    if (written)
        reel->head = (Head){reel->size, previous};
    buffer_free(&bytes);
    return written;
}

bool reel_sync(Reel *reel, Error *error) {
    if (reel->unsynced && !hostfile_sync(reel->file))
        return error_system(error, "cannot write %s", reel->path);
    reel->unsynced = false;
    return true;
}

bool reel_copy(Reel *reel, const char *path, Error *error) {
    enum { PRIVATE_MODE = 0600 };
    Draft draft;
    bool done = draft_open(&draft, path, PRIVATE_MODE, error);
    for (off_t offset = 0; done && offset < reel->size; offset += WINDOW_SIZE)
        done = move_window(reel, offset, error) &&
               (hostfile_write_at(draft.file, reel->window, reel->window_size, offset) ||
                error_system(error, "cannot write %s", path));
    done = done && draft_publish(&draft, path, false, error);
    draft_discard(&draft);
    return done;
}
