// LNK, the linkage editor of TSS/360. A statement passes through these, in order:
//
//   source.h, statement.h   its lines, and what they say
//   reading.h               whether it stands, or is corrected
//   editor.h                what it does; bring.h finds its modules
//   unit.h, edit.h          one of those, and the changes to it
//   join.h, output.h        the module that they make
#pragma once

#include "cms/nucleus/call.h"

Command command_lnk;
