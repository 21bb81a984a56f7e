#include "cms/batch/cards.h"

#include "cms/batch/jcl.h"
#include "cms/batch/job.h"
#include "cms/nucleus/scan.h"

#include <stdio.h>
#include <string.h>

// What the last control card has left the reader expecting.
typedef enum Expecting {
    ANY_CARD,
    CONTINUATION,
    STEP_DATA,    // ends at a card of the monitor's, or the EXEC of a procedure
    DATASET_DATA, // only at the first of those
    OLINK_DATA,   // the same, but OLINK's statements look like them, so only at one that is known
    DD_DATA,      // only at /*
} Expecting;

bool cards_start_with(const uint8_t *card, const char *text) {
    for (size_t i = 0; text[i]; i++)
        if (card[i] != ebcdic(text[i]))
            return false;
    return true;
}

bool cards_is_blank(const uint8_t *card) {
    return ebcdic_trimmed(card, CARD_SIZE) == 0;
}

CardText cards_text(const uint8_t *card) {
    CardText result;
    ebcdic_to_text(result.text, card, ebcdic_trimmed(card, CARD_SIZE));
    return result;
}

void cards_fold(CardImage folded, const uint8_t *card) {
    memcpy(folded, card, CARD_SIZE);
    ebcdic_fold(folded, CONTROL_END);
}

static const char *take_field(const char *text, char field[sizeof(CardText)]) {
    size_t length = 0;
    for (bool quoted = false; text[length] && (quoted || text[length] != ' '); length++)
        quoted ^= text[length] == '\'';
    snprintf(field, sizeof(CardText), "%.*s", (int)length, text);
    return text + length + strspn(text + length, " ");
}

Fields cards_fields(const uint8_t *card, bool is_continuation) {
    CardImage folded;
    cards_fold(folded, card);
    memset(folded + CONTROL_END, EBCDIC_BLANK, CARD_SIZE - CONTROL_END);
    CardText line = cards_text(folded);
    Fields fields = {0};
    const char *rest = take_field(line.text + CONTROL_START, fields.name);
    rest = take_field(is_continuation ? rest : take_field(rest, fields.operation), fields.operands);
    take_field(rest, fields.next);
    return fields;
}

static bool is_continued(const Fields *fields) {
    return *fields->operands && fields->operands[strlen(fields->operands) - 1] == ',';
}

typedef struct Reading {
    Expecting expecting, after; // the second is for the end of a continued statement
    bool in_os_step;
} Reading;

static CardRole read_jcl(Reading *reading, const Fields *fields) {
    bool is_job = strcmp(fields->operation, "JOB") == 0,
         is_exec = strcmp(fields->operation, "EXEC") == 0;
    bool has_data =
        strcmp(fields->operation, "DD") == 0 && jcl_starts_with(fields->operands, "DATA");
    reading->after = has_data ? DD_DATA : ANY_CARD;
    reading->expecting = is_continued(fields) ? CONTINUATION : reading->after;
    reading->in_os_step |= is_exec;
    return is_job ? ROLE_JOB : is_exec ? ROLE_EXEC : ROLE_JCL;
}

static CardRole read_own(Reading *reading, const Fields *fields) {
    static const char *const with_data[] = {"ASSEMBLE", "COMMAND", "FORTRAN", "GO", "TEXT"};
    const char *verb = fields->operation;
    bool is_job = strcmp(verb, "JOB") == 0;
    if (reading->expecting == OLINK_DATA && !is_job && !steps_find(name_of(verb)))
        return ROLE_DATA;
    *reading = (Reading){.expecting = ANY_CARD};
    if (strcmp(verb, "DATASET") == 0)
        reading->expecting = strcmp(fields->next, "OLINK") == 0 ? OLINK_DATA : DATASET_DATA;
    for (size_t i = 0; i < COUNT_OF(with_data); i++)
        if (strcmp(verb, with_data[i]) == 0)
            reading->expecting = STEP_DATA;
    return is_job ? ROLE_JOB : ROLE_CONTROL;
}

static CardRole read_card(Reading *reading, const uint8_t *card) {
    // A comment of PL/I may start in column 1, so /* ends data only on a card of its own.
    if (cards_start_with(card, "/*") && ebcdic_trimmed(card, CONTROL_END) == CONTROL_START) {
        reading->expecting = ANY_CARD;
        return ROLE_DELIMITER;
    }
    if (reading->expecting == DD_DATA || !cards_start_with(card, "//"))
        return ROLE_DATA;
    bool is_named = !scan_is_space(card[CONTROL_START]);
    Fields fields = cards_fields(card, reading->expecting == CONTINUATION && !is_named);
    if (reading->expecting == CONTINUATION && !is_named) {
        reading->expecting = is_continued(&fields) ? CONTINUATION : reading->after;
        return ROLE_CONTINUATION;
    }
    bool is_exec = strcmp(fields.operation, "EXEC") == 0;
    if (!is_named)
        return is_exec || (reading->in_os_step && strcmp(fields.operation, "DD") == 0)
                   ? read_jcl(reading, &fields)
                   : read_own(reading, &fields);
    if (reading->expecting == DATASET_DATA || reading->expecting == OLINK_DATA ||
        (reading->expecting == STEP_DATA && !(is_exec && jcl_knows_procedure(fields.operands))))
        return ROLE_DATA;
    return fields.name[0] == '*' ? ROLE_COMMENT : read_jcl(reading, &fields);
}

JobCards cards_survey(Arena *arena, const JobDeck *deck) {
    JobCards cards = {.deck = deck, .first = deck->next, .job_card = SIZE_MAX, .end = deck->next};
    for (Reading reading = {0}; cards.end < deck->count; cards.end++) {
        CardRole role = read_card(&reading, deck->cards[cards.end]);
        if (role == ROLE_JOB && cards.job_card != SIZE_MAX)
            break;
        if (role == ROLE_JOB)
            cards.job_card = cards.end;
        cards.roles = arena_grow(arena, cards.roles, cards.end - cards.first + 1, 1);
        cards.roles[cards.end - cards.first] = (uint8_t)role;
    }
    cards.job_card = min_size(cards.job_card, cards.end);
    return cards;
}

CardRole cards_role(const JobCards *cards, size_t index) {
    return index < cards->end ? (CardRole)cards->roles[index - cards->first] : ROLE_JOB;
}
