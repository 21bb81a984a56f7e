// A change that a user makes to his own cards in the directory, by PASSWORD or SHARE. All questions
// are asked before the file is locked, so that nobody waits for a typist. Each function that fails
// leaves the reason, fit for that user, in `error`.
#pragma once

#include "cp/vm.h"
#include "directory/edit.h"

typedef struct Change {
    Vm *vm;
    User user; // as the directory had him when the request began
    char key[PASSWORD_HASH_SIZE];
    uint16_t address; // of a disk
    ShareMode mode;
    Error error;
} Change;

bool change_find_user(Change *change);
bool change_is_possible(Change *change);

// The second asks twice, and leaves the hash in `key`. May not return.
bool change_ask(Change *change, const char *question, TypedLine answer);
bool change_ask_for_new(Change *change, const char *question);

// Has `edit` write the file, unless the user's password has changed meanwhile. May not return.
typedef bool Editing(Change *change, DirectoryEditor *editor, const User *user);
bool change_save(Change *change, Editing *edit);
