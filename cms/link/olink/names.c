// Enters a member's names. The rules are LOAD's: the first definition of a name counts, and a
// section or an entry point that has a common's name is where that common lies.
#include "cms/link/olink/link.h"
#include "cms/nucleus/layout.h"

static uint32_t append(Olink *link, Name name) {
    link->globals = arena_grow(link->arena, link->globals, link->global_count + 1, sizeof(Global));
    link->globals[link->global_count].name = name;
    return (uint32_t)link->global_count++;
}

static uint32_t enter_in(Olink *link, NameTable *table, Name name) {
    return table_add(table, name, (uint32_t)link->global_count) ? append(link, name)
                                                                : table_find(table, name);
}

uint32_t olink_enter(Olink *link, Name name) {
    return enter_in(link, &link->names, name);
}

static void predefine(Olink *link, const char *name, GlobalKind kind, uint32_t value) {
    uint32_t index = olink_enter(link, name_of(name));
    link->globals[index].kind = kind;
    link->globals[index].offset = value;
}

void olink_predefine(Olink *link) {
    predefine(link, "SYSREF", GLOBAL_FIXED, SYSREF);
    predefine(link, "NUCON", GLOBAL_FIXED, NUCON);
    predefine(link, "OVLFRTN", GLOBAL_ROUTINE, 0);
}

void olink_need(Olink *link, uint32_t global, Origin origin) {
    Global *needed = &link->globals[global];
    if (needed->needed || needed->kind != GLOBAL_UNDEFINED)
        return;
    needed->needed = true;
    needed->origin = origin;
    link->wanted = arena_grow(link->arena, link->wanted, link->wanted_count + 1, sizeof global);
    link->wanted[link->wanted_count++] = global;
}

static Name equated(Olink *link, Name name) {
    uint32_t index = table_find(&link->request.old_names, name);
    if (index == NO_INDEX)
        return name;
    link->request.equations[index].used = true;
    return link->request.equations[index].new_name.name;
}

static uint32_t global_for(Olink *link, const Symbol *symbol) {
    switch (symbol->kind) {
    case SYMBOL_PRIVATE:
        return append(link, NAME_BLANK);
    case SYMBOL_PSEUDO:
        return enter_in(link, &link->pseudo_names, symbol->name);
    case SYMBOL_EXTERNAL:
    case SYMBOL_WEAK:
        return olink_enter(link, equated(link, symbol->name));
    default:
        return olink_enter(link, symbol->name);
    }
}

// A library may well offer a name in two members that are both needed, so that is only noted.
static bool define(Olink *link, const Member *member, const Symbol *symbol, Global *global) {
    Origin origin = {member->deck, symbol->card};
    if (global->kind == GLOBAL_UNDEFINED || global->kind == GLOBAL_COMMON) {
        global->origin = origin;
        return true;
    }
    olink_say(link, DUPLICATE_NAME, member->autolinked ? 'I' : 'W', olink_place(origin).text,
              "%s IS DEFINED ALREADY, BY %s, SO THIS %s IS LEFT OUT.", name_text(symbol->name).text,
              global->origin.deck ? olink_place(global->origin).text : "THE SYSTEM",
              symbol->kind == SYMBOL_LABEL ? "ENTRY POINT" : "SECTION");
    return false;
}

// False if it is a duplicate.
static bool declare_section(Olink *link, Member *member, size_t at) {
    const Symbol *symbol = &member->object.symbols[at];
    Global *global = &link->globals[member->globals[at]];
    member->is_duplicate[at] = !define(link, member, symbol, global);
    if (member->is_duplicate[at])
        return false;
    global->kind = GLOBAL_SECTION;
    global->member = (uint32_t)link->member_count;
    global->section = member->globals[at];
    global->assembled = symbol->address;
    global->length = (uint32_t)max_size(global->length, symbol->length);
    return true;
}

// One in a duplicate section is at the same offset in the section that counts.
static void declare_label(Olink *link, const Member *member, size_t at) {
    const Symbol *symbol = &member->object.symbols[at];
    Global *global = &link->globals[member->globals[at]];
    const Global *section = &link->globals[member->globals[symbol->section]];
    if (member->is_duplicate[symbol->section] &&
        (global_is_in_member(global) || section->kind != GLOBAL_SECTION))
        return;
    uint32_t offset = symbol->address - member->object.symbols[symbol->section].address;
    bool is_its_section = global == section && !offset;
    if (is_its_section || !define(link, member, symbol, global))
        return;
    global->kind = GLOBAL_LABEL;
    global->member = section->member;
    global->section = section->section;
    global->offset = offset;
}

static void declare_area(Global *global, const Symbol *symbol) {
    if (global->kind == GLOBAL_UNDEFINED)
        global->kind = symbol->kind == SYMBOL_COMMON ? GLOBAL_COMMON : GLOBAL_PSEUDO;
    global->is_common = symbol->kind == SYMBOL_COMMON;
    global->length = (uint32_t)max_size(global->length, symbol->length);
    global->alignment = (uint32_t)max_size(global->alignment, symbol->alignment);
}

static void declare_uses(Olink *link, const Member *member, const NameTable *excused) {
    const ObjectModule *object = &member->object;
    for (size_t i = 0; i < object->symbol_count; i++) {
        const Symbol *symbol = &object->symbols[i];
        if (symbol->kind == SYMBOL_EXTERNAL && table_find(excused, symbol->name) == NO_INDEX)
            olink_need(link, member->globals[i], (Origin){member->deck, symbol->card});
        else if (symbol->kind == SYMBOL_COMMON || symbol->kind == SYMBOL_PSEUDO)
            declare_area(&link->globals[member->globals[i]], symbol);
    }
    for (size_t i = 0; i < object->relocation_count; i++) {
        const Relocation *constant = &object->relocations[i];
        if (constant->target != NO_INDEX && !member->is_duplicate[constant->section])
            link->globals[member->globals[constant->target]].used = true;
    }
}

static Name name_for(const Member *member) {
    for (size_t i = 0; i < member->object.symbol_count; i++)
        if (member->object.symbols[i].kind == SYMBOL_SECTION && !member->is_duplicate[i])
            return member->object.symbols[i].name;
    return member->deck->name ? member->deck->name : name_of("PRIVATE");
}

// A module that adds no section is no member, though its commons and references count.
void olink_declare(Olink *link, Member member, const NameTable *excused) {
    const ObjectModule *object = &member.object;
    member.globals = arena_keep(link->arena, object->symbol_count * sizeof *member.globals);
    member.is_duplicate = arena_keep(link->arena, object->symbol_count * sizeof(bool));
    bool has_section = false;
    for (size_t i = 0; i < object->symbol_count; i++) {
        member.globals[i] = global_for(link, &object->symbols[i]);
        if (symbol_is_section(&object->symbols[i]))
            has_section |= declare_section(link, &member, i);
    }
    for (size_t i = 0; i < object->symbol_count; i++)
        if (object->symbols[i].kind == SYMBOL_LABEL)
            declare_label(link, &member, i);
    declare_uses(link, &member, excused);
    if (!has_section)
        return;
    member.module.name = name_for(&member);
    link->members = arena_grow(link->arena, link->members, link->member_count + 1, sizeof member);
    link->members[link->member_count++] = member;
}
