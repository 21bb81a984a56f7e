// The attributes after CSECT, PSECT and COM. To Assembler F all that follows CSECT or COM is a
// remark, so the macro stage leaves it as it is, and what only starts like attributes stays one.
#include "cms/asm/code/traits.h"

#include "cms/asm/code/coder.h"

#include <strings.h>

// 0 if the word names none. PSECT is a statement, and no operand.
static uint8_t attribute_named(Span word) {
    for (size_t i = 0; i < COUNT_OF(attribute_names); i++) {
        const char *known = attribute_names[i].word;
        if (span_length(word) == strlen(known) && !strncasecmp(word.start, known, strlen(known)))
            return (uint8_t)(attribute_names[i].attribute & ~(unsigned)SECTION_PSECT);
    }
    return 0;
}

void traits_take(Coder *coder, Span operands) {
    Span rest = {operands.start, coder->statement->text.end}, word, unknown = {0};
    uint8_t attributes = 0;
    size_t count = 0;
    while (span_take(&rest, ' '))
        continue;
    if (coder->is_for_tss && span_at(rest, 0) == '&')
        coder_caution(coder, rest.start,
                      "THIS IS A REMARK, UNLESS THE OPERATION IS A VARIABLE SYMBOL TOO");
    do {
        word = span_take_symbol(&rest);
        attributes |= attribute_named(word);
        if (!attribute_named(word))
            unknown = word;
        count++;
    } while (!span_is_empty(word) && span_take(&rest, ','));
    if (!attributes || !(span_is_empty(rest) || span_take(&rest, ' ')))
        return;
    bool starts_sentence = count == 1 && !span_is_empty(rest) && *rest.start != ' ';
    if (unknown.start && coder->is_for_tss)
        coder_caution(
            coder, unknown.start,
            "AN ATTRIBUTE SHOULD STAND HERE: READONLY, PUBLIC, PRVLGD, VARIABLE OR SYSTEM");
    if (unknown.start || starts_sentence)
        coder->section->doubtful_attributes |= attributes;
    else
        coder->section->attributes |= attributes;
}
