// The course of a job in its own machine. Its listing is whatever it prints or types, and the
// control cards.
#include "cms/batch/job.h"

#include "cms/nucleus/console.h"
#include "cms/nucleus/disks.h"
#include "cms/nucleus/scan.h"
#include "cms/nucleus/supervisor.h"
#include "cms/os/files/filedef.h"

static CardRole next_role(const Job *job) {
    return cards_role(&job->cards, job->next);
}

const uint8_t *job_next_data(void *context) {
    Job *job = context;
    return next_role(job) == ROLE_DATA ? job->cards.deck->cards[job->next++] : NULL;
}

void job_skip_data(Job *job) {
    while (job_next_data(job))
        continue;
}

bool job_has_data(Job *job) {
    size_t next = job->next;
    const uint8_t *card = job_next_data(job);
    while (card && cards_is_blank(card))
        card = job_next_data(job);
    job->next = next;
    return card;
}

void job_list_card(Cms *cms, const Job *job, size_t index) {
    CardImage folded;
    cards_fold(folded, job->cards.deck->cards[index]);
    console_write_line(cms, folded, ebcdic_trimmed(folded, CARD_SIZE));
}

void job_take_card(Cms *cms, Job *job, const uint8_t *card) {
    cards_fold(job->own, card);
    job->words = scan_words(cms->scratch, job->own + CONTROL_START, CONTROL_END - CONTROL_START);
}

void job_note_code(Job *job, int code) {
    if ((unsigned)code > (unsigned)job->highest_code)
        job->highest_code = code;
}

static int ignore_data(Cms *cms, Job *job) {
    size_t first = job->next + 1, count = 0;
    for (const uint8_t *card; (card = job_next_data(job));)
        count += !cards_is_blank(card);
    job->next += next_role(job) == ROLE_DELIMITER;
    if (!count)
        return 0;
    return console_fail(
        cms, JOB_CARD_ERROR,
        "INVALID CARD....IGNORED. NO CONTROL CARD ASKS FOR THE %zu FROM CARD %zu ON.", count,
        first);
}

static int obey_own_card(Cms *cms, Job *job) {
    job_take_card(cms, job, job->cards.deck->cards[job->card]);
    Name verb = words_at(job->words, 0);
    Step *step = steps_find(verb);
    if (step)
        return step(cms, job);
    if (verb == NAME_BLANK || name_character(verb, 0) == '*')
        return 0;
    job_skip_data(job);
    return console_fail(
        cms, JOB_CARD_ERROR,
        "INVALID CARD....IGNORED. CARD %zu: %s IS NOT JOB, ASSEMBLE, FORTRAN, TEXT, "
        "DATASET, GO, PRINT, PUNCH, COMMAND, CP OR EXEC.",
        job->card + 1, name_text(verb).text);
}

static int obey_card(Cms *cms, void *context) {
    Job *job = context;
    CardRole role = next_role(job);
    if (role == ROLE_DATA || role == ROLE_DELIMITER)
        return ignore_data(cms, job);
    job->card = job->next;
    if (role == ROLE_EXEC) {
        procedure_run(cms, job);
        return 0;
    }
    job_list_card(cms, job, job->next++);
    if (role == ROLE_CONTROL)
        return obey_own_card(cms, job);
    if (role != ROLE_JCL)
        return 0;
    return console_fail(cms, JOB_CARD_ERROR,
                        "INVALID CARD....IGNORED. CARD %zu: NO EXEC CARD COMES BEFORE IT, AND THE "
                        "MONITOR'S OWN CARDS HAVE A BLANK AFTER //.",
                        job->card + 1);
}

// FORTRAN's units 5, 6 and 7.
static void define_units(Cms *cms) {
    static const struct {
        const char *ddname;
        DeviceKind device;
    } units[] = {{"FT05F001", ON_BATCH}, {"FT06F001", ON_BATCH}, {"FT07F001", ON_PUNCH}};
    for (size_t i = 0; i < COUNT_OF(units); i++)
        filedef_set(cms, &(FileDefinition){.ddname = name_of(units[i].ddname),
                                           .device = units[i].device,
                                           .permanent = true});
}

static int start_job(Cms *cms, void *context) {
    (void)context;
    disks_start(cms);
    define_units(cms);
    return 0;
}

static int end_job(Cms *cms, void *context) {
    (void)context;
    console_end_line(cms);
    return 0;
}

// False if the job must end.
static bool perform(Cms *cms, Job *job, int (*work)(Cms *cms, void *context)) {
    bool abended;
    job_note_code(job, supervisor_protect(cms, work, job, &abended));
    return !abended;
}

void job_run(Guest *guest, Arena *arena, void *context) {
    Job *job = context;
    Cms *cms = boot_nucleus(guest, arena, IN_BATCH);
    cms->next_job_card = job_next_data;
    cms->job_failed = dump_job;
    cms->job = job;
    bool going = perform(cms, job, start_job);
    while (going && job->next < job->cards.end)
        going = perform(cms, job, obey_card);
    job->completed = perform(cms, job, end_job) && going;
}
