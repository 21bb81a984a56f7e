#include "cms/link/tss/statement.h"

#include "cms/link/tss/notes.h"
#include "cms/object/module.h"
#include "cpu360/ebcdic.h"

// After the first fault, nothing more is taken.
typedef struct Parser {
    Statement *statement;
    Arena *arena;
    size_t at;
} Parser;

static void fail(const Parser *parser, Message message, size_t at, const char *cause) {
    if (!parser->statement->fault.message)
        parser->statement->fault = (SyntaxFault){message, at, cause};
}

static char character_at(const Parser *parser, size_t at) {
    const Statement *statement = parser->statement;
    return (char)(at < statement->length ? ebcdic_to_latin1[statement->text[at]] : ' ');
}

static bool is_delimiter(char character) {
    return character && strchr("()-, ", character);
}

static size_t past_blanks(const Parser *parser, size_t at) {
    while (at < parser->statement->length && character_at(parser, at) == ' ')
        at++;
    return at;
}

static size_t past_word(const Parser *parser, size_t at) {
    while (!is_delimiter(character_at(parser, at)))
        at++;
    return at;
}

static bool take_if(Parser *parser, char delimiter) {
    size_t at = past_blanks(parser, parser->at);
    if (parser->statement->fault.message || character_at(parser, at) != delimiter)
        return false;
    parser->at = at + 1;
    return true;
}

static void expect(Parser *parser, char delimiter, const char *cause) {
    if (!take_if(parser, delimiter))
        fail(parser, BAD_DELIMITER, past_blanks(parser, parser->at), cause);
}

static Operand take_name(Parser *parser) {
    size_t at = past_blanks(parser, parser->at), length = past_word(parser, at) - at;
    const uint8_t *text = parser->statement->text + at;
    if (!length)
        fail(parser, BAD_DELIMITER, at, "A NAME IS MISSING");
    if (length > NAME_SIZE)
        fail(parser, BAD_NAME, at, "A NAME HAS AT MOST 8 CHARACTERS");
    if (ebcdic_graphic_span(text, length) < length)
        fail(parser, BAD_NAME, at, "IT HOLDS A CONTROL CHARACTER");
    parser->at = at + length;
    return (Operand){name_from_bytes(text, length), .at = at};
}

// Where a delimiter stands in place of a name, the section with no name is meant.
static Operand take_name_or_none(Parser *parser, char delimiter) {
    size_t at = past_blanks(parser, parser->at);
    return character_at(parser, at) == delimiter ? (Operand){NAME_BLANK, .at = at}
                                                 : take_name(parser);
}

static void add_operand(const Parser *parser, Operand operand) {
    Statement *statement = parser->statement;
    statement->operands = arena_grow(parser->arena, statement->operands,
                                     statement->operand_count + 1, sizeof operand);
    statement->operands[statement->operand_count++] = operand;
}

static void names(Parser *parser) {
    do
        add_operand(parser, take_name(parser));
    while (take_if(parser, ','));
}

static void names_in_parentheses(Parser *parser) {
    names(parser);
    expect(parser, ')', "A COMMA OR A RIGHT PARENTHESIS MUST FOLLOW A NAME");
}

static void include(Parser *parser) {
    Statement *statement = parser->statement;
    statement->subject = take_name(parser);
    statement->searches = !take_if(parser, '(');
    if (statement->searches && !take_if(parser, '-'))
        return;
    if (statement->searches)
        expect(parser, '(', "THE NAMES TO LEAVE OPEN MUST FOLLOW IN PARENTHESES");
    names_in_parentheses(parser);
}

static void renames(Parser *parser) {
    do {
        Operand operand = take_name_or_none(parser, '(');
        if (take_if(parser, '(')) {
            operand.new_name = take_name_or_none(parser, ')').name;
            expect(parser, ')', "A RIGHT PARENTHESIS MUST FOLLOW THE NEW NAME");
        }
        add_operand(parser, operand);
    } while (take_if(parser, ','));
}

static void combine(Parser *parser) {
    add_operand(parser, take_name(parser));
    expect(parser, ',', "A COMMA AND ANOTHER SECTION MUST FOLLOW THE FIRST");
    names(parser);
}

static uint8_t attribute(const Parser *parser, Operand word) {
    static const struct {
        const char *word;
        uint8_t attribute;
    } traits[] = {
        {"VARIABLE", SECTION_VARIABLE}, {"READONLY", SECTION_READ_ONLY}, {"PUBLIC", SECTION_PUBLIC},
        {"PROTO", SECTION_PSECT},       {"PSECT", SECTION_PSECT},        {"COM", SECTION_COMMON},
        {"COMMON", SECTION_COMMON},     {"PRVLGD", SECTION_PRIVILEGED},  {"SYSTEM", SECTION_SYSTEM},
    };
    for (size_t i = 0; i < COUNT_OF(traits); i++)
        if (name_is(word.name, traits[i].word))
            return traits[i].attribute;
    fail(parser, BAD_NAME, word.at,
         "THE TRAITS ARE VARIABLE, READONLY, PUBLIC, PROTO, COM, PRVLGD AND SYSTEM");
    return 0;
}

static void traits(Parser *parser) {
    Statement *statement = parser->statement;
    statement->subject = take_name_or_none(parser, '(');
    if (take_if(parser, '(') && !take_if(parser, ')'))
        names_in_parentheses(parser);
    for (size_t i = 0; i < statement->operand_count; i++)
        statement->attributes |= attribute(parser, statement->operands[i]);
}

// The word stays part of the remark.
static void end(Parser *parser) {
    size_t at = past_blanks(parser, parser->at), length = past_word(parser, at) - at;
    if (length && character_at(parser, at) != '*')
        parser->statement->subject =
            (Operand){name_from_bytes(parser->statement->text + at, length), .at = at};
}

static void nothing(Parser *parser) {
    (void)parser;
}

// One word is more likely an operand that has lost its delimiter: RENAME A B would delete A.
static bool looks_like_operand(const Parser *parser, size_t at) {
    const Statement *statement = parser->statement;
    size_t left = statement->length - at;
    if (statement->verb >= VERB_END || character_at(parser, at) == '*' ||
        memchr(statement->text + at, EBCDIC_BLANK, left))
        return false;
    return character_at(parser, parser->at - 1) != ')' ||
           memchr(statement->text + at, ebcdic('('), left);
}

static void remark(const Parser *parser) {
    Statement *statement = parser->statement;
    size_t at = past_blanks(parser, parser->at);
    if (at == statement->length)
        return;
    if (at == parser->at)
        fail(parser, BAD_DELIMITER, at, "THE OPERANDS END BEFORE THIS");
    if (looks_like_operand(parser, at))
        fail(parser, BAD_DELIMITER, at,
             "A BLANK ENDS THE OPERANDS. IF THIS WORD IS A REMARK, PUT AN ASTERISK BEFORE IT");
    statement->has_remark = !statement->fault.message;
}

void statement_parse(Statement *statement, Arena *arena) {
    static const struct {
        const char *word;
        Verb verb;
        void (*operands)(Parser *parser);
    } verbs[] = {
        {"INCLUDE", VERB_INCLUDE, include},
        {"RENAME", VERB_RENAME, renames},
        {"COMBINE", VERB_COMBINE, combine},
        {"TRAITS", VERB_TRAITS, traits},
        {"END", VERB_END, end},
        {"/*", VERB_END, nothing},
        {"QUIT", VERB_QUIT, nothing},
    };
    Parser parser = {statement, arena, 0};
    size_t start = past_blanks(&parser, 0);
    if (start == statement->length || character_at(&parser, start) == '*')
        return;
    if (statement->length - start > STATEMENT_LIMIT)
        fail(&parser, TOO_LONG, start + STATEMENT_LIMIT, "DIVIDE IT INTO SEVERAL");
    parser.at = past_word(&parser, start);
    Name word = name_from_bytes(statement->text + start, parser.at - start);
    for (size_t i = 0; i < COUNT_OF(verbs); i++) {
        if (name_is(word, verbs[i].word)) {
            statement->verb = verbs[i].verb;
            verbs[i].operands(&parser);
            remark(&parser);
            return;
        }
    }
    statement->verb = VERB_UNKNOWN;
    statement->has_remark = parser.at < statement->length;
    fail(&parser, BAD_VERB, start,
         "THE STATEMENTS ARE INCLUDE, RENAME, COMBINE, TRAITS, END AND QUIT");
}
