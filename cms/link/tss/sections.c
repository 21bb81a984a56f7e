// Of two sections with one name the first is kept. A common, though, is as long as anyone wants it,
// and a named one that is still empty takes the contents of the first that has any. A section of
// an earlier output of the same name gives way to one that form 1 brings.
#include "cms/link/tss/bring.h"
#include "cms/link/tss/join.h"

static bool is_common(const Symbol *symbol) {
    return symbol->attributes & SECTION_COMMON;
}

static void warn(const Join *join, Message message, const Symbol *section, const char *kind,
                 const char *rest) {
    notes_add(join->notes, message, "WARNING - %s %s OF MODULE %s %s", kind,
              symbol_name_text(section->name).text, name_text(join->unit->name).text, rest);
}

static void compare_attributes(const Join *join, const Symbol *kept, const Symbol *rejected) {
    if (is_common(kept) != is_common(rejected))
        warn(join, COMMON_CONFLICT, rejected, "CONTROL SECTION",
             "REJECTED. COMMON ATTRIBUTE CONFLICT: ONLY ONE OF THE TWO IS COMMON");
    if (kept->attributes & ~rejected->attributes & (SECTION_READ_ONLY | SECTION_PRIVILEGED))
        warn(join, PROTECTION_RISK, rejected, "CONTROL SECTION",
             "REJECTED. STORAGE PROTECTION ERROR POSSIBLE: THE ONE THAT IS KEPT IS READ-ONLY OR "
             "PRIVILEGED");
    if (rejected->attributes & ~kept->attributes & SECTION_PRIVILEGED)
        warn(join, PRIVILEGE_LOST, rejected, "PRIVILEGED CSECT", "REJECTED BY NONPRIVILEGED CSECT");
}

static void compare_lengths(const Join *join, uint32_t index, const Symbol *rejected) {
    uint32_t length = join->output->module.symbols[index].length;
    if (rejected->length <= length)
        return;
    Error rest;
    bool grows = is_common(rejected);
    if (grows) {
        output_lengthen(join->output, index, rejected->length);
        error_set(&rest, "EXCEEDS LENGTH OF PREVIOUS CSECT, WHICH GROWS FROM %u BYTES TO %u",
                  length, rejected->length);
    } else {
        error_set(&rest,
                  "EXCEEDS LENGTH OF PREVIOUS CSECT. STORAGE PROTECT ERROR POSSIBLE: IT HAS %u "
                  "BYTES, AND THE ONE THAT IS KEPT HAS %u",
                  rejected->length, length);
    }
    if (rejected->name != NAME_BLANK)
        warn(join, REJECTED_LONGER, rejected, grows ? "COMMON" : "REJECTED CSECT", rest.text);
}

static bool has_text(const Unit *unit, uint32_t section) {
    for (; section != NO_INDEX; section = unit->parts[section].next)
        if (unit->parts[section].size)
            return true;
    return false;
}

// As under LOAD, where FORTRAN's BLOCK DATA may come after the routines that use it.
static bool fills_common(const Join *join, uint32_t index, uint32_t section) {
    Output *output = join->output;
    const Symbol *kept = &output->module.symbols[index],
                 *next = &join->unit->module.symbols[section];
    if (!is_common(kept) || kept->name == NAME_BLANK || output->origins[index].has_contents ||
        !has_text(join->unit, section))
        return false;
    if (!is_common(next))
        warn(join, COMMON_CONFLICT, next, "CONTROL SECTION",
             "BECOMES THE CONTENTS OF THE COMMON OF THAT NAME. COMMON ATTRIBUTE CONFLICT");
    output_lengthen(output, index, next->length);
    return true;
}

static bool is_earlier_output(const Output *output, const Unit *unit) {
    return unit->name == output->name && bring_is_product(unit->deck);
}

// Whether the section that is kept is the earlier output's, and this one has contents for it.
static bool is_newer(const Join *join, uint32_t index, uint32_t section) {
    const Symbol *symbol = &join->unit->module.symbols[section];
    return join->is_named && output_is_earlier(join->output, index) && symbol->name != NAME_BLANK &&
           (!is_common(symbol) || has_text(join->unit, section));
}

// Other routines may need all of a common's length.
static bool can_replace(const Join *join, const Symbol *kept, const Symbol *next) {
    return !join->output->replaces && !is_earlier_output(join->output, join->unit) &&
           (!is_common(kept) || next->length >= kept->length);
}

void join_drop_replaced(const Output *output, Unit *unit) {
    if (!output->replaces || !is_earlier_output(output, unit))
        return;
    for (size_t i = 0; i < unit->module.symbol_count; i++)
        if (symbol_is_section(&unit->module.symbols[i]) && unit->parts[i].host == i &&
            table_find(&output->replaced, unit->module.symbols[i].name) != NO_INDEX)
            unit->parts[i].deleted = true;
}

static uint32_t admit(const Join *join, uint32_t section) {
    Output *output = join->output;
    Symbol symbol = join->unit->module.symbols[section];
    uint32_t index =
        symbol.kind == SYMBOL_PRIVATE ? NO_INDEX : table_find(&output->defined, symbol.name);
    if (index == NO_INDEX) {
        symbol.version = symbol.version ? symbol.version : output->now;
        index = output_define(output, symbol);
        output->origins[index].module = bring_is_product(join->unit->deck) ? join->unit->name : 0;
        return index;
    }
    if (!symbol_is_section(&output->module.symbols[index])) {
        notes_add(join->notes, SECTION_IS_ENTRY,
                  "CONTROL SECTION %s OF MODULE %s DUPLICATES PREVIOUSLY NAMED ENTRY POINT, AND IS "
                  "LEFT OUT",
                  name_text(symbol.name).text, name_text(join->unit->name).text);
        return NO_INDEX;
    }
    if (fills_common(join, index, section))
        return index;
    bool newer = is_newer(join, index, section);
    if (newer && can_replace(join, &output->module.symbols[index], &symbol)) {
        table_add(&output->replaced, symbol.name, 0);
        return NO_INDEX;
    }
    compare_attributes(join, &output->module.symbols[index], &symbol);
    compare_lengths(join, index, &symbol);
    if (newer)
        warn(join, OLD_COPY_KEPT, &symbol, "CONTROL SECTION",
             is_earlier_output(output, join->unit)
                 ? "IS STILL THE COPY IN THE EARLIER OUTPUT, WHICH IS INCLUDED TWICE"
                 : "REJECTED FOR THE COPY IN THE EARLIER OUTPUT. TO REPLACE THAT, INCLUDE THIS "
                   "FIRST");
    return NO_INDEX;
}

void join_sections(const Join *join) {
    const Unit *unit = join->unit;
    join->output->has_earlier |= is_earlier_output(join->output, unit);
    for (uint32_t i = 0; i < unit->module.symbol_count; i++) {
        const Part *part = &unit->parts[i];
        if (!symbol_is_section(&unit->module.symbols[i]) || part->host != i || part->deleted)
            continue;
        uint32_t place = admit(join, i);
        for (uint32_t piece = i; piece != NO_INDEX; piece = unit->parts[piece].next)
            join->places[piece] = place;
    }
}
