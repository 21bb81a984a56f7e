// One machine's spooled readers, punches and printers.
//
// Output gathers in memory until it is closed. It then goes to the reader of the user named by
// XFER, or else to a host file. A reader file is removed only once its program has had all of it
// and asks for more, or closes it: one that was cut short by an IPL, a LOGOUT or a crash is still
// there.
#pragma once

#include "cp/devices/unit.h"
#include "cp/session.h"

typedef struct Spooler Spooler;

Spooler *spooler_create(Session *session);
// Output that has not been closed is dropped.
void spooler_destroy(Spooler *spooler);

// The device belongs to the caller's channels. Removing it closes its file.
Device *spooler_add_device(Spooler *spooler, const Unit *unit);
void spooler_remove_device(Spooler *spooler, uint16_t address);

// For a machine that runs other users' jobs: its output is from now on that of `payer`, or with ""
// the host's. It counts against his quotas, and what is not XFERed goes to his output folder.
// No CLOSE of it is refused for a quota.
void spooler_charge(Spooler *spooler, const char *payer);

// The rest take the address of one of these devices.

// "" for no XFER.
const char *spooler_receiver(Spooler *spooler, uint16_t address);
void spooler_set_receiver(Spooler *spooler, uint16_t address, const char *id);

typedef struct Closing {
    const char *name, *type; // for output; NULL for none
    bool more;               // TAG_MORE
    bool hold;               // a reader's file stays, to be read again from its start
} Closing;

// On failure the cause has been typed, and the file is still open.
bool spooler_close(Spooler *spooler, uint16_t address, Closing closing);
// At IPL and LOGOUT.
void spooler_close_all(Spooler *spooler);

// The tag of the file that the next read will come from, or NULL if there is none.
const uint8_t *spooler_reader_tag(Spooler *spooler, uint16_t address);

// Throws away the files of all devices of a kind, or the first `most` of those in the reader, and
// returns their number.
size_t spooler_purge(Spooler *spooler, UnitKind kind, size_t most);

// Tells the user of the files that have come since the last call, and readies his readers.
void spooler_announce(Spooler *spooler);
// Takes the files that are there as announced; spooler_recall also types their number, if any.
size_t spooler_overlook(Spooler *spooler);
void spooler_recall(Spooler *spooler);
// Types the numbers of files, and a line for each in the reader.
void spooler_list(Spooler *spooler);
