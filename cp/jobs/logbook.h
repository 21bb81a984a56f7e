// What the queue keeps on the host, in jobs/ within the spool folder:
//
//   last            the last job number that was given out. A server locks its first byte, and its
//                   second while a batch machine runs
//   USERID.NUMBER   how far the deck in the spool file of that name has come
//   tape-USERID-N   the same for file N of that machine's input tape
//
// The files are one line each, rewritten in place and not synced. They outlast the server; if the
// host itself fails, the worst is that a job is run again.
#pragma once

#include "base/error.h"

#include <stdint.h>

typedef struct DeckProgress {
    uint32_t number;     // of the job, as its sender knows it; on tape, a checksum of the deck
    uint32_t next;       // card
    uint32_t starts;     // of the job at that card, which a crash has cut short
    uint32_t code;       // the highest return code so far
    uint32_t decks_sent; // by its jobs, to batch machines
} DeckProgress;

typedef struct Logbook {
    const char *spool;
    char *folder;
    int file; // `last`
    uint32_t last;
} Logbook;

// To be freed.
char *logbook_folder(const char *spool);

// Drops the records of decks that are gone. It must be closed even if this fails.
bool logbook_open(Logbook *logbook, const char *spool, Error *error);
void logbook_close(Logbook *logbook);

uint32_t logbook_new_number(Logbook *logbook);
bool logbook_read(const Logbook *logbook, const char *reader, uint64_t file,
                  DeckProgress *progress);
bool logbook_write(const Logbook *logbook, const char *reader, uint64_t file, DeckProgress progress,
                   Error *error);
void logbook_erase(const Logbook *logbook, const char *reader, uint64_t file);
// False too if the host cannot say.
bool logbook_deck_is_gone(const Logbook *logbook, const char *reader, uint64_t file);

bool logbook_read_progress(const char *path, DeckProgress *progress);
bool logbook_write_progress(const char *path, DeckProgress progress, Error *error);

// A line of numbers in a file, read or written in one step. Reading is false unless all are there.
bool logbook_read_line(const char *path, uint32_t *numbers, unsigned count);
bool logbook_write_line(const char *path, const uint32_t *numbers, unsigned count, Error *error);

// How another process tells whether its jobs will be run.
typedef enum Presence { NO_SERVER, NO_BATCH_MACHINE, JOBS_ARE_SERVED } Presence;
void logbook_show_machines(const Logbook *logbook, bool any);
Presence logbook_presence(const char *spool);
