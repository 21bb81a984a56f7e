// System/3's own relocatable modules: 64-byte S, T and E records, perhaps after an options record.
// They can be laid out and mapped, but not run, so their text is checked and dropped.
//
// A file of them is known by its content, whatever its filetype: OLINK looks for `name TEXT` as
// for any member, and then for `name RMOD`. The records may be 64 bytes long, or lie in columns
// 1-64 of cards, or run on from card to card as when a host file is brought in as a deck.
#pragma once

#include "base/error.h"
#include "cms/object/module.h"

// What the options record asks for. The PHASE and OPTIONS statements override it.
typedef struct ROptions {
    bool given;
    uint16_t attributes;
    uint32_t limit; // in bytes; 0 if none
    bool has_origin;
    uint32_t origin;
    bool no_map, no_cross_reference;
} ROptions;

// `object` has symbols and an entry point, and no text or relocations. Symbol 0 is its one
// section; the rest are labels, externals, weak externals and commons. A global common has a blank
// name, and a local one has a name that no other module's has. Each external is a reference for the
// designer: a call, but a data reference if it names the mainline.
typedef struct RModule {
    ObjectModule object;
    uint8_t category;
} RModule;

typedef struct RFile {
    RModule *modules;
    size_t count;
    ROptions options;
    uint32_t out_of_sequence; // the first T record with a lower address than the one before, or 0
} RFile;

enum { R_RECORD_SIZE = 64, R_DEFAULT_ORIGIN = 0x1300 };

// `bytes` is all of a file's records, end to end.
bool rfile_recognize(const uint8_t *bytes, size_t size);

// False, with "RECORD n: " and the cause, at the first fault.
bool rfile_read(Arena *arena, const uint8_t *bytes, size_t size, RFile *file, Error *error);
