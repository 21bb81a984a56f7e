// What CP does for the batch monitor: it finds decks, makes a new machine for each job, holds that
// machine to the job's limits, and delivers what it has printed and punched.
//
// The monitor's own machine never runs a user's program. The job's machine runs on the same thread
// and is destroyed with the job, so nothing of one job is left for the next. Calls that wait, or
// run the job, may not return, as in cp/guest.h.
#pragma once

#include "base/error.h"
#include "cp/guest.h"
#include "cpu360/ebcdic.h"
#include "directory/directory.h"

// The named system, and the reader whose decks every batch machine takes.
#define BATCH_NAME "BATCH"

enum { DECK_LIMIT = 200000, DUMP_LINE_LIMIT = 5000 };
// These drives are the monitor's, and no job has them.
enum { JOB_INPUT_TAPE = 0x185, JOB_LISTING_TAPE = 0x186, JOB_PUNCH_TAPE = 0x187 };

typedef struct JobServer JobServer;
typedef uint8_t CardImage[CARD_SIZE];

typedef struct JobLimits {
    uint32_t seconds, lines, cards;
} JobLimits;

// One reader file, or one file of a tape. It may hold several jobs.
typedef struct JobDeck {
    const CardImage *cards;
    size_t count;    // DECK_LIMIT + 1 if there were more
    size_t next;     // the jobs before this card are done
    size_t overlong; // the number of the first record that was no card, or 0
    JobLimits most;  // what its sender may ask for
} JobDeck;

bool user_is_batch_machine(const User *user);

// Calls `monitor`, and puts back whatever it has in hand when it returns or is left.
void jobs_serve(Guest *guest, void (*monitor)(JobServer *server, void *context), void *context);
// Whether the machine is a user's own, which takes decks from its reader and not from the queue.
bool jobs_are_attended(const JobServer *server);

// The deck whose turn it is, or NULL. On an attended machine it is the next file in the reader,
// which stays there, and is not given again, if none of it is run.
const JobDeck *jobs_take_deck(JobServer *server);
// Makes a deck of the machine's own, a card at a time.
const JobDeck *jobs_new_deck(JobServer *server);
void jobs_add_card(JobServer *server, const uint8_t *card, size_t length);
// That deck is this file of the input tape, counting from 1. If the tape has been on the drive
// since the monitor began, an automatic machine goes on where it had stopped. False if no job is
// left.
bool jobs_resume_tape(JobServer *server, unsigned file, bool is_first_load);
// Sleeps until there may be a deck, or a device may have something to report.
void jobs_await_deck(JobServer *server);

// Tells an attended machine's user of a fault, or else the log.
void jobs_complain(JobServer *server, const char *format, ...) PRINTF_LIKE(2);

// A file that a job has made. A listing's records start with an ASA character.
typedef struct JobFile {
    bool is_listing;
    const uint8_t *records; // each after a halfword length
    size_t size;
} JobFile;

typedef struct JobPlan {
    const char *name;
    size_t card_count;
    JobLimits limits;
    bool s370, v67;
    uint32_t least_storage;
    void (*run)(Guest *guest, Arena *arena, void *context); // in the job's machine
    const uint8_t *(*next_card)(void *context);             // for its reader; NULL at the end
    void *context;
} JobPlan;

// A job takes these four steps. The first is false on an attended machine if the listing would have
// no room: the user has been told, and the deck stays where it is.
bool jobs_begin(JobServer *server, const JobPlan *plan);
// Adds lines of the monitor's own to the listing, beyond any limit.
void jobs_list(JobServer *server, const char *format, ...) PRINTF_LIKE(2);
// False if the job was not run or was stopped; the listing then says why.
bool jobs_run(JobServer *server);
// Delivers the output and charges the sender. What is the machine's own is first offered to
// `divert`. The next job starts at card `next`. Returns whether the monitor is to go on with this
// deck; the queue's go back to it after each job.
typedef bool JobDiverter(void *context, JobFile file);
bool jobs_end(JobServer *server, size_t next, int code, JobDiverter *divert, void *context);

// The rest is for the job's machine.

// Why the job must end now, or NULL. It is given once, with the time and the lines to say so. A job
// that does not ask, or does not end, is cut off.
const char *jobs_take_stop(Guest *guest);
// Allows DUMP_LINE_LIMIT more lines. False if it has done so before.
bool jobs_allow_dump(Guest *guest);
