// The spooler's own structures, shared by its input side and its output side.
#pragma once

#include "cp/spool.h"
#include "cp/spooler.h"

// One reader, punch or printer, and the file that it has open.
typedef struct Spooled {
    Spooler *spooler;
    Unit unit;
    Device *device; // NULL once it has been removed
    SpoolFile file;
    char receiver[USERID_SIZE];
    uint64_t number; // of a reader's file, or 0 if it has none
    size_t position;
    bool at_end; // the reader has presented the end of its file
} Spooled;

struct Spooler {
    Session *session;
    const SystemConfig *config;
    char payer[USERID_SIZE]; // "" unless the machine works for another user
    Spooled *devices[UNIT_LIMIT];
    size_t device_count;
    SpoolList announced;
};

Hopper spoolin_hopper(Spooled *reader);
bool spoolin_open(Spooled *reader);
bool spoolin_close(Spooled *reader, bool hold);

Hopper spoolout_hopper(Spooled *output);
bool spoolout_close(Spooled *output, Closing closing);
void spoolout_discard(Spooled *output);
