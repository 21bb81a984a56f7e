// The location counter, and the text that is put at it.
#include "cms/asm/code/coder.h"

static const uint8_t zeros[DOUBLEWORD];

// ORG lets a program have more text than addresses, so that has a limit too.
bool location_has_room(Coder *coder, uint64_t size, bool filled) {
    if (section_current(coder)->location + size < LOCATION_LIMIT &&
        (!filled || coder->program.module.byte_count + size < LOCATION_LIMIT))
        return true;
    if (coder->final && !coder->told_size) {
        diagnose(coder->assembly, SEVERITY_FATAL, coder->statement, NULL,
                 "THE PROGRAM GOES BEYOND 16M HERE");
        coder->told_size = coder->told_unsettled = true;
    }
    return false;
}

static void move_to(Section *section, uint32_t location) {
    section->location = location;
    if (location > section->length)
        section->length = location;
}

void location_skip(Coder *coder, uint32_t size) {
    move_to(coder->section, coder->section->location + size);
}

void location_fill(Coder *coder, const uint8_t *bytes, uint32_t size) {
    const Section *section = coder->section;
    if (coder->final && size && section_has_contents(section)) {
        Text text = {section->symbol, section->origin + section->location, .length = size};
        module_extend_text(&coder->program.module, text, bytes);
        coder->entry->length += section_holds_text(section) ? size : 0;
    }
    location_skip(coder, size);
}

void location_align(Coder *coder, uint32_t boundary, bool filled) {
    uint32_t location = section_current(coder)->location;
    uint32_t gap = align_up(location, boundary) - location;
    testran_note_gap(coder, gap);
    if (filled)
        location_fill(coder, zeros, gap);
    else
        location_skip(coder, gap);
}

void location_begin(Coder *coder, uint32_t boundary, bool filled, uint32_t length) {
    location_align(coder, boundary, filled);
    const Section *section = coder->section;
    coder->here = value_in(section, section->location, length);
    Entry *entry = coder->entry;
    entry->padding = entry->length;
    entry->length = 0;
    entry->offset = coder->program.module.byte_count;
    entry->location = section->origin + section->location;
    entry->has_location = true;
}

static bool refuse_number(Coder *coder, const char *at, int32_t number) {
    Span name = coder->section->name;
    return coder_fault(
        coder, at,
        "ORG NEEDS AN ADDRESS IN THE SECTION THAT IT IS IN; FOR AN OFFSET, %sWRITE ORG %s%+d",
        span_is_empty(name) ? "NAME THE SECTION AND " : "",
        span_is_empty(name) ? "name" : span_text(name).text, number);
}

bool do_org(Coder *coder, Span operands) {
    Section *section = section_current(coder);
    label_here(coder, 1);
    Value target = value_in(section, section->length, 1);
    const char *start = operands.start;
    if (!span_is_absent(operands) &&
        !(value_take(coder, &operands, &target) && operand_ends(coder, operands)))
        return false;
    coder->has_absolute_org |= !target.count;
    if (!target.count && !coder->takes_absolute_org)
        return refuse_number(coder, start, target.number);
    if (target.count && value_section(coder, &target) != section)
        return coder_fault(coder, start, "ORG NEEDS AN ADDRESS IN THE SECTION THAT IT IS IN");
    if (target.number < 0 || target.number >= LOCATION_LIMIT)
        return coder_fault(coder, start, "THIS IS %s",
                           target.number < 0 ? "BEFORE THE START OF THE SECTION" : "BEYOND 16M");
    move_to(section, (uint32_t)target.number);
    location_begin(coder, 1, false, 1);
    return true;
}

bool do_cnop(Coder *coder, Span operands) {
    static const uint8_t no_operation[HALFWORD] = {0x07, 0x00};
    location_begin(coder, HALFWORD, true, 1);
    label_here(coder, 1);
    const char *start = operands.start;
    int32_t byte = 0, boundary = 0;
    if (!operand_number(coder, &operands, "THE BYTE", 0, DOUBLEWORD - HALFWORD, &byte) ||
        !operand_comma(coder, &operands) ||
        !operand_number(coder, &operands, "THE BOUNDARY", WORD, DOUBLEWORD, &boundary) ||
        !operand_ends(coder, operands))
        return false;
    if (byte % HALFWORD || boundary % WORD || byte >= boundary)
        return coder_fault(coder, start, "CNOP TAKES 0,4 OR 2,4 OR 0,8 OR 2,8 OR 4,8 OR 6,8");
    if (!location_has_room(coder, DOUBLEWORD, true))
        return false;
    while (coder->section->location % (uint32_t)boundary != (uint32_t)byte)
        location_fill(coder, no_operation, sizeof no_operation);
    return true;
}
