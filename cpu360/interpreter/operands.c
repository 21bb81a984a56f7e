// Fields that may lie across two blocks.
#include "cpu360/interpreter/operands.h"

static void require_block(Engine *engine, const Op *op, uint32_t address, Access access) {
    const TableEntry *entry = entry_for(engine, address);
    if (access == ACCESS_READ ? !entry->read : !entry->write && !entry->write_beside)
        table_miss(engine, op, address, 1, access);
}

void field_require(Engine *engine, const Op *op, uint32_t address, uint32_t length, Access access) {
    require_block(engine, op, address, access);
    if (!in_one_block(address, length))
        require_block(engine, op, address + block_room(address), access);
}

void field_fetch(Engine *engine, const Op *op, uint32_t address, uint8_t *bytes, uint32_t length) {
    uint32_t first = (uint32_t)min_size(length, block_room(address));
    memmove(bytes, readable(engine, op, address), first);
    if (first < length)
        memmove(bytes + first, readable(engine, op, address + first), length - first);
}

void field_store(Engine *engine, const Op *op, uint32_t address, const uint8_t *bytes,
                 uint32_t length) {
    field_require(engine, op, address, length, ACCESS_WRITE);
    uint32_t first = (uint32_t)min_size(length, block_room(address));
    memmove(writable(engine, op, address, first), bytes, first);
    if (first < length)
        memmove(writable(engine, op, address + first, length - first), bytes + first,
                length - first);
}
