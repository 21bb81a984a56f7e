// Which constants are calls. Only those can lead to a transfer vector, so in doubt a constant is
// taken for the address of data.
#include "cms/link/olink/link.h"

enum { ADDRESS_SIZE = 3 };

// The address in a constant of three or four bytes, as assembled.
static uint32_t address_in(const Olink *link, const Member *member, const Relocation *constant) {
    return get24(member->text + olink_offset(link, member, constant->section, constant->address) +
                 constant->length - ADDRESS_SIZE);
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
        table_add(&link->pointed_at, olink_place_key(index, offset), 0);
    }
}

// A program that starts with no instruction cannot run, and is linked only to try out its layout.
static bool is_a_trial(const Olink *link) {
    return !olink_is_code(&link->members[link->program.start_module], link->program.start_offset);
}

// `place` is the constant's key.
static bool leads_to_a_routine(const Olink *link, Name place, const Global *target) {
    return !target->is_common && !target->has_branch_table &&
           (olink_is_code(&link->members[target->member], target->offset) ||
            table_find(&link->called_by, place) != NO_INDEX || is_a_trial(link));
}

// A V-type constant that is to hold an entry point's address, no more and no less. One that another
// constant points at is an argument, as for FORTRAN's EXTERNAL, and who calls it is not known.
static bool is_call(const Olink *link, uint32_t index, const Relocation *constant) {
    const Member *member = &link->members[index];
    Name place =
        olink_place_key(index, olink_offset(link, member, constant->section, constant->address));
    return constant->kind == RELOCATION_V && !constant->negative &&
           constant->length >= ADDRESS_SIZE &&
           address_in(link, member, constant) == member->object.symbols[constant->target].address &&
           table_find(&link->pointed_at, place) == NO_INDEX &&
           leads_to_a_routine(link, place, &link->globals[member->globals[constant->target]]);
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
