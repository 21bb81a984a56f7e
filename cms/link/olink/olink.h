// OLINK, System/3's overlay linkage editor. link.h has the map of its parts.
#pragma once

#include "cms/nucleus/call.h"

Command command_olink;
