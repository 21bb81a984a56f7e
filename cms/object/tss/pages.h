// A module's text is pages of 4,096 bytes, and each section starts a new one. A page is stored
// without its vacant bytes: a count of runs (2), and for each its offset in the page (2), its
// length (2) and its bytes. The runs are in order.
#pragma once

#include "cms/object/tss/pmd.h"

// The text of one section, while it is put together.
typedef struct SectionPages {
    Arena *arena;
    struct TextPage **pages; // NULL where there is no text
    size_t count;
} SectionPages;

SectionPages pages_begin(Arena *arena, uint32_t length);
// The bytes must lie in the section. Those that are vacant read as zeros.
void pages_put(SectionPages *pages, uint32_t offset, TssBytes bytes);
void pages_get(const SectionPages *pages, uint32_t offset, uint8_t *bytes, size_t size);

// Sets the CSD's page table and its number of text pages.
void pages_write(const SectionPages *pages, TssOutput *text, Csd *csd);

// Takes a CSD's pages from the front of `text`, and gives what they hold to a section at address 0.
bool pages_read(TssBytes *text, const Csd *csd, ObjectModule *module, uint32_t section,
                Error *error);
