// cp67 user machine: a user's storage, devices and system, from the options that `cp67 bare` takes.
#pragma once

#include "cli/arguments.h"
#include "cli/datafolder.h"
#include "directory/edit.h"

// Whether the options are well formed.
bool usermachine_check(const Arguments *arguments, Error *error);

// Makes all the changes or none, and lists the machine on standard output. `user` is the editor's.
bool usermachine_change(const Arguments *arguments, const DataFolder *folder,
                        DirectoryEditor *editor, const User *user, Error *error);
