// Describes the program to the designer.
#include "cms/link/olink/fetcher.h"
#include "cms/link/olink/link.h"
#include "cms/nucleus/freestorage.h"
#include "cpu360/storage.h"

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
        }
    }
    program->entries = entries;
    program->commons = commons;
}

// True if the user is to be told why: he has not chosen a library's members.
static bool give_category_0(Member *member) {
    if (member->is_steered || member->module.category == CATEGORY_ROOT)
        return false;
    member->module.category = CATEGORY_ROOT;
    return !member->deck->library;
}

// A branch table is the mark of a run-time package, such as FORTRAN's input and output. Its parts
// remember things, and call each other in ways of their own. If the second branch has a name too,
// they are only two entry points.
static void keep_branch_tables(Olink *link) {
    enum { BRANCH_SIZE = 4 };
    NameTable named = {.arena = link->arena};
    for (size_t i = 0; i < link->program.entry_count; i++) {
        const OverlayEntry *entry = &link->program.entries[i];
        table_add(&named, olink_place_key(entry->module, entry->offset), 0);
    }
    for (Global *entry = link->globals; entry < link->globals + link->global_count; entry++) {
        Member *member = &link->members[entry->member];
        entry->has_branch_table =
            entry->used && global_is_in_member(entry) &&
            olink_starts_with_branches(member, entry->offset) &&
            table_find(&named, olink_place_key(entry->member, entry->offset + BRANCH_SIZE)) ==
                NO_INDEX;
        if (entry->has_branch_table && give_category_0(member))
            olink_say(link, CALLED_FROM_ANYWHERE, 'I', "",
                      "%s IS GIVEN CATEGORY 0: THE BRANCHES AT %s MAY BE CALLED AT OFFSETS.",
                      name_text(member->module.name).text, name_text(entry->name).text);
    }
}

// Those that have been handed an address may call it, from any overlay. The user answers for what
// he has put in a group or a system category.
static bool *find_handed_on(Olink *link, References references) {
    bool *handed_on = arena_new(link->arena, link->member_count * sizeof *handed_on);
    for (size_t i = 0; i < references.count; i++) {
        const OverlayEntry *entry = &link->program.entries[references.items[i].entry];
        const OverlayModule *module = &link->members[entry->module].module;
        if (references.items[i].is_data && !module->group &&
            module->category % CATEGORY_ALIGNED >= CATEGORY_USER)
            handed_on[entry->module] |= olink_is_code(&link->members[entry->module], entry->offset);
    }
    handed_on[0] = handed_on[link->program.start_module] = false;
    return handed_on;
}

// The designer keeps such a routine in the root, but what it calls must be there too.
static void keep_needs_of_handed_on(Olink *link, References references) {
    const bool *handed_on = find_handed_on(link, references);
    for (size_t i = 0; i < references.count; i++) {
        OverlayReference call = references.items[i];
        uint32_t index = link->program.entries[call.entry].module;
        Member *callee = &link->members[index];
        if (handed_on[call.from] && !call.is_data && index && give_category_0(callee))
            olink_say(
                link, CALLED_FROM_ANYWHERE, 'I', "",
                "%s IS GIVEN CATEGORY 0: THE ADDRESS OF %s, WHICH CALLS IT, MAY BE HANDED ON.",
                name_text(callee->module.name).text,
                name_text(link->members[call.from].module.name).text);
    }
}

// It is a part of the run-time package too, though nothing refers to it.
static void keep_start_up(OverlayModule *module) {
    module->resident = true;
    module->category = CATEGORY_ROOT;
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
    keep_branch_tables(link);
    if (link->start_up.global != NO_INDEX)
        keep_start_up(&link->members[link->globals[link->start_up.global].member].module);
    References references = {0};
    for (uint32_t i = 0; i < link->member_count; i++) {
        cms_poll(link->cms);
        olink_note_pointers(link, i);
        olink_note_calls(link, i);
        add_references(link, &references, i);
    }
    keep_needs_of_handed_on(link, references);
    for (size_t i = 0; i < link->member_count; i++)
        modules[i] = link->members[i].module;
    olink_find_calls_of_mainline(link, references.items, references.count);
    link->program.references = references.items;
    link->program.reference_count = references.count;
}
