// The storage above USER_AREA. Loaded programs grow up from the bottom. All else is given out from
// the top down, as OS/360 did in a region: CMS's free storage (FREE and FRET), GETMAIN's subpools,
// and the programs that LINK brings in. Neither may pass the other.
#pragma once

#include "cms/nucleus/cms.h"

// An area can be released only by its owner. Each subpool is one, from OWNER_SUBPOOLS on.
typedef uint32_t Owner;
enum { OWNER_FREE, OWNER_PROGRAMS, OWNER_BLOCKS, OWNER_SUBPOOLS };

void freestorage_start(Cms *cms);

// Lengths are rounded up to doublewords. Taking gives 0 if there is no room; giving back gives
// false unless the owner has all of the area.
uint32_t freestorage_take(Cms *cms, Owner owner, uint32_t length);
bool freestorage_give_back(Cms *cms, Owner owner, uint32_t address, uint32_t length);
void freestorage_give_back_all(Cms *cms, Owner first, Owner last);

// The most that can be taken in one piece.
uint32_t freestorage_largest(const Cms *cms);
// Whether a byte has any owner.
bool freestorage_is_taken(const Cms *cms, uint32_t address);

typedef struct Extent {
    uint32_t start, end;
    Owner owner;
} Extent;

// What is taken, highest first; false beyond the last.
bool freestorage_extent(const Cms *cms, size_t index, Extent *extent);

// FREE and FRET.
uint32_t freestorage_get(Cms *cms, uint32_t doublewords);
bool freestorage_release(Cms *cms, uint32_t address, uint32_t doublewords);

// The first address that a loaded program may not use.
uint32_t freestorage_bottom(const Cms *cms);
// The loader says where the loaded programs end.
void freestorage_set_program_end(Cms *cms, uint32_t address);
uint32_t freestorage_program_end(const Cms *cms);

void freestorage_keep(struct Snapshot *snapshot);
