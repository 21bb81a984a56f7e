// A job step in a checkpoint. It has one task, in which C waits only for the first program.
#include "base/clock.h"
#include "cms/checkpoint/snapshot.h"
#include "cms/loader/program.h"
#include "cms/os/os.h"
#include "cms/os/supervisor/step.h"

const char *os_checkpoint_obstacle(Cms *cms) {
    const Task *task = running_task(cms);
    if (cms->step->task_count > 1)
        return "THE PROGRAM HAS A SUBTASK THAT HAS NOT BEEN DETACHED";
    for (const Request *request = task->request; request->caller; request = request->caller)
        if (request->kind != REQUEST_LINKED)
            return "IT WAS ASKED FOR IN AN EXIT ROUTINE, OR IN A COMMAND THAT A PROGRAM HAS CALLED";
    if (spie_exit_is_under_way(cms))
        return "IT WAS ASKED FOR IN A SPIE EXIT";
    if (cpu_is_extended(cms->cpu))
        return "THE PROGRAM USES THE EXTENDED PSW";
    return guest_io_is_pending(cms->guest) ? "THE PROGRAM'S OWN CONSOLE I/O HAS NOT ENDED" : NULL;
}

Name os_program_name(const Cms *cms) {
    const Request *request = request_first(cms->step->first);
    Name module = cms->loader->program->spent;
    module = module ? module : cms->loader->program->dos.job;
    return module && !request->copy ? module : request->name;
}

// Each fetched program belongs to one copy at most.
static void keep_copy(Snapshot *snapshot, Copy *copy, NameTable *owned) {
    KEEP(snapshot, copy->name);
    KEEP(snapshot, copy->entry);
    KEEP(snapshot, copy->identified);
    copy->fetched = snapshot_pointer(snapshot, ROLL_FETCHED, copy->fetched);
    snapshot_check(snapshot, !copy->fetched || table_add(owned, (uintptr_t)copy->fetched, 0));
    snapshot_enroll(snapshot, ROLL_COPIES, copy);
}

static void keep_copies(Snapshot *snapshot, Step *step) {
    NameTable owned = {.arena = snapshot->arena};
    size_t count = 0;
    for (Copy **link = &step->copies; KEEP_ITEM(snapshot, step->arena, *link);
         link = &(*link)->next, count++)
        keep_copy(snapshot, *link, &owned);
    step->copy_count = count;
    for (Copy *copy = step->copies; copy; copy = copy->next) {
        copy->major = snapshot_pointer(snapshot, ROLL_COPIES, copy->major);
        snapshot_check(snapshot, !copy->major || (copy->identified && !copy->major->identified));
    }
}

// Its users are counted afresh.
static Copy *keep_use(Snapshot *snapshot, Copy *copy) {
    copy = snapshot_pointer(snapshot, ROLL_COPIES, copy);
    if (copy && !snapshot_saves(snapshot))
        (copy->major ? copy->major : copy)->users++;
    return copy;
}

static void keep_loads(Snapshot *snapshot, Arena *arena, Task *task) {
    KEEP_ARRAY(snapshot, arena, task->loads, task->load_count, UINT16_MAX);
    for (size_t i = 0; i < task->load_count; i++) {
        Loaded *loaded = &task->loads[i];
        loaded->copy = keep_use(snapshot, loaded->copy);
        snapshot_check(snapshot, KEEP(snapshot, loaded->count) && loaded->copy);
        loaded->copy->loads += !snapshot_saves(snapshot);
    }
}

static const FetchScope *keep_scope(Snapshot *snapshot, Arena *arena, const FetchScope *scope) {
    FetchScope kept = scope ? *scope : (FetchScope){0};
    Name *names = (Name *)kept.libraries.items;
    kept.libraries.items = KEEP_ARRAY(snapshot, arena, names, kept.libraries.count, UINT16_MAX);
    for (size_t i = 0; i < kept.libraries.count; i++)
        KEEP(snapshot, names[i]);
    KEEP(snapshot, kept.sees_loaded);
    return scope ? scope : memcpy(arena_new(arena, sizeof kept), &kept, sizeof kept);
}

// Of its caller's state, a program that was LINKed to gives back only the PSW and R14.
static void keep_request(Snapshot *snapshot, Arena *arena, Request *request) {
    KEEP_ADDRESS(snapshot, request->block);
    KEEP(snapshot, request->name);
    KEEP_ADDRESS(snapshot, request->entry);
    KEEP_ADDRESS(snapshot, request->return_address);
    request->copy = keep_use(snapshot, request->copy);
    request->scope = keep_scope(snapshot, arena, request->scope);
    snapshot_psw(snapshot, &request->before.psw);
    for (size_t i = 0; i < COUNT_OF(request->before.gpr); i++)
        KEEP(snapshot, request->before.gpr[i]);
}

// The exits of one request, from `link` on. Returns where those of its caller start.
static Recovery **keep_recoveries(Snapshot *snapshot, Task *task, Request *request,
                                  Recovery **link) {
    for (; snapshot_flag(snapshot, *link && (*link)->request == request); link = &(*link)->older) {
        if (!*link) {
            *link = arena_new(snapshot->cms->step->arena, sizeof **link);
            (*link)->request = request;
            task->recovery_count++;
        }
        KEEP_ADDRESS(snapshot, (*link)->exit);
        KEEP(snapshot, (*link)->parameter);
        KEEP(snapshot, (*link)->survives_xctl);
        snapshot_psw(snapshot, &(*link)->psw);
    }
    return link;
}

static void keep_requests(Snapshot *snapshot, Step *step, Task *task) {
    Recovery **recoveries = &task->recovery;
    Request *first = NULL;
    size_t count = 0;
    for (Request **link = &task->request; KEEP_ITEM(snapshot, step->arena, *link);
         link = &first->caller) {
        first = *link;
        snapshot_check(snapshot, ++count <= REQUEST_LIMIT);
        keep_request(snapshot, step->arena, first);
        recoveries = keep_recoveries(snapshot, task, first, recoveries);
    }
    snapshot_check(snapshot, first && !*recoveries);
    first->kind = REQUEST_CALLED;
    step->request_count = count;
}

static void keep_task(Snapshot *snapshot, Step *step, Task *task) {
    KEEP(snapshot, task->limit);
    KEEP(snapshot, task->priority);
    KEEP_ADDRESS(snapshot, task->pie);
    KEEP_UP_TO(snapshot, task->first_program_mask, 0x0F);
    for (size_t i = 0; i < SUBPOOL_COUNT; i++)
        KEEP(snapshot, task->subpools[i]);
    KEEP_ARRAY(snapshot, step->arena, task->pending, task->pending_count, UINT16_MAX);
    for (size_t i = 0; i < task->pending_count; i++) {
        KEEP(snapshot, task->pending[i].entry);
        KEEP(snapshot, task->pending[i].parameter);
    }
    keep_loads(snapshot, step->arena, task);
    keep_requests(snapshot, step, task);
    timers_keep(snapshot, task);
}

static Step *new_step(Cms *cms) {
    Arena *arena = arena_child(cms->arena);
    Step *step = arena_new(arena, sizeof *step);
    Task *task = arena_new(arena, sizeof *task);
    task->tcb = STEP_TCB;
    *step = (Step){.arena = arena,
                   .first = task,
                   .tasks = task,
                   .running = task,
                   .task_count = 1,
                   .dispatched_at = clock_thread_time()};
    return step;
}

void os_keep_step(Snapshot *snapshot) {
    Cms *cms = snapshot->cms;
    snapshot->subject = "THE TASK";
    Step *step = cms->step = snapshot_saves(snapshot) ? cms->step : new_step(cms);
    KEEP_ADDRESS(snapshot, step->cms_list);
    snapshot_check(snapshot, KEEP(snapshot, step->next_owner) >= OWNER_SUBPOOLS);
    KEEP_UP_TO(snapshot, step->nucleus_room, OS_NUCLEUS_END);
    KEEP(snapshot, step->lost_output);
    KEEP(snapshot, step->uses_assist);
    KEEP(snapshot, step->dumps);
    keep_copies(snapshot, step);
    keep_task(snapshot, step, step->first);
    queues_keep(snapshot);
}
