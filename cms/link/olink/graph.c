// Describes the program to the designer. The question here is which constants are calls. Only those
// can lead to a transfer vector, so in doubt a constant is taken for the address of data.
#include "cms/link/olink/fetcher.h"
#include "cms/link/olink/link.h"
#include "cms/nucleus/freestorage.h"
#include "cpu360/disassembler.h"
#include "cpu360/storage.h"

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

// Such a routine is called at an offset from its name, as by BAL 14,8(,15).
static bool has_branch_table(const Olink *link, const Global *entry) {
    Opening opening = opening_of(link, entry);
    return is_branch(opening.bytes) && is_branch(opening.bytes + BRANCH_SIZE);
}

static bool can_be_called(const Olink *link, const Global *entry) {
    return !entry->is_common && entry->offset % 2 == 0 && !has_branch_table(link, entry) &&
           disassembler_decode(opening_of(link, entry).bytes).mnemonic;
}

// A V-type constant that is to hold an entry point's address, no more and no less.
static bool is_call(const Olink *link, const Member *member, const Relocation *constant) {
    if (constant->kind != RELOCATION_V || constant->negative || constant->length < ADDRESS_SIZE)
        return false;
    const uint8_t *text =
        member->text + olink_offset(link, member, constant->section, constant->address);
    return get24(text + constant->length - ADDRESS_SIZE) ==
               member->object.symbols[constant->target].address &&
           can_be_called(link, &link->globals[member->globals[constant->target]]);
}

bool olink_reference(const Olink *link, uint32_t member, const Relocation *constant,
                     OverlayReference *reference) {
    const Member *from = &link->members[member];
    if (constant->target == NO_INDEX || from->is_duplicate[constant->section])
        return false;
    const Global *target = &link->globals[from->globals[constant->target]];
    if (!global_is_in_member(target) || target->member == member)
        return false;
    *reference = (OverlayReference){member, target->index, !is_call(link, from, constant)};
    return true;
}

typedef struct References {
    OverlayReference *items;
    size_t count;
} References;

static void add(Olink *link, References *references, OverlayReference reference) {
    references->items =
        arena_grow(link->arena, references->items, references->count + 1, sizeof reference);
    references->items[references->count++] = reference;
}

// System/3's modules have no constants here, so each of their external names counts.
static void add_references(Olink *link, References *references, uint32_t from) {
    const Member *member = &link->members[from];
    OverlayReference reference;
    for (size_t i = 0; i < member->object.relocation_count; i++)
        if (olink_reference(link, from, &member->object.relocations[i], &reference))
            add(link, references, reference);
    for (size_t i = 0; i < member->object.symbol_count && link->is_system3; i++) {
        const Global *target = &link->globals[member->globals[i]];
        if (global_is_in_member(target) && target->member != from)
            add(link, references, (OverlayReference){from, target->index, target->member == 0});
    }
}

// A branch table is the mark of a run-time package, such as FORTRAN's input and output. Its parts
// remember things, and call each other in ways of their own: so it is of category 0.
static void describe_names(Olink *link) {
    OverlayProgram *program = &link->program;
    OverlayEntry *entries = arena_new(link->arena, link->global_count * sizeof *entries);
    OverlayCommon *commons = arena_new(link->arena, link->global_count * sizeof *commons);
    for (size_t i = 0; i < link->global_count; i++) {
        Global *global = &link->globals[i];
        if (global->kind == GLOBAL_COMMON) {
            global->index = (uint32_t)program->common_count;
            commons[program->common_count++] = (OverlayCommon){global->name, global->length};
        } else if (global_is_in_member(global)) {
            global->index = (uint32_t)program->entry_count;
            entries[program->entry_count++] =
                (OverlayEntry){global->name, global->member, global->offset};
            Member *member = &link->members[global->member];
            if (global->used && !member->is_steered && has_branch_table(link, global))
                member->module.category = CATEGORY_ROOT;
        }
    }
    program->entries = entries;
    program->commons = commons;
}

// With no CORE, the limit is what this machine has.
static uint32_t limit_of(const Olink *link) {
    uint32_t room = freestorage_bottom(link->cms), origin = link->request.origin;
    return link->request.limit || link->is_system3 || room <= origin ? link->request.limit
                                                                     : room - origin;
}

void olink_describe(Olink *link) {
    static const OverlayTarget system360 = {
        DOUBLEWORD,  OVLFRTN_HEADER_SIZE, FETCH_ENTRY_SIZE, 0,
        VECTOR_SIZE, OVERLAY_LIMIT,       STORAGE_LIMIT,    false};
    const Global *start = &link->globals[link->start.global];
    OverlayModule *modules = arena_new(link->arena, link->member_count * sizeof *modules);
    link->program = (OverlayProgram){link->is_system3 ? OVERLAY_SYSTEM3 : system360,
                                     link->request.origin,
                                     limit_of(link),
                                     start->member,
                                     start->offset + link->start.offset,
                                     modules,
                                     .module_count = link->member_count};
    describe_names(link);
    if (link->start_up.global != NO_INDEX)
        link->members[link->globals[link->start_up.global].member].module.resident = true;
    References references = {0};
    for (uint32_t i = 0; i < link->member_count; i++) {
        cms_poll(link->cms);
        modules[i] = link->members[i].module;
        add_references(link, &references, i);
    }
    olink_find_calls_of_mainline(link, references.items, references.count);
    link->program.references = references.items;
    link->program.reference_count = references.count;
}
