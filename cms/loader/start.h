// From a loaded program to a running one.
#pragma once

#include "cms/loader/map.h"
#include "cms/loader/program.h"

// Allocates a draft's commons and pseudo-registers. False, with a warning, if there is no room.
bool start_place_areas(Cms *cms, Program *program, Map *map);

// Allocates the commons and pseudo-registers that have no place yet, and lists them in the map.
// Returns 0, or LOAD_NO_ROOM with nothing changed.
int start_complete(Cms *cms);

// Completes the program and runs it from `entry`, or from its own entry point if that is blank or
// an asterisk, with `list` in R1. Returns its R15, or why it could not be started.
int start_program(Cms *cms, Name entry, uint32_t list);

// The same from its own entry point, with an asterisk and these words in its list.
int start_with_arguments(Cms *cms, Words words);

// Says that execution begins, and runs the code at an address.
int start_at(Cms *cms, uint32_t address, uint32_t list);
