// A module as records of 80 bytes, which are a file of their own or a member of a TXTLIB.
//
//   record 1   0: X'02' PMD; 4: the format's version, 1 (2); 6: a Kinship (2); 8: its deck's
//              checksum (4); 12: the lengths of the four parts (4 each); 28: the CRC-32 of all the
//              records, with this word as zero (4); then zeros
//   the rest   the PMD, the text, the ISD and the external name list, one straight after the other;
//              then zeros to the end of the record
#pragma once

#include "cms/object/tss/module.h"

// What the TEXT file of the module's name was to the module when that was stored.
typedef enum Kinship { KIN_NONE, KIN_OLDER_DECK, KIN_OWN_DECK } Kinship;

typedef struct Namesake {
    Kinship kinship;
    uint32_t checksum;
} Namesake;

typedef struct StoredHeader {
    Namesake namesake;
    uint32_t pmd_size, text_size, isd_size, names_size;
    size_t records; // with the first
} StoredHeader;

// Whether a first record has the mark.
bool stored_is_module(const uint8_t *record);
bool stored_read_header(const uint8_t *record, StoredHeader *header, Error *error);

uint32_t stored_checksum(TssBytes bytes);

TssBytes stored_pack(const TssImage *image, Namesake namesake, Arena *arena);
// The parts point into `records`, which may go on beyond the module.
bool stored_unpack(TssBytes records, TssImage *image, Error *error);
// That, and tss_decode.
bool stored_decode(TssBytes records, Arena *arena, TssModule *module, Error *error);
