// A program's table of names, and the constants and formulas that refer to it.
#include "cms/checkpoint/state.h"
#include "cms/loader/map.h"
#include "cms/loader/program.h"

// A name may also have given way to a later definition, and be in neither table.
static void keep_table_entry(Snapshot *snapshot, NameTable *table, Name name, uint32_t index) {
    if (snapshot_flag(snapshot, table_find(table, name) == index) && !snapshot_saves(snapshot))
        snapshot_check(snapshot, table_add(table, name, index));
}

static void keep_definition(Snapshot *snapshot, Program *program, uint32_t index) {
    Definition *definition = &program->definitions[index];
    KEEP(snapshot, definition->name);
    KEEP_UP_TO(snapshot, definition->role, ROLE_PSEUDO_LENGTH);
    KEEP(snapshot, definition->placed);
    KEEP(snapshot, definition->needed);
    KEEP(snapshot, definition->excused);
    KEEP(snapshot, definition->unnamed);
    KEEP(snapshot, definition->borrowed);
    KEEP(snapshot, definition->paged);
    KEEP(snapshot, definition->read_only);
    KEEP(snapshot, definition->has_own_r);
    KEEP(snapshot, definition->r_distance);
    if (KEEP(snapshot, definition->computed)) {
        snapshot_check(snapshot, KEEP(snapshot, definition->formula) < program->formula_count);
        KEEP(snapshot, definition->motion);
    }
    KEEP(snapshot, definition->value);
    KEEP(snapshot, definition->length);
    KEEP(snapshot, definition->origin);
    KEEP(snapshot, definition->alignment);
    KEEP(snapshot, definition->needed_in);
    KEEP(snapshot, definition->excused_in);
    keep_table_entry(snapshot, &program->names, definition->name, index);
    keep_table_entry(snapshot, &program->pseudo_names, definition->name, index);
}

static void keep_fixup(Snapshot *snapshot, const Program *program, Fixup *fixup) {
    KEEP(snapshot, fixup->address);
    KEEP_UP_TO(snapshot, fixup->definition, program->count - 1);
    KEEP(snapshot, fixup->offset);
    snapshot_check(snapshot, KEEP_UP_TO(snapshot, fixup->length, sizeof(uint32_t)));
    KEEP(snapshot, fixup->negative);
    KEEP(snapshot, fixup->stores_r);
}

static void keep_aim(Snapshot *snapshot, const Program *program, Aim *aim) {
    if (!KEEP(snapshot, aim->set))
        return;
    KEEP(snapshot, aim->definition);
    snapshot_check(snapshot, aim->definition < program->count);
    KEEP(snapshot, aim->offset);
}

static void keep_formula(Snapshot *snapshot, const Program *program, Formula *formula) {
    formula->position = MAP_END;
    KEEP_UP_TO(snapshot, formula->definition, program->count - 1);
    KEEP(snapshot, formula->value);
    KEEP(snapshot, formula->r_offset);
    KEEP_UP_TO(snapshot, formula->first_term, program->term_count);
    KEEP_UP_TO(snapshot, formula->term_count, program->term_count - formula->first_term);
    snapshot_check(snapshot, formula->term_count);
    KEEP(snapshot, formula->repeats);
    if (KEEP(snapshot, formula->is_title))
        KEEP_UP_TO(snapshot, formula->lowest_section, program->count - 1);
}

static void keep_formulas(Snapshot *snapshot, Program *program) {
    KEEP_ARRAY(snapshot, program->arena, program->terms, program->term_count, UINT32_MAX);
    for (size_t i = 0; i < program->term_count; i++) {
        KEEP_UP_TO(snapshot, program->terms[i].definition, program->count - 1);
        KEEP(snapshot, program->terms[i].negative);
    }
    KEEP_ARRAY(snapshot, program->arena, program->formulas, program->formula_count, UINT32_MAX);
    for (size_t i = 0; i < program->formula_count; i++)
        keep_formula(snapshot, program, &program->formulas[i]);
}

void names_keep(Snapshot *snapshot, Program *program) {
    KEEP_ARRAY(snapshot, program->arena, program->definitions, program->count, DEFINITION_LIMIT);
    snapshot_check(snapshot, program->count >= PREDEFINED_NAMES);
    keep_formulas(snapshot, program);
    for (uint32_t i = 0; i < program->count; i++)
        keep_definition(snapshot, program, i);
    KEEP_ARRAY(snapshot, program->arena, program->fixups, program->fixup_count, UINT32_MAX);
    for (size_t i = 0; i < program->fixup_count; i++)
        keep_fixup(snapshot, program, &program->fixups[i]);
    keep_aim(snapshot, program, &program->by_end_card);
    keep_aim(snapshot, program, &program->by_entry_card);
}
