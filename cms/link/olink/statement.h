// The syntax of a statement, which is that of System/3's control language:
//
//     // VERB KEYWORD-value,KEYWORD-'value,value'  a comment
//
// The slashes may be left out, = may stand for the hyphen, and a list may be in parentheses or in
// nothing. A statement that ends with a comma goes on in the next line.
#pragma once

#include "cms/link/olink/link.h"

typedef enum Verb {
    VERB_PHASE,
    VERB_OPTIONS,
    VERB_INCLUDE,
    VERB_CATEGORY,
    VERB_GROUP,
    VERB_EQUATE,
    VERB_END,
    VERB_PASSED_OVER, // what surrounded the statements in a job, such as // LOAD $OLINK
    VERB_UNKNOWN,
    VERB_COMMENT,
    VERB_NONE, // no statement, so a card of a deck
} Verb;

typedef struct Parameter {
    Word keyword; // of no length, if the values came without one
    Word *values;
    size_t count;
} Parameter;

typedef struct Statement {
    Verb verb;
    Word word;
    Parameter *parameters;
    size_t count;
} Statement;

typedef struct InputLines {
    const InputLine *items;
    size_t count, next;
} InputLines;

Verb olink_verb_of(const InputLine *line);

// Takes a statement's lines, and lists them. False after a fault, which has been told.
bool olink_read_statement(Olink *link, InputLines *lines, Statement *statement);

// A word's character in Latin-1 capitals, or 0 beyond its end.
char word_character(Word word, size_t position);

// verbs.c
void olink_obey(Olink *link, const Statement *statement);
// Whether any verb has this keyword.
bool olink_is_keyword(Name name);
