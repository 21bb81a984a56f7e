// How CMS calls a program. The first call of a command begins a step, and its return ends it.
#include "cms/os/supervisor/step.h"

#include "base/clock.h"
#include "cms/checkpoint/checkpoint.h"
#include "cms/cms.h"
#include "cms/link/phases/phases.h"
#include "cms/loader/loader.h"
#include "cms/loader/protect.h"
#include "cms/nucleus/access.h"
#include "cms/os/data/data.h"
#include "cms/os/files/datastream.h"
#include "cms/os/os.h"
#include "cms/os/run.h"

enum { STEP_PRIORITY = 139, PARM_ROOM = 100, LAST_ADDRESS = 0x80 };

static void begin_step(Cms *cms) {
    Arena *arena = arena_child(cms->arena);
    Step *step = arena_new(arena, sizeof *step);
    *step = (Step){.arena = arena,
                   .next_owner = OWNER_SUBPOOLS,
                   .nucleus_room = FIRST_BLOCKS,
                   .dispatched_at = clock_thread_time()};
    cvt_build(cms);
    cms->step = step;
    step->running = step->first = task_create(cms, NULL, STEP_PRIORITY, STEP_PRIORITY);
    cvt_show_running(cms);
    data_begin_step(cms);
}

// What was used is cleared, so that it costs nothing and the next program finds it as this one did.
static void release_storage(Cms *cms) {
    Extent extent;
    for (size_t i = 0; freestorage_extent(cms, i, &extent); i++)
        if (extent.owner != OWNER_FREE)
            cms_clear(cms, extent.start, extent.end - extent.start);
    fetch_release_all(cms);
    freestorage_give_back_all(cms, OWNER_FREE + 1, UINT32_MAX);
}

// This may be left by an ABEND, and is then called again.
static bool end_step(Cms *cms, bool abnormal) {
    Step *step = cms->step;
    for (Task *task = step->tasks; task; task = task->next) {
        bool open = task->state < TASK_ENDING;
        task->state = TASK_ENDED;
        if (open && !data_end_task(cms, task->tcb, abnormal))
            step->lost_output = true;
    }
    step->lost_output |= !data_end_step(cms, abnormal);
    bool kept = datastream_close_all(cms, abnormal) && !step->lost_output;
    release_storage(cms);
    cms->step = NULL;
    arena_destroy(step->arena);
    return kept;
}

bool os_end_command(Cms *cms) {
    if (!cms->step)
        return true;
    cms->step->level = NULL;
    return end_step(cms, true);
}

// A subtask may outlast the command that gave the libraries.
static const FetchScope *keep_scope(Cms *cms, FetchScope scope) {
    Arena *arena = cms->step->arena;
    FetchScope *kept = arena_keep(arena, sizeof *kept);
    Name *names = arena_keep(arena, scope.libraries.count * sizeof *names);
    for (size_t i = 0; i < scope.libraries.count; i++)
        names[i] = scope.libraries.items[i];
    *kept = (FetchScope){{names, scope.libraries.count}, scope.sees_loaded};
    return kept;
}

typedef struct Start {
    uint32_t entry;     // or 0, to fetch the step's program
    uint32_t list;      // for R1
    const OsStep *step; // NULL for a program of CMS's own kind
} Start;

static void enter_program(Cms *cms, Request *request, Start start) {
    static const FetchScope loaded = {.sees_loaded = true};
    Name name = NAME_BLANK;
    uint32_t offset;
    request->scope = &loaded;
    if (start.step)
        request->scope = keep_scope(cms, (FetchScope){start.step->libraries, start.entry != 0});
    if (!start.entry) {
        name = start.step->program;
        Wanted wanted = {.name = name, .companions = start.step->companions};
        request->copy = contents_acquire(cms, wanted, 0, NULL);
        start.entry = request->copy->entry;
    } else if (!loader_locate(cms, start.entry, &name, &offset)) {
        name = NAME_BLANK;
    }
    request->return_address = start.step ? CVT_EXIT : gate_address(GATE_RETURN);
    request_enter(cms, request, name, start.entry);
}

// ASSIST knows no return codes, so its programs leave R15 as they found it.
static int run_to_end(Cms *cms, uint32_t entry, const Cpu *caller) {
    level_run(cms);
    uint32_t code = cms->cpu->gpr[15];
    *cms->cpu = *caller;
    return cms->step->uses_assist && code == entry ? 0 : (int)code;
}

static int end_normally(Cms *cms, int code) {
    bool kept = end_step(cms, false);
    checkpoint_end_step(cms, kept);
    return kept || code ? code : ABEND_CODE;
}

int os_resume_step(Cms *cms, const Cpu *caller) {
    return end_normally(cms, run_to_end(cms, request_first(running_task(cms))->entry, caller));
}

static int run(Cms *cms, Start start) {
    Cpu *cpu = cms->cpu, caller = *cpu;
    uint32_t area_top = cms->supervisor->area_top;
    uint32_t save_area = supervisor_reserve(cms, CMS_SAVE_AREA_SIZE);
    cms_clear(cms, save_area, CMS_SAVE_AREA_SIZE);
    bool first = !cms->step;
    if (first) {
        begin_step(cms);
        cms->step->cms_list = start.step ? 0 : start.list;
        cms_put(cms, STEP_TCB + TCB_SAVE_AREA, 4, save_area);
    }
    dos_begin_step(cms, start.entry);
    cms->step->call = (Interruption){0};
    cpu->control[CR_MODE] &= ~(uint32_t)MODE_EXTENDED;
    cpu->psw = (Psw){.system_mask = ALL_ENABLED, .state = PSW_MACHINE_CHECK};
    cpu->psw.key = first ? protect_begin(cms, start.entry) : 0;
    enter_program(cms, request_push(cms, running_task(cms), REQUEST_CALLED), start);
    uint32_t entry = cpu->gpr[12] = cpu->gpr[15];
    cpu->gpr[1] = start.list;
    cpu->gpr[13] = save_area;
    int code = run_to_end(cms, entry, &caller);
    cms->supervisor->area_top = area_top;
    return first ? end_normally(cms, code) : code;
}

int call_program(Cms *cms, uint32_t entry, uint32_t list) {
    return run(cms, (Start){entry, list, NULL});
}

// As in OS/360 each text starts on a word, and there is room for the longest PARM that JCL allowed.
static uint32_t store_parameters(Cms *cms, const OsStep *step) {
    uint32_t list = supervisor_reserve(cms, 4 * step->parameter_count);
    for (uint32_t i = 0; i < step->parameter_count; i++) {
        OsParameter parameter = step->parameters[i];
        size_t size = 4 + max_size(parameter.length, PARM_ROOM);
        uint32_t area = supervisor_reserve(cms, size);
        cms_clear(cms, area, size);
        cms_put(cms, area + 2, 2, (uint32_t)parameter.length);
        cms_store(cms, area + 4, parameter.text, parameter.length);
        cms_put(cms, list + 4 * i, 4, area + 2);
        cms_put(cms, list + 4 * i, 1, i + 1 == step->parameter_count ? LAST_ADDRESS : 0);
    }
    return list;
}

int os_run_loaded(Cms *cms, uint32_t entry, const OsStep *step) {
    return run(cms, (Start){entry, store_parameters(cms, step), step});
}

static Wanted wanted_by(Cms *cms, const OsStep *step) {
    FetchScope scope = {.libraries = step->libraries};
    return (Wanted){.name = step->program, .scope = contents_scope(cms, cms->scratch, scope, 0)};
}

bool os_step_can_run(Cms *cms, const OsStep *step) {
    Wanted wanted = wanted_by(cms, step);
    return fetch_exists(cms, &wanted);
}

// A MODULE takes the loaded program's place, as it does when its name is typed.
int os_run_step(Cms *cms, const OsStep *step) {
    Wanted wanted = wanted_by(cms, step);
    uint32_t entry = 0;
    if (!cms->step && fetch_as_loaded(cms, &wanted, &entry) == FETCH_FAILED)
        return ABEND_CODE;
    return os_run_loaded(cms, entry, step);
}
