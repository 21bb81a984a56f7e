#include "cpu360/dat.h"

Translation dat_translate(DatReader *read, const void *tables, uint32_t segment_table,
                          uint32_t address) {
    uint32_t segment = (address & ADDRESS_MASK) / PAGE_SIZE / PAGES_IN_SEGMENT;
    uint32_t page = address / PAGE_SIZE % PAGES_IN_SEGMENT;
    uint8_t entry[SEGMENT_ENTRY_SIZE];

    // The shortest segment table covers all 24 bits, so its length needs no check.
    uint32_t place = (segment_table + segment * SEGMENT_ENTRY_SIZE) & ADDRESS_MASK;
    if (!read(tables, place, entry, SEGMENT_ENTRY_SIZE))
        return (Translation){EXCEPTION_ADDRESSING, place};
    if (get32(entry) & SEGMENT_UNAVAILABLE)
        return (Translation){EXCEPTION_SEGMENT, place};

    place = (get32(entry) + page * PAGE_ENTRY_SIZE) & ADDRESS_MASK;
    if (page > entry[0])
        return (Translation){EXCEPTION_PAGE, place};
    if (!read(tables, place, entry, PAGE_ENTRY_SIZE))
        return (Translation){EXCEPTION_ADDRESSING, place};
    uint32_t bits = get16(entry);
    if (bits & PAGE_UNAVAILABLE)
        return (Translation){EXCEPTION_PAGE, place};
    if (bits & PAGE_RESERVED_BITS)
        return (Translation){EXCEPTION_SPECIFICATION, place};
    return (Translation){0, (bits >> 4) * PAGE_SIZE + address % PAGE_SIZE};
}

static bool read_storage(const void *cpu, uint32_t address, void *entry, size_t size) {
    return storage_read(((const Cpu *)cpu)->storage, address, entry, size);
}

Translation dat_translate_for(const Cpu *cpu, uint32_t address) {
    return dat_translate(read_storage, cpu, cpu->control[CR_SEGMENT_TABLE], address);
}

static bool peek_storage(const void *storage, uint32_t address, void *entry, size_t size) {
    return storage_peek(storage, address, entry, size);
}

Translation dat_peek_for(const Cpu *cpu, uint32_t address) {
    return dat_translate(peek_storage, cpu->storage, cpu->control[CR_SEGMENT_TABLE], address);
}
