#include "cms/object/tss/stored.h"

#include "cms/object/tss/bytes.h"
#include "cpu360/ebcdic.h"

#include <zlib.h>

enum {
    MARK = 0x02D7D4C4,
    FORMAT_VERSION = 1,

    HEADER_VERSION = 4,
    HEADER_KINSHIP = 6,
    HEADER_DECK_CHECKSUM = 8,
    HEADER_PMD_SIZE = 12,
    HEADER_TEXT_SIZE = 16,
    HEADER_ISD_SIZE = 20,
    HEADER_NAMES_SIZE = 24,
    HEADER_CHECKSUM = 28,
    HEADER_REST = 32,
};

bool stored_is_module(const uint8_t *record) {
    return get32(record) == MARK;
}

bool stored_read_header(const uint8_t *record, StoredHeader *header, Error *error) {
    if (!stored_is_module(record))
        return error_set(error, "IT IS NOT A MODULE THAT LNK HAS MADE");
    if (get16(record + HEADER_VERSION) != FORMAT_VERSION)
        return error_set(error, "THE MODULE'S FORMAT IS VERSION %u, AND ONLY %d IS KNOWN",
                         get16(record + HEADER_VERSION), FORMAT_VERSION);
    *header = (StoredHeader){.namesake.checksum = get32(record + HEADER_DECK_CHECKSUM),
                             .pmd_size = get32(record + HEADER_PMD_SIZE),
                             .text_size = get32(record + HEADER_TEXT_SIZE),
                             .isd_size = get32(record + HEADER_ISD_SIZE),
                             .names_size = get32(record + HEADER_NAMES_SIZE)};
    uint64_t size =
        (uint64_t)header->pmd_size + header->text_size + header->isd_size + header->names_size;
    if (size > TSS_SIZE_LIMIT || get16(record + HEADER_KINSHIP) > KIN_OWN_DECK)
        return error_set(error, "THE MODULE'S FIRST RECORD IS DAMAGED");
    header->namesake.kinship = get16(record + HEADER_KINSHIP);
    header->records = 1 + (size + CARD_SIZE - 1) / CARD_SIZE;
    return true;
}

uint32_t stored_checksum(TssBytes bytes) {
    return (uint32_t)crc32_z(0, bytes.data, bytes.size);
}

static uint32_t checksum_of_records(const uint8_t *records, size_t size) {
    uint8_t start[HEADER_REST] = {0};
    memcpy(start, records, HEADER_CHECKSUM);
    return (uint32_t)crc32_z(crc32_z(0, start, sizeof start), records + HEADER_REST,
                             size - HEADER_REST);
}

TssBytes stored_pack(const TssImage *image, Namesake namesake, Arena *arena) {
    TssOutput records = {.arena = arena};
    uint8_t *header = tss_extend(&records, CARD_SIZE);
    put32(header, MARK);
    put16(header + HEADER_VERSION, FORMAT_VERSION);
    put16(header + HEADER_KINSHIP, namesake.kinship);
    put32(header + HEADER_DECK_CHECKSUM, namesake.checksum);
    const TssBytes parts[] = {image->pmd, image->text, image->isd, image->names};
    for (size_t i = 0; i < COUNT_OF(parts); i++) {
        put32(records.data + HEADER_PMD_SIZE + i * sizeof(uint32_t), (uint32_t)parts[i].size);
        tss_append(&records, parts[i]);
    }
    tss_pad(&records, CARD_SIZE);
    put32(records.data + HEADER_CHECKSUM, checksum_of_records(records.data, records.size));
    return tss_written(&records);
}

static TssBytes take_part(TssBytes *rest, size_t size) {
    return (TssBytes){tss_take(rest, size), size};
}

bool stored_unpack(TssBytes records, TssImage *image, Error *error) {
    TssBytes rest = records;
    const uint8_t *first = tss_take(&rest, CARD_SIZE);
    StoredHeader header = {0};
    if (!first)
        return error_set(error, "THE MODULE HAS NO FIRST RECORD");
    if (!stored_read_header(first, &header, error))
        return false;
    if (header.records > records.size / CARD_SIZE)
        return error_set(error, "THE MODULE HAS ONLY %zu OF ITS %zu RECORDS",
                         records.size / CARD_SIZE, header.records);
    if (get32(first + HEADER_CHECKSUM) != checksum_of_records(first, header.records * CARD_SIZE))
        return error_set(error, "THE MODULE IS DAMAGED: ITS CHECKSUM IS WRONG");
    image->pmd = take_part(&rest, header.pmd_size);
    image->text = take_part(&rest, header.text_size);
    image->isd = take_part(&rest, header.isd_size);
    image->names = take_part(&rest, header.names_size);
    return true;
}

bool stored_decode(TssBytes records, Arena *arena, TssModule *module, Error *error) {
    TssImage image = {0};
    return stored_unpack(records, &image, error) && tss_decode(&image, arena, module, error);
}
