// cp67 batch: sends a deck to the running server's queue, and waits for what comes of it. The two
// meet only in the data folder: cp/jobs/ticket.h says how.
#include "base/clock.h"
#include "base/log.h"
#include "cli/arguments.h"
#include "cli/jobfile.h"
#include "cli/joboutput.h"
#include "cp/jobs/logbook.h"
#include "cp/jobs/monitor.h"

#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#define SHORTEST_PAUSE MILLISECOND
#define LONGEST_PAUSE (50 * MILLISECOND)
// A batch machine that has just been added, or killed, is running after this long.
#define TIME_TO_START (5 * SECOND)

enum { OUT_OF_RANGE = 255, SIGNAL_STATUS = 128, STILL_WAITING = -1 };

typedef struct Batch {
    DataFolder folder;
    SpoolFile deck;
    Ticket ticket;
    JobOutput output;
    sigset_t signals;
    int signal;          // that has cancelled the job, or 0
    int64_t last_served; // when a batch machine was last seen
    bool announced;
} Batch;

static bool has_batch_machine(const DataFolder *folder, Error *error) {
    Directory directory;
    if (!directory_load(&directory, folder->directory, error))
        return false;
    bool found = false;
    for (size_t i = 0; i < directory.count; i++)
        found |= user_is_batch_machine(&directory.users[i]);
    directory_free(&directory);
    return found ||
           error_set(error, "there is no batch machine in %s; cp67 user add BATCH --batch adds one",
                     folder->directory);
}

static bool await_service(const DataFolder *folder, Error *error) {
    for (int64_t limit = clock_now() + TIME_TO_START;;) {
        Presence presence = logbook_presence(folder->spool);
        if (presence == JOBS_ARE_SERVED)
            return true;
        if (presence == NO_SERVER)
            return error_set(error, "no server is running on %s; cp67 serve starts one",
                             folder->root);
        if (!has_batch_machine(folder, error))
            return false;
        if (clock_now() >= limit)
            return error_set(error, "no batch machine is running; the server's log says why");
        nanosleep(&(struct timespec){.tv_nsec = LONGEST_PAUSE}, NULL);
    }
}

static bool read_deck(SpoolFile *deck, const Arguments *arguments, Error *error) {
    const Strings *paths = &arguments->operands;
    Name name, type;
    if (convert_name(paths->items[0], &name, &type, error))
        put64(deck->tag + TAG_NAME, name);
    for (size_t i = 0; i < paths->count; i++)
        if (!jobfile_read(deck, paths->items[i], &arguments->conversion, error))
            return false;
    return true;
}

// They are taken when the command pauses. One that is ignored, as under nohup, stays so.
static void block_signals(sigset_t *signals) {
    static const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    sigemptyset(signals);
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        struct sigaction action;
        if (sigaction(numbers[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaddset(signals, numbers[i]);
    }
    sigprocmask(SIG_BLOCK, signals, NULL);
}

static bool find_deck(const Batch *batch, uint64_t *number) {
    SpoolList list = spool_list(batch->folder.spool, BATCH_NAME);
    *number = 0;
    for (size_t i = 0; i < list.count && !*number; i++) {
        uint8_t tag[TAG_SIZE];
        if (spool_read_tag(batch->folder.spool, BATCH_NAME, list.numbers[i], tag) &&
            memcmp(tag, batch->deck.tag, TAG_FORMAT) == 0)
            *number = list.numbers[i];
    }
    free(list.numbers);
    return *number != 0;
}

// The server takes a deck's going for a cancel, and sends the listing so far.
static int cancel(Batch *batch, int signal) {
    if (batch->signal)
        return SIGNAL_STATUS + signal;
    batch->signal = signal;
    uint64_t number;
    Error error;
    if (find_deck(batch, &number) && !spool_remove(batch->folder.spool, BATCH_NAME, number, &error))
        return cli_fail("the job cannot be cancelled: %s", error.text);
    if (ticket_state(&batch->ticket).stage != TICKET_SENT)
        return STILL_WAITING;
    cli_fail("the job was cancelled");
    return SIGNAL_STATUS + signal;
}

static int status_of(const Batch *batch, TicketState state) {
    if (state.stage == TICKET_CANCELLED)
        cli_fail("job %u was cancelled%s", state.number, batch->signal ? "" : " by the operator");
    if (batch->signal)
        return SIGNAL_STATUS + batch->signal;
    if (state.stage == TICKET_CANCELLED || state.code > OUT_OF_RANGE)
        return OUT_OF_RANGE;
    return state.code || !batch->output.failed ? (int)state.code : EXIT_FAILURE;
}

static int give_up(const Batch *batch, Presence presence) {
    if (batch->signal)
        return SIGNAL_STATUS + batch->signal;
    return cli_fail("%s before the job had ended. The job stays in the queue; when it has run, its "
                    "output will be in %s/" BATCH_NAME,
                    presence == NO_SERVER ? "the server stopped" : "the last batch machine stopped",
                    batch->folder.output);
}

// Each is read before the one that is written before it, so that nothing is missed at the end.
static int look(Batch *batch, int64_t *pause) {
    Presence presence = logbook_presence(batch->folder.spool);
    TicketState state = ticket_state(&batch->ticket);
    if (state.stage == TICKET_QUEUED && !batch->announced && isatty(STDERR_FILENO))
        log_line("job %u is accepted; Ctrl-C cancels it", state.number);
    batch->announced = state.stage != TICKET_SENT;
    if (joboutput_collect(&batch->output))
        *pause = SHORTEST_PAUSE;
    if (state.stage == TICKET_DONE || state.stage == TICKET_CANCELLED)
        return status_of(batch, state);
    if (presence == JOBS_ARE_SERVED)
        batch->last_served = clock_now();
    else if (presence == NO_SERVER || clock_now() - batch->last_served > TIME_TO_START)
        return give_up(batch, presence);
    return STILL_WAITING;
}

static int await_end(Batch *batch) {
    int status = STILL_WAITING;
    batch->last_served = clock_now();
    for (int64_t pause = SHORTEST_PAUSE; status == STILL_WAITING;) {
        int signal = sigtimedwait(&batch->signals, NULL, &(struct timespec){.tv_nsec = pause});
        pause = pause < LONGEST_PAUSE ? pause + pause / 2 : pause;
        status = signal > 0 ? cancel(batch, signal) : look(batch, &pause);
    }
    return status;
}

static int send_and_wait(Batch *batch) {
    Error error;
    block_signals(&batch->signals);
    if (!ticket_issue(&batch->ticket, batch->folder.spool, batch->deck.tag, &error))
        return cli_fail("%s", error.text);
    int status = spool_send(batch->folder.spool, BATCH_NAME, &batch->deck, &error)
                     ? await_end(batch)
                     : cli_fail("the job was not sent: %s", error.text);
    ticket_give_up(&batch->ticket);
    return status;
}

int cli_batch(const Arguments *arguments) {
    if (!arguments->operands.count)
        return cli_misused(arguments, "batch needs the file that holds the job");
    Batch batch = {0};
    batch.output = (JobOutput){&batch.folder, arguments->punch, .ticket = &batch.ticket};
    spool_file_init(&batch.deck, "");
    Error error;
    bool ready = read_deck(&batch.deck, arguments, &error) &&
                 datafolder_locate(&batch.folder, arguments->data, &error) &&
                 await_service(&batch.folder, &error);
    int status = ready ? send_and_wait(&batch) : cli_fail("%s", error.text);
    spool_file_free(&batch.deck);
    datafolder_close(&batch.folder);
    return status;
}
