#include "cms/loader/program.h"

#include "cms/loader/protect.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/freestorage.h"
#include "cms/nucleus/layout.h"
#include "cms/object/module.h"
#include "cpu360/storage.h"

#include <string.h>

static Program *empty_draft(Cms *cms) {
    Loader *loader = cms->loader;
    if (loader->draft)
        arena_destroy(loader->draft->arena);
    loader->draft = NULL;
    Arena *arena = arena_child(cms->arena);
    Program *program = arena_new(arena, sizeof *program);
    program->arena = program->names.arena = program->pseudo_names.arena = arena;
    program->next = program->end = USER_AREA;
    program->keep_map = true;
    loader->draft = program;
    return program;
}

static void predefine(Program *program, const char *name, uint32_t address) {
    uint32_t index = program_enter(program, name_of(name), false);
    program->definitions[index] = (Definition){.name = name_of(name),
                                               .role = ROLE_SECTION,
                                               .placed = true,
                                               .borrowed = true,
                                               .value = address};
}

Program *program_draft_fresh(Cms *cms) {
    Program *program = empty_draft(cms);
    predefine(program, "SYSREF", SYSREF);
    predefine(program, "NUCON", NUCON);
    return program;
}

static void *duplicate(Arena *arena, const void *items, size_t size) {
    return size ? memcpy(arena_new(arena, size), items, size) : NULL;
}

void program_set_overlays(Program *program, const OverlayNames *overlays) {
    program->overlays = *overlays;
    program->overlays.items =
        duplicate(program->arena, overlays->items, overlays->count * OVERLAY_NAME_SIZE);
}

Program *program_draft_copy(Cms *cms) {
    const Program *old = cms->loader->program;
    Program *program = empty_draft(cms);
    Arena *arena = program->arena;
    Program copy = *old;
    copy.arena = arena;
    copy.definitions = duplicate(arena, old->definitions, old->count * sizeof(Definition));
    copy.fixups = duplicate(arena, old->fixups, old->fixup_count * sizeof(Fixup));
    copy.formulas = duplicate(arena, old->formulas, old->formula_count * sizeof(Formula));
    copy.terms = duplicate(arena, old->terms, old->term_count * sizeof(FormulaTerm));
    copy.names = table_copy(&old->names, arena);
    copy.pseudo_names = table_copy(&old->pseudo_names, arena);
    program_set_overlays(&copy, &old->overlays);
    // A program may move the location counter before it calls USE.
    copy.next = cms_get(cms, NUCON_NEXT_LOAD, 4) & ADDRESS_MASK;
    *program = copy;
    return program;
}

void program_adopt_draft(Cms *cms) {
    Loader *loader = cms->loader;
    if (loader->program)
        arena_destroy(loader->program->arena);
    loader->program = loader->draft;
    loader->draft = NULL;
    const Program *program = loader->program;
    cms_put(cms, NUCON_START_ADDRESS, 4, program->start);
    cms_put(cms, NUCON_LOADER_ENTRIES, 2, (uint32_t)min_size(program->count, UINT16_MAX));
    cms_put(cms, NUCON_NEXT_LOAD, 4, program->next);
    freestorage_set_program_end(cms, align_up(program->end, DOUBLEWORD));
    protect_renew(cms);
}

static uint32_t append(Program *program, Definition definition) {
    if (program->count == DEFINITION_LIMIT)
        return NO_INDEX;
    program->definitions =
        arena_grow(program->arena, program->definitions, program->count + 1, sizeof definition);
    program->definitions[program->count] = definition;
    return (uint32_t)program->count++;
}

uint32_t program_enter(Program *program, Name name, bool pseudo) {
    NameTable *table = pseudo ? &program->pseudo_names : &program->names;
    uint32_t index = table_find(table, name);
    if (index == NO_INDEX) {
        index = append(program, (Definition){.name = name});
        if (index != NO_INDEX)
            table_add(table, name, index);
    }
    return index;
}

const Definition *program_find(const Program *program, Name name) {
    uint32_t index = table_find(&program->names, name);
    return index != NO_INDEX && program->definitions[index].placed ? &program->definitions[index]
                                                                   : NULL;
}

bool program_defines(const Program *program, Name name) {
    uint32_t index = table_find(&program->names, name);
    return index != NO_INDEX && (program->definitions[index].role == ROLE_SECTION ||
                                 program->definitions[index].role == ROLE_LABEL);
}

void program_borrow(Program *program, uint32_t index, const Program *host) {
    Definition *own = &program->definitions[index];
    bool pseudo = own->role == ROLE_PSEUDO;
    uint32_t found = table_find(pseudo ? &host->pseudo_names : &host->names, own->name);
    if (found == NO_INDEX || own->placed ||
        (!pseudo && own->role != ROLE_REFERENCE && own->role != ROLE_COMMON))
        return;
    const Definition *theirs = &host->definitions[found];
    if (!theirs->placed || theirs->length < own->length)
        return;
    *own = *theirs;
    own->borrowed = true;
    own->computed = false;
    if (pseudo)
        program->pseudo_length = host->pseudo_length;
}

void program_move(Program *program, uint32_t base) {
    for (size_t i = 0; i < program->count; i++) {
        Definition *item = &program->definitions[i];
        if (!item->placed)
            continue;
        uint32_t distance = definition_motion(item) * (base - USER_AREA);
        item->value += distance;
        if (item->computed)
            item->r_distance += (item->borrowed ? 0 : base - USER_AREA) - distance;
    }
    program->base = base;
}

uint32_t program_beginning(const Program *program, const Definition *definition) {
    const Formula *formula = definition->computed ? &program->formulas[definition->formula] : NULL;
    return formula && formula->is_title ? program->definitions[formula->lowest_section].value
                                        : definition->value;
}

bool definition_is_open(const Definition *definition) {
    return definition->role == ROLE_REFERENCE ||
           (definition->role == ROLE_COMMON && !definition->placed);
}

uint32_t definition_motion(const Definition *definition) {
    if (definition->computed)
        return definition->motion;
    return !definition->borrowed && definition->role != ROLE_PSEUDO &&
           definition->role != ROLE_PSEUDO_LENGTH;
}

bool definition_is_missing(const Definition *definition) {
    return definition->role == ROLE_REFERENCE && definition->needed && !definition->excused;
}

uint32_t program_floor(const Program *program) {
    return program->transient ? TRANSIENT_AREA : USER_AREA;
}

uint32_t program_ceiling(const Cms *cms, const Program *program) {
    if (program->movable)
        return STORAGE_LIMIT;
    return program->transient ? USER_AREA : freestorage_bottom(cms);
}

uint32_t program_allocate(Program *program, const Definition *area) {
    uint32_t address = align_up(program->next, area->paged ? PAGE_SIZE : DOUBLEWORD);
    program->paged |= area->paged;
    program->has_read_only |= area->read_only;
    program->next = align_up(address + area->length, area->read_only ? PAGE_SIZE : 1);
    program->end = (uint32_t)max_size(program->end, program->next);
    return address;
}

void program_relocate(Cms *cms, Program *program, Fixup fixup) {
    const Definition *target = &program->definitions[fixup.definition];
    if (!target->placed) {
        program->fixups[program->fixup_count++] = fixup;
        return;
    }
    if (fixup.stores_r) {
        cms_put(cms, fixup.address, fixup.length, target->value + target->r_distance);
        return;
    }
    uint8_t constant[sizeof(uint32_t)];
    cms_fetch(cms, fixup.address, constant, fixup.length);
    constant_relocate(constant, fixup.length, fixup.negative, target->value + fixup.offset);
    cms_store(cms, fixup.address, constant, fixup.length);
}

void program_apply_fixups(Cms *cms, Program *program) {
    size_t count = program->fixup_count;
    program->fixup_count = 0;
    for (size_t i = 0; i < count; i++)
        program_relocate(cms, program, program->fixups[i]);
}

bool program_start_through(Cms *cms, uint32_t start, uint32_t address) {
    if (start == address || !cms_contains(cms, start, START_UP_SIZE) ||
        !name_is(cms_get_name(cms, start + START_UP_MARK_AT), START_UP_MARK))
        return false;
    cms_put(cms, start + START_UP_TARGET_AT, 4, address);
    return true;
}
