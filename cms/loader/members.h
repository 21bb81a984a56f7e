// Makes the members of a library from TEXT files, or PMD files of names that have none.
#pragma once

#include "cms/library/txtformat.h"
#include "cms/nucleus/call.h"

// TXTLIB's return codes, each the number of its message.
enum {
    TXTLIB_NO_FILE = 1,
    TXTLIB_RECORD_LENGTH = 2,
    TXTLIB_READ_ERROR = 3,
    TXTLIB_WRITE_ERROR = 4,
    TXTLIB_NO_LIBRARY = 5,
    TXTLIB_OVERFLOW = 6,
    TXTLIB_NO_MEMBER = 8,
    TXTLIB_EMPTIED = 9,
    TXTLIB_NO_NAMES = 10,
    TXTLIB_MISUSED = 11,
};

// Adds each module of each file; a name may be a pattern. Types what goes wrong and returns its
// code. After TXTLIB_NO_FILE and TXTLIB_OVERFLOW the library is sound, and holds the other files or
// the earlier ones. With `by_filename`, each file is one member, whose first name is the file's.
int members_add(Cms *cms, NewLibrary *library, Words files, bool by_filename);

int members_read_error(Cms *cms, const Error *error);
