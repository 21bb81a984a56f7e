// BPAM, and a library's member or directory as a sequential data set.
#pragma once

#include "cms/os/data/dataset.h"
#include "cms/os/data/library/pds.h"
#include "cms/os/service.h"

extern const AccessMethod method_partitioned;

// If the DCB is for directories, puts in its concatenation the libraries that SYSLIB stands for.
void member_spell_out_libraries(DataSet *set);

// Whether a sequential DCB's FILEDEF stands for a member or a directory, and what then takes the
// place of disk_find and disk_open.
bool member_is_meant(const DataSet *set);
bool member_find(DataSet *set);
bool member_open(DataSet *set);

OsService bpam_find, bpam_stow; // BLDL and FIND; STOW

// ---- Among partitioned.c, libraries.c and bpam.c

extern const Medium medium_libraries;
void partitioned_keep(struct Snapshot *snapshot, DataSet *set);

enum { PART_LIMIT = 32, DIRECTORY_BLOCK_SIZE = 256 };

// Where a block starts. Card 0 is the directory.
typedef struct CardPlace {
    unsigned part;
    uint32_t card;
} CardPlace;

// The medium's state.
typedef struct Partitioned {
    Pds *parts[PART_LIMIT];
    unsigned part_count;
    bool is_sequential;          // the DCB is not BPAM's
    CardPlace start, last, next; // of the member, and of its blocks
    size_t next_entry;           // in reading the directory; past the count when that has ended
    bool writes;                 // it is the first part's one writer
    uint32_t member;      // the first card of what is being written, which is the last in the part
    bool member_ended;    // by a STOW that failed, and may be tried again
    uint32_t last_stowed; // the first card of that member
    uint8_t directory_block[NAME_SIZE + DIRECTORY_BLOCK_SIZE]; // with its key
} Partitioned;

// A TTR tells the part as well as the card, so that POINT can cross from one to another.
uint32_t partitioned_ttr(CardPlace place);
CardPlace partitioned_place(uint32_t ttr);

// The libraries of a data set, or NULL if it has none.
Partitioned *partitioned_of(const DataSet *set);
// Goes to the start of a member, as FIND does.
void partitioned_go(DataSet *set, CardPlace place);

// The first entry of this name in any part, or NULL.
const PdsEntry *bpam_look_up(const Partitioned *libraries, Name name, unsigned *part);

// Makes the next block of the first part's directory.
void bpam_read_directory(Partitioned *libraries);

// Ends the member that is being written, and gives it a name. False if there is no room.
bool bpam_add_member(DataSet *set, PdsEntry entry);
