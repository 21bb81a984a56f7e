#include "cms/link/tss/edit.h"
#include "cms/link/tss/editor.h"
#include "cms/link/tss/join.h"

void editor_start(Editor *editor, Name name) {
    if (editor->output.arena)
        arena_destroy(editor->output.arena);
    editor->output = output_create(arena_child(editor->cms->scratch), name);
    editor->excluded = (NameTable){.arena = editor->output.arena};
    editor->stack_count = editor->resolved = 0;
}

// The old output's arena has the table, and so it stays.
bool editor_start_without_replaced(Editor *editor) {
    NameTable replaced = editor->output.replaced;
    if (!replaced.count)
        return false;
    editor->output.arena = NULL;
    editor_start(editor, editor->output.name);
    editor->output.replaced = replaced;
    editor->output.replaces = true;
    return true;
}

static void apply_stack(Editor *editor, Unit *unit) {
    Notes *notes = &editor->notes;
    const Statement *include = notes->statement;
    size_t at = notes->at;
    for (size_t i = 0; i < editor->stack_count; i++) {
        cms_poll(editor->cms);
        edit_unit(unit, editor->stack[i], &editor->output, notes);
    }
    editor->stack_count = 0;
    notes_point(notes, include, at);
}

// What is wrong with a unit that replaces sections shows only when it is linked again.
static void link_unit(Editor *editor, Unit *unit, bool is_named) {
    Output *output = &editor->output;
    size_t noted = editor->notes.count, replaced = output->replaced.count;
    join_drop_replaced(output, unit);
    if (join_unit(output, unit, is_named, &editor->notes) && output->replaced.count > replaced)
        editor->notes.count = noted;
}

static void link_units(Editor *editor, const InputDeck *deck, Units units, bool is_named) {
    table_add(&editor->output.linked, bring_key(deck), 0);
    for (size_t i = 0; i < units.count && !editor->notes.fatal; i++) {
        cms_poll(editor->cms);
        if (!unit_gather_text(&units.items[i], &editor->notes))
            return;
        if (is_named)
            apply_stack(editor, &units.items[i]);
        link_unit(editor, &units.items[i], is_named);
    }
}

static void tell_missing(Editor *editor, Name library, Name name) {
    if (bring_system_has(&editor->bringer, name))
        notes_add(&editor->notes, IN_SYSLIB,
                  "MODULE %s IS IN SYSLIB: THE SYSTEM'S ROUTINES ARE LEFT TO THE LOADER",
                  name_text(name).text);
    else
        notes_add(&editor->notes, NO_MODULE,
                  "MODULE %s DOES NOT EXIST: NO %s %s HAS THAT NAME OR DEFINES IT",
                  name_text(name).text, name_text(library).text,
                  bring_is_loose(library) ? "FILE" : "MEMBER");
}

static void include_named(Editor *editor, Name library, Name name) {
    Input input = bring_named(&editor->bringer, library, name);
    if (input.deck) {
        Arena *arena = arena_child(editor->cms->scratch);
        link_units(editor, input.deck, unit_import(editor->cms, arena, input.deck, &editor->notes),
                   true);
        arena_destroy(arena);
    } else if (input.error.text[0]) {
        notes_add(&editor->notes, BAD_INPUT, "%s", input.error.text);
    } else {
        tell_missing(editor, library, name);
    }
}

static bool defines_any(Units units, const NameTable *names) {
    for (size_t i = 0; i < units.count && names->count; i++) {
        const Unit *unit = &units.items[i];
        if (unit->title && table_find(names, unit->title) != NO_INDEX)
            return true;
        for (size_t j = 0; j < unit->module.symbol_count; j++)
            if (symbol_defines(&unit->module.symbols[j]) &&
                table_find(names, unit->module.symbols[j].name) != NO_INDEX)
                return true;
    }
    return false;
}

// A library that cannot be read gives the same error for every name.
static void tell_unreadable(Editor *editor, Quest *quest, const Error *error) {
    uint32_t key = stored_checksum((TssBytes){(const uint8_t *)error->text, strlen(error->text)});
    if (table_add(&quest->seen, (Name)key << 1 | 1, 0))
        notes_add(&editor->notes, BAD_INPUT, "%s", error->text);
}

void editor_take_found(Editor *editor, Quest *quest, const Input *input) {
    if (input->error.text[0])
        tell_unreadable(editor, quest, &input->error);
    if (!input->deck || table_find(&editor->output.linked, bring_key(input->deck)) != NO_INDEX ||
        !table_add(&quest->seen, bring_key(input->deck), 0))
        return;
    Arena *arena = arena_child(editor->cms->scratch);
    size_t notes_before = editor->notes.count;
    Units units = unit_import(editor->cms, arena, input->deck, &editor->notes);
    if (defines_any(units, quest->excluded))
        editor->notes.count = notes_before;
    else
        link_units(editor, input->deck, units, false);
    arena_destroy(arena);
}

static bool may_search(Editor *editor) {
    if (!editor->output.input_count)
        return notes_add(&editor->notes, NO_FORM_1,
                         "FORM-1 INCLUDE STATEMENT NOT YET GIVEN: NAME A MODULE FIRST, AS IN "
                         "INCLUDE TEXT(MAIN)");
    return !editor->stack_count ||
           notes_add(&editor->notes, NO_FORM_1,
                     "FORM-1 INCLUDE STATEMENT NOT YET GIVEN FOR THE RENAME, COMBINE OR TRAITS "
                     "BEFORE THIS");
}

// What is linked may open further references, which join the end of the line.
static void include_wanted(Editor *editor, const Statement *statement) {
    Output *output = &editor->output;
    Arena *arena = arena_child(editor->cms->scratch);
    NameTable excluded = {.arena = arena};
    Quest quest = {&excluded, {.arena = arena}};
    for (size_t i = 0; i < statement->operand_count; i++) {
        table_add(&excluded, statement->operands[i].name, 0);
        table_add(&editor->excluded, statement->operands[i].name, 0);
    }
    for (size_t i = editor->resolved; i < output->strong.count && !editor->notes.fatal; i++) {
        Name name = output->references[output->strong.items[i]].name;
        cms_poll(editor->cms);
        if (output_defines(output, name)) {
            editor->resolved += i == editor->resolved;
        } else if (table_find(&excluded, name) == NO_INDEX) {
            Input input = bring_defining(&editor->bringer, statement->subject.name, name);
            editor_take_found(editor, &quest, &input);
        }
    }
    arena_destroy(arena);
}

static bool may_use_library(Editor *editor, Name library) {
    if (bring_is_system(library))
        return notes_add(&editor->notes, BAD_NAME,
                         "ILLEGAL USE OF NAME %s: THE SYSTEM'S ROUTINES ARE LEFT TO THE LOADER",
                         name_text(library).text);
    return bring_has_library(&editor->bringer, library) ||
           notes_add(&editor->notes, NO_MODULE,
                     "LIBRARY %s DOES NOT EXIST: THERE IS NO %s TXTLIB. LOOSE FILES ARE INCLUDED "
                     "AS TEXT(NAME)",
                     name_text(library).text, name_text(library).text);
}

static void include(Editor *editor, const Statement *statement) {
    notes_point(&editor->notes, statement, statement->subject.at);
    bool in_order =
        !statement->searches || bring_is_system(statement->subject.name) || may_search(editor);
    if (!in_order || !may_use_library(editor, statement->subject.name))
        return;
    if (statement->searches) {
        editor_note_old_copies(editor, statement->subject.name);
        include_wanted(editor, statement);
        return;
    }
    for (size_t i = 0; i < statement->operand_count && !editor->notes.fatal; i++) {
        notes_point(&editor->notes, statement, statement->operands[i].at);
        include_named(editor, statement->subject.name, statement->operands[i].name);
    }
}

void editor_obey(Editor *editor, const Statement *statement) {
    if (statement->fault.message) {
        notes_add_syntax(&editor->notes, statement);
    } else if (statement->verb == VERB_INCLUDE) {
        include(editor, statement);
    } else if (statement_is_stacked(statement)) {
        editor->stack = arena_grow(editor->cms->scratch, editor->stack, editor->stack_count + 1,
                                   sizeof(void *));
        editor->stack[editor->stack_count++] = statement;
    }
}
