// What the loader is told: external names, relocations and where to start.
#include "cms/asm/code/coder.h"

#include <stdlib.h>

enum { DECK_RELOCATION_LIMIT = 500 * 1000 };

bool linkage_name_fits(Coder *coder, Span name) {
    return span_length(name) <= NAME_SIZE ||
           coder_fault(coder, name.start,
                       "%s IS KNOWN TO THE LOADER, SO IT CAN HAVE AT MOST %d CHARACTERS",
                       span_text(name).text, NAME_SIZE);
}

Section *linkage_external(Coder *coder, Span name) {
    Section *section = dictionary_find(&coder->externals, name);
    if (!section) {
        section = section_new(coder, name, SYMBOL_EXTERNAL);
        dictionary_set(&coder->externals, name, section);
    }
    return section;
}

void linkage_relocate(Coder *coder, const Section *target, RelocationKind kind, uint32_t length,
                      bool negative) {
    const Section *section = coder->section;
    if (!coder->final || !section_has_contents(section) || (target && target->symbol == NO_INDEX))
        return;
    size_t count = coder->program.module.relocation_count;
    if (count == DECK_RELOCATION_LIMIT)
        diagnose(coder->assembly, SEVERITY_FATAL, coder->statement, NULL,
                 "A DECK HAS AT MOST %d RELOCATIONS", DECK_RELOCATION_LIMIT);
    if (count <= DECK_RELOCATION_LIMIT)
        module_add_relocation(&coder->program.module,
                              (Relocation){.target = target ? target->symbol : NO_INDEX,
                                           .section = section->symbol,
                                           .address = section->origin + section->location,
                                           .kind = kind,
                                           .length = (uint8_t)length,
                                           .negative = negative});
}

static int compare_relocations(const void *left, const void *right) {
    const Relocation *a = left, *b = right;
    const uint32_t keys[][2] = {{a->section, b->section},   {a->target, b->target},
                                {a->address, b->address},   {a->length, b->length},
                                {a->negative, b->negative}, {a->kind, b->kind}};
    for (size_t i = 0; i < COUNT_OF(keys); i++)
        if (keys[i][0] != keys[i][1])
            return keys[i][0] < keys[i][1] ? -1 : 1;
    return 0;
}

void linkage_sort_relocations(Coder *coder) {
    ObjectModule *module = &coder->program.module;
    if (module->relocation_count)
        qsort(module->relocations, module->relocation_count, sizeof(Relocation),
              compare_relocations);
}

bool linkage_for_each_name(Coder *coder, Span operands, NameAction *action) {
    do {
        Span name;
        if (!operand_symbol(coder, &operands, &name))
            return false;
        linkage_name_fits(coder, name);
        action(coder, name);
    } while (span_take(&operands, ','));
    return operand_ends(coder, operands);
}

static bool declare_external(Coder *coder, Span name) {
    Section *section = linkage_external(coder, name);
    if (section->pass == coder->pass)
        return true;
    section->pass = coder->pass;
    Value value = value_in(section, 0, 1);
    return label_define(coder, name, &value);
}

static bool declare_weak(Coder *coder, Span name) {
    linkage_external(coder, name)->kind = SYMBOL_WEAK;
    return declare_external(coder, name);
}

bool do_extrn(Coder *coder, Span operands) {
    return linkage_for_each_name(coder, operands, declare_external);
}

bool do_wxtrn(Coder *coder, Span operands) {
    return linkage_for_each_name(coder, operands, declare_weak);
}

// A second operand, with which a compiler signs its deck, is passed over.
static bool set_entry_point(Coder *coder, Span operands) {
    const char *start = operands.start;
    Value value;
    if (!value_take(coder, &operands, &value) ||
        !(span_at(operands, 0) == ',' || operand_ends(coder, operands)))
        return false;
    const Section *section = value_section(coder, &value);
    if (!section || section->kind == SYMBOL_COMMON || section->kind == SYMBOL_PSEUDO)
        return coder_fault(coder, start, "THE ENTRY POINT MUST BE AN ADDRESS IN A CONTROL SECTION");
    if (section_holds_text(section) && (uint32_t)value.number > section->length)
        coder_caution(coder, start, "THE ENTRY POINT LIES OUTSIDE ITS SECTION");
    uint32_t address = program_address(&coder->program, &value);
    coder->program.module.entry = (EntryPoint){true, section->symbol, address};
    coder->entry->location = address;
    coder->entry->has_location = true;
    return true;
}

bool do_end(Coder *coder, Span operands) {
    bool valid = !coder->final || span_is_empty(operands) || span_at(operands, 0) == ',' ||
                 set_entry_point(coder, operands);
    literals_finish(coder);
    return valid;
}
