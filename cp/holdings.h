// Who has which disk and tape. A machine enters a volume here before it opens the image, and takes
// it out after closing it, so that whoever is refused can be told a name. Against other processes
// the images have locks of their own.
#pragma once

#include "directory/directory.h"

typedef struct Holdings Holdings;

typedef struct Holding {
    char id[USERID_SIZE];
    Unit unit;
} Holding;

Holdings *holdings_create(void);
void holdings_destroy(Holdings *holdings);

// A disk has one writer and any number of readers; a tape has one writer or any number of readers.
// False if another unit stands in the way, which *rival then is. The unit is entered even so,
// unless `alone` is set: the directory may give one tape to many drives.
bool holdings_add(Holdings *holdings, const char *id, const Unit *unit, bool alone, Holding *rival);
// With NULL for the unit, all that the user has.
void holdings_remove(Holdings *holdings, const char *id, const Unit *unit);

// Appends "ANN AS 191 R/W, BOB AS 192 R/O" for those that overlap `unit`, or "NOT IN USE".
void holdings_describe(Holdings *holdings, const Unit *unit, Buffer *text);
