// Changing the directory. An editor holds a lock from open to close, so two of them take turns;
// readers need none, because each change replaces the file in one step. Cards and comments that a
// change is not about stay as they are.
#pragma once

#include "directory/directory.h"

// The user of a new directory whose password is its own name, and so no secret.
#define DEMO_USER "DEMO"

typedef struct DirectoryEditor {
    char *path;
    int lock;
    Buffer text;
    Directory directory; // follows each change
} DirectoryEditor;

// Gives a user a password, in memory. DEMO is confined to loopback by the password DEMO, and freed
// by any other.
bool directory_set_password(User *user, const char *password, Error *error);

// Waits for the lock and reads the directory. With `create`, a missing one is first written, with
// DEMO, OPERATOR and BATCH. The editor must be closed whether this succeeds or not.
bool directory_edit_open(DirectoryEditor *editor, const char *path, bool create, Error *error);
// The same without waiting: it fails with *busy set if another editor has the lock.
bool directory_edit_try(DirectoryEditor *editor, const char *path, bool *busy, Error *error);
void directory_edit_close(DirectoryEditor *editor);

// Each writes the file, unless the result would be a bad directory. `user` is the new one for the
// first, and one of the editor's own for the others, which is not valid afterwards.
bool directory_edit_add(DirectoryEditor *editor, const User *user, Error *error);
bool directory_edit_remove(DirectoryEditor *editor, const User *user, Error *error);
// The card replaces any for the same address.
bool directory_edit_unit(DirectoryEditor *editor, const User *user, const Unit *unit, Error *error);
// Gives the user the storage, the system and the units of `changed`, where a new unit has no line.
bool directory_edit_machine(DirectoryEditor *editor, const User *user, const User *changed,
                            Error *error);
// The whole of the cards. It takes over `text`.
bool directory_edit_text(DirectoryEditor *editor, Buffer *text, Error *error);
bool directory_edit_password(DirectoryEditor *editor, const User *user, const char *password,
                             Error *error);
// Sets a hash that is made already, and leaves LOCAL as it is.
bool directory_edit_hash(DirectoryEditor *editor, const User *user, const char *hash, Error *error);
bool directory_edit_share(DirectoryEditor *editor, const Unit *unit, const Share *share,
                          Error *error);
