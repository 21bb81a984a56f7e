// DOSLKED, the linkage editor of DOS/VSE. editor.h has the map of this folder.
#pragma once

#include "cms/nucleus/call.h"

int command_doslked(Cms *cms, const Call *call);
