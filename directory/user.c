// What makes a user: the rules for an id, a class and a storage size, and the standard machine.
#include "directory/card.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

enum { KILOBYTE = 1024, PAGE_K = 4, SMALLEST_K = 8, STANDARD_K = 1024, LARGEST_K = 16384 };
enum { STANDARD_MODEL = 2314, STANDARD_CYLINDERS = 20 };

bool directory_parse_userid(const char *text, char id[USERID_SIZE], Error *error) {
    // These stand where a userid can in CP's commands.
    static const char *const reserved[] = {"OFF",   "TO",   "ALL",   "CP",      "SYSTEM", "USERS",
                                           "NAMES", "TIME", "FILES", "VIRTUAL", "LOGMSG"};
    if (text[0] == '-' || !card_fold_name(text, "$_-", id, USERID_SIZE))
        return error_set(error, "a userid is 1 to 8 of A-Z 0-9 $ _ - and does not start with -");
    for (size_t i = 0; i < COUNT_OF(reserved); i++)
        if (strcmp(id, reserved[i]) == 0)
            return error_set(error, "%s is a word of CP's commands and cannot be a userid", id);
    return true;
}

bool directory_parse_storage(const char *text, uint32_t *bytes, Error *error) {
    char *unit;
    unsigned long size = strtoul(text, &unit, 10);
    bool megabytes = strcasecmp(unit, "M") == 0;
    if (!isdigit((uint8_t)text[0]) || (!megabytes && strcasecmp(unit, "K") != 0))
        return error_set(error, "a storage size is a number and K or M, such as 256K");
    if (megabytes && size <= LARGEST_K)
        size *= KILOBYTE;
    if (size < SMALLEST_K || size > LARGEST_K || size % PAGE_K)
        return error_set(error, "a storage size is a multiple of 4K, from 8K to 16M");
    *bytes = (uint32_t)size * KILOBYTE;
    return true;
}

bool directory_parse_class(const char *text, char *privilege, Error *error) {
    char letter = (char)toupper((uint8_t)text[0]);
    if (letter < 'A' || letter > 'D' || text[1])
        return error_set(error, "a class is A, B, C or D");
    *privilege = letter;
    return true;
}

User directory_standard_user(const char *id) {
    User user = {
        .privilege = 'D',
        .system = "CMS",
        .storage = STANDARD_K * KILOBYTE,
        .units = {{.address = 0x009, .kind = UNIT_CONSOLE},
                  {.address = 0x00C, .kind = UNIT_READER},
                  {.address = 0x00D, .kind = UNIT_PUNCH},
                  {.address = 0x00E, .kind = UNIT_PRINTER},
                  {.address = 0x0FF, .kind = UNIT_CLOCK},
                  {.address = 0x190, .kind = UNIT_SYSTEM_DISK}},
        .unit_count = 6,
    };
    snprintf(user.id, sizeof user.id, "%s", id);
    snprintf(user.account, sizeof user.account, "%s", id);
    Unit *disk = &user.units[user.unit_count++];
    *disk = (Unit){.address = USER_DISK_ADDRESS,
                   .kind = UNIT_DISK,
                   .model = STANDARD_MODEL,
                   .cylinders = STANDARD_CYLINDERS};
    snprintf(disk->volume, sizeof disk->volume, "%s.%03X", id, disk->address);
    return user;
}

const Unit *directory_find_unit(const User *user, uint16_t address) {
    for (size_t i = 0; i < user->unit_count; i++)
        if (user->units[i].address == address)
            return &user->units[i];
    return NULL;
}
