// The course of a job, as CP sees it, and the tidying when the monitor is left in mid-job.
#include "base/clock.h"
#include "cp/jobs/server.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { START_LIMIT = 3 };

static void destroy_machine(JobServer *server) {
    RunningJob *job = &server->job;
    if (!job->vm)
        return;
    job->used = vm_time_used(job->vm);
    job->used.total_time -= job->thread_start;
    arena_destroy(job->arena);
    vm_destroy(job->vm);
    job->vm = NULL;
    server->host->session->turn.favour = server->host->user.favour;
}

// What the sender pays for is kept out of the batch machine's own record.
static void charge(JobServer *server) {
    const RunningJob *job = &server->job;
    server->host->accounted.virtual_time += job->used.total_time;
    server->host->accounted.total_time += job->used.total_time;
    bool known = server->sender_is_known;
    journal_account(server->system,
                    &(Account){.event = "JOB",
                               .id = known ? server->sender.id : server->origin.sender,
                               .account = known ? server->sender.account : "",
                               .job = job->plan.name,
                               .connect_time = clock_now() - job->started,
                               .virtual_time = job->used.virtual_time,
                               .total_time = job->used.total_time,
                               .cards_read = job->plan.card_count,
                               .cards_punched = job->punch.count,
                               .lines_printed = spool_file_count(&job->listing.file)});
}

static void forget_job(JobServer *server) {
    destroy_machine(server);
    if (server->job.plan.name)
        charge(server);
    output_free(&server->job);
    server->job = (RunningJob){0};
}

// False if the machine is leaving, for what its `boot` says.
static bool run_guarded(Vm *vm, void (*work)(JobServer *server, void *context), JobServer *server,
                        void *context) {
    if (setjmp(vm->escape))
        return false;
    work(server, context);
    return true;
}

void jobs_serve(Guest *guest, void (*monitor)(JobServer *server, void *context), void *context) {
    Session *session = guest->session;
    JobServer *server = memory_new(sizeof *server);
    server->host = guest;
    server->system = session->system;
    server->queue = guest->user.automatic ? session->system->queue : NULL;
    server->seat.id = guest->user.id;
    server->seat.bell = &session->bell;
    server->retry = NEVER;
    delivery_open(server);
    if (server->queue)
        queue_join(server->queue, &server->seat);
    jmp_buf outer;
    memcpy(outer, guest->escape, sizeof outer);
    bool returned = run_guarded(guest, monitor, server, context);
    memcpy(guest->escape, outer, sizeof outer);
    forget_job(server);
    decks_put_back(server);
    if (server->queue)
        queue_leave(server->queue, &server->seat);
    delivery_close(server);
    free(server);
    if (!returned)
        vm_leave(guest, guest->boot);
}

bool jobs_are_attended(const JobServer *server) {
    return !server->queue;
}

void jobs_complain(JobServer *server, const char *format, ...) {
    Error fault;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(fault.text, sizeof fault.text, format, arguments);
    va_end(arguments);
    if (server->queue)
        journal_error(server->system, "%s: %s", server->host->user.id, fault.text);
    else
        session_say(server->host->session, "%s", fault.text);
}

static Error deck_title(const JobServer *server) {
    Error title;
    if (server->tape_file)
        error_set(&title, "file %u of tape 185", server->tape_file);
    else
        error_set(&title, "job %u", server->origin.progress.number);
    return title;
}

bool jobs_begin(JobServer *server, const JobPlan *plan) {
    Error error;
    if (!server->seat.entry && !delivery_has_room(server, &error)) {
        jobs_complain(server, "THE DECK IS NOT RUN ANY FURTHER, FOR %s HAS NO ROOM: %s",
                      server->sender.id, error.text);
        return false;
    }
    server->job = (RunningJob){.plan = *plan, .started = clock_now()};
    snprintf(server->job.name, sizeof server->job.name, "%s", plan->name);
    server->job.plan.name = server->job.name;
    output_start(server);
    bookmark_record(server, true);
    if (server->seat.entry)
        queue_start(server->queue, &server->seat, plan->name);
    if (server->queue)
        journal_line(server->system, "%s: %s starts %s for %s", deck_title(server).text,
                     server->host->user.id, plan->name,
                     *server->origin.sender ? server->origin.sender : "the host");
    machine_take_interrupt_key(server->host->machine); // it was pressed with no job to cancel
    return true;
}

static bool may_run(JobServer *server) {
    const JobPlan *plan = &server->job.plan;
    if (server->origin.progress.starts >= START_LIMIT)
        jobs_list(server,
                  "THE SERVER HAS FAILED %d TIMES DURING THIS JOB, SO IT WAS NOT RUN AGAIN.",
                  START_LIMIT);
    else if (!server->sender_is_known)
        jobs_list(server, "%s IS NOT IN THE DIRECTORY, SO THE JOB WAS NOT RUN.",
                  server->origin.sender);
    else if (server->sender.storage < plan->least_storage)
        jobs_list(server, "A JOB NEEDS %uK OF STORAGE, AND %s MAY HAVE ONLY %uK.",
                  plan->least_storage >> 10, server->sender.id, server->sender.storage >> 10);
    else
        return true;
    return false;
}

static void run_plan(JobServer *server, void *context) {
    (void)context;
    RunningJob *job = &server->job;
    guard_start(server);
    guest_clear(job->vm);
    job->plan.run(job->vm, job->arena, job->plan.context);
}

bool jobs_run(JobServer *server) {
    RunningJob *job = &server->job;
    if (!may_run(server))
        return false;
    Error error;
    job->vm = jobmachine_create(server, &error);
    if (!job->vm) {
        journal_error(server->system, "%s cannot run a job: %s", server->host->user.id, error.text);
        jobs_list(server, "THE JOB'S MACHINE CANNOT BE MADE; THE SERVER'S LOG SAYS WHY.");
        return false;
    }
    job->arena = arena_create();
    bool returned = run_guarded(job->vm, run_plan, server, NULL);
    destroy_machine(server);
    if (job->stop && !job->stop_is_taken)
        jobs_list(server, "%s", job->stop);
    return returned && !job->stop;
}

bool jobs_end(JobServer *server, size_t next, int code, JobDiverter *divert, void *context) {
    Vm *host = server->host;
    uint64_t printed = host->lines_printed, punched = host->cards_punched;
    delivery_send(server, divert, context);
    host->accounted.lines_printed += host->lines_printed - printed;
    host->accounted.cards_punched += host->cards_punched - punched;
    if (server->queue)
        journal_line(server->system, "%s: %s has ended with code %d", deck_title(server).text,
                     server->job.name, code);
    forget_job(server);
    return decks_advance(server, server->sender_is_known ? next : server->deck.count, code);
}
