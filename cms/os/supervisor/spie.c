// SPIE, and the exit that it names for program interruptions. The exit runs as part of the program
// that was interrupted, and may change the PSW and the registers that the PIE has for it.
#include "cms/nucleus/access.h"
#include "cms/os/os.h"
#include "cms/os/supervisor/calls.h"
#include "cms/os/supervisor/step.h"

enum { BAD_PICA = 0x10E, NOT_IN_EXIT = 0x0C1, FIRST_SAVED = 14, SAVED_COUNT = 5 };

static uint32_t pica_of(Cms *cms, const Task *task) {
    return task->pie ? cms_get(cms, task->pie + PIE_PICA, 4) & ADDRESS_MASK : 0;
}

static bool is_busy(Cms *cms, const Task *task) {
    return task->pie && cms_get(cms, task->pie + PIE_PICA, 1) & PIE_BUSY;
}

// R1 points at the new PICA, or is 0, and comes back pointing at the old one. A PICA is only
// read, so it may be anywhere.
void os_spie(Cms *cms) {
    Cpu *cpu = cms->cpu;
    Task *task = running_task(cms);
    uint32_t pica = cpu->gpr[1] & ADDRESS_MASK;
    if (!cms_contains(cms, pica, PICA_SIZE))
        os_abend(cms, BAD_PICA, "THE PICA IS AT %06X, BEYOND STORAGE", pica);
    if (!task->pie) {
        task->pie = os_get_block(cms, PIE_SIZE);
        task->first_program_mask = cpu->psw.program_mask;
        cms_put(cms, task->tcb + TCB_PIE, 4, task->pie);
    }
    cpu->gpr[1] = pica_of(cms, task);
    cms_put(cms, task->pie + PIE_PICA, 4, pica);
    cpu->psw.program_mask =
        pica ? cms_get(cms, pica + PICA_MASK, 1) & 0x0F : task->first_program_mask;
}

static uint32_t exit_for(Cms *cms, const Task *task, unsigned code) {
    uint32_t pica = pica_of(cms, task);
    if (!pica || !cms_contains(cms, pica, PICA_SIZE) || is_busy(cms, task) ||
        code > EXCEPTION_FLOATING_DIVIDE || !(cms_get(cms, pica + PICA_CODES, 2) & 0x8000U >> code))
        return 0;
    return cms_get(cms, pica + PICA_EXIT, 3);
}

bool os_take_spie_exit(Cms *cms, Interruption check) {
    Cpu *cpu = cms->cpu;
    Task *task = running_task(cms);
    uint32_t exit = exit_for(cms, task, check.code);
    if (!exit)
        return false;
    cms_put(cms, task->pie + PIE_PICA, 1, PIE_BUSY);
    cms_put_name(cms, task->pie + PIE_PSW, psw_pack(cpu_old_psw(cpu, PROGRAM_OLD_PSW)));
    for (uint32_t i = 0; i < SAVED_COUNT; i++)
        cms_put(cms, task->pie + PIE_REGISTERS + 4 * i, 4, cpu->gpr[(FIRST_SAVED + i) % 16]);
    cpu_load_psw(cpu, check.old_psw);
    cpu->gpr[1] = task->pie;
    cpu->gpr[14] = gate_address(GATE_SPIE_RETURN);
    cpu->gpr[15] = cpu->psw.address = exit;
    task->in_spie_exit = task->request;
    return true;
}

bool spie_is_in_exit(Cms *cms) {
    const Task *task = running_task(cms);
    return task->in_spie_exit == task->request && is_busy(cms, task);
}

bool spie_exit_is_under_way(Cms *cms) {
    return running_task(cms)->in_spie_exit && is_busy(cms, running_task(cms));
}

void spie_abandon_exit(Cms *cms, Task *task) {
    cms_put(cms, task->pie + PIE_PICA, 1, 0);
    task->in_spie_exit = NULL;
}

// Only the second word of the PSW counts.
void os_leave_spie_exit(Cms *cms) {
    Cpu *cpu = cms->cpu;
    Task *task = running_task(cms);
    if (!task->pie)
        os_fail(cms, svc_take_branch(cms), NOT_IN_EXIT, "RETURN FROM A SPIE EXIT, WITH NO SPIE,");
    Psw resume = psw_unpack(cms_get_name(cms, task->pie + PIE_PSW));
    cpu->psw.condition = resume.condition;
    cpu->psw.program_mask = resume.program_mask;
    cpu->psw.address = resume.address;
    for (uint32_t i = 0; i < SAVED_COUNT; i++)
        cpu->gpr[(FIRST_SAVED + i) % 16] = cms_get(cms, task->pie + PIE_REGISTERS + 4 * i, 4);
    spie_abandon_exit(cms, task);
}
