// One track, as Hercules' images hold it:
//
//   home address   flag, cylinder (2), head (2)
//   each record    count: cylinder (2), head (2), record, key length, data length (2); key; data
//   end marker     eight bytes of X'FF', and zeros to the end of the slot
//
// A real count field has a flag byte as well. Its one bit that matters, record overflow, is kept in
// the top bit of the cylinder number.
#pragma once

#include "dasd/geometry.h"
#include "dasd/pack.h"

enum { HOME_ADDRESS_SIZE = 5, RECORD_ZERO = HOME_ADDRESS_SIZE }; // where record 0 starts
enum { COUNT_RECORD = 4, COUNT_KEY_LENGTH = 5, COUNT_DATA_LENGTH = 6, COUNT_SIZE = 8 };
enum { RECORD_ID_SIZE = 5, COUNT_OVERFLOW_BIT = 0x80 };

typedef struct Track {
    const Geometry *geometry;
    uint8_t bytes[TRACK_SIZE_LIMIT];
} Track;

// Where a record's fields lie in its track. Each ends where the next begins.
typedef struct Record {
    size_t count, key, data, end;
    bool overflows;
} Record;

// The record that starts at `offset`. False at the end marker, or if it would leave the slot.
bool track_record(const Track *track, size_t offset, Record *record);
// Where an overflow record goes on: the record after record 0.
bool track_continuation(const Track *track, Record *record);
// The count field as a program sees it.
void track_read_count(const Track *track, const Record *record, uint8_t count[COUNT_SIZE]);

// The bytes in use, with the end marker; 0 if the records do not lead to one.
size_t track_length(const Track *track);

// Whether a real track would hold the records before `offset`, and then one with this count.
bool track_has_room(const Track *track, size_t offset, const uint8_t count[COUNT_SIZE]);

// Puts a record of zeros at `offset`, where it must have room, and the end marker after it.
Record track_put_record(Track *track, size_t offset, const uint8_t count[COUNT_SIZE],
                        bool overflows);
void track_erase_from(Track *track, size_t offset);

void track_pack_home_address(uint8_t *home_address, unsigned cylinder, unsigned head);
// Leaves only the home address. `number` counts tracks from the start of the image.
void track_clear(Track *track, unsigned number);
// Gives the track a standard record 0, and the records that `shaper`, if any, asks for.
void track_format(Track *track, unsigned number, TrackShaper *shaper);
