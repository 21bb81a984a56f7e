// Storage as the processor sees it: host pointers and keys, and word of what others do to them.
// Addresses are real ones inside the storage. Only cpu360/ includes this.
#pragma once

#include "cpu360/storage.h"

enum { BLOCK_COUNT = STORAGE_LIMIT / BLOCK_SIZE };

typedef enum Access { ACCESS_READ, ACCESS_WRITE } Access;

static inline bool key_allows(uint8_t storage_key, unsigned key, Access access) {
    return key == 0 || key == storage_key >> 4 ||
           (access == ACCESS_READ && !(storage_key & KEY_FETCH_PROTECTED));
}

// The number of bytes from an address to the end of its block.
static inline uint32_t block_room(uint32_t address) {
    return BLOCK_SIZE - address % BLOCK_SIZE;
}

// Whoever keeps host pointers, or anything derived from the contents.
typedef struct StorageWatcher {
    void (*written)(void *context, uint32_t address, uint32_t length); // within one block
    void (*key_set)(void *context, uint32_t address);
    void (*page_forgotten)(void *context, uint32_t address);
    void *context;
} StorageWatcher;

// There is one watcher at most; NULL removes it.
void storage_watch(Storage *storage, const StorageWatcher *watcher);

// Where a byte is on the host, paged in if need be. Good to the end of its page, until that is
// forgotten.
uint8_t *storage_locate(Storage *storage, uint32_t address);

// The same, recording the access in the key.
uint8_t *storage_touch(Storage *storage, uint32_t address, Access access);
