// Where C waits for guest code that it has called.
#include "cms/os/supervisor/step.h"

typedef enum LevelState {
    LEVEL_RUNNING,
    LEVEL_RETURNED,
    LEVEL_ABANDONED, // its request has been purged, so the C that called must not go on
} LevelState;

typedef struct Level {
    struct Level *outer;
    unsigned depth;
    LevelState state;
    Task *task;
    jmp_buf resume;
    Nesting nesting; // what the commands and services that are left by a jump would have put back
} Level;

static void run_until_finished(Cms *cms, Level *level) {
    if (setjmp(level->resume))
        supervisor_unwind(cms, level->nesting);
    while (level->state == LEVEL_RUNNING) {
        dispatch(cms);
        supervisor_run(cms);
    }
}

void level_run(Cms *cms) {
    Step *step = cms->step;
    Interruption call = step->call;
    Level level = {.outer = step->level,
                   .depth = step->level ? step->level->depth + 1 : 1,
                   .task = step->running,
                   .nesting = supervisor_nesting(cms)};
    if (level.depth > LEVEL_LIMIT)
        cms_abend(cms, "EXITS AND COMMANDS ARE NESTED MORE THAN %d DEEP.", LEVEL_LIMIT);
    step->call = (Interruption){0};
    Request *called = level.task->request;
    while (called->kind != REQUEST_CALLED)
        called = called->caller;
    called->level = step->level = &level;
    run_until_finished(cms, &level);
    step->level = level.outer;
    if (level.state == LEVEL_ABANDONED)
        level_resume(cms);
    level.task->state = TASK_ACTIVE;
    dispatch_to(cms, level.task);
    step->call = call;
}

void level_finish(Level *level, bool returned) {
    level->state = returned ? LEVEL_RETURNED : LEVEL_ABANDONED;
    if (returned)
        level->task->state = TASK_HELD;
}

void level_abandon_task(Cms *cms, const Task *task) {
    for (Level *level = cms->step->level; level; level = level->outer)
        if (level->task == task)
            level->state = LEVEL_ABANDONED;
}

Task *level_task(const Level *level) {
    return level->task;
}

_Noreturn void level_resume(Cms *cms) {
    cms->step->call = (Interruption){0};
    longjmp(cms->step->level->resume, 1);
}

void os_call_exit(Cms *cms, uint32_t entry, uint32_t registers[16]) {
    Cpu *cpu = cms->cpu;
    Context before = context_of(cpu);
    Task *task = running_task(cms);
    if (!cms->step->level || task->state != TASK_ACTIVE)
        return;
    uint32_t area_top = cms->supervisor->area_top;
    Request *request = request_push(cms, task, REQUEST_CALLED);
    memcpy(cpu->gpr, registers, sizeof cpu->gpr);
    request_enter(cms, request, request->name, entry);
    level_run(cms);
    memcpy(registers, cpu->gpr, sizeof cpu->gpr);
    context_load(cpu, &before);
    cms->supervisor->area_top = area_top;
}
