// What each card of a deck is, and where a job ends.
//
// The monitor's own cards start with // and a blank. Cards in the style of OS/360 have a name after
// the slashes, and may well be data too: so in the data of // DATASET they are data, and in that of
// the monitor's other cards only the EXEC of a known procedure is not.
#pragma once

#include "cp/jobs/monitor.h"

enum { CONTROL_START = 2, CONTROL_END = 72 }; // the columns beyond are for sequence numbers

typedef enum CardRole {
    ROLE_DATA,
    ROLE_DELIMITER, // /*
    ROLE_CONTROL,   // one of the monitor's own, but not JOB
    ROLE_JOB,       // in either style
    ROLE_EXEC,
    ROLE_JCL, // any other in the style of OS/360
    ROLE_CONTINUATION,
    ROLE_COMMENT, // //*
} CardRole;

// A job, with whatever comes before its JOB card.
typedef struct JobCards {
    const JobDeck *deck;
    size_t first, job_card, end; // `job_card` is `end` if there is none
    uint8_t *roles;
} JobCards;

// The deck's next job.
JobCards cards_survey(Arena *arena, const JobDeck *deck);

// ROLE_JOB beyond the last card.
CardRole cards_role(const JobCards *cards, size_t index);
bool cards_is_blank(const uint8_t *card);
bool cards_start_with(const uint8_t *card, const char *text);

// A card without its last blanks.
typedef struct CardText {
    char text[EBCDIC_TEXT_SIZE(CARD_SIZE)];
} CardText;
CardText cards_text(const uint8_t *card);
// Folds the columns that count.
void cards_fold(CardImage folded, const uint8_t *card);

// The fields of a control card, in capitals. Operands end at a blank that is not in apostrophes.
typedef struct Fields {
    char name[sizeof(CardText)], operation[sizeof(CardText)], operands[sizeof(CardText)];
    char next[sizeof(CardText)]; // the word after the operands
} Fields;
Fields cards_fields(const uint8_t *card, bool is_continuation);
