#include "cp/pager.h"

#include "base/memory.h"
#include "cpu360/dat.h"

#include <stdlib.h>

enum {
    SEGMENT_COUNT = 16,
    FRAME_SHIFT = 4,
    PAGE_TABLES = SEGMENT_COUNT * SEGMENT_ENTRY_SIZE, // they follow the segment table, end to end
};

struct Pager {
    Paging paging;
    Storage *storage;
    uint8_t *tables;
    uint8_t **frames;
    uint16_t *free_frames; // a stack of the numbers that are not in use
    unsigned page_count, free_count;
};

static uint8_t *page_entry(const Pager *pager, unsigned page) {
    return pager->tables + PAGE_TABLES + page * PAGE_ENTRY_SIZE;
}

static void give_frame(void *context, uint32_t address) {
    Pager *pager = context;
    unsigned page = address / PAGE_SIZE;
    unsigned frame = pager->free_frames[--pager->free_count];
    pager->frames[frame] = memory_new(PAGE_SIZE);
    put16(page_entry(pager, page), frame << FRAME_SHIFT);
}

static void build_tables(Pager *pager) {
    for (unsigned segment = 0; segment < SEGMENT_COUNT; segment++) {
        unsigned first = segment * PAGES_IN_SEGMENT;
        uint32_t entry = SEGMENT_UNAVAILABLE;
        if (first < pager->page_count) {
            uint32_t last = (uint32_t)min_size(PAGES_IN_SEGMENT, pager->page_count - first) - 1;
            entry = last << 24 | (uint32_t)(page_entry(pager, first) - pager->tables);
        }
        put32(pager->tables + segment * SEGMENT_ENTRY_SIZE, entry);
    }
    for (unsigned page = pager->page_count; page-- > 0;) {
        put16(page_entry(pager, page), PAGE_UNAVAILABLE);
        pager->free_frames[pager->free_count++] = (uint16_t)page;
    }
}

Pager *pager_create(uint32_t size) {
    Pager *pager = memory_new(sizeof *pager);
    pager->page_count = size / PAGE_SIZE;
    uint32_t tables_size = PAGE_TABLES + pager->page_count * PAGE_ENTRY_SIZE;
    pager->tables = memory_new(tables_size);
    pager->frames = memory_new(pager->page_count * sizeof *pager->frames);
    pager->free_frames = memory_new(pager->page_count * sizeof *pager->free_frames);
    build_tables(pager);
    pager->paging = (Paging){.tables = pager->tables,
                             .tables_size = tables_size,
                             .frames = pager->frames,
                             .fault = give_frame,
                             .context = pager};
    pager->storage = storage_create(size, &pager->paging);
    return pager;
}

void pager_destroy(Pager *pager) {
    storage_destroy(pager->storage);
    for (unsigned frame = 0; frame < pager->page_count; frame++)
        free(pager->frames[frame]);
    free(pager->free_frames);
    free(pager->frames);
    free(pager->tables);
    free(pager);
}

Storage *pager_storage(Pager *pager) {
    return pager->storage;
}

void pager_release(Pager *pager, uint32_t first, uint32_t last) {
    for (unsigned page = first / PAGE_SIZE; page <= last / PAGE_SIZE && page < pager->page_count;
         page++) {
        uint16_t entry = get16(page_entry(pager, page));
        if (entry & PAGE_UNAVAILABLE)
            continue;
        storage_forget_page(pager->storage, page * PAGE_SIZE);
        put16(page_entry(pager, page), PAGE_UNAVAILABLE);
        uint16_t frame = entry >> FRAME_SHIFT;
        free(pager->frames[frame]);
        pager->frames[frame] = NULL;
        pager->free_frames[pager->free_count++] = frame;
    }
}

unsigned pager_frames_in_use(const Pager *pager) {
    return pager->page_count - pager->free_count;
}
