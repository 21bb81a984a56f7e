// Statements in the style of OS/360's job control language (BATDECC).
#pragma once

#include "cms/batch/cards.h"

enum { OPERANDS_SIZE = 1024 };

typedef struct Statement {
    Fields first;
    char operands[OPERANDS_SIZE]; // with those of its continuation cards
    size_t card, end;
    bool is_too_long;
} Statement;

Statement jcl_statement(const JobCards *cards, size_t index);

typedef struct Value {
    char text[OPERANDS_SIZE];
} Value;

// Whether the first operand is this word.
bool jcl_starts_with(const char *operands, const char *word);
// Takes the first operand, without its parentheses or apostrophes, and returns the rest.
const char *jcl_next_operand(const char *operands, Value *value);
// The value of KEYWORD=, without its parentheses or apostrophes. False if there is none.
bool jcl_keyword(const char *operands, const char *keyword, Value *value);

typedef enum Language { NO_LANGUAGE, IN_ASSEMBLER, IN_FORTRAN } Language;

// What an EXEC card can ask for.
typedef struct Procedure {
    const char *name;
    Language language;
    bool links, goes, punches;
    bool is_cataloged; // one of OS/360's own, with steps called ASM or FORT, LKED and GO
} Procedure;

// Each in turn, and then NULL.
const Procedure *jcl_procedure_at(size_t index);
// That of an EXEC card's operands, or NULL.
const Procedure *jcl_procedure(const char *operands);

static inline bool jcl_knows_procedure(const char *operands) {
    return jcl_procedure(operands) != NULL;
}
