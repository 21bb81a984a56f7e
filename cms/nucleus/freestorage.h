// The storage above USER_AREA: programs grow up from the bottom, CMS's free storage (FREE and FRET)
// down from the top, and neither may pass the other.
#pragma once

#include "cms/nucleus/cms.h"

// The first address that a program may not use.
uint32_t freestorage_bottom(const Cms *cms);
// The loader says where the loaded programs end.
void freestorage_set_program_end(Cms *cms, uint32_t address);
