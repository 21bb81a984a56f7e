// What a user owns in the data folder: disks, tapes, waiting spool files and printed output.
#pragma once

#include "cli/datafolder.h"

// Holds a user's disks so that no machine can get them. It fails if one has them now. They must be
// released either way.
typedef struct HeldDisks {
    Pack *packs[UNIT_LIMIT];
} HeldDisks;

bool belongings_hold(HeldDisks *held, const DataFolder *folder, const User *user, Error *error);
void belongings_release(HeldDisks *held);

// Waits until a server has had time to log out whoever was removed last. Else it might never see
// him missing, and his machine would pass for that of a new user of the same id.
void belongings_await_removal(const DataFolder *folder);

// Moves it all to a new folder under removed/, and says so on standard output. A volume that
// another user of `directory` names stays where it is.
bool belongings_set_aside(const DataFolder *folder, const Directory *directory, const User *user,
                          Error *error);
