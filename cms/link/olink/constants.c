// Which constants are calls. Only those can lead to a transfer vector, so in doubt a constant is
// taken for the address of data.
#include "cms/link/olink/link.h"
#include "cpu360/disassembler.h"

enum { ADDRESS_SIZE = 3, BRANCH_SIZE = 4 };

// The first bytes at an entry point, with zeros beyond the end of its member.
typedef struct Opening {
    uint8_t bytes[2 * BRANCH_SIZE];
} Opening;

static Opening opening_of(const Olink *link, const Global *entry) {
    const Member *member = &link->members[entry->member];
    Opening opening = {0};
    if (entry->offset < member->module.length)
        memcpy(opening.bytes, member->text + entry->offset,
               min_size(sizeof opening.bytes, member->module.length - entry->offset));
    return opening;
}

// B d(r) or B d(,r)
static bool is_branch(const uint8_t *bytes) {
    return bytes[0] == 0x47 && bytes[1] >> 4 == 0xF;
}

bool olink_has_branch_table(const Olink *link, const Global *entry) {
    Opening opening = opening_of(link, entry);
    return is_branch(opening.bytes) && is_branch(opening.bytes + BRANCH_SIZE);
}

bool olink_can_be_called(const Olink *link, const Global *entry) {
    return !entry->is_common && entry->offset % 2 == 0 && !olink_has_branch_table(link, entry) &&
           disassembler_decode(opening_of(link, entry).bytes).mnemonic;
}

// The address in a constant of three or four bytes, as assembled.
static uint32_t address_in(const Olink *link, const Member *member, const Relocation *constant) {
    return get24(member->text + olink_offset(link, member, constant->section, constant->address) +
                 constant->length - ADDRESS_SIZE);
}

static Name place_key(uint32_t member, uint32_t offset) {
    return (Name)member << 32 | offset;
}

void olink_note_pointers(Olink *link, uint32_t index) {
    const Member *member = &link->members[index];
    for (size_t i = 0; i < member->object.relocation_count; i++) {
        const Relocation *constant = &member->object.relocations[i];
        if (constant->kind != RELOCATION_A || constant->length < ADDRESS_SIZE ||
            member->is_duplicate[constant->section] ||
            !symbol_is_section(&member->object.symbols[constant->target]))
            continue;
        uint32_t offset =
            olink_offset(link, member, constant->target, address_in(link, member, constant));
        table_add(&link->pointed_at, place_key(index, offset), 0);
    }
}

// A V-type constant that is to hold an entry point's address, no more and no less. One that another
// constant points at is an argument, as for FORTRAN's EXTERNAL, and who calls it is not known.
static bool is_call(const Olink *link, uint32_t index, const Relocation *constant) {
    const Member *member = &link->members[index];
    uint32_t offset = olink_offset(link, member, constant->section, constant->address);
    return constant->kind == RELOCATION_V && !constant->negative &&
           constant->length >= ADDRESS_SIZE &&
           address_in(link, member, constant) == member->object.symbols[constant->target].address &&
           table_find(&link->pointed_at, place_key(index, offset)) == NO_INDEX &&
           olink_can_be_called(link, &link->globals[member->globals[constant->target]]);
}

bool olink_reference(const Olink *link, uint32_t member, const Relocation *constant,
                     OverlayReference *reference) {
    const Member *from = &link->members[member];
    if (constant->target == NO_INDEX || from->is_duplicate[constant->section])
        return false;
    const Global *target = &link->globals[from->globals[constant->target]];
    if (!global_is_in_member(target) || target->member == member)
        return false;
    *reference = (OverlayReference){member, target->index, !is_call(link, member, constant)};
    return true;
}
