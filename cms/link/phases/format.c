#include "cms/link/phases/format.h"

#include "cms/fs/volume.h"
#include "cms/object/card.h"

#include <zlib.h>

// DOSLIB in EBCDIC, and a zero, which no text has.
static const uint8_t mark[] = {0xC4, 0xD6, 0xE2, 0xD3, 0xC9, 0xC2, 0};

enum { VERSION = 1, HEADER_VERSION = 7, HEADER_COUNT = 8, HEADER_DIRECTORY = 12 };

enum {
    ENTRY_TYPE = 8,
    ENTRY_ADDRESS = 9,
    ENTRY_TRANSFER = 12,
    ENTRY_DISK_ADDRESS = 16,
    ENTRY_BLOCKS = 20, // of text
    ENTRY_LAST_BYTES = 22,
    ENTRY_ITEMS = 24,
    ENTRY_AREA = 28,
    ENTRY_COMMONS = 32,
    ENTRY_REACH = 36,
    ENTRY_CHECKSUM = 40,
    ENTRY_OWN_CHECKSUM = 44,
};

// An item is a flag and an address. The length and the sign are as on an RLD card.
enum { ITEM_SIZE = 4, ITEM_LENGTH = 3 << RLD_LENGTH_SHIFT, ITEM_FOREIGN = 0x10 };

static uint32_t checksum(const uint8_t *bytes, size_t size) {
    return (uint32_t)crc32_z(0, bytes, size);
}

bool doslib_is_marked(const uint8_t *bytes, size_t size) {
    return size >= DOSLIB_HEADER_SIZE && memcmp(bytes, mark, sizeof mark) == 0;
}

uint32_t doslib_record_length(size_t size) {
    return size <= (size_t)FS_RECORD_LIMIT * CARD_SIZE ? CARD_SIZE : FS_BLOCK_SIZE;
}

static size_t items_offset(const Phase *phase) {
    return align_up(phase->length, ITEM_SIZE);
}

size_t doslib_phase_size(const Phase *phase) {
    size_t used = items_offset(phase) + phase->item_count * ITEM_SIZE;
    return (used + DOSLIB_BLOCK - 1) / DOSLIB_BLOCK * DOSLIB_BLOCK;
}

static bool is_addressable(uint32_t address, uint32_t length) {
    return address < PHASE_ADDRESS_LIMIT && length <= PHASE_ADDRESS_LIMIT - address;
}

bool doslib_check_phase(const Phase *phase, Error *error) {
    unsigned kind = phase->type & ~(unsigned)PHASE_SVA;
    if (kind && kind != PHASE_RELOCATABLE && kind != PHASE_SELF_RELOCATING)
        return error_set(error, "ITS TYPE, %02X, IS NOT KNOWN", phase->type);
    if (!phase->length)
        return error_set(error, "IT HAS NO TEXT");
    if (!is_addressable(phase->address, phase->length) || !is_addressable(phase->entry, 0) ||
        !is_addressable(phase->area, phase->common_length) || !is_addressable(0, phase->reach))
        return error_set(error, "IT HAS AN ADDRESS BEYOND 16M");
    if (phase->reach < phase->address + phase->length)
        return error_set(error, "IT ENDS BEYOND ITS PROGRAM");
    if (phase->item_count > (kind == PHASE_RELOCATABLE ? FS_SIZE_LIMIT / ITEM_SIZE : 0))
        return error_set(error, "IT CANNOT HAVE %zu RELOCATION ITEMS", phase->item_count);
    return true;
}

void doslib_pack_header(uint8_t *bytes, DoslibHeader header) {
    memcpy(bytes, mark, sizeof mark);
    bytes[HEADER_VERSION] = VERSION;
    put32(bytes + HEADER_COUNT, header.count);
    put32(bytes + HEADER_DIRECTORY, header.directory);
}

bool doslib_unpack_header(const uint8_t *bytes, DoslibHeader *header, Error *error) {
    *header = (DoslibHeader){get32(bytes + HEADER_COUNT), get32(bytes + HEADER_DIRECTORY)};
    if (!doslib_is_marked(bytes, DOSLIB_HEADER_SIZE))
        return error_set(error, "IT IS NOT A LIBRARY THAT DOSLKED HAS MADE");
    if (bytes[HEADER_VERSION] != VERSION)
        return error_set(error, "ITS FORMAT IS VERSION %u, AND ONLY %d CAN BE READ",
                         bytes[HEADER_VERSION], VERSION);
    if (header->count > DOSLIB_PHASE_LIMIT || header->directory < DOSLIB_FIRST_PHASE)
        return error_set(error, "ITS HEADER IS DAMAGED");
    return true;
}

static void pack_item(uint8_t *bytes, PhaseItem item) {
    bytes[0] = (uint8_t)((item.length - 1U) << RLD_LENGTH_SHIFT |
                         (item.negative ? RLD_NEGATIVE : 0U) | (item.foreign ? ITEM_FOREIGN : 0U));
    put24(bytes + 1, item.address);
}

void doslib_pack_phase(uint8_t *entry, uint8_t *blocks, const Phase *phase) {
    memcpy(blocks, phase->text, phase->length);
    for (size_t i = 0; i < phase->item_count; i++)
        pack_item(blocks + items_offset(phase) + i * ITEM_SIZE, phase->items[i]);
    uint32_t full_blocks = (phase->length - 1) / DOSLIB_BLOCK;
    put64(entry, phase->name);
    entry[ENTRY_TYPE] = phase->type;
    put24(entry + ENTRY_ADDRESS, phase->address);
    put32(entry + ENTRY_TRANSFER, phase->entry);
    put32(entry + ENTRY_DISK_ADDRESS, phase->disk_address);
    put16(entry + ENTRY_BLOCKS, full_blocks + 1);
    put16(entry + ENTRY_LAST_BYTES, phase->length - full_blocks * DOSLIB_BLOCK);
    put32(entry + ENTRY_ITEMS, (uint32_t)phase->item_count);
    put32(entry + ENTRY_AREA, phase->area);
    put32(entry + ENTRY_COMMONS, phase->common_length);
    put32(entry + ENTRY_REACH, phase->reach);
    put32(entry + ENTRY_CHECKSUM, checksum(blocks, doslib_phase_size(phase)));
    put32(entry + ENTRY_OWN_CHECKSUM, checksum(entry, ENTRY_OWN_CHECKSUM));
}

bool doslib_unpack_entry(const uint8_t *bytes, DoslibEntry *entry, Error *error) {
    uint32_t blocks = get16(bytes + ENTRY_BLOCKS), last_bytes = get16(bytes + ENTRY_LAST_BYTES);
    if (get32(bytes + ENTRY_OWN_CHECKSUM) != checksum(bytes, ENTRY_OWN_CHECKSUM))
        return error_set(error, "ITS CHECKSUM IS WRONG");
    if (!blocks || !last_bytes || last_bytes > DOSLIB_BLOCK)
        return error_set(error, "IT CANNOT HAVE %u BLOCKS, THE LAST OF %u BYTES", blocks,
                         last_bytes);
    Phase phase = {.name = get64(bytes),
                   .type = bytes[ENTRY_TYPE],
                   .address = get24(bytes + ENTRY_ADDRESS),
                   .length = (blocks - 1) * DOSLIB_BLOCK + last_bytes,
                   .entry = get32(bytes + ENTRY_TRANSFER),
                   .area = get32(bytes + ENTRY_AREA),
                   .common_length = get32(bytes + ENTRY_COMMONS),
                   .item_count = get32(bytes + ENTRY_ITEMS),
                   .disk_address = get32(bytes + ENTRY_DISK_ADDRESS),
                   .reach = get32(bytes + ENTRY_REACH)};
    *entry = (DoslibEntry){phase, get32(bytes + ENTRY_CHECKSUM)};
    return doslib_check_phase(&phase, error);
}

static bool unpack_item(const uint8_t *bytes, const Phase *phase, PhaseItem *item) {
    *item = (PhaseItem){.address = get24(bytes + 1),
                        .length = (uint8_t)(((bytes[0] & ITEM_LENGTH) >> RLD_LENGTH_SHIFT) + 1),
                        .negative = bytes[0] & RLD_NEGATIVE,
                        .foreign = bytes[0] & ITEM_FOREIGN};
    return !(bytes[0] & ~(ITEM_LENGTH | RLD_NEGATIVE | ITEM_FOREIGN)) &&
           item->address >= phase->address &&
           item->address + item->length <= phase->address + phase->length;
}

bool doslib_unpack_phase(const uint8_t *blocks, const DoslibEntry *entry, Arena *arena,
                         Phase *phase, Error *error) {
    *phase = entry->phase;
    if (checksum(blocks, doslib_phase_size(phase)) != entry->checksum)
        return error_set(error, "ITS CHECKSUM IS WRONG");
    PhaseItem *items = arena_new(arena, phase->item_count * sizeof *items);
    for (size_t i = 0; i < phase->item_count; i++)
        if (!unpack_item(blocks + items_offset(phase) + i * ITEM_SIZE, phase, &items[i]))
            return error_set(error, "RELOCATION ITEM %zu IS NOT A CONSTANT IN IT", i + 1);
    phase->text = blocks;
    phase->items = items;
    return true;
}
