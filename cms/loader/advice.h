// A name is often missing only because GLOBAL has not named the library that has it.
#pragma once

#include "cms/nucleus/call.h"

// False unless a library that is on a disk, and was not searched, has the name.
bool advise_library(Cms *cms, Words searched, Name name, Error *advice);
// False unless a PMD file of another name defines it.
bool advise_module(Cms *cms, Name name, Error *advice);
