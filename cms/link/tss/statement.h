// The linkage editor's statements (SCAN, and the first part of each statement's processor).
//
//   INCLUDE lib(name,...)     INCLUDE lib     INCLUDE lib-(ref,...)
//   RENAME old[(new)],...     COMBINE cs1,cs2,...     TRAITS cs[(attribute,...)]     END     QUIT
//
// Blanks may surround a delimiter, and a remark may follow the operands.
#pragma once

#include "cms/fs/file.h"

enum { STATEMENT_LIMIT = 256 };

typedef enum Verb {
    VERB_NONE, // a comment or an empty line
    VERB_UNKNOWN,
    VERB_INCLUDE,
    VERB_RENAME,
    VERB_COMBINE,
    VERB_TRAITS,
    VERB_END,
    VERB_QUIT,
} Verb;

// `at` is an offset in the statement's text.
typedef struct Operand {
    Name name;
    Name new_name; // of RENAME; 0 deletes
    size_t at;
} Operand;

typedef struct SyntaxFault {
    unsigned message; // 0 if there is none
    size_t at;
    const char *cause;
} SyntaxFault;

typedef struct Statement {
    const uint8_t *text; // its lines, joined
    size_t length;
    Record *lines; // as they were given
    size_t line_count;
    uint64_t number; // of its first line, by LINCR
    uint32_t record; // of its first line in a file, or 0

    Verb verb;
    Operand subject; // INCLUDE's library, the section of TRAITS, or the first word after END
    bool searches;   // an INCLUDE of form 2 or 3, whose operands are the exclusions
    Operand *operands;
    size_t operand_count;
    uint8_t attributes;
    bool has_remark;
    SyntaxFault fault;
} Statement;

// Sets the fields from `verb` on.
void statement_parse(Statement *statement, Arena *arena);

// These wait for the next INCLUDE of form 1.
static inline bool statement_is_stacked(const Statement *statement) {
    return statement->verb == VERB_RENAME || statement->verb == VERB_COMBINE ||
           statement->verb == VERB_TRAITS;
}
