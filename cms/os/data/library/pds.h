// A MACLIB or a TXTLIB in memory, as a partitioned data set. All the DCBs that are open on a file
// share one, and a change reaches the disk in one step.
//
// Cards keep the numbers that they have in the file. A member runs from its first card to an end
// mark, and one that is replaced or deleted keeps its room, so that a TTR stays good.
#pragma once

#include "cms/library/library.h"
#include "cms/object/table.h"

enum { USER_DATA_LIMIT = 62 };

typedef struct PdsEntry {
    Name name;
    uint32_t first;
    bool alias;
    uint8_t user_length; // in bytes
    uint8_t user_data[USER_DATA_LIMIT];
} PdsEntry;

typedef struct Pds {
    struct Pds *next;
    Cms *cms;
    Arena *arena;
    char letter;
    FileStatus status;
    uint8_t (*cards)[CARD_SIZE];
    uint32_t end;      // the number that the next card would have
    PdsEntry *entries; // in the order of their names
    size_t count;
    unsigned users;
    bool has_writer, changed;
} Pds;

// A file that has no records is a new library. NULL if it is no library, or cannot be read.
Pds *pds_open(Cms *cms, const Found *found, Error *error);
// Whether a library of this name is open that has no file yet.
bool pds_is_new(Cms *cms, Name name, Name type, Found *found);
// Writes it if it has changed. False if that failed, which has been typed; the file is as it was.
bool pds_store(Pds *pds);
void pds_close(Pds *pds);
void pds_keep_all(struct Snapshot *snapshot);

// NULL if there is none. It holds until the directory changes.
PdsEntry *pds_find(const Pds *pds, Name name);
// Adds or replaces.
void pds_enter(Pds *pds, PdsEntry entry);
void pds_remove(Pds *pds, Name name);

// Whether its file could hold so many more cards, and one more member.
bool pds_has_room(const Pds *pds, size_t cards);
void pds_add_card(Pds *pds, const uint8_t *card);
void pds_add_end_mark(Pds *pds);
// Whether a member has ended when it comes to this card, which need not exist.
bool pds_ends_at(const Pds *pds, uint32_t number);
