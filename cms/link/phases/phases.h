// What the rest of CMS calls to keep phases and to run them.
//
// A program that FETCH has loaded is a DOS program until another is loaded. All that CMS knows of
// it is the loaded program's DosProgram, and a section in its table for each phase that is loaded.
#pragma once

#include "cms/nucleus/supervisor.h"

Command command_fetch, command_doslib;

// Whether an instruction is a DOS program's: not in the transient area, nor in a program that one
// of OS/360's services has brought in.
bool dos_holds(const Cms *cms, uint32_t address);

// False unless the SVC is a DOS program's, and has a meaning of its own there.
bool dos_take_svc(Cms *cms, Interruption svc);

// The communication region lies over the start of SYSREF, since location 20 points at both. It
// covers none of SYSREF's routines, and lasts until the next command.
enum { DOS_REGION = SYSREF, DOS_REGION_SIZE = 48 };

// Fills in the region, if the program that starts at `entry` is a DOS program.
void dos_begin_step(Cms *cms, uint32_t entry);
