// The user directory: who may log in, and what machine each gets. It is a text file of cards.
#pragma once

#include "base/buffer.h"
#include "base/bytes.h"

enum { USERID_SIZE = 9, VOLUME_NAME_SIZE = 17, PASSWORD_HASH_SIZE = 128, UNIT_LIMIT = 32 };
enum { USER_LIMIT = 50000, PASSWORD_LIMIT = 64, USER_DISK_ADDRESS = 0x191 };
enum { USER_CONSOLE_ADDRESS = 0x009 };
enum { HIGHEST_UNIT_ADDRESS = 0x6FF, DIRECTORY_FILE_LIMIT = 32 << 20 };

typedef enum UnitKind {
    UNIT_CONSOLE,     // 1052
    UNIT_READER,      // 2540R
    UNIT_PUNCH,       // 2540P
    UNIT_PRINTER,     // 1403
    UNIT_CLOCK,       // TIMR
    UNIT_SYSTEM_DISK, // the one that is built into the program
    UNIT_DISK,        // 2311 or 2314
    UNIT_TAPE,        // 2400
} UnitKind;

typedef struct Unit {
    uint16_t address;
    UnitKind kind;
    // A disk has the rest, and a tape `volume` and `read_only`. The name is safe in a host path.
    unsigned model;
    char volume[VOLUME_NAME_SIZE];
    unsigned first_cylinder, cylinders;
    bool read_only;
    unsigned line; // of its card
    // CP sets these in a machine's copy: how many devices the machine has had, with this one, and
    // whether it came by LINK or ATTACH.
    unsigned serial;
    bool added;
} Unit;

// A disk with no volume is made empty with its machine, and ends with it.
static inline bool unit_is_temporary(const Unit *unit) {
    return unit->kind == UNIT_DISK && !unit->volume[0];
}

#define TEMPORARY_VOLUME "(TEMP)"

typedef struct User {
    char id[USERID_SIZE];              // in capitals, and safe in a host path
    char password[PASSWORD_HASH_SIZE]; // a crypt(3) hash, or "" while the user is locked
    char account[USERID_SIZE];
    char privilege;           // class A to D
    int favour;               // 50 less the priority, so 0 if the card has none
    bool local_only;          // may log in from loopback only
    bool automatic;           // started by CP, disconnected, and never open to LOGIN
    bool s370;                // the machine starts with the System/370 option
    bool v67;                 // and as a virtual 67
    char system[USERID_SIZE]; // the named system that is loaded at LOGIN, or ""
    uint32_t storage;         // bytes
    Unit units[UNIT_LIMIT];
    size_t unit_count;
    unsigned first_line, last_line; // of the user's cards
} User;

// What other users must give to LINK to a disk. Each key is a crypt(3) hash, or SHARE_WITH_ALL, or
// "" if there is no such way in.
typedef enum ShareMode { SHARE_READ, SHARE_WRITE, SHARE_MODE_COUNT } ShareMode;
#define SHARE_WITH_ALL "ALL"

typedef struct Share {
    unsigned line; // of the disk's card
    char keys[SHARE_MODE_COUNT][PASSWORD_HASH_SIZE];
} Share;

typedef struct Directory {
    User *users; // in order of id
    size_t count;
    Share *shares; // in order of line; few disks have one, so they are no part of a Unit
    size_t share_count;
} Directory;

// A bad card is an error with the file, the line, the card and a caret. `text` is decoded already.
bool directory_load(Directory *directory, const char *path, Error *error);
bool directory_parse(Directory *directory, const Buffer *text, const char *path, Error *error);
// Appends the decoded text of a directory file.
bool directory_read_text(const char *path, Buffer *text, Error *error);
void directory_free(Directory *directory);
const User *directory_find(const Directory *directory, const char *id);
const Unit *directory_find_unit(const User *user, uint16_t address);
// A user other than `id` whose cards name the volume of this disk or tape, or NULL.
const User *directory_sharer(const Directory *directory, const char *id, const Unit *unit);

// The keys of one of the directory's own units. Both are "" if it is not shared.
Share directory_share(const Directory *directory, const Unit *unit);
// Whether this way in can be offered: a disk that is temporary has none, and an RDONLY one no
// WRITE.
bool directory_can_share(const Unit *unit, ShareMode mode, Error *error);
// "READ with a password, WRITE by all", or "not shared".
void directory_describe_share(const Share *share, Buffer *text);

// Checks a typed volume name and folds it to capitals.
bool directory_parse_volume(const char *text, char volume[VOLUME_NAME_SIZE], Error *error);
// Checks a typed userid and folds it to capitals.
bool directory_parse_userid(const char *text, char id[USERID_SIZE], Error *error);
// A storage size such as 256K or 4M: a multiple of 4K, from 8K to 16M.
bool directory_parse_storage(const char *text, uint32_t *bytes, Error *error);

// A privilege class, A to D.
bool directory_parse_class(const char *text, char *privilege, Error *error);

// What a new user gets: 1024K, the standard devices, a 191 of 20 cylinders, CMS, and no password.
User directory_standard_user(const char *id);

// The same for a batch machine: AUTO, with IPL BATCH and a 191 of 50 cylinders.
User directory_batch_user(const char *id);

// Letter case, and blanks before and after, are no part of a password.
bool directory_hash_password(const char *password, char hash[PASSWORD_HASH_SIZE], Error *error);
// Slow on purpose, and as slow for a NULL or locked user as for any other.
bool directory_password_matches(const User *user, const char *password);
// The same for any hash. Nothing matches "", or other text that is no hash.
bool directory_hash_matches(const char *kept, const char *password);
