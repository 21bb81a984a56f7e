// Main storage: one run of host memory, or frames reached through a hypervisor's tables.
#include "cpu360/blocks.h"
#include "cpu360/dat.h"
#include "cpu360/sparse.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

struct Storage {
    uint32_t size;
    const Paging *paging;
    uint8_t *real;   // without paging
    uint8_t **pages; // with it: the frames found so far
    uint8_t *keys;
    const StorageWatcher *watcher;
};

Storage *storage_create(uint32_t size, const Paging *paging) {
    assert(size > 0 && size <= STORAGE_LIMIT && size % PAGE_SIZE == 0);
    Storage *storage = memory_new(sizeof *storage);
    storage->size = size;
    storage->paging = paging;
    storage->keys = memory_new(size / BLOCK_SIZE);
    if (paging)
        storage->pages = memory_new(size / PAGE_SIZE * sizeof *storage->pages);
    else
        storage->real = sparse_new(size);
    return storage;
}

void storage_destroy(Storage *storage) {
    if (!storage)
        return;
    if (storage->real)
        sparse_free(storage->real, storage->size);
    free(storage->pages);
    free(storage->keys);
    free(storage);
}

uint32_t storage_size(const Storage *storage) {
    return storage->size;
}

void storage_watch(Storage *storage, const StorageWatcher *watcher) {
    assert(!watcher || !storage->watcher);
    storage->watcher = watcher;
}

static bool read_paging_tables(const void *context, uint32_t address, void *entry, size_t size) {
    const Paging *paging = context;
    if (address + size > paging->tables_size)
        return false;
    memcpy(entry, paging->tables + address, size);
    return true;
}

static uint8_t *find_frame(Storage *storage, uint32_t address) {
    const Paging *paging = storage->paging;
    Translation found = dat_translate(read_paging_tables, paging, paging->segment_table, address);
    if (found.exception) {
        paging->fault(paging->context, address);
        found = dat_translate(read_paging_tables, paging, paging->segment_table, address);
    }
    assert(!found.exception);
    return paging->frames[found.address / PAGE_SIZE];
}

uint8_t *storage_locate(Storage *storage, uint32_t address) {
    if (storage->real)
        return storage->real + address;
    uint8_t **page = &storage->pages[address / PAGE_SIZE];
    if (!*page)
        *page = find_frame(storage, address);
    return *page + address % PAGE_SIZE;
}

uint8_t *storage_touch(Storage *storage, uint32_t address, Access access) {
    storage->keys[address / BLOCK_SIZE] |=
        access == ACCESS_WRITE ? KEY_REFERENCED | KEY_CHANGED : KEY_REFERENCED;
    return storage_locate(storage, address);
}

// How many of `length` bytes may be moved in one piece: none at the end of storage or if protected.
static uint32_t piece(const Storage *storage, unsigned key, Access access, uint32_t address,
                      size_t length) {
    if (address >= storage->size || !key_allows(storage_key(storage, address), key, access))
        return 0;
    return (uint32_t)min_size(length, block_room(address));
}

size_t storage_read_keyed(Storage *storage, unsigned key, uint32_t address, void *data,
                          size_t length) {
    size_t done = 0;
    for (uint32_t size; (size = piece(storage, key, ACCESS_READ, address, length - done));) {
        memmove((uint8_t *)data + done, storage_touch(storage, address, ACCESS_READ), size);
        address += size;
        done += size;
    }
    return done;
}

size_t storage_write_keyed(Storage *storage, unsigned key, uint32_t address, const void *data,
                           size_t length) {
    size_t done = 0;
    for (uint32_t size; (size = piece(storage, key, ACCESS_WRITE, address, length - done));) {
        memmove(storage_touch(storage, address, ACCESS_WRITE), (const uint8_t *)data + done, size);
        if (storage->watcher)
            storage->watcher->written(storage->watcher->context, address, size);
        address += size;
        done += size;
    }
    return done;
}

static bool holds(const Storage *storage, uint32_t address, size_t length) {
    return address <= storage->size && length <= storage->size - address;
}

bool storage_read(Storage *storage, uint32_t address, void *data, size_t length) {
    return holds(storage, address, length) &&
           storage_read_keyed(storage, 0, address, data, length) == length;
}

bool storage_write(Storage *storage, uint32_t address, const void *data, size_t length) {
    return holds(storage, address, length) &&
           storage_write_keyed(storage, 0, address, data, length) == length;
}

// NULL if the page has no frame.
static const uint8_t *resident_byte(const Storage *storage, uint32_t address) {
    if (storage->real)
        return storage->real + address;
    const Paging *paging = storage->paging;
    Translation found = dat_translate(read_paging_tables, paging, paging->segment_table, address);
    return found.exception ? NULL : paging->frames[found.address / PAGE_SIZE] + address % PAGE_SIZE;
}

bool storage_peek(const Storage *storage, uint32_t address, void *data, size_t length) {
    if (!holds(storage, address, length))
        return false;
    for (uint32_t done = 0, size; done < length; done += size) {
        size = (uint32_t)min_size(length - done, block_room(address + done));
        const uint8_t *bytes = resident_byte(storage, address + done);
        if (bytes)
            memcpy((uint8_t *)data + done, bytes, size);
        else
            memset((uint8_t *)data + done, 0, size);
    }
    return true;
}

void storage_forget_page(Storage *storage, uint32_t address) {
    if (address >= storage->size)
        return;
    if (storage->pages)
        storage->pages[address / PAGE_SIZE] = NULL;
    if (storage->watcher)
        storage->watcher->page_forgotten(storage->watcher->context, address - address % PAGE_SIZE);
}

uint8_t storage_key(const Storage *storage, uint32_t address) {
    return storage->keys[address / BLOCK_SIZE];
}

void storage_set_key(Storage *storage, uint32_t address, uint8_t key) {
    key &= 0xFE;
    if (key == storage_key(storage, address))
        return;
    storage->keys[address / BLOCK_SIZE] = key;
    if (storage->watcher)
        storage->watcher->key_set(storage->watcher->context, address);
}

void storage_reset_keys(Storage *storage) {
    for (uint32_t address = 0; address < storage->size; address += BLOCK_SIZE)
        storage_set_key(storage, address, 0);
}
