// Whether the spool will take a machine's output. Whoever makes a file pays for it, wherever it
// lies, so nobody can use up another's room.
//
// Quotas are tested at CLOSE, where a refusal loses nothing. What cannot stay open, at LOGOUT or at
// the end of a job, is taken all the same; that is bounded because a user who is over his quota
// can begin no file.
#pragma once

#include "cp/spool/spooled.h"

enum { OPEN_FILES_LIMIT = 2 * SPOOL_FILE_LIMIT }; // bytes, for one machine

bool room_to_begin(Spooler *spooler, Error *error);
// For `size` more bytes of an open file on the host's disk.
bool room_to_grow(Spooler *spooler, size_t size, Error *error);
bool room_in_reader(Spooler *spooler, const SpoolFile *file, Error *error);
bool room_to_rescue(Spooler *spooler, Error *error);

// `size` is what the file will take in the payer's output folder.
bool room_in_output(Spooler *spooler, const char *folder, size_t size, Error *error);
// Spares the next call the counting of the folder.
void room_note_written(Spooler *spooler, const char *folder, size_t size);

// The free space that a file of `size` bytes must leave on the host.
uint64_t room_floor(Spooler *spooler, Place place, size_t size);
