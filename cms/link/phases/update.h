// Changing a core image library, `name DOSLIB`.
//
// The phases are those of one link, with distinct names. They replace any of the same names, and
// follow the library's others in the order given. A library that is new, or is on a read-only disk,
// is written to the first disk that can be written. Errors start with the library's name; nothing
// is typed. Memory comes from cms->scratch.
#pragma once

#include "cms/link/phases/format.h"
#include "cms/nucleus/call.h"

// Sets the disk address that each phase would get, and changes no file: for a map that is made
// before the phases are stored, or instead. False if the library is damaged or would be too large.
bool doslib_place(Cms *cms, Name library, Phase *phases, size_t count, Error *error);

// Does the same, and then replaces the library in one step. After a failure it is as it was.
bool doslib_store(Cms *cms, Name library, Phase *phases, size_t count, Error *error);

// Takes out those of these phases that the library has. It is erased if none is left.
bool doslib_delete(Cms *cms, Name library, Words phases, Error *error);
