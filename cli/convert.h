// Host files as CMS files, and back: their names, their records and their characters.
#pragma once

#include "base/buffer.h"
#include "cms/name.h"

// What the user asked for. All zero means that the file decides.
typedef struct Conversion {
    bool binary, text;
    char format; // 'F' or 'V'
    uint32_t record_length;
    uint32_t not_sign;   // the character that stands for the not sign
    bool for_reader;     // where a deck of DISK DUMP's may have more cards than a file has records
    uint32_t deck_limit; // if not 0, the input is no CMS file, but a deck of at most so many cards
} Conversion;

// A whole CMS file in memory.
typedef struct Dataset {
    Name name, type;
    char format;
    uint32_t record_length; // of a V file, the longest
    uint32_t count;
    Buffer records; // each after a halfword length
} Dataset;

void dataset_add(Dataset *dataset, const uint8_t *data, size_t length);
// Steps through the records; *position starts at 0.
bool dataset_next(const Dataset *dataset, size_t *position, const uint8_t **data, size_t *length);
void dataset_free(Dataset *dataset);

typedef struct Datasets {
    Dataset *items;
    size_t count;
} Datasets;

void datasets_free(Datasets *datasets);

// The filename and filetype that the last part of a path stands for.
bool convert_name(const char *path, Name *name, Name *type, Error *error);
// Appends the host name that convert_name reads as this CMS name. Whatever bytes the name holds,
// the result is one harmless part of a path: an unusual byte is written as % and its EBCDIC code.
void convert_host_name(Name name, Name type, Buffer *out);

// Makes the records of a dataset whose type is set. `path` is for messages. A failure leaves
// nothing to free.
bool convert_in(Dataset *dataset, const char *path, const uint8_t *data, size_t size,
                const Conversion *conversion, Error *error);
bool convert_out(const Dataset *dataset, const Conversion *conversion, Buffer *contents,
                 Error *error);

// Appends files, and the files in folders. Two names that collide are an error, which leaves
// `datasets` empty.
bool convert_read_paths(Datasets *datasets, const char *const *paths, size_t count,
                        const Conversion *conversion, Error *error);
// Writes one host file, whole or not at all, and makes its folder if only that is missing. A pipe,
// a device or standard output is written to, not replaced.
bool convert_write_path(const Dataset *dataset, const char *path, const Conversion *conversion,
                        Error *error);
