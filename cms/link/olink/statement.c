#include "cms/link/olink/statement.h"

#include <ctype.h>

typedef struct Scanner {
    Olink *link;
    InputLines *lines;
    Word rest;   // of the line
    char closer; // of the list that is open, or 0
} Scanner;

char word_character(Word word, size_t position) {
    if (position >= word.length)
        return 0;
    uint8_t byte = ebcdic_upper(word.line->text[word.column + position]);
    return (char)(byte == EBCDIC_TAB ? ' ' : byte ? ebcdic_to_latin1[byte] : '?');
}

static char peek(const Word *rest) {
    return word_character(*rest, 0);
}

static Word take(Word *rest, size_t length) {
    Word word = {rest->line, rest->column, length,
                 name_in_capitals(name_from_bytes(rest->line->text + rest->column, length))};
    rest->column += length;
    rest->length -= length;
    return word;
}

static bool take_if(Word *rest, char character) {
    return peek(rest) == character && take(rest, 1).length;
}

static void skip_blanks(Word *rest) {
    while (take_if(rest, ' '))
        continue;
}

static Word take_until(Word *rest, const char *stops) {
    size_t length = 0;
    while (!strchr(stops, word_character(*rest, length)))
        length++;
    return take(rest, length);
}

// Columns 73-80 hold a sequence number if they end in digits, and are not part of a long list.
static bool is_numbered(Word whole) {
    enum { LEAST_DIGITS = 3, ALL_DIGITS = CARD_SIZE - CARD_SEQUENCE };
    size_t digits = 0;
    while (digits < ALL_DIGITS && isdigit((uint8_t)word_character(whole, CARD_SIZE - 1 - digits)))
        digits++;
    return whole.length == CARD_SIZE &&
           (digits == ALL_DIGITS ||
            (digits >= LEAST_DIGITS && word_character(whole, CARD_SEQUENCE - 1) == ' ' &&
             word_character(whole, CARD_SEQUENCE - 2) != ','));
}

// Leaves `rest` at the first word, and says whether slashes came before it.
static bool begin_line(const InputLine *line, Word *rest) {
    *rest = (Word){line, .length = ebcdic_trimmed(line->text, line->length)};
    if (is_numbered(*rest))
        rest->length = ebcdic_trimmed(line->text, CARD_SEQUENCE);
    skip_blanks(rest);
    bool slashes = peek(rest) == '/' && word_character(*rest, 1) == '/';
    take(rest, slashes ? 2 : 0);
    skip_blanks(rest);
    return slashes;
}

static Verb take_verb(const InputLine *line, Word *rest, Word *word) {
    static const char *const verbs[] = {"PHASE", "OPTIONS", "INCLUDE", "CATEGORY",
                                        "GROUP", "EQUATE",  "END"};
    static const char *const others[] = {"LOAD", "RUN", "FILE", "LOG", "NOHALT", "DATE"};
    bool slashes = begin_line(line, rest);
    *word = take_until(rest, " ");
    char first = peek(word), second = word_character(*word, 1);
    if (!first || first == '*' || (first == '/' && (second == '*' || second == '&')))
        return VERB_COMMENT;
    for (Verb verb = 0; verb < COUNT_OF(verbs) && word->length <= NAME_SIZE; verb++)
        if (name_is(word->name, verbs[verb]))
            return verb;
    for (size_t i = 0; i < COUNT_OF(others) && slashes; i++)
        if (name_is(word->name, others[i]))
            return VERB_PASSED_OVER;
    return slashes ? VERB_UNKNOWN : VERB_NONE;
}

Verb olink_verb_of(const InputLine *line) {
    Word rest, word;
    return take_verb(line, &rest, &word);
}

static const InputLine *next_line(Scanner *scanner) {
    const InputLine *line = &scanner->lines->items[scanner->lines->next++];
    char text[EBCDIC_TEXT_SIZE(sizeof(Error))];
    ebcdic_to_text(text, line->text, min_size(line->length, sizeof(Error)));
    listing_line(&scanner->link->listing, "%s", text);
    return line;
}

// After a comma. False if nothing follows, here or in a line that is no statement itself.
static bool go_on(Scanner *scanner) {
    const InputLines *lines = scanner->lines;
    skip_blanks(&scanner->rest);
    if (scanner->rest.length || lines->next == lines->count)
        return scanner->rest.length;
    const InputLine *line = &lines->items[lines->next];
    Verb verb = olink_verb_of(line);
    if (verb != VERB_UNKNOWN && (verb != VERB_NONE || line->text[0] == CARD_MARK))
        return false;
    begin_line(next_line(scanner), &scanner->rest);
    return true;
}

// Of no length, with nothing taken, unless a hyphen follows it.
static Word take_keyword(Word *rest) {
    Word after = *rest, keyword = take_until(&after, "-=,'\"( ");
    if (!keyword.length || !(take_if(&after, '-') || take_if(&after, '=')))
        return take(rest, 0);
    *rest = after;
    return keyword;
}

static void begin_value(Scanner *scanner, Statement *statement) {
    Word keyword = take_keyword(&scanner->rest);
    if (keyword.length || !statement->count) {
        statement->parameters = arena_grow(scanner->link->arena, statement->parameters,
                                           statement->count + 1, sizeof(Parameter));
        statement->parameters[statement->count++].keyword = keyword;
    }
    char opener = peek(&scanner->rest);
    if (take_if(&scanner->rest, '\'') || take_if(&scanner->rest, '"'))
        scanner->closer = opener;
    else if (take_if(&scanner->rest, '('))
        scanner->closer = ')';
}

static Word take_value(Word *rest) {
    Word after = *rest;
    if (!take_if(&after, 'X') || !take_if(&after, '\'') || !take_until(&after, "', ").length ||
        !take_if(&after, '\''))
        return take_until(rest, ",'\"() ");
    return take(rest, rest->length - after.length);
}

static bool read_value(Scanner *scanner, Statement *statement) {
    if (!scanner->closer)
        begin_value(scanner, statement);
    if (scanner->closer)
        skip_blanks(&scanner->rest);
    Word value = take_value(&scanner->rest);
    if (!value.length)
        return olink_say_of(scanner->link, BAD_STATEMENT, 'T', value, "A VALUE IS MISSING.");
    Parameter *last = &statement->parameters[statement->count - 1];
    last->values = arena_grow(scanner->link->arena, last->values, last->count + 1, sizeof value);
    last->values[last->count++] = value;
    if (scanner->closer)
        skip_blanks(&scanner->rest);
    if (scanner->closer && take_if(&scanner->rest, scanner->closer))
        scanner->closer = 0;
    return true;
}

// What follows a blank is a comment, unless it starts with a keyword or a comma.
static bool more_follows(Scanner *scanner) {
    Word ahead = scanner->rest;
    skip_blanks(&ahead);
    if (take_if(&ahead, ',')) {
        scanner->rest = ahead;
        return go_on(scanner);
    }
    Word next = ahead;
    if (scanner->closer ? !ahead.length : !olink_is_keyword(take_keyword(&ahead).name))
        return false;
    scanner->rest = next;
    return true;
}

bool olink_read_statement(Olink *link, InputLines *lines, Statement *statement) {
    Scanner scanner = {link, lines, .closer = 0};
    *statement = (Statement){0};
    statement->verb = take_verb(next_line(&scanner), &scanner.rest, &statement->word);
    skip_blanks(&scanner.rest);
    if (statement->verb >= VERB_END || !scanner.rest.length)
        return true;
    do {
        if (!read_value(&scanner, statement))
            return false;
    } while (more_follows(&scanner));
    if (scanner.closer)
        return olink_say_of(link, BAD_STATEMENT, 'T', scanner.rest, "THE LIST HAS NO CLOSING %s.",
                            scanner.closer == ')' ? "PARENTHESIS" : "QUOTE");
    return !scanner.rest.length || peek(&scanner.rest) == ' ' ||
           olink_say_of(link, BAD_STATEMENT, 'T', scanner.rest, "A COMMA OR A BLANK BELONGS HERE.");
}
