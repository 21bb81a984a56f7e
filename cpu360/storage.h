// Main storage and its keys, as seen from outside the CPU: by channels, by CP and by CMS.
// Addresses here are the machine's real addresses. Every access is checked, sets the reference and
// change bits, and discards any decoded instruction that it overwrites.
#pragma once

#include "base/bytes.h"

enum {
    BLOCK_SIZE = 2048, // one storage key
    PAGE_SIZE = 4096,
    STORAGE_LIMIT = 1 << 24,
    ADDRESS_MASK = STORAGE_LIMIT - 1,
};

typedef struct Storage Storage;

// What a hypervisor puts under a virtual machine's storage: segment and page tables in the Model
// 67's format, and the frames that their entries number. The owner keeps this alive and up to date.
typedef struct Paging {
    const uint8_t *tables; // table origins are offsets into this
    uint32_t tables_size;
    uint32_t segment_table; // as in control register 0
    uint8_t *const *frames; // PAGE_SIZE bytes each, by frame number
    // A segment or page translation exception. The address must translate when this returns.
    void (*fault)(void *context, uint32_t address);
    void *context;
} Paging;

// `size` is a multiple of PAGE_SIZE. With no `paging` the storage is real, and zero.
Storage *storage_create(uint32_t size, const Paging *paging);
void storage_destroy(Storage *storage);
uint32_t storage_size(const Storage *storage);

// All or nothing, whatever the keys: false if any byte is beyond the end.
bool storage_read(Storage *storage, uint32_t address, void *data, size_t length);
bool storage_write(Storage *storage, uint32_t address, const void *data, size_t length);

// As a channel does it, under a protection key of 0 to 15. These stop at the first byte that is
// protected or beyond the end, and return the number moved.
size_t storage_read_keyed(Storage *storage, unsigned key, uint32_t address, void *data,
                          size_t length);
size_t storage_write_keyed(Storage *storage, unsigned key, uint32_t address, const void *data,
                           size_t length);

// For a look from outside, which pages nothing in and leaves the reference bits alone.
bool storage_peek(const Storage *storage, uint32_t address, void *data, size_t length);

// The key of the block that holds an address, which must be in the storage.
uint8_t storage_key(const Storage *storage, uint32_t address);
void storage_set_key(Storage *storage, uint32_t address, uint8_t key);

// Drops every cached pointer to a page and all code decoded from it. Its frame may then be freed.
void storage_forget_page(Storage *storage, uint32_t address);

// The low half of a storage key; the high half is the number that a protection key must match.
enum { KEY_FETCH_PROTECTED = 8, KEY_REFERENCED = 4, KEY_CHANGED = 2 };

// Sets every key to zero.
void storage_reset_keys(Storage *storage);
