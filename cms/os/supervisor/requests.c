// A task's stack of requests, and EXIT (SVC 3), by which the newest one ends.
#include "cms/nucleus/access.h"
#include "cms/os/os.h"
#include "cms/os/supervisor/calls.h"
#include "cms/os/supervisor/step.h"

enum { EXTENT_LIST_SIZE = 16, LAST_EXTENT = 0x80 };

static void show_newest(Cms *cms, const Task *task) {
    cms_put(cms, task->tcb + TCB_REQUEST, 4, task->request ? task->request->block : 0);
}

// What C calls needs none of the program's storage, so that exits are taken when that is full.
static uint32_t block_for(Cms *cms, RequestKind kind) {
    if (kind != REQUEST_CALLED)
        return os_get_block(cms, RB_SIZE);
    uint32_t block = supervisor_reserve(cms, RB_SIZE);
    cms_clear(cms, block, RB_SIZE);
    return block;
}

Request *request_push(Cms *cms, Task *task, RequestKind kind) {
    Step *step = cms->step;
    if (step->request_count == REQUEST_LIMIT)
        cms_abend(cms, "MORE THAN %d PROGRAMS HAVE BEEN CALLED AND HAVE NOT RETURNED.",
                  REQUEST_LIMIT);
    uint32_t block = block_for(cms, kind);
    const Request *model = step->running->request;
    Request *request = arena_new(step->arena, sizeof *request);
    *request = (Request){.caller = task->request,
                         .kind = kind,
                         .block = block,
                         .name = model ? model->name : NAME_BLANK,
                         .entry = model ? model->entry : 0,
                         .return_address = CVT_EXIT,
                         .scope = model ? model->scope : NULL,
                         .before = context_of(cms->cpu)};
    step->request_count++;
    task->request = request;
    cms_put(cms, block + RB_LINK, 4, request->caller ? request->caller->block : task->tcb);
    if (request->caller)
        cms_put_name(cms, request->caller->block + RB_PSW, psw_pack(cms->cpu->psw));
    show_newest(cms, task);
    return request;
}

static void show_program(Cms *cms, const Request *request) {
    uint32_t block = request->block, extents = block + RB_EXTENTS;
    cms_put(cms, block + RB_DIRECTORY, 4, block + RB_CDE);
    cms_put(cms, block + RB_CDE_REQUEST, 4, block);
    cms_put_name(cms, block + RB_CDE_NAME, request->name);
    cms_put(cms, block + RB_CDE_ENTRY, 4, request->entry);
    cms_put(cms, block + RB_CDE_EXTENTS, 4, extents);
    const Fetched *fetched = request->copy ? request->copy->fetched : NULL;
    bool own = fetched && fetched->length;
    uint8_t list[EXTENT_LIST_SIZE];
    put32(list, sizeof list);
    put32(list + 4, 1);
    put32(list + 8, own ? fetched->length : freestorage_program_end(cms) - USER_AREA);
    put32(list + 12, own ? fetched->address : USER_AREA);
    list[8] = LAST_EXTENT;
    cms_store(cms, extents, list, sizeof list);
}

void request_enter(Cms *cms, Request *request, Name name, uint32_t entry) {
    Cpu *cpu = cms->cpu;
    request->name = name;
    request->entry = cpu->gpr[15] = cpu->psw.address = entry & ADDRESS_MASK;
    cpu->gpr[14] = request->return_address;
    cpu->psw.state &= (uint8_t)~PSW_WAIT;
    show_program(cms, request);
}

static void pop(Cms *cms, Task *task, bool returned) {
    Request *request = task->request;
    task->request = request->caller;
    if (task->in_spie_exit == request)
        spie_abandon_exit(cms, task);
    if (request->level)
        level_finish(request->level, returned);
    stae_drop(cms, task, request, false);
    dispatch_end_wait(cms, request);
    if (request->copy)
        contents_release(cms, request->copy);
    if (request->kind != REQUEST_CALLED)
        os_release_block(cms, request->block, RB_SIZE);
    cms->step->request_count--;
    arena_free(cms->step->arena, request);
    show_newest(cms, task);
}

const Request *request_first(const Task *task) {
    const Request *request = task->request;
    while (request->caller)
        request = request->caller;
    return request;
}

void request_purge(Cms *cms, Task *task, const Request *kept) {
    while (task->request != kept)
        pop(cms, task, false);
}

// A program that was LINKed to hands back all of its registers but R14.
static void end_request(Cms *cms) {
    Cpu *cpu = cms->cpu;
    Task *task = running_task(cms);
    Request *request = task->request;
    if (!request->caller)
        task_check_subtasks(cms);
    if (!request->caller && task->mother) {
        task_end(cms, task, cpu->gpr[15] & ADDRESS_MASK, false);
        return;
    }
    if (request->kind == REQUEST_INTERRUPTING) {
        context_load(cpu, &request->before);
    } else if (request->kind == REQUEST_LINKED) {
        cpu->psw = request->before.psw;
        cpu->gpr[14] = request->before.gpr[14];
    }
    pop(cms, task, true);
}

void os_exit(Cms *cms) {
    if (cms->step->call.instruction != CVT_EXIT && spie_is_in_exit(cms))
        os_leave_spie_exit(cms);
    else
        end_request(cms);
}

// A routine may stop the whole program from any depth, by the address in its first save area.
void os_return_to_cms(Cms *cms) {
    Task *task = running_task(cms);
    const Request *called = task->request;
    while (called->caller && called->return_address != gate_address(GATE_RETURN))
        called = called->caller;
    request_purge(cms, task, called);
    end_request(cms);
}
