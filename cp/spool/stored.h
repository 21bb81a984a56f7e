// What the rest of this folder knows of spool files on the host; cp/spool.h has their format.
#pragma once

#include "cp/spool.h"
#include "cpu360/ebcdic.h"

#include <sys/types.h>

enum { SIGNATURE_SIZE = 8, FIELD_SIZE = 8, HEADER_SIZE = SIGNATURE_SIZE + TAG_SIZE };

// Makes `size` bytes of a host file, from `start` on, the records of an empty file. It now owns
// the descriptor.
void spool_file_adopt(SpoolFile *file, int descriptor, off_t start, size_t size);
// Writes the records to a host file. False with errno set.
bool spool_file_copy(const SpoolFile *file, int descriptor, off_t start);

typedef struct Word {
    char text[EBCDIC_TEXT_SIZE(FIELD_SIZE)];
} Word;

// TAG_SENDER, TAG_NAME or TAG_TYPE, without its blanks.
Word tag_word(const uint8_t *tag, size_t field);

typedef struct Title {
    char text[2 * sizeof(Word)];
} Title;

// The filename and filetype, for a sentence.
Title tag_title(const uint8_t *tag);

enum { IN_READER = 0 };

// A file in the spool folder.
typedef struct Entry {
    char owner[USERID_SIZE], payer[USERID_SIZE];
    uint16_t device; // the real one that it waits for, or IN_READER
    uint32_t size;
    uint64_t number;
    uint64_t arrival; // counts up as the catalog learns of files
    uint8_t tag[TAG_SIZE];
} Entry;

// Fills in the owner, the device and the number. False if no spool file has such a name.
bool entry_parse_name(Entry *entry, const char *name);
// Fills in the payer, the size and the tag, which is blank if the file is damaged. False if the
// file is not there.
bool entry_read(Entry *entry, const char *folder);
Word entry_queue(const Entry *entry);
// To be freed.
char *entry_path(const Entry *entry, const char *folder);
