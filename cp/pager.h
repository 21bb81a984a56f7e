// A virtual machine's storage, demand-paged. CP keeps Model 67 segment and page tables for it, in
// which everything starts out unavailable; a page gets its frame at the first translation
// exception.
#pragma once

#include "cpu360/storage.h"

typedef struct Pager Pager;

Pager *pager_create(uint32_t size);
void pager_destroy(Pager *pager);
Storage *pager_storage(Pager *pager);

// Takes back the frames of the pages that hold `first` to `last`. They read as zero afterwards.
void pager_release(Pager *pager, uint32_t first, uint32_t last);

unsigned pager_frames_in_use(const Pager *pager);
