// Of two sections with one name the first is kept. A common, though, is as long as anyone wants it,
// and a named one that is still empty takes the contents of the first that has any.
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
    if (is_common(rejected)) {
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
        warn(join, REJECTED_LONGER, rejected, "REJECTED CSECT", rest.text);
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
    compare_attributes(join, &output->module.symbols[index], &symbol);
    compare_lengths(join, index, &symbol);
    if (output->origins[index].module == output->name && join->is_named && !is_common(&symbol))
        warn(join, OLD_COPY_KEPT, &symbol, "CONTROL SECTION",
             "REJECTED FOR THE COPY IN THE EARLIER OUTPUT. TO REPLACE THAT, INCLUDE THIS FIRST");
    return NO_INDEX;
}

void join_sections(const Join *join) {
    const Unit *unit = join->unit;
    for (uint32_t i = 0; i < unit->module.symbol_count; i++) {
        const Part *part = &unit->parts[i];
        if (!symbol_is_section(&unit->module.symbols[i]) || part->host != i || part->deleted)
            continue;
        uint32_t place = admit(join, i);
        for (uint32_t piece = i; piece != NO_INDEX; piece = unit->parts[piece].next)
            join->places[piece] = place;
    }
}
