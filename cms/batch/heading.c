// The head of a job: its JOB card in either style, with its limits (BATJCB), and the accounting
// card.
#include "cms/batch/jcl.h"
#include "cms/batch/job.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { DIGIT_LIMIT = 9, SECONDS_IN_MINUTE = 60 };

static const JobLimits usual_limits = {.seconds = 240, .lines = 20000, .cards = 20000};

// The monitor's own card has blanks between its operands, where the other has commas.
static Statement job_statement(const Job *job) {
    Statement statement = jcl_statement(&job->cards, job->cards.job_card);
    if (*statement.first.name)
        return statement;
    CardImage folded;
    cards_fold(folded, job->cards.deck->cards[statement.card]);
    ebcdic_to_text(statement.operands, folded + CONTROL_START, CONTROL_END - CONTROL_START);
    for (char *at = statement.operands; *at; at++)
        if (strchr(" '", *at))
            *at = ',';
    return statement;
}

static bool take_number(const char **text, uint64_t *number) {
    size_t digits = strspn(*text, "0123456789");
    *number = digits > DIGIT_LIMIT ? UINT32_MAX : strtoull(*text, NULL, 10);
    *text += digits;
    return digits > 0;
}

// OS/360 has TIME=minutes or TIME=(minutes,seconds), of which either may be left out.
static bool parse_limit(const char *text, bool in_minutes, uint64_t *limit) {
    bool found = take_number(&text, limit);
    uint64_t seconds = 0;
    if (in_minutes && *text == ',') {
        text++;
        found = take_number(&text, &seconds);
    }
    *limit = in_minutes ? *limit * SECONDS_IN_MINUTE + seconds : *limit;
    return found && !*text;
}

// With a server, what cannot be granted is listed.
static uint32_t limit_of(Job *job, JobServer *server, const Statement *statement,
                         const char *keyword, uint32_t usual, uint32_t most) {
    bool is_time = strcmp(keyword, "TIME") == 0;
    Value value;
    uint64_t limit;
    if (!jcl_keyword(statement->operands, keyword, &value))
        return usual;
    if (!parse_limit(value.text, is_time && *statement->first.name, &limit)) {
        if (server)
            jobs_list(server, "%s=%.40s IS NOT A NUMBER, SO THE LIMIT IS %u.", keyword, value.text,
                      usual);
        job_note_code(job, JOB_CARD_ERROR);
        return usual;
    }
    if (limit > most && server)
        jobs_list(server, "%s=%.40s IS MORE THAN YOU MAY HAVE, SO THE LIMIT IS %u%s.", keyword,
                  value.text, most, is_time ? " SECONDS" : "");
    return limit > most ? most : (uint32_t)limit;
}

static JobLimits limits_of(Job *job, JobServer *server, const Statement *statement) {
    JobLimits usual = usual_limits, most = job->cards.deck->most, limits;
    limits.seconds = limit_of(job, server, statement, "TIME", usual.seconds, most.seconds);
    limits.lines = limit_of(job, server, statement, "LINES", usual.lines, most.lines);
    limits.cards = limit_of(job, server, statement, "CARDS", usual.cards, most.cards);
    return limits;
}

static void take_machine_options(Job *job, Statement statement) {
    size_t before = *statement.first.name ? 0 : 2; // JOB and the name
    char *rest = NULL;
    size_t count = 0;
    for (const char *word = strtok_r(statement.operands, ",", &rest); word;
         word = strtok_r(NULL, ",", &rest), count++) {
        job->s370 |= count >= before && s370_is_named(word);
        job->v67 |= count >= before && strcmp(word, V67_WORD) == 0;
    }
}

void heading_read(Job *job) {
    job->name = name_of("NONAME");
    job->limits = usual_limits;
    job->card = job->cards.job_card < job->cards.end ? job->cards.job_card : job->cards.first;
    if (job->cards.job_card == job->cards.end)
        return;
    Statement statement = job_statement(job);
    const char *field = *statement.first.name ? statement.first.name : statement.first.operands;
    CardText word;
    snprintf(word.text, sizeof word.text, "%.*s", (int)strcspn(field, " "), field);
    if (name_is_plain(name_of(word.text)) && !strchr(word.text, '='))
        job->name = name_of(word.text);
    job->limits = limits_of(job, NULL, &statement);
    take_machine_options(job, statement);
    job->next = statement.end;
}

static void list_card(const Job *job, JobServer *server, size_t index) {
    CardImage folded;
    cards_fold(folded, job->cards.deck->cards[index]);
    jobs_list(server, "%s", cards_text(folded).text);
}

// Whatever comes before the job card is skipped: quietly, if it is what OFFLINE PUNCHCC puts there.
static void report_skipped(Job *job, JobServer *server) {
    size_t skipped = 0;
    for (size_t i = job->cards.first; i < job->cards.job_card; i++) {
        const uint8_t *card = job->cards.deck->cards[i];
        skipped += !cards_is_blank(card) && !cards_start_with(card, "OFFLINE READ") &&
                   cards_role(&job->cards, i) != ROLE_COMMENT;
    }
    if (!skipped)
        return;
    jobs_list(server, "INVALID CARD....IGNORED. %zu CAME BEFORE THE // JOB CARD.", skipped);
    job_note_code(job, JOB_CARD_ERROR);
}

// `// userid project` is known by its place, by what it is not, and by having no data.
static bool at_accounting_card(const Job *job) {
    const JobCards *cards = &job->cards;
    if (cards_role(cards, job->next) != ROLE_CONTROL ||
        steps_find(name_of(cards_fields(cards->deck->cards[job->next], false).operation)))
        return false;
    return cards_role(cards, job->next + 1) != ROLE_DATA ||
           cards_is_blank(cards->deck->cards[job->next + 1]);
}

static bool refuse(Job *job) {
    job_note_code(job, JOB_CARD_ERROR);
    job->cards.end = job->cards.deck->count;
    job->completed = true;
    return false;
}

bool heading_list(Job *job, JobServer *server) {
    const JobDeck *deck = job->cards.deck;
    bool has_job_card = job->cards.job_card < job->cards.end;
    if (has_job_card)
        report_skipped(job, server);
    for (size_t i = job->cards.job_card; i < job->next; i++)
        list_card(job, server, i);
    if (!has_job_card)
        jobs_list(server, "THE DECK HAS NO // JOB CARD, SO NONE OF ITS %zu CARDS WAS RUN.",
                  deck->count);
    else if (deck->overlong)
        jobs_list(server, "RECORD %zu IS LONGER THAN A CARD, SO THE DECK WAS NOT RUN.",
                  deck->overlong);
    else if (deck->count > DECK_LIMIT)
        jobs_list(server, "THE DECK HAS MORE THAN %d CARDS, SO IT WAS NOT RUN.", DECK_LIMIT);
    if (!has_job_card || deck->overlong || deck->count > DECK_LIMIT)
        return refuse(job);
    Statement statement = job_statement(job);
    limits_of(job, server, &statement);
    if (at_accounting_card(job))
        list_card(job, server, job->next++);
    return true;
}
