// One batch machine, and the job that it runs: shared by the files of this folder.
#pragma once

#include "cp/jobs/hooks.h"
#include "cp/jobs/monitor.h"
#include "cp/jobs/queue.h"
#include "cp/spool.h"

enum { PUNCH_ADDRESS = 0x00D, PRINTER_ADDRESS = 0x00E };

typedef struct Output {
    SpoolFile file;
    JobName name, type;
    char receiver[USERID_SIZE]; // by XFER; "" after XFER OFF
    bool redirected;            // there has been an XFER, and not to the sender
    bool is_job;                // the receiver is a batch machine
    uint32_t count, allowance;  // of all the records that the job has put to this device
} Output;

typedef struct RunningJob {
    JobPlan plan; // its name is NULL between jobs
    JobName name;
    Vm *vm; // NULL unless it is running
    Arena *arena;
    Output listing, punch;
    Buffer decks; // of Output: the punch's files that have been closed
    unsigned messages;
    // Its time is what the thread computes, and what it waits.
    int64_t started, thread_start, waited, allowance, next_look;
    TimeUsed used;
    const char *stop;
    bool stop_is_taken, is_cancelled, dumped;
} RunningJob;

struct JobServer {
    Vm *host;
    System *system;
    Queue *queue; // NULL if attended
    Seat seat;
    int64_t retry;
    // For delivery. It has none of the settings that the machine's user may have made in his own.
    Spooler *spooler;
    Device *printer, *punch;
    uint64_t passed; // the last file of an attended reader that has been looked at
    // The deck in hand. `origin.file` is 0 if it is not from a reader.
    QueuedDeck origin;
    unsigned tape_file; // its number on an automatic machine's tape, or 0
    User sender;        // the machine's own user if there is no other
    bool sender_is_known;
    Buffer cards;
    JobDeck deck;
    RunningJob job;
};

// decks.c
// Whether the deck is from the host, or from the machine's own user or tape.
bool decks_is_own(const JobServer *server);
// After each job. Returns what jobs_end does.
bool decks_advance(JobServer *server, size_t next, int code);
void decks_put_back(JobServer *server);

// machine.c
Vm *jobmachine_create(JobServer *server, Error *error);

// media.c
Pack *jobmedia_open_disk(JobServer *server, Unit unit, Error *error);
Device *jobmedia_create_tape(JobServer *server, const Unit *unit);

// bookmark.c
// Does nothing unless the deck in hand is from an automatic machine's tape. A job that is starting
// has a crash counted against it.
void bookmark_record(JobServer *server, bool is_starting);

// chain.c
// Counts one more deck that the job sends to a batch machine. If it may not, the listing says why.
bool chain_admit(JobServer *server);
// For the tag of each deck that the job punches.
uint8_t chain_next_generation(const JobServer *server);
bool chain_is_too_long(const uint8_t tag[TAG_SIZE]);

// guard.c
void guard_start(JobServer *server);
void guard_stop(RunningJob *job, const char *why);
// Sets job.stop if the job has been cancelled.
void guard_look_for_cancel(JobServer *server);

// output.c
void output_start(JobServer *server);
void output_free(RunningJob *job);
Hopper output_printer(JobServer *server);
Hopper output_punch(JobServer *server);
// Ends the punch's file; the names may be "".
void output_close_deck(RunningJob *job, const char *name, const char *type);

// delivery.c
void delivery_open(JobServer *server);
void delivery_close(JobServer *server);
// Makes the deck's sender the payer. False if his quota leaves no room for a listing.
bool delivery_has_room(JobServer *server, Error *error);
void delivery_send(JobServer *server, JobDiverter *divert, void *context);
