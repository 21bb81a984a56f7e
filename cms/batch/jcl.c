#include "cms/batch/jcl.h"

#include <stdio.h>
#include <string.h>

static const Procedure procedures[] = {
    {"ASEMLINK", .language = IN_ASSEMBLER},
    {"ASSEMBLE", .language = IN_ASSEMBLER},
    {"FORTRAN", .language = IN_FORTRAN},
    {"LARGFORT", .language = IN_FORTRAN},
    {"LINKEDIT", .links = true},
    {"LINKOBJ", .links = true},
    {"LINKSRC", .links = true},
    {"DISKEXEC", .goes = true},
    {"EXECUTE", .goes = true},
    {"PUNCH", .punches = true},
    {"TPPCHOBJ", .punches = true},
    {"ASMFC", IN_ASSEMBLER, .is_cataloged = true},
    {"ASMFCG", IN_ASSEMBLER, .links = true, .goes = true, .is_cataloged = true},
    {"ASMFCL", IN_ASSEMBLER, .links = true, .is_cataloged = true},
    {"ASMFCLG", IN_ASSEMBLER, .links = true, .goes = true, .is_cataloged = true},
    {"FORTGC", IN_FORTRAN, .is_cataloged = true},
    {"FORTGCL", IN_FORTRAN, .links = true, .is_cataloged = true},
    {"FORTGCLG", IN_FORTRAN, .links = true, .goes = true, .is_cataloged = true},
    {"FORTGLG", .links = true, .goes = true, .is_cataloged = true},
};

Statement jcl_statement(const JobCards *cards, size_t index) {
    Statement statement = {cards_fields(cards->deck->cards[index], false), .card = index};
    size_t size =
        (size_t)snprintf(statement.operands, OPERANDS_SIZE, "%s", statement.first.operands);
    for (statement.end = index + 1; cards_role(cards, statement.end) == ROLE_CONTINUATION;
         statement.end++) {
        Fields more = cards_fields(cards->deck->cards[statement.end], true);
        statement.is_too_long |= size + strlen(more.operands) >= OPERANDS_SIZE;
        if (!statement.is_too_long)
            size += (size_t)snprintf(statement.operands + size, OPERANDS_SIZE - size, "%s",
                                     more.operands);
    }
    return statement;
}

bool jcl_starts_with(const char *operands, const char *word) {
    size_t length = strlen(word);
    return strncmp(operands, word, length) == 0 && (!operands[length] || operands[length] == ',');
}

static size_t operand_length(const char *text) {
    size_t length = 0;
    int depth = 0;
    for (bool quoted = false; text[length] && (quoted || depth > 0 || text[length] != ',');
         length++) {
        quoted ^= text[length] == '\'';
        if (!quoted)
            depth += (text[length] == '(') - (text[length] == ')');
    }
    return length;
}

// Within apostrophes, two stand for one.
static void unwrap(const char *text, size_t length, Value *value) {
    if (length >= 2 && text[0] == '(' && text[length - 1] == ')') {
        text++;
        length -= 2;
    }
    size_t size = 0;
    bool quoted = false;
    for (size_t i = 0; i < length; i++) {
        bool is_doubled = quoted && text[i] == '\'' && i + 1 < length && text[i + 1] == '\'';
        if (text[i] != '\'' || is_doubled)
            value->text[size++] = text[i];
        else
            quoted = !quoted;
        i += is_doubled;
    }
    value->text[size] = 0;
}

const char *jcl_next_operand(const char *operands, Value *value) {
    size_t length = operand_length(operands);
    unwrap(operands, length, value);
    return operands + length + (operands[length] == ',');
}

bool jcl_keyword(const char *operands, const char *keyword, Value *value) {
    size_t start = strlen(keyword) + 1;
    value->text[0] = 0;
    for (const char *next = operands; *next;) {
        size_t length = operand_length(next);
        if (strncmp(next, keyword, start - 1) == 0 && next[start - 1] == '=') {
            unwrap(next + start, length - start, value);
            return true;
        }
        next += length + (next[length] == ',');
    }
    return false;
}

const Procedure *jcl_procedure_at(size_t index) {
    return index < COUNT_OF(procedures) ? &procedures[index] : NULL;
}

const Procedure *jcl_procedure(const char *operands) {
    Value name;
    if (jcl_keyword(operands, "PROC", &name) || jcl_keyword(operands, "PGM", &name))
        operands = name.text;
    for (size_t i = 0; i < COUNT_OF(procedures); i++)
        if (jcl_starts_with(operands, procedures[i].name))
            return &procedures[i];
    return NULL;
}
