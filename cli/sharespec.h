// The operands of `cp67 user share` after the userid: [CUU [read|write [all|off]]].
#pragma once

#include "directory/edit.h"

typedef struct ShareSpec {
    bool has_address, has_mode, needs_password, for_all;
    uint16_t address;
    ShareMode mode;
} ShareSpec;

bool sharespec_parse(const char *const *words, size_t count, ShareSpec *spec, Error *error);
// Whether the user has such a disk, and it can be shared in that way.
bool sharespec_check(const ShareSpec *spec, const User *user, Error *error);
// Makes the change, if the operands ask for one, and prints how the disks are shared.
bool sharespec_apply(const ShareSpec *spec, DirectoryEditor *editor, const User *user,
                     const char *password, Error *error);
