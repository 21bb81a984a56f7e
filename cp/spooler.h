// One machine's spooled readers, punches and printers. cp/spool/ has the workings.
//
// Output gathers until it is closed. It then goes to the reader of the user named by XFER, or else
// to a real device. A reader file is removed only once its program has had all of it and asks for
// more, or closes it: one that was cut short by an IPL, a LOGOUT or a crash is still there.
#pragma once

#include "cp/devices/unit.h"
#include "cp/session.h"
#include "cp/spool.h"

typedef struct Spooler Spooler;

Spooler *spooler_create(Session *session);
// Output that has not been closed is dropped.
void spooler_destroy(Spooler *spooler);

// The device belongs to the caller's channels. Removing it closes its file.
Device *spooler_add_device(Spooler *spooler, const Unit *unit);
void spooler_remove_device(Spooler *spooler, uint16_t address);

// For a machine that runs other users' jobs: its output is from now on that of `payer`, or with ""
// the host's. It counts against his quotas, and what is not XFERed goes to his output folder.
// No CLOSE of it is refused for a quota; but once he is past twice his quota, no file can be begun.
void spooler_charge(Spooler *spooler, const char *payer);

// At IPL and LOGOUT. At LOGOUT, output that cannot go where it should is kept in a reader.
void spooler_close_all(Spooler *spooler);

// SET CARDSAVE: files that have been read stay in the reader.
bool spooler_saves_cards(const Spooler *spooler);
void spooler_save_cards(Spooler *spooler, bool on);

// Puts a file in the user's own reader, whatever his quota.
bool spooler_rescue(Spooler *spooler, SpoolFile *file, Error *error);
// Whether the reader has a file with the name and type of `tag`.
bool spooler_holds(Spooler *spooler, const uint8_t tag[TAG_SIZE]);
// Lets go of the files that readers have open. They stay, to be read from their start.
void spooler_rewind(Spooler *spooler);

// Tells the user of the files that have come since the last call, and readies his readers.
void spooler_announce(Spooler *spooler);
// Takes the files that are there as announced; spooler_recall also types their number, if any.
void spooler_overlook(Spooler *spooler);
void spooler_recall(Spooler *spooler);
// Types the numbers of a user's files, with those that are open if they are this machine's.
void spooler_say_counts(Spooler *spooler, const char *id);

// The rest take the address of one of these devices.

// What XFER and SPOOL have set.
typedef struct Spooling {
    char receiver[USERID_SIZE]; // "" for no XFER
    uint16_t real_device;       // 0 for the usual one
    bool continuous;
} Spooling;

Spooling spooler_settings(Spooler *spooler, uint16_t address);
// The end of `continuous` brings about a CLOSE that was put off. If that fails, the cause has been
// typed and nothing has changed.
bool spooler_set(Spooler *spooler, uint16_t address, Spooling settings);

// The settings as QUERY VIRTUAL gives them, each after a comma.
typedef struct SpoolingText {
    char text[48];
} SpoolingText;

SpoolingText spooler_describe(Spooler *spooler, uint16_t address);

// For CP's own lines: adds a record to a punch's or a printer's file, as the device would.
bool spooler_put(Spooler *spooler, uint16_t address, const uint8_t *record, size_t length);
bool spooler_has_output(Spooler *spooler, uint16_t address);

typedef struct Closing {
    const char *name, *type; // for output; NULL for none
    const char *sender;      // NULL for the machine's user
    bool more;               // TAG_MORE
    uint8_t generation;      // TAG_GENERATION
    bool hold;               // a reader's file stays, to be read again from its start
} Closing;

// On failure the cause has been typed, and the file is still open.
bool spooler_close(Spooler *spooler, uint16_t address, Closing closing);
// Throws away a punch's or a printer's open file. False if it had none.
bool spooler_discard(Spooler *spooler, uint16_t address);

// The tag of the file that the next read will come from, or NULL if there is none.
const uint8_t *spooler_reader_tag(Spooler *spooler, uint16_t address);
