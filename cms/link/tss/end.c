// END searches the library list for each reference that a constant uses, and tells what stays open.
#include "cms/link/tss/editor.h"
#include "cms/link/tss/entry.h"

#include <stdio.h>

enum { NAMES_PER_MESSAGE = 100 };

static bool is_open(const Output *output, const Reference *reference) {
    return reference->wanted && !output_defines(output, reference->name);
}

static uint32_t blank_common_length(Units units) {
    uint32_t length = 0;
    for (size_t i = 0; i < units.count; i++) {
        for (size_t j = 0; j < units.items[i].module.symbol_count; j++) {
            const Symbol *symbol = &units.items[i].module.symbols[j];
            if (symbol->name == NAME_BLANK &&
                (symbol->kind == SYMBOL_COMMON || symbol->attributes & SECTION_COMMON))
                length = (uint32_t)max_size(length, symbol->length);
        }
    }
    return length;
}

// COLLECT: a routine that the loader will bring shares the output's blank common.
static void collect_common(Editor *editor, Quest *quest, const InputDeck *deck,
                           uint32_t *common_length) {
    if (!table_add(&quest->seen, bring_key(deck), 0))
        return;
    Arena *arena = arena_child(editor->cms->scratch);
    Notes unheard = {.arena = arena};
    Units units = unit_import(editor->cms, arena, deck, &unheard);
    *common_length = (uint32_t)max_size(*common_length, blank_common_length(units));
    arena_destroy(arena);
}

// A module has no ENTRY card for the loader, so the routine that one names is linked, even if it
// is the system's or a loose file.
static void search_for(Editor *editor, Quest *quest, size_t index, uint32_t *common_length) {
    Output *output = &editor->output;
    Name name = output->references[index].name;
    bool excluded = table_find(quest->excluded, name) != NO_INDEX;
    if (name_is(name, "NUCON") || name_is(name, "SYSREF")) {
        output->references[index].in_system = !excluded;
        return;
    }
    Input input = name == output->entry_card && bring_has_file(&editor->bringer, name)
                      ? bring_defining(&editor->bringer, name_of("TEXT"), name)
                      : bring_search(&editor->bringer, name, &output->linked);
    if (input.deck && bring_is_system(input.deck->library) && name != output->entry_card) {
        output->references[index].in_system = !excluded;
        collect_common(editor, quest, input.deck, common_length);
    } else if (!excluded) {
        editor_take_found(editor, quest, &input);
    }
}

static void search(Editor *editor) {
    Output *output = &editor->output;
    Quest quest = {&editor->excluded, {.arena = output->arena}};
    uint32_t common_length = 0;
    for (size_t i = 0; i < output->wanted.count && !editor->notes.fatal; i++) {
        size_t index = output->wanted.items[i];
        cms_poll(editor->cms);
        if (is_open(output, &output->references[index]))
            search_for(editor, &quest, index, &common_length);
    }
    uint32_t common = table_find(&output->defined, NAME_BLANK);
    if (common != NO_INDEX)
        output_lengthen(output, common, common_length);
}

// A filename must not take a reference away from the loader, nor bring a weak one to life.
static void define_filenames(Editor *editor) {
    Output *output = &editor->output;
    for (size_t i = 0; i < output->filename_count; i++) {
        Title title = output->filenames[i];
        const Reference *reference = output_reference(output, title.name);
        if (!output_defines(output, title.name) &&
            table_find(&editor->excluded, title.name) == NO_INDEX &&
            (!reference || (reference->strong && !reference->in_system)))
            output_define_title(output, title);
    }
}

static void list_open(Editor *editor, bool in_system, Message message, const char *heading) {
    const Output *output = &editor->output;
    char names[NAMES_PER_MESSAGE * (sizeof(NameText) + 1)];
    size_t used = 0, count = 0;
    bool has_file = false;
    for (size_t i = 0; i < output->reference_count; i++) {
        const Reference *reference = &output->references[i];
        if (is_open(output, reference) && reference->in_system == in_system &&
            reference->name != output->name) {
            used += (size_t)snprintf(names + used, sizeof names - used, "%s%s", count ? ", " : "",
                                     name_text(reference->name).text);
            count++;
            has_file |= !in_system && table_find(&editor->excluded, reference->name) == NO_INDEX &&
                        bring_has_file(&editor->bringer, reference->name);
        }
        if (count == NAMES_PER_MESSAGE || (count && i + 1 == output->reference_count)) {
            notes_add(&editor->notes, message, "%s %s%s", heading, names,
                      has_file ? ". THE STATEMENT INCLUDE TEXT WOULD SEARCH THE LOOSE FILES" : "");
            used = count = 0;
            has_file = false;
        }
    }
}

// A call that was meant for an input would reach the output's entry point.
static void check_own_name(Editor *editor) {
    const Output *output = &editor->output;
    const Reference *reference = output_reference(output, output->name);
    if (output->displaces && reference && is_open(output, reference))
        notes_add(&editor->notes, OUTPUT_NAME_TAKEN,
                  "EXTERNAL SYMBOL %s DUPLICATES OUTPUT MODULE NAME: AN INPUT IS CALLED BY THAT "
                  "NAME. GIVE THE OUTPUT ANOTHER",
                  name_text(output->name).text);
}

static void check_public_sections(Editor *editor) {
    const ObjectModule *module = &editor->output.module;
    bool *told = arena_new(editor->output.arena, module->symbol_count * sizeof *told);
    for (size_t i = 0; i < module->relocation_count; i++) {
        const Relocation *item = &module->relocations[i];
        if (!(module->symbols[item->section].attributes & SECTION_PUBLIC) || told[item->section] ||
            item->kind == RELOCATION_Q || item->kind == RELOCATION_CXD)
            continue;
        told[item->section] = true;
        notes_add(&editor->notes, PUBLIC_CONSTANT,
                  "WARNING - PUBLIC SECTION %s HAS A RELOCATABLE ADDRESS CONSTANT AT %06X, WHICH "
                  "TSS/360 FORBIDS: SUCH CONSTANTS BELONG IN A PSECT",
                  symbol_section_text(module, item->section).text, item->address);
    }
}

// A remark that is one word, or starts with a name of the module, was meant as an entry point.
static void check_operand(Editor *editor, const Statement *end) {
    Operand word = end->subject;
    if (word.name && (output_defines(&editor->output, word.name) ||
                      !memchr(end->text + word.at, EBCDIC_BLANK, end->length - word.at)))
        notes_add(&editor->notes, NOT_OBEYED,
                  "END TAKES NO OPERAND, SO %s IS IGNORED: THE ENTRY POINT COMES FROM THE INPUTS",
                  name_text(word.name).text);
}

static void drop_stack(Editor *editor) {
    for (size_t i = 0; i < editor->stack_count; i++) {
        notes_point(&editor->notes, editor->stack[i], SIZE_MAX);
        notes_add(&editor->notes, NOT_OBEYED,
                  "THE STATEMENT IS DROPPED: IT MUST COME BEFORE THE INCLUDE OF ITS MODULE");
    }
}

bool editor_end(Editor *editor, const Statement *end) {
    Output *output = &editor->output;
    drop_stack(editor);
    notes_point(&editor->notes, end, SIZE_MAX);
    if (!output->input_count)
        return notes_add(&editor->notes, NO_FORM_1,
                         "FORM-1 INCLUDE STATEMENT NOT YET GIVEN, OR NONE FOUND ITS MODULE, SO "
                         "NOTHING IS STORED");
    search(editor);
    if (editor->notes.fatal)
        return false;
    define_filenames(editor);
    check_own_name(editor);
    check_operand(editor, end);
    check_public_sections(editor);
    list_open(editor, false, UNRESOLVED, "THE FOLLOWING EXTERNAL REFERENCES ARE UNRESOLVED:");
    list_open(editor, true, SYSLIB_RESOLVES,
              "THE FOLLOWING REFERENCES ARE RESOLVABLE FROM SYSLIB -");
    return entry_settle(output) ||
           notes_add(&editor->notes, NO_FORM_1,
                     "FORM-1 INCLUDE STATEMENT NOT YET GIVEN FOR A MODULE THAT KEEPS A SECTION, SO "
                     "NOTHING IS STORED");
}
