// The batch monitor (BATCH): finds a deck, on its tape or else in its reader or the queue, and has
// CP give each job in it a new machine. An attended one waits for START, and tells what it is
// doing.
#include "cms/batch/monitor.h"

#include "cms/batch/job.h"
#include "cms/cms.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/supervisor.h"

typedef struct Stream {
    Monitor monitor;
    const JobDeck *deck; // in hand
    size_t jobs;         // run since the last end of the stream
} Stream;

static bool has_job_card(Cms *cms, const JobDeck *deck) {
    Arena *arena = arena_child(cms->arena);
    JobCards cards = cards_survey(arena, deck);
    arena_destroy(arena);
    return cards.job_card < cards.end;
}

// A user's reader holds other things than jobs, which must not be lost.
static const JobDeck *next_deck(Monitor *monitor) {
    const JobDeck *deck = jobtape_read_deck(monitor);
    if (deck)
        return deck;
    while ((deck = jobs_take_deck(monitor->server)) && jobs_are_attended(monitor->server) &&
           (deck->overlong || !has_job_card(monitor->cms, deck)))
        continue;
    return deck;
}

static bool has_work(void *context) {
    Stream *stream = context;
    if (!stream->deck)
        stream->deck = next_deck(&stream->monitor);
    return stream->deck != NULL;
}

static Error ending_of(const Job *job) {
    Error line;
    if (job->completed)
        error_set(&line, "END OF JOB %s; HIGHEST RETURN CODE %d", name_text(job->name).text,
                  job->highest_code);
    else
        error_set(&line, "JOB %s ENDED ABNORMALLY AT CARD %zu", name_text(job->name).text,
                  job->card + 1);
    return line;
}

// False unless the deck is still in hand, with more to run.
static bool run_job(Monitor *monitor, const JobDeck *deck, Arena *arena) {
    JobServer *server = monitor->server;
    Job job = {.cards = cards_survey(arena, deck)};
    heading_read(&job);
    NameText name = name_text(job.name);
    JobPlan plan = {.name = name.text,
                    .card_count = job.cards.end - job.cards.first,
                    .limits = job.limits,
                    .s370 = job.s370,
                    .v67 = job.v67,
                    .least_storage = CMS_LEAST_STORAGE,
                    .run = job_run,
                    .next_card = job_next_data,
                    .context = &job};
    if (job.cards.job_card < job.cards.end)
        console_write_line(monitor->cms, deck->cards[job.card],
                           ebcdic_trimmed(deck->cards[job.card], CONTROL_END));
    if (!jobs_begin(server, &plan))
        return false;
    if (heading_list(&job, server) && !jobs_run(server))
        job.completed = false;
    Error ending = ending_of(&job);
    jobs_list(server, "%s", ending.text);
    console_type(monitor->cms, "%s", ending.text);
    return jobs_end(server, job.cards.end, job.completed ? job.highest_code : ABEND_CODE,
                    jobtape_write, monitor);
}

static void run_stream(Stream *stream) {
    for (; has_work(stream); stream->jobs++) {
        Arena *arena = arena_child(stream->monitor.cms->arena);
        if (!run_job(&stream->monitor, stream->deck, arena))
            stream->deck = NULL;
        arena_destroy(arena);
    }
}

static void serve(JobServer *server, void *cms) {
    Stream stream = {.monitor = {.cms = cms, .server = server}};
    while (!jobs_are_attended(server)) {
        run_stream(&stream);
        jobs_await_deck(server);
    }
    for (bool going = attendant_await_start(&stream.monitor); going;
         going = attendant_await_work(&stream.monitor, has_work, &stream)) {
        stream.jobs = 0;
        run_stream(&stream);
        if (!stream.jobs)
            console_type(cms, "THERE IS NO JOB ON TAPE 185, OR IN YOUR READER.");
        console_type(cms, "END OF JOB STREAM");
    }
}

static void run(Guest *guest, Arena *arena, void *context) {
    (void)context;
    jobs_serve(guest, serve, boot_nucleus(guest, arena, AT_TERMINAL));
}

NamedSystem batch_system(void) {
    return (NamedSystem){.name = BATCH_NAME, .run = run};
}
