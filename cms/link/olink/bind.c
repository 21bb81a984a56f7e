// Relocates one copy of a member. Its constants lead to its own sections, to the root, to its own
// overlay, or to a transfer vector.
#include "cms/link/olink/link.h"

// A name that nothing defines counts as zero.
static uint32_t value_of(const Olink *link, uint32_t copy, const Relocation *constant) {
    const OverlayDesign *design = &link->design;
    OverlayCopy own = design->copies[copy];
    OverlayReference reference;
    if (constant->target == NO_INDEX)
        return link->pseudo_length;
    if (olink_reference(link, own.module, constant, &reference))
        return overlay_binding(&link->program, design, copy, reference).address;
    const Global *target = &link->globals[link->members[own.module].globals[constant->target]];
    if (global_is_in_member(target))
        return own.address + target->offset;
    if (target->kind == GLOBAL_COMMON)
        return design->common_addresses[target->index];
    return target->kind == GLOBAL_ROUTINE ? design->fetch_address : target->offset;
}

void olink_bind(const Olink *link, uint32_t copy, uint8_t *text) {
    const Member *member = &link->members[link->design.copies[copy].module];
    const ObjectModule *object = &member->object;
    memcpy(text, member->text, member->module.length);
    for (size_t i = 0; i < object->relocation_count; i++) {
        const Relocation *constant = &object->relocations[i];
        if (member->is_duplicate[constant->section])
            continue;
        uint32_t assembled =
            constant->target == NO_INDEX ? 0 : object->symbols[constant->target].address;
        constant_relocate(text + olink_offset(link, member, constant->section, constant->address),
                          constant->length, constant->negative,
                          value_of(link, copy, constant) - assembled);
    }
    for (size_t i = 0; i < object->text_count; i++) {
        const Text *patch = &object->texts[i];
        if (text_is_final(object, patch) && !member->is_duplicate[patch->section])
            memcpy(text + olink_offset(link, member, patch->section, patch->address),
                   object->bytes + patch->offset, patch->length);
    }
}
