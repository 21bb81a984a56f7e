// The storage above USER_AREA: programs grow up from the bottom, CMS's free storage (FREE and FRET)
// down from the top, and neither may pass the other.
#pragma once

#include "cms/nucleus/cms.h"

void freestorage_start(Cms *cms);

// FREE gives 0 if there is no room. FRET gives false unless all of the area is in use.
uint32_t freestorage_get(Cms *cms, uint32_t doublewords);
bool freestorage_release(Cms *cms, uint32_t address, uint32_t doublewords);
// After an abnormal end, when nobody is left to do it.
void freestorage_release_all(Cms *cms);

// The first address that a program may not use.
uint32_t freestorage_bottom(const Cms *cms);
// The loader says where the loaded programs end.
void freestorage_set_program_end(Cms *cms, uint32_t address);
