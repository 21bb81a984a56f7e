// Spool files, as CP and the host commands share them. Each is one host file in the spool folder,
// called QUEUE.NUMBER, which appears whole or not at all; a queue is taken in the order of the
// numbers. A reader's queue is called USERID, and that of output for real device 00E USERID.00E.
//
//    0  "CP67SPL1"
//    8  the tag, as DIAGNOSE_READER_FILE gives it (32 bytes)
//   40  the records, each after a halfword length
//
// A file that is charged to another than its sender starts with "CP67SPL2", and has that userid
// in 8 bytes between the tag and the records.
#pragma once

#include "base/buffer.h"
#include "cp/guest.h"
#include "directory/directory.h"

// A machine keeps about SPOOL_MEMORY bytes of a file in memory, and the rest on the host's disk.
enum { SPOOL_FILE_LIMIT = 32 << 20, SPOOL_MEMORY = 64 << 10 };

typedef struct SpoolFile {
    uint8_t tag[TAG_SIZE];
    char payer[USERID_SIZE]; // whose quota it counts against; "" for the host
    struct Backing *backing; // the first records, if they are on disk
    Buffer records;          // the rest
} SpoolFile;

// Starts an empty file with no name, which its sender pays for.
void spool_file_init(SpoolFile *file, const char *sender);
void spool_file_free(SpoolFile *file);
uint32_t spool_file_count(const SpoolFile *file);
// The bytes of its records and their lengths.
size_t spool_file_size(const SpoolFile *file);
// False if the file would pass SPOOL_FILE_LIMIT.
bool spool_file_add(SpoolFile *file, const uint8_t *record, size_t length);
// Moves the records out of memory, to a host file in `folder` that has no name.
bool spool_file_spill(SpoolFile *file, const char *folder, Error *error);
// Steps through the records, each of which holds until the next call. *position starts at 0, and
// ends at the file's size unless the host has failed.
bool spool_file_next(const SpoolFile *file, size_t *position, const uint8_t **record,
                     size_t *length);

// The file is safe on disk when this returns true.
bool spool_send(const char *folder, const char *queue, const SpoolFile *file, Error *error);
// The same for one who knows a number that is beyond those in the queue. It becomes the file's.
bool spool_store(const char *folder, const char *queue, const SpoolFile *file, uint64_t *number,
                 Error *error);

typedef struct SpoolList {
    uint64_t *numbers; // in order; the caller frees them
    size_t count;
} SpoolList;

// These two list the whole folder. Inside CP, spool/catalog.h has the answer at hand.
SpoolList spool_list(const char *folder, const char *queue);
uint64_t spool_next_number(const char *folder, const char *queue);

bool spool_read_tag(const char *folder, const char *queue, uint64_t number, uint8_t tag[TAG_SIZE]);
// A damaged file is renamed, so that it does not block the reader, and the error says where it is.
bool spool_load(const char *folder, const char *queue, uint64_t number, SpoolFile *file,
                Error *error);
bool spool_remove(const char *folder, const char *queue, uint64_t number, Error *error);
