// Where ASSEMBLE finds macros and COPY members: in the libraries of GLOBAL MACLIB, then in the
// system's, then as a file of the member's name, and last in DOSMACRO MACLIB.
#pragma once

#include "cms/asm/assembler.h"
#include "cms/library/macformat.h"
#include "cms/loader/loader.h"

// Libraries are opened when the first name gets as far as them.
typedef struct MacroSearch {
    Cms *cms;
    LibraryList list;
    MacroLibrary libraries[SEARCH_LIMIT + 1];
    size_t opened;
} MacroSearch;

MacroSearch macrosearch_start(Cms *cms);

// As AssemblerHost's find_member. The cards are in cms->scratch.
bool macrosearch_find(MacroSearch *search, Name member, SourceFile *found, Error *error);

void macrosearch_end(MacroSearch *search);

// All of a file, which is a source or a member.
bool macrosearch_read_file(Cms *cms, const Found *file, SourceFile *source, Error *error);
