// CP as a whole, as its host sees it: started with a configuration, given terminals, shut down.
#pragma once

#include "cp/devices/tape/image.h"
#include "cp/guest.h"
#include "cp/login/rules.h"
#include "cp/terminal.h"
#include "dasd/pack.h"
#include "directory/directory.h"

typedef struct System System;

// All that this points at must outlive the system.
typedef struct SystemConfig {
    const char *directory;   // the user directory's path; NULL if there is only one user
    const char *spool;       // the folder of reader files
    const char *accounting;  // the accounting file; NULL if none is kept
    const char *log_message; // the file that is typed at LOGIN; NULL if there is none
    const NamedSystem *named;
    size_t named_count;
    Pack *system_disk;
    // Called on any thread, for each UNIT_DISK of a machine that is being made.
    Pack *(*open_disk)(void *context, const Unit *unit, Error *error);
    // The same for each UNIT_TAPE, and again when READY asks for a tape that was unloaded.
    Reel *(*open_tape)(void *context, const Unit *unit, Error *error);
    // For ATTACH and QUERY, on any thread; cli/datafolder.h describes them. NULL in a single run.
    bool (*find_image)(void *context, const char *name, bool new_tape, Unit *unit, Error *error);
    void (*list_images)(void *context, UnitKind kind, void (*visit)(void *, const char *volume),
                        void *visitor);
    // Called on any thread, for the folder of what is printed and punched. NULL on failure.
    const char *(*open_output)(void *context, Error *error);
    // Called on any thread, for SHUTDOWN: the host is to call system_shut_down.
    void (*ask_for_shutdown)(void *context);
    void *context;
    LineRules lines;
    // For `cp67 run`: a machine is told of the end of its terminal's input, and is logged out
    // rather than disconnected. CP types neither greeting nor farewell.
    bool single_run;
} SystemConfig;

enum { SYSTEM_LINE_LIMIT = 4000 };

System *system_create(const SystemConfig *config);

// Starts the AUTO users, and from then on starts and stops machines as the directory changes.
bool system_follow_directory(System *system, Error *error);

// Logs everybody out, and waits until that is done.
void system_shut_down(System *system);
void system_destroy(System *system);

// Takes over CP's side of a new terminal and offers it LOGIN. Does not block.
void system_connect(System *system, Terminal *terminal);
// The host had no room for a new line. One that has not logged in is hung up, for the next.
void system_lacks_room(System *system, const char *reason);

// Starts a user's machine without LOGIN, disconnected if `terminal` is NULL. On failure the
// terminal is still the caller's.
bool system_start_machine(System *system, const User *user, Terminal *terminal, Error *error);

// The files in this user's reader may have changed; NULL means everyone's.
void system_reader_changed(System *system, const char *id);
