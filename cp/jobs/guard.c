// Holds a job to its time, and stops it for any cause. Its system is first asked to end it, which
// closes its files and leaves a better listing; CP does not depend on that.
#include "base/clock.h"
#include "cp/jobs/server.h"

#define TIME_TO_ASK (250 * MILLISECOND)
#define TIME_TO_END (5 * SECOND)

enum { LINES_TO_END = 100 };

Vm *jobs_host(const Vm *vm) {
    return vm->job->host;
}

// Time spent in the dispatcher's queue, or the host's, is not the job's doing.
static int64_t time_used(const RunningJob *job) {
    return clock_thread_time() - job->thread_start + job->waited;
}

static void allow(RunningJob *job, int64_t time) {
    job->allowance = time_used(job) + time;
    job->next_look = clock_now() + time;
}

void guard_start(JobServer *server) {
    RunningJob *job = &server->job;
    job->thread_start = job->vm->measured.total_time = clock_thread_time();
    allow(job, job->plan.limits.seconds * SECOND);
    guard_look_for_cancel(server);
}

void guard_stop(RunningJob *job, const char *why) {
    if (job->stop)
        return;
    job->stop = why;
    allow(job, TIME_TO_ASK);
    job->vm->stirred = true;
}

void guard_look_for_cancel(JobServer *server) {
    static const char *const causes[] = {[BY_SENDER] = "CANCELLED BY ITS SENDER",
                                         [BY_OPERATOR] = "CANCELLED BY OPERATOR",
                                         [BY_PURGE] = "CANCELLED, FOR ITS DECK WAS PURGED"};
    if (server->queue)
        queue_refresh(server->queue);
    Canceller canceller =
        machine_take_interrupt_key(server->host->machine) ? BY_OPERATOR : server->seat.cancelled;
    server->job.is_cancelled |= canceller != NOBODY;
    if (canceller)
        guard_stop(&server->job, causes[canceller]);
}

_Noreturn void jobs_cut_off(Vm *vm) {
    vm_leave(vm, (Boot){.kind = BOOT_LOGOUT});
}

// The time used grows no faster than the common clock, which is much cheaper to read.
static void watch_time(RunningJob *job) {
    int64_t now = clock_now();
    if (now < job->next_look)
        return;
    int64_t left = job->allowance - time_used(job);
    if (left > 0)
        job->next_look = now + left;
    else if (job->stop)
        jobs_cut_off(job->vm);
    else
        guard_stop(job, "TIME LIMIT EXCEEDED");
}

bool jobs_yield(Vm *vm) {
    JobServer *server = vm->job;
    if (guest_yield(server->host))
        guard_look_for_cancel(server);
    watch_time(&server->job);
    return false;
}

// Nothing outside a job's machine readies its devices, so only time ends the wait.
void jobs_wait(Vm *vm, int64_t deadline) {
    JobServer *server = vm->job;
    RunningJob *job = &server->job;
    jobs_yield(vm);
    if (!vm->stirred) {
        int64_t start = clock_now(), until = deadline < job->next_look ? deadline : job->next_look;
        guest_wait(server->host, until);
        int64_t now = clock_now(), waited = (now < until ? now : until) - start;
        job->waited += waited > 0 ? waited : 0;
        guard_look_for_cancel(server);
        watch_time(job);
    }
    vm->stirred = false;
}

const char *jobs_take_stop(Guest *guest) {
    RunningJob *job = guest->job ? &guest->job->job : NULL;
    if (!job || !job->stop || job->stop_is_taken)
        return NULL;
    job->stop_is_taken = true;
    guest_halt_io(guest, PRINTER_ADDRESS); // or a chain of its own would use up the last lines
    job->listing.allowance = job->listing.count + LINES_TO_END;
    allow(job, TIME_TO_END);
    return job->stop;
}

bool jobs_allow_dump(Guest *guest) {
    RunningJob *job = &guest->job->job;
    if (job->dumped || job->stop)
        return false;
    job->dumped = true;
    job->listing.allowance += DUMP_LINE_LIMIT;
    return true;
}
