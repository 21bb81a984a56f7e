// Makes each member one piece: its sections on doublewords, in the order of their cards.
#include "cms/link/olink/link.h"
#include "cpu360/storage.h"

uint32_t olink_offset(const Olink *link, const Member *member, uint32_t section, uint32_t address) {
    return link->globals[member->globals[section]].offset + address -
           member->object.symbols[section].address;
}

// Text may lie beyond its section, as a patch often does. The member then grows to hold it.
static void make_room(Olink *link, Member *member, Text text) {
    if (member->is_duplicate[text.section])
        return;
    uint32_t offset = olink_offset(link, member, text.section, text.address);
    if (offset < STORAGE_LIMIT)
        member->module.length = (uint32_t)max_size(member->module.length, offset + text.length);
    else
        olink_say(link, BAD_DECK, 'T', olink_place((Origin){member->deck, text.card}).text,
                  "THE ADDRESS %06X IS BEFORE THE START OF ITS MODULE.", text.address);
}

static void measure(Olink *link, Member *member) {
    const ObjectModule *object = &member->object;
    uint32_t *length = &member->module.length;
    for (size_t i = 0; i < object->symbol_count && *length < STORAGE_LIMIT; i++) {
        if (symbol_is_section(&object->symbols[i]) && !member->is_duplicate[i]) {
            Global *section = &link->globals[member->globals[i]];
            section->offset = align_up(*length, DOUBLEWORD);
            *length = section->offset + section->length;
        }
    }
    for (size_t i = 0; i < object->text_count && *length < STORAGE_LIMIT; i++)
        make_room(link, member, object->texts[i]);
    for (size_t i = 0; i < object->relocation_count && *length < STORAGE_LIMIT; i++) {
        const Relocation *constant = &object->relocations[i];
        make_room(
            link, member,
            (Text){constant->section, constant->address, constant->length, .card = constant->card});
    }
}

static void store_text(Olink *link, Member *member) {
    const ObjectModule *object = &member->object;
    member->text = arena_new(link->arena, member->module.length);
    for (size_t i = 0; i < object->text_count; i++) {
        const Text *text = &object->texts[i];
        if (!member->is_duplicate[text->section])
            memcpy(member->text + olink_offset(link, member, text->section, text->address),
                   object->bytes + text->offset, text->length);
    }
}

// A common that lies at an entry point may reach beyond that member's end.
static void place_global(Olink *link, Global *global) {
    if (global->kind == GLOBAL_LABEL)
        global->offset += link->globals[global->section].offset;
    if (global_is_in_member(global) && global->is_common && global->offset < STORAGE_LIMIT) {
        OverlayModule *module = &link->members[global->member].module;
        module->resident = true;
        module->length = (uint32_t)max_size(module->length, global->offset + global->length);
    }
    if (global->kind == GLOBAL_PSEUDO && link->pseudo_length < STORAGE_LIMIT) {
        global->offset = align_up(link->pseudo_length, global->alignment);
        link->pseudo_length = global->offset + global->length;
    }
}

static void check_sizes(Olink *link) {
    uint64_t total = 0;
    for (size_t i = 0; i < link->member_count; i++)
        total += link->members[i].module.length;
    if (total >= STORAGE_LIMIT)
        olink_say(link, TOO_LARGE, 'T', "", "THE MODULES HAVE MORE THAN 16M IN ALL.");
    if (link->pseudo_length >= STORAGE_LIMIT)
        olink_say(link, TOO_LARGE, 'T', "", "THE PSEUDO-REGISTERS HAVE MORE THAN 16M IN ALL.");
    if (link->global_count >= DEFINITION_LIMIT)
        olink_say(link, TOO_LARGE, 'T', "", "THE PROGRAM HAS %zu NAMES, AND THE LIMIT IS %d.",
                  link->global_count + 1, DEFINITION_LIMIT);
}

void olink_lay_out(Olink *link) {
    for (size_t i = 0; i < link->member_count; i++)
        measure(link, &link->members[i]);
    for (size_t i = 0; i < link->global_count; i++)
        place_global(link, &link->globals[i]);
    check_sizes(link);
    for (size_t i = 0; i < link->member_count && !olink_failed(link); i++) {
        cms_poll(link->cms);
        store_text(link, &link->members[i]);
    }
}
