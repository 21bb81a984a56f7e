// The TXTLIB format, beyond what library.h says.
//
//   record 1    words at 64: the dictionary's first record; at 68: the offset of its last entry;
//               at 72: its number of records; at 76: twelve times that
//   members     each an object module, or a TSS module (modulefile.h), and an LDT card
//   dictionary  an entry for each section and entry point, running on from record to record
#pragma once

#include "cms/library/library.h"

extern const LibraryFormat txtformat;

// Reads an open library's dictionary, and checks that every member lies within the file.
bool txtformat_read(Deck *library, Arena *arena, LibraryDictionary *dictionary, Error *error);

// Whether an entry is the first of its member.
bool txtformat_starts_member(const LibraryDictionary *dictionary, size_t index);

// Copies the member whose first entry is at `index`.
bool txtformat_copy_member(Deck *old, const LibraryDictionary *dictionary, size_t index,
                           NewLibrary *library, Error *error);
