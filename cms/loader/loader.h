// The relocating loader (LDR), its library search (LIBEPACK), and core-image MODULE files.
#pragma once

#include "cms/nucleus/call.h"

Command command_load, command_use, command_reuse, command_start, command_dollar;
Command command_genmod, command_loadmod, command_modmap, command_global, command_txtlib;

// At IPL.
void loader_start(Cms *cms);

// Runs the MODULE that a call names, from the transient area if it is there already. False if
// there is no such module.
bool loader_run_module(Cms *cms, const Call *call, int *code);

// The loaded section that holds an address. Private code has a blank name.
bool loader_locate(const Cms *cms, uint32_t address, Name *section, uint32_t *offset);

// The address of a name in the programs that have been fetched, or else in the loaded one.
bool loader_find(const Cms *cms, Name name, uint32_t *address);

// GLOBAL names so many libraries of a kind, and the system has so many more.
enum {
    LIBRARY_LIMIT = 8,
    SYSTEM_LIBRARY_LIMIT = 2,
    SEARCH_LIMIT = LIBRARY_LIMIT + SYSTEM_LIBRARY_LIMIT
};

typedef enum LibraryKind { LIBRARY_MACRO, LIBRARY_TEXT, LIBRARY_PHASE, LIBRARY_KINDS } LibraryKind;

typedef struct LibraryList {
    Name names[SEARCH_LIMIT];
    size_t count;
} LibraryList;

// What GLOBAL has named, or else those of the system's own libraries that are on a disk.
LibraryList loader_libraries(Cms *cms, LibraryKind kind);
// The macro libraries that GLOBAL has named, and then the system's.
LibraryList loader_macro_search(Cms *cms);
// The text libraries in `first`, perhaps GLOBAL's, and CMSLIB, which holds what the languages' own
// libraries expect of CMS.
Words loader_text_search(Cms *cms, Arena *arena, Words first, bool global_too);
