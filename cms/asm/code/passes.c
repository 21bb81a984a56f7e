#include "cms/asm/code/coder.h"

enum { CARDS_BETWEEN_POLLS = 1024 };

typedef enum Naming { MAY_BE_NAMED, MUST_BE_NAMED, NEVER_NAMED, NAMES_THE_DECK } Naming;

static const struct {
    Directive *perform;
    Naming naming;
} directives[OPERATION_KINDS] = {
    [OP_INSTRUCTION] = {do_instruction, MAY_BE_NAMED},
    [OP_CCW] = {do_ccw, MAY_BE_NAMED},
    [OP_CNOP] = {do_cnop, MAY_BE_NAMED},
    [OP_COM] = {do_com, MAY_BE_NAMED},
    [OP_CSECT] = {do_csect, MAY_BE_NAMED},
    [OP_CXD] = {do_cxd, MAY_BE_NAMED},
    [OP_DC] = {do_dc, MAY_BE_NAMED},
    [OP_DROP] = {do_drop, NEVER_NAMED},
    [OP_DS] = {do_ds, MAY_BE_NAMED},
    [OP_DSECT] = {do_dsect, MAY_BE_NAMED},
    [OP_DXD] = {do_dxd, MUST_BE_NAMED},
    [OP_EJECT] = {do_eject, NEVER_NAMED},
    [OP_END] = {do_end, NEVER_NAMED},
    [OP_ENTRY] = {do_entry, NEVER_NAMED},
    [OP_EQU] = {do_equ, MUST_BE_NAMED},
    [OP_EXTRN] = {do_extrn, NEVER_NAMED},
    [OP_LTORG] = {do_ltorg, MAY_BE_NAMED},
    [OP_ORG] = {do_org, MAY_BE_NAMED},
    [OP_POP] = {do_pop, NEVER_NAMED},
    [OP_PRINT] = {do_print, NEVER_NAMED},
    [OP_PSECT] = {do_psect, MUST_BE_NAMED},
    [OP_PUNCH] = {do_punch, NEVER_NAMED},
    [OP_PUSH] = {do_push, NEVER_NAMED},
    [OP_REPRO] = {do_repro, NEVER_NAMED},
    [OP_SPACE] = {do_space, NEVER_NAMED},
    [OP_START] = {do_start, MAY_BE_NAMED},
    [OP_TITLE] = {do_title, NAMES_THE_DECK},
    [OP_USING] = {do_using, NEVER_NAMED},
    [OP_WXTRN] = {do_wxtrn, NEVER_NAMED},
};

bool coder_fault(Coder *coder, const char *at, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (coder->final)
        diagnose_subject(coder->assembly, SEVERITY_ERROR, (Subject){coder->statement, .at = at},
                         format, arguments);
    va_end(arguments);
    return false;
}

void coder_caution(Coder *coder, const char *at, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    if (coder->final)
        diagnose_subject(coder->assembly, SEVERITY_WARNING, (Subject){coder->statement, .at = at},
                         format, arguments);
    va_end(arguments);
}

void coder_work_on(Coder *coder, Span text) {
    coder->work += 1 + span_length(text) / CARD_SIZE;
    if (coder->work >= CARDS_BETWEEN_POLLS) {
        coder->work = 0;
        assembly_poll(coder->assembly);
    }
}

// Unless the entries are to be listed, one is used again and again.
void coder_begin_entry(Coder *coder, const Statement *statement) {
    Program *program = &coder->program;
    if (coder->final && coder->assembly->host->list) {
        program->entries = arena_grow(coder->arena, program->entries, program->entry_count + 1,
                                      sizeof *program->entries);
        coder->entry = &program->entries[program->entry_count++];
    }
    *coder->entry = (Entry){.statement = statement, .printing = coder->printing};
}

// A name that should not be there is still defined, in case it is used.
static void perform(Coder *coder, const Statement *statement) {
    const Operation *operation = statement->operation;
    Naming naming = directives[operation->kind].naming;
    bool named = !span_is_empty(statement->name);
    if (naming == MUST_BE_NAMED && !named) {
        coder_fault(coder, statement->text.start, "%s NEEDS A NAME, STARTING IN THE FIRST COLUMN",
                    operation->mnemonic);
        return;
    }
    if (naming == NEVER_NAMED && named) {
        coder_caution(coder, statement->name.start, "%s TAKES NO NAME", operation->mnemonic);
        if (span_is_symbol(statement->name) && operation->kind != OP_END)
            label_here(coder, 1);
    }
    directives[operation->kind].perform(coder, statement->operands);
}

static void pass_over(Coder *coder, const Statement *statement) {
    coder->statement = statement;
    coder->here.count = 0;
    coder_work_on(coder, statement->text);
    coder_begin_entry(coder, statement);
    if (statement->kind == STATEMENT_PLAIN) {
        perform(coder, statement);
    } else if (statement->kind == STATEMENT_FAULTY) {
        coder->lost_statement = true;
        label_excuse(coder, statement->name);
    }
}

static void run_pass(Coder *coder) {
    coder->pass++;
    coder->looked_ahead = coder->moved = coder->lost_statement = false;
    coder->section = coder->first_section = NULL;
    coder->printing = (Printing){0};
    coder->bases_depth = coder->printing_depth = 0;
    literals_begin_pass(coder);
    for (size_t i = 0; i < coder->assembly->statement_count; i++)
        pass_over(coder, coder->assembly->statements[i]);
}

static void settle(Coder *coder) {
    do
        run_pass(coder);
    while (coder->looked_ahead && coder->moved && coder->pass < PASS_LIMIT);
}

// It takes a pass, in which ENTRY sees the labels that follow it.
static bool uses_tss(Coder *coder) {
    run_pass(coder);
    for (size_t i = 0; i < coder->program.section_count; i++)
        if (coder->program.sections[i]->attributes)
            return true;
    return coder->is_for_tss || coder->has_tss_entry;
}

Program program_assemble(Assembly *assembly) {
    Arena *arena = assembly->arena;
    Coder *coder = arena_new(arena, sizeof *coder);
    coder->assembly = assembly;
    coder->arena = coder->program.module.arena = arena;
    coder->program.labels = coder->externals = coder->offsets = dictionary_new(arena);
    coder->common_externals = coder->common_offsets = dictionary_new(arena);
    coder->program.deck_name = NAME_BLANK;
    coder->entry = arena_new(arena, sizeof *coder->entry);
    settle(coder);
    if (coder->has_absolute_org && uses_tss(coder)) {
        coder->takes_absolute_org = true;
        settle(coder);
    }
    coder->final = true;
    sections_place(coder);
    run_pass(coder);
    labels_check(coder);
    linkage_sort_relocations(coder);
    return coder->program;
}
