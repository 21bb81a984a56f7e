// The state of a pass, and what the files of code/ ask of each other. A function that returns false
// has reported the cause, if this is the final pass and the cause is not an earlier mistake.
#pragma once

#include "cms/asm/code/program.h"
#include "cms/asm/diagnostic.h"

enum { REGISTER_COUNT = 16, DISPLACEMENT_LIMIT = 4095, LOCATION_LIMIT = 1 << 24, PUSH_LIMIT = 64 };
enum { HALFWORD = 2, WORD = 4, DOUBLEWORD = 8, DIGIT_BITS = 4, PASS_LIMIT = 100 };

// What USING has promised.
typedef struct Bases {
    uint16_t in_use; // bit 0 for register 0
    struct Base {
        const Section *section; // NULL for a number
        int64_t offset;
    } of[REGISTER_COUNT];
} Bases;

typedef struct Coder {
    Assembly *assembly;
    Arena *arena;
    Program program;

    uint32_t pass;
    bool final;
    bool looked_ahead; // this pass has needed a label before reaching its definition
    bool moved;        // this pass has changed a label
    size_t work;       // since the last poll

    const Statement *statement;
    Entry *entry;
    Value here; // what * stands for; it has no section until the statement has a location

    Section *section;       // NULL before the first
    Section *first_section; // of code
    Section *unnamed[SYMBOL_PSEUDO + 1];
    Dictionary externals, offsets; // the names in V and R constants and EXTRNs, and in Q constants
    Dictionary common_externals, common_offsets; // the same for the constants in commons
    struct Literals *literals;
    bool is_for_tss; // the source has a PSECT or an R constant
    // TSS/360 takes an absolute operand of ORG as an offset in the section.
    bool has_absolute_org, has_tss_entry, takes_absolute_org;

    Bases bases, pushed_bases[PUSH_LIMIT];
    Printing printing, pushed_printing[PUSH_LIMIT];
    size_t bases_depth, printing_depth;

    // Each keeps one mistake from being reported again and again.
    bool lost_using, lost_statement, told_registers, told_unsettled, told_short_address, told_size;
    // The first use of a label that has no value.
    const Statement *unknown_statement;
    Span unknown_name;
} Coder;

// Carries out coder->statement, given its operands. Each is named do_ and its mnemonic.
typedef bool Directive(Coder *coder, Span operands);

// passes.c

bool coder_fault(Coder *coder, const char *at, const char *format, ...) PRINTF_LIKE(3);
void coder_caution(Coder *coder, const char *at, const char *format, ...) PRINTF_LIKE(3);
// Counts text that is about to be read, and polls now and then.
void coder_work_on(Coder *coder, Span text);
// Sets coder->entry to a new one.
void coder_begin_entry(Coder *coder, const Statement *statement);

// operands.c

// Whether the operands stop at `rest`, at a blank that was probably not meant to stop them.
bool operand_is_cut_short(const Statement *statement, Span rest);
// Reports that `wanted` should stand at the start of `rest`.
bool operand_expected(Coder *coder, Span rest, const char *wanted);
bool operand_comma(Coder *coder, Span *rest);
bool operand_closing(Coder *coder, Span *rest);
bool operand_ends(Coder *coder, Span rest);
bool operand_symbol(Coder *coder, Span *rest, Span *symbol);
// An absolute expression. `what` starts the message if it is out of range.
bool operand_number(Coder *coder, Span *rest, const char *what, int32_t lowest, int32_t highest,
                    int32_t *number);
bool operand_register(Coder *coder, Span *rest, int32_t *number);

// expression.c

bool value_take(Coder *coder, Span *rest, Value *value);
Value value_in(const Section *section, uint32_t offset, uint32_t length);
// NULL unless the value is a place in one section.
Section *value_section(const Coder *coder, const Value *value);

// labels.c

// Defines a name, which may be empty; with no `value`, as one whose uses fail in silence. NULL if
// it is empty or cannot be defined.
Label *label_define(Coder *coder, Span name, const Value *value);
// Lets the uses of a name that could not be defined fail in silence.
void label_excuse(Coder *coder, Span name);
// The statement's own name, at the location counter.
void label_here(Coder *coder, uint32_t length);
// NULL unless it has a value.
Label *label_use(Coder *coder, Span name);
// After the final pass: reports a label that lacks a value though nothing else is wrong.
void labels_check(Coder *coder);

// sections.c

Directive do_start, do_csect, do_psect, do_dsect, do_com;
Section *section_new(Coder *coder, Span name, SymbolKind kind);
// Opens the section that the statement names, without making it the current one. NULL on failure.
Section *section_open(Coder *coder, SymbolKind kind, bool dummy);
// The current one, which is private code if no other has been begun.
Section *section_current(Coder *coder);
bool section_holds_text(const Section *section);
// A common's contents are for LNK alone. They are not listed, and change none of OS/360's cards.
bool section_has_contents(const Section *section);
// Before the final pass: gives the sections their origins, and their symbols in the module.
void sections_place(Coder *coder);

// traits.c

// Gives the current section the attributes that its statement names.
void traits_take(Coder *coder, Span operands);

// entries.c

Directive do_entry;

// location.c

Directive do_org, do_cnop;
// Aligns the location counter, with zeros if `filled`.
void location_align(Coder *coder, uint32_t boundary, bool filled);
// The same where a statement begins: it also sets what * and the listing show.
void location_begin(Coder *coder, uint32_t boundary, bool filled, uint32_t length);
// Whether there is room for so many bytes, which both of the next need.
bool location_has_room(Coder *coder, uint64_t size, bool filled);
void location_skip(Coder *coder, uint32_t size);
void location_fill(Coder *coder, const uint8_t *bytes, uint32_t size);

// linkage.c

typedef bool NameAction(Coder *coder, Span name);

Directive do_extrn, do_wxtrn, do_end;
bool linkage_name_fits(Coder *coder, Span name);
bool linkage_for_each_name(Coder *coder, Span operands, NameAction *action);
Section *linkage_external(Coder *coder, Span name);
// Asks the loader to relocate the constant that is about to be put at the location counter.
void linkage_relocate(Coder *coder, const Section *target, RelocationKind kind, uint32_t length,
                      bool negative);
// By section and target, which lets them share the identifiers on their cards.
void linkage_sort_relocations(Coder *coder);

// bases.c

Directive do_using, do_drop;
// The base and displacement of an address that was written as `text`, with a `base` or NO_BASE.
enum { NO_BASE = -1 };
bool bases_resolve(Coder *coder, const Value *address, Span text, int32_t base, uint16_t *halfword);

// instruction.c, storage.c, controls.c

Directive do_instruction;
Directive do_dc, do_ds, do_dxd, do_cxd, do_ccw;
Directive do_equ, do_print, do_title, do_space, do_eject, do_push, do_pop, do_punch, do_repro;

// literals.c

Directive do_ltorg;
void literals_begin_pass(Coder *coder);
// Notes the literals among an instruction's operands.
void literals_collect(Coder *coder, Span operands);
bool literals_take(Coder *coder, Span *rest, Value *value);
// Puts those that are left at the end of the first section.
void literals_finish(Coder *coder);

// testran.c

typedef enum TestranKind {
    TESTRAN_SECTION = 0x10,
    TESTRAN_DUMMY = 0x20,
    TESTRAN_COMMON = 0x30,
    TESTRAN_INSTRUCTION = 0x40,
    TESTRAN_CCW = 0x50,
} TestranKind;

// Describes the statement's name, at the location counter, if SYM cards are wanted.
void testran_note(Coder *coder, TestranKind kind);
// The same for bytes that alignment is about to skip.
void testran_note_gap(Coder *coder, uint32_t length);
