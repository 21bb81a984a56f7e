// The Model 67's dynamic address translation, for a guest's own tables and for the hypervisor's.
//
//   address        4 bits segment, 8 bits page, 12 bits byte
//   segment entry  8 bits highest page number, 23 bits page table origin, 1 bit "not available"
//   page entry     12 bits frame number, 1 bit "not available", 3 zero bits
#pragma once

#include "cpu360/cpu.h"

enum {
    PAGES_IN_SEGMENT = 256,
    SEGMENT_ENTRY_SIZE = 4,
    SEGMENT_UNAVAILABLE = 1,
    PAGE_ENTRY_SIZE = 2,
    PAGE_UNAVAILABLE = 8,
    PAGE_RESERVED_BITS = 7,
};

// Copies a table entry; false if it lies outside the storage that holds the tables.
typedef bool DatReader(const void *tables, uint32_t address, void *entry, size_t size);

typedef struct Translation {
    uint16_t exception; // a program interruption code, or 0
    uint32_t address;   // the real address, or after an exception that of the entry at fault
} Translation;

// `segment_table` is as in control register 0.
Translation dat_translate(DatReader *read, const void *tables, uint32_t segment_table,
                          uint32_t address);

// By tables in the processor's own storage, whether or not its PSW turns translation on.
Translation dat_translate_for(const Cpu *cpu, uint32_t address);
// The same for an onlooker: the tables are read as by storage_peek.
Translation dat_peek_for(const Cpu *cpu, uint32_t address);
