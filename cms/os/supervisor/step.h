// A job step: the program that a command has started, with all that it calls and attaches.
//
// Each task has a stack of requests, one for each program or exit that has not yet returned. The
// processor holds the registers of the running task. A task that waits has a PSW that says so, and
// goes on holding the processor until another is ready.
//
// Where C has called guest code, it waits in a Level until that request has ended. Other tasks may
// run meanwhile, and begin levels of their own.
#pragma once

#include "cms/loader/fetch.h"
#include "cms/nucleus/freestorage.h"
#include "cms/nucleus/supervisor.h"
#include "cms/os/service.h"

enum { SUBPOOL_COUNT = 256, TASK_LIMIT = 255, REQUEST_LIMIT = 2000, LEVEL_LIMIT = 50 };

typedef struct Context {
    uint32_t gpr[16];
    uint64_t fpr[4];
    Psw psw;
} Context;

// A program in storage, or a name that IDENTIFY has given to a place in one (a CDE).
typedef struct Copy {
    struct Copy *next;
    Name name;
    uint32_t entry;
    Fetched *fetched;   // NULL for such a name, and for a routine of the system
    struct Copy *major; // the copy that holds the place, unless the loaded program does
    bool identified;
    unsigned users, loads; // the second counts the tasks that have LOADed it
} Copy;

typedef struct Loaded {
    Copy *copy;
    uint64_t count; // of the LOADs that no DELETE has undone
} Loaded;

typedef enum WaitKind { NOT_WAITING, FOR_EVENTS, FOR_RESOURCES, FOR_TIMER } WaitKind;

typedef struct Wait {
    WaitKind kind;
    Interruption call;
    Psw psw;        // to go on with
    uint32_t *ecbs; // that have not been posted
    size_t count, needed;
} Wait;

typedef enum RequestKind {
    REQUEST_LINKED,       // by LINK or ATTACH
    REQUEST_CALLED,       // by C
    REQUEST_INTERRUPTING, // the exit of a timer or of a subtask's end
} RequestKind;

typedef struct Request {
    struct Request *caller;
    RequestKind kind;
    uint32_t block;
    Name name;
    uint32_t entry, return_address;
    Copy *copy; // or NULL
    const FetchScope *scope;
    Context before; // the caller's
    struct Level *level;
    Wait wait;
} Request;

// An exit that STAE has named.
typedef struct Recovery {
    struct Recovery *older;
    Request *request;
    uint32_t exit, parameter;
    bool survives_xctl;
    Psw psw; // under which STAE was issued
} Recovery;

typedef struct Timer {
    bool set;
    bool counts_task_time;
    int64_t due;     // on the clock that it counts
    int64_t look_at; // the clock_now() before which it cannot be due
    uint32_t exit;
} Timer;

// An exit that is to interrupt a task.
typedef struct Pending {
    uint32_t entry, parameter;
} Pending;

typedef struct Task {
    struct Task *next, *mother;
    uint32_t tcb;
    uint8_t limit, priority;
    enum { TASK_ACTIVE, TASK_HELD, TASK_ENDING, TASK_ENDED } state; // held: C is to go on for it
    Context context;                                                // unless it is running
    Request *request;
    uint32_t ecb, end_exit; // as ATTACH gave them
    Arena *arena;           // for the scope that TASKLIB gives it, or NULL
    Pending *pending;
    size_t pending_count;
    Loaded *loads;
    size_t load_count;
    Owner subpools[SUBPOOL_COUNT]; // 0 until it is used
    bool shares[SUBPOOL_COUNT];    // its mother's
    Recovery *recovery;
    size_t recovery_count;
    uint32_t pie;
    uint8_t first_program_mask; // before any SPIE
    const Request *in_spie_exit;
    Timer timer;
    int64_t time_used; // until it was last dispatched
} Task;

typedef struct Step {
    Arena *arena;
    Task *first; // the step's own task
    Task *tasks; // in the order of their priorities
    Task *running;
    int64_t dispatched_at; // by the thread's clock
    size_t task_count, request_count, copy_count;
    struct Level *level; // the innermost
    Interruption call;   // that is being served; all zeros if no place in a program is to blame
    uint32_t cms_list;   // that the first program got, or 0 if it got a PARM
    Copy *copies;
    struct Claim *claims; // by ENQ, the oldest first
    size_t claim_count;
    Owner next_owner;
    uint32_t nucleus_room; // the first free byte of OS_NUCLEUS
    bool lost_output;
    bool uses_assist;
    unsigned dumps; // by XDUMP
} Step;

static inline Task *running_task(const Cms *cms) {
    return cms->step->running;
}

// cvt.c
void cvt_build(Cms *cms);
// These show which task is running, and the chains of tasks.
void cvt_show_running(Cms *cms);
void cvt_show_tasks(Cms *cms);

// tasks.c
Task *task_create(Cms *cms, Task *mother, uint8_t limit, uint8_t priority);
void task_set_priority(Cms *cms, Task *task, uint8_t priority);
// Ends it and its subtasks. task_end also tells its mother; `completion` is as in the TCB.
void task_stop(Cms *cms, Task *task, bool abnormal);
void task_end(Cms *cms, Task *task, uint32_t completion, bool abnormal);
void task_remove(Cms *cms, Task *task);
// Ends the task abnormally if one of its subtasks has not ended.
void task_check_subtasks(Cms *cms);
// NULL if no task has this TCB.
Task *task_at(const Cms *cms, uint32_t tcb);

// dispatch.c
Context context_of(const Cpu *cpu);
void context_load(Cpu *cpu, const Context *context);
void dispatch(Cms *cms);
void dispatch_to(Cms *cms, Task *task);
// Makes the running task wait.
void dispatch_wait(Cms *cms, Wait wait);
void dispatch_end_wait(Cms *cms, Request *request);
void dispatch_schedule_exit(Cms *cms, Task *task, Pending exit);
int64_t dispatch_time_used(const Cms *cms, const Task *task);

// requests.c. A request starts as a copy of the running one, with the processor's state as its
// caller's. The block of a REQUEST_CALLED is in CALL_AREAS, and the caller must give that room
// back.
Request *request_push(Cms *cms, Task *task, RequestKind kind);
// Sets where the request begins, and sends `cpu` there.
void request_enter(Cms *cms, Request *request, Name name, uint32_t entry);
const Request *request_first(const Task *task);
// Drops the requests above `kept`, which may be NULL.
void request_purge(Cms *cms, Task *task, const Request *kept);

// levels.c. Runs the running task's newest REQUEST_CALLED to its end.
void level_run(Cms *cms);
void level_finish(struct Level *level, bool returned);
Task *level_task(const struct Level *level);
// For a task that is ending, and may be held for a level that is not the innermost.
void level_abandon_task(Cms *cms, const Task *task);
// Leaves the service that is being performed.
_Noreturn void level_resume(Cms *cms);

// contents.c. Finds or fetches a program for one more use, or ends the task. `leaving` is a request
// that is giving way to it.
Copy *contents_acquire(Cms *cms, Wanted wanted, uint32_t dcb, Request *leaving);
void contents_release(Cms *cms, Copy *copy);
void contents_end_task(Cms *cms, Task *task);
// The scope, with the libraries of a DCB or STEPLIB before its own.
FetchScope contents_scope(Cms *cms, Arena *arena, FetchScope scope, uint32_t dcb);
// The program that the list of LINK, XCTL or ATTACH names.
Copy *links_acquire(Cms *cms, uint32_t list, Request *leaving);

// subpools.c
Owner subpool_owner(Cms *cms, Task *task, uint8_t subpool);
void subpools_end_task(Cms *cms, Task *task);

// events.c
void event_post(Cms *cms, uint32_t ecb, uint32_t code);
bool events_have_happened(Cms *cms, const Wait *wait);
void events_forget(Cms *cms, Wait *wait);

// queues.c
bool queues_hold_up(const Cms *cms, const Task *task);
void queues_end_task(Cms *cms, const Task *task);
void queues_keep(struct Snapshot *snapshot);

// timers.c
void timers_expire(Cms *cms);
uint32_t timers_date(void);
void timers_keep(struct Snapshot *snapshot, Task *task);

// spie.c: whether the running request is a SPIE exit that has not returned.
bool spie_is_in_exit(Cms *cms);
bool spie_exit_is_under_way(Cms *cms); // also if it has called the running request
void spie_abandon_exit(Cms *cms, Task *task);

// stae.c
typedef struct Failure {
    uint32_t completion; // flags, a system code and a user code, as ABEND has them in R1
    Interruption place;
    const char *what, *cause; // the second may be NULL
} Failure;

enum {
    ABEND_DUMP = 0x80,
    ABEND_STEP = 0x40,
    SYSTEM_CODE_SHIFT = 12
}; // the flags are its first byte

// Calls the task's exits, and returns only if none of them has the program go on.
void stae_recover(Cms *cms, const Failure *failure);
void stae_drop(Cms *cms, Task *task, const Request *request, bool by_xctl);
