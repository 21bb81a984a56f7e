#include "cms/link/dos/scanner.h"

enum { REP_ADDRESS_SIZE = 6, REP_ID_SIZE = 2, REP_GROUP_SIZE = 4 };

static bool is_partition(Name word) {
    return name_is(word, "BG") || (name_length(word) == 2 && name_character(word, 0) == 'F' &&
                                   strchr("123456789AB", name_character(word, 1)));
}

static void action(DosScanner *scanner, Actions *actions) {
    size_t at = scanner->at;
    Name word = scanner_word(scanner, "");
    if (!word)
        scanner_fault(scanner, DOS_NO_OPERAND, at, "AN OPTION IS MISSING");
    else if (name_is(word, "MAP") || name_is(word, "NOMAP"))
        actions->no_map = name_is(word, "NOMAP");
    else if (name_is(word, "REL") || name_is(word, "NOREL"))
        actions->no_relocation = name_is(word, "NOREL");
    else if (name_is(word, "NOAUTO"))
        actions->no_autolink = true;
    else if (name_is(word, "CANCEL"))
        actions->cancel = true;
    else if (name_is(word, "CLEAR"))
        actions->clear = true;
    else if (is_partition(word))
        actions->partition = word;
    else
        scanner_fault(scanner, DOS_BAD_ACTION, at,
                      "%s IS NOT MAP, NOMAP, REL, NOREL, NOAUTO, CANCEL, CLEAR, BG OR F1 TO FB",
                      name_text(word).text);
}

static void origin_word(DosScanner *scanner, Origin *origin) {
    origin->symbol = scanner_name(scanner, "+-", "AN ORIGIN");
    origin->kind = ORIGIN_SYMBOL;
    if (scanner_accept(scanner, '(')) {
        origin->qualifier = scanner_name(scanner, "", "A PHASE NAME");
        scanner_expect(scanner, ')', "A CLOSING PARENTHESIS");
    } else if (origin->symbol == NAME_STAR) {
        origin->kind = ORIGIN_NEXT;
    } else if (name_is(origin->symbol, "S")) {
        origin->kind = ORIGIN_AREA;
    } else if (name_is(origin->symbol, "ROOT")) {
        origin->kind = ORIGIN_ROOT;
    } else if (name_is(origin->symbol, "F") && scanner_peek(scanner) == '+') {
        origin->kind = ORIGIN_FOREGROUND;
    }
}

static Origin origin(DosScanner *scanner) {
    Origin origin = {ORIGIN_ABSOLUTE, .at = scanner->at};
    bool is_number = scanner_at_number(scanner);
    if (!is_number && !strchr("+-", scanner_peek(scanner)))
        origin_word(scanner, &origin);
    if (is_number || scanner_accept(scanner, '+'))
        origin.displacement = scanner_number(scanner);
    else if (scanner_accept(scanner, '-'))
        origin.displacement = -scanner_number(scanner);
    return origin;
}

static void phase_option(DosScanner *scanner, PhaseOptions *options) {
    size_t at = scanner->at;
    Name word = scanner_name(scanner, "", "AN OPTION");
    if (name_is(word, "NOAUTO"))
        options->no_autolink = true;
    else if (name_is(word, "SVA"))
        options->sva = true;
    else if (name_is(word, "PBDY"))
        options->page_boundary = true;
    else
        scanner_fault(scanner, DOS_BAD_DELIMITER, at, "ONLY NOAUTO, SVA OR PBDY MAY COME HERE");
}

static void phase(DosScanner *scanner, DosStatement *statement) {
    statement->name = scanner_name(scanner, "", "A PHASE NAME");
    for (size_t i = 0; statement->name && i < name_length(statement->name); i++)
        if (!strchr("ABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789$#@/_",
                    name_character(statement->name, i)))
            scanner_fault(scanner, DOS_BAD_PHASE_NAME, statement->name_at + i,
                          "A PHASE NAME HAS ONLY LETTERS, DIGITS AND $ # @ / _");
    if (scanner_skip_blanks(scanner))
        scanner_expect(scanner, ',', "A COMMA");
    statement->origin = origin(scanner);
    while (scanner_accept(scanner, ','))
        phase_option(scanner, &statement->options);
}

static void section_list(DosScanner *scanner, SectionList *list) {
    scanner_expect(scanner, '(', "A LIST OF SECTIONS IN PARENTHESES");
    do {
        size_t at = scanner->at;
        Name name = scanner_name(scanner, "", "A SECTION NAME");
        if (list->count < SECTION_LIST_LIMIT)
            list->names[list->count++] = name;
        else
            scanner_fault(scanner, DOS_LONG_LIST, at,
                          "A LIST HAS AT MOST %d NAMES; GIVE THE REST IN ANOTHER INCLUDE",
                          SECTION_LIST_LIMIT);
    } while (scanner_accept(scanner, ','));
    scanner_expect(scanner, ')', "A CLOSING PARENTHESIS");
}

static void include(DosScanner *scanner, DosStatement *statement) {
    if (scanner_peek(scanner) != ',')
        statement->name = scanner_name(scanner, "", "A MEMBER'S NAME");
    if (scanner_accept(scanner, ','))
        section_list(scanner, &statement->sections);
}

// Takes `length` characters, and puts them at the right of a field of the object card.
static void patch_field(DosScanner *scanner, size_t length, Field field) {
    for (; length > field.size && scanner_accept(scanner, '0'); length--)
        continue;
    if (!length || length > field.size)
        scanner_fault(scanner, DOS_BAD_REP, scanner->at, "%s OF UP TO %zu DIGITS IS NEEDED HERE",
                      field.name, field.size);
    else
        memcpy(scanner->statement->patch + field.offset + field.size - length,
               scanner->card + scanner->at, length);
    scanner->at += length;
    scanner_skip_blanks(scanner);
}

static size_t word_length(DosScanner ahead) {
    size_t start = ahead.at;
    scanner_word(&ahead, "");
    return ahead.at - start;
}

// In the original's columns there is no blank between the ESDID and the first group.
static void patch(DosScanner *scanner, DosStatement *statement) {
    card_begin(statement->patch, CARD_REP);
    patch_field(scanner, word_length(*scanner),
                (Field){"AN ADDRESS", CARD_HEX_ADDRESS, REP_ADDRESS_SIZE});
    size_t length = word_length(*scanner);
    patch_field(scanner, length >= REP_GROUP_SIZE ? length - REP_GROUP_SIZE : length,
                (Field){"AN ESDID", CARD_ID, REP_ID_SIZE});
    for (size_t at = CARD_DATA; at < CARD_SIZE && scanner_peek(scanner) != ' '; at++)
        statement->patch[at] = scanner->card[scanner->at++];
    ebcdic_fold(statement->patch + CARD_HEAD_SIZE, CARD_SIZE - CARD_HEAD_SIZE);
}

static Verb verb(DosScanner *scanner) {
    static const char *const verbs[] = {
        [VERB_NONE] = "CATALR",     [VERB_ACTION] = "ACTION", [VERB_PHASE] = "PHASE",
        [VERB_INCLUDE] = "INCLUDE", [VERB_ENTRY] = "ENTRY",   [VERB_REP] = "REP",
    };
    if (!scanner_skip_blanks(scanner) || strchr("*/", scanner_peek(scanner)))
        return VERB_NONE;
    DosScanner ahead = *scanner;
    Name word = scanner_word(&ahead, "");
    for (size_t i = 0; i < COUNT_OF(verbs); i++) {
        if (verbs[i] && name_is(word, verbs[i])) {
            *scanner = ahead;
            return (Verb)i;
        }
    }
    return VERB_UNKNOWN;
}

void statement_read(const uint8_t *card, DosStatement *statement, Actions *actions) {
    DosScanner scanner = {card, 0, statement};
    *statement = (DosStatement){.verb = verb(&scanner)};
    bool has_operands = scanner_skip_blanks(&scanner);
    statement->name_at = scanner.at;
    switch (statement->verb) {
    case VERB_NONE:
        return;
    case VERB_UNKNOWN:
        scanner_fault(&scanner, DOS_UNKNOWN_VERB, scanner.at,
                      "THE STATEMENT IS NOT ACTION, PHASE, INCLUDE, ENTRY OR REP");
        break;
    case VERB_ACTION:
        do
            action(&scanner, actions);
        while (scanner_accept(&scanner, ','));
        break;
    case VERB_PHASE:
        phase(&scanner, statement);
        break;
    case VERB_INCLUDE:
        include(&scanner, statement);
        break;
    case VERB_ENTRY:
        statement->name = has_operands ? scanner_name(&scanner, "", "AN ENTRY POINT'S NAME") : 0;
        break;
    case VERB_REP:
        patch(&scanner, statement);
        break;
    }
    scanner_end(&scanner);
}
