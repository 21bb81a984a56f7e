// The spooler's own structures, shared by its input side and its output side.
#pragma once

#include "cp/spool/service.h"
#include "cp/spooler.h"

// What a reader is reading: one file or, if it is continuous, all that waited when it began.
typedef struct Reading {
    uint64_t first, last;  // the numbers of those files
    uint8_t tag[TAG_SIZE]; // of them all together
    Buffer passed;         // the numbers of those that it has gone beyond
    size_t position;
    bool at_end; // it has presented the end
} Reading;

// One reader, punch or printer, and the file that it has open.
typedef struct Spooled {
    Spooler *spooler;
    Unit unit;
    Device *device; // NULL once it has been removed
    Spooling settings;
    SpoolFile file;
    uint64_t number; // of a reader's file, or 0 if it has none
    Reading reading;
    bool close_due;         // a CLOSE of output was put off
    int64_t next_complaint; // when the refusal of a record may be explained again
} Spooled;

// What an output folder held when it was last counted.
typedef struct Tally {
    ino_t folder;
    int64_t changed, expires;
    Usage usage;
} Tally;

struct Spooler {
    Session *session;
    Spool *spool;
    bool for_others;
    char payer[USERID_SIZE]; // if so; "" for the host
    Spooled *devices[UNIT_LIMIT];
    size_t device_count;
    uint64_t announced; // the last arrival in the reader that the user knows of
    struct {
        bool on;
        uint64_t up_to;   // the number of the last file that was read and kept
        bool may_go_back; // to the first, since the reader has been closed
    } saving;
    Tally tally;
    int64_t next_log_line;
};

static inline const char *spooler_payer(const Spooler *spooler) {
    return spooler->for_others ? spooler->payer : spooler->session->id;
}

// Logs the first line of a failure; but one a minute at most, since a program can fail for ever.
void spooler_log(Spooler *spooler, const char *what, const Error *error);

Hopper spoolin_hopper(Spooled *reader);
bool spoolin_open(Spooled *reader);
bool spoolin_close(Spooled *reader, bool hold);

Hopper spoolout_hopper(Spooled *output);
bool spoolout_close(Spooled *output, Closing closing);
// Sends the file on its way, even if the device is continuous.
bool spoolout_send(Spooled *output);
// The same for a device that is about to go, so that its file cannot stay open.
void spoolout_finish(Spooled *output);
void spoolout_discard(Spooled *output);
