#include "cms/fs/fst.h"

#include "cpu360/ebcdic.h"

#include <string.h>

enum { FIRST_YEAR = 1960 };

// A pointer with WHOLE_BLOCK set is a block number. The blocks from 16384 to 24575 lack that bit,
// and get it, with the top bit as their mark, by adding DISGUISE.
enum { WHOLE_BLOCK = 0x2000, DISGUISED = 0x8000, DISGUISE = 0x6000, QUARTER_SHIFT = 14 };

static uint8_t to_decimal(unsigned value) {
    return (uint8_t)(value / 10 << 4 | value % 10);
}

// Zero unless the byte is two decimal digits, and no more than `limit`.
static uint8_t from_decimal(uint8_t byte, unsigned limit) {
    unsigned value = (byte >> 4) * 10U + (byte & 0xF);
    return (byte & 0xF) < 10 && value <= limit ? (uint8_t)value : 0;
}

static uint8_t to_digit(unsigned value) {
    return (uint8_t)(ebcdic('0') + value % 10);
}

// Above 9 unless the byte is a digit.
static unsigned from_digit(uint8_t byte) {
    return (uint8_t)(byte - ebcdic('0'));
}

static void pack_time(uint8_t *fst, FileTime time) {
    const uint8_t fields[] = {time.month, time.day, time.hour, time.minute};
    for (size_t i = 0; i < sizeof fields; i++)
        fst[FST_TIME + i] = to_decimal(fields[i]);
    if (time.year) {
        fst[FST_YEAR] = to_digit(time.year / 10U);
        fst[FST_YEAR + 1] = to_digit(time.year);
    }
}

static FileTime unpack_time(const uint8_t *fst) {
    const uint8_t *fields = fst + FST_TIME;
    FileTime time = {0, from_decimal(fields[0], 12), from_decimal(fields[1], 31),
                     from_decimal(fields[2], 24), from_decimal(fields[3], 59)};
    unsigned tens = from_digit(fst[FST_YEAR]), units = from_digit(fst[FST_YEAR + 1]);
    if (tens < 10 && units < 10)
        time.year = (uint16_t)(FIRST_YEAR + (tens * 10 + units + 100 - FIRST_YEAR % 100) % 100);
    return time;
}

void fst_pack(uint8_t *fst, const FileStatus *status, uint16_t first_link) {
    memset(fst, 0, FST_SIZE);
    put64(fst + FST_NAME, status->name);
    put64(fst + FST_TYPE, status->type);
    pack_time(fst, status->time);
    put16(fst + FST_WRITE_POINTER, status->records + 1);
    put16(fst + FST_READ_POINTER, 1);
    fst[FST_MODE] = ebcdic('P');
    fst[FST_MODE + 1] = to_digit(status->mode);
    put16(fst + FST_RECORDS, status->records);
    put16(fst + FST_FIRST_LINK, first_link);
    fst[FST_FORMAT] = ebcdic(status->format);
    put32(fst + FST_RECORD_LENGTH, status->record_length);
    put16(fst + FST_BLOCKS, status->blocks);
}

bool fst_unpack(const uint8_t *fst, FileStatus *status, uint16_t *first_link) {
    unsigned digit = from_digit(fst[FST_MODE + 1]);
    *status = (FileStatus){
        .name = get64(fst + FST_NAME),
        .type = get64(fst + FST_TYPE),
        .mode = (uint8_t)(digit <= FS_DIGIT_LIMIT ? digit : FS_ORDINARY_DIGIT),
        .format = (char)ebcdic_to_latin1[fst[FST_FORMAT]],
        .record_length = get32(fst + FST_RECORD_LENGTH),
        .records = get16(fst + FST_RECORDS),
        .blocks = get16(fst + FST_BLOCKS),
        .time = unpack_time(fst),
    };
    *first_link = get16(fst + FST_FIRST_LINK);
    return get32(fst + FST_NAME) != 0;
}

uint16_t fst_link_pointer(LinkPlace place) {
    if (place.block < SHARED_BLOCK_LIMIT)
        return (uint16_t)(place.quarter << QUARTER_SHIFT | place.block);
    return (uint16_t)(place.block & WHOLE_BLOCK ? place.block : place.block + DISGUISE);
}

LinkPlace fst_link_place(uint16_t pointer) {
    if (!(pointer & WHOLE_BLOCK))
        return (LinkPlace){pointer % (unsigned)SHARED_BLOCK_LIMIT,
                           (unsigned)pointer >> QUARTER_SHIFT};
    return (LinkPlace){pointer & DISGUISED ? pointer - (unsigned)DISGUISE : pointer, 0};
}
