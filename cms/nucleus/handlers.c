// What all handlers have in common, and those of HNDSVC and TRAP.
#include "cms/checkpoint/snapshot.h"
#include "cms/debug/debug.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/handlerstate.h"
#include "cms/os/os.h"

enum { TRAP_ENTRY = 9, TRAP_MASK = 0x81 };

// The record of an SVC. Its handler gets the address of the registers, and may change them, the
// floating-point registers and the old PSW.
enum { CALLER = 4, NUMBER = 15, OLD_PSW = 16, REGISTERS = 32, FLOATING = 96, RECORD_SIZE = 224 };

// L 15,60(,13) and BR 12, as such a handler starts with its caller's R15.
#define SVC_ENTRY_CODE UINT64_C(0x58F0D03C07FC0000)

Handlers *handlers_of(Cms *cms) {
    if (!cms->handlers) {
        Arena *arena = arena_child(cms->arena);
        cms->handlers = arena_new(arena, sizeof *cms->handlers);
        cms->handlers->arena = arena;
    }
    return cms->handlers;
}

void handlers_end_command(Cms *cms) {
    if (cms->handlers)
        arena_destroy(cms->handlers->arena);
    cms->handlers = NULL;
}

bool handlers_accept_entry(const Cms *cms, uint32_t entry) {
    return entry >= GATES && entry % 2 == 0 && cms_contains(cms, entry, 2);
}

int handlers_refuse(Cms *cms, const Call *call, uint32_t address, const char *why) {
    return console_fail(cms, HANDLER_BAD_LIST, "INCORRECT '%s' PARAMETER-LIST AT %s: %s",
                        name_text(call->name).text, report_place(cms, address).text, why);
}

uint32_t handlers_call(Cms *cms, uint32_t entry, uint8_t system_mask, uint32_t registers[16]) {
    Psw interrupted = cms->cpu->psw;
    uint32_t area_top = cms->supervisor->area_top;
    if (!registers[13])
        registers[13] = supervisor_reserve(cms, CMS_SAVE_AREA_SIZE);
    cms->cpu->psw = (Psw){.system_mask = cpu_is_extended(cms->cpu) ? 0 : system_mask};
    os_call_exit(cms, entry, registers);
    cms->cpu->psw = interrupted;
    cms->supervisor->area_top = area_top;
    return registers[15];
}

void handlers_wake_program(Cms *cms) {
    if (!os_task_waits(cms))
        cms->cpu->psw.state &= (uint8_t)~PSW_WAIT;
}

// ---- HNDSVC

static const char *flaw_of_item(const Cms *cms, uint32_t item, bool setting, const bool *listed) {
    if (item >> 24 == SVC_CMS)
        return "SVC 202 IS CMS'S OWN";
    if (listed[item >> 24])
        return "THE NUMBER IS THERE TWICE";
    if (setting && !handlers_accept_entry(cms, item & ADDRESS_MASK))
        return "NO ROUTINE CAN START AT THAT ADDRESS";
    return NULL;
}

// Nothing is changed unless the whole list is right.
int function_hndsvc(Cms *cms, const Call *call) {
    Name order = cms_get_short_name(cms, call->list + HANDLER_ORDER);
    bool setting = name_is(order, "SET"), listed[SVC_COUNT] = {false};
    if (!setting && !name_is(order, "CLR"))
        return handlers_refuse(cms, call, call->list + HANDLER_ORDER, "IT IS NEITHER SET NOR CLR");
    uint32_t first = call->list + HANDLER_ITEMS, end = first;
    for (uint32_t item; (item = cms_get(cms, end, 4)) != UINT32_MAX; end += 4) {
        const char *flaw = flaw_of_item(cms, item, setting, listed);
        if (flaw)
            return handlers_refuse(cms, call, end, flaw);
        listed[item >> 24] = true;
    }
    if (end == first)
        return handlers_refuse(cms, call, end, "IT IS EMPTY");
    int code = 0;
    for (uint32_t at = first; at != end; at += 4) {
        uint32_t *entry = &handlers_of(cms)->svcs[cms_get(cms, at, 1)];
        if (setting == (*entry != 0))
            code = setting ? HANDLER_REPLACED : HANDLER_NOT_SET;
        *entry = setting ? cms_get(cms, at + 1, 3) : 0;
    }
    cms_put_name(cms, SVC_HANDLER_ENTRY, SVC_ENTRY_CODE);
    return code;
}

static void store_record(Cms *cms, uint32_t address, Interruption svc) {
    const Cpu *cpu = cms->cpu;
    uint8_t record[RECORD_SIZE] = {[NUMBER] = (uint8_t)svc.code};
    put32(record + CALLER, svc.instruction);
    put64(record + OLD_PSW, svc.old_psw);
    for (size_t i = 0; i < COUNT_OF(cpu->gpr); i++)
        put32(record + REGISTERS + 4 * i, cpu->gpr[i]);
    for (size_t i = 0; i < COUNT_OF(cpu->fpr); i++)
        put64(record + FLOATING + 8 * i, cpu->fpr[i]);
    cms_store(cms, address, record, sizeof record);
}

static void load_record(Cms *cms, uint32_t address) {
    Cpu *cpu = cms->cpu;
    uint8_t record[RECORD_SIZE];
    cms_fetch(cms, address, record, sizeof record);
    cpu_load_psw(cpu, get64(record + OLD_PSW));
    for (size_t i = 0; i < COUNT_OF(cpu->gpr); i++)
        cpu->gpr[i] = get32(record + REGISTERS + 4 * i);
    for (size_t i = 0; i < COUNT_OF(cpu->fpr); i++)
        cpu->fpr[i] = get64(record + FLOATING + 8 * i);
}

// The SVC 3 by which every exit returns is the supervisor's own.
bool handlers_take_svc(Cms *cms, Interruption svc) {
    uint32_t entry = cms->handlers && svc.code < SVC_COUNT ? cms->handlers->svcs[svc.code] : 0;
    if (!entry || svc.instruction == CVT_EXIT)
        return false;
    uint32_t area_top = cms->supervisor->area_top, registers[16];
    uint32_t record = supervisor_reserve(cms, RECORD_SIZE);
    store_record(cms, record, svc);
    memcpy(registers, cms->cpu->gpr, sizeof registers);
    registers[12] = (uint32_t)svc.code << 24 | entry;
    registers[13] = record + REGISTERS;
    handlers_call(cms, SVC_HANDLER_ENTRY, 0, registers);
    load_record(cms, record);
    cms->supervisor->area_top = area_top;
    return true;
}

// ---- TRAP

// As in the original, a batch job cannot have the interrupt key.
int function_trap(Cms *cms, const Call *call) {
    if (cms->setting != IN_BATCH)
        handlers_of(cms)->trap = cms_get(cms, call->list + TRAP_ENTRY, 3);
    return 0;
}

void handlers_take_external(Cms *cms, Interruption external) {
    const Handlers *handlers = cms->handlers;
    cpu_load_psw(cms->cpu, external.old_psw);
    if (external.code == EXTERNAL_TIMER)
        return;
    if (!handlers || !handlers->trap) {
        debug_take_key(cms);
        return;
    }
    unsigned changes = handlers->changes;
    handlers_call(cms, handlers->trap, TRAP_MASK, (uint32_t[16]){0});
    if (handlers->changes != changes)
        handlers_wake_program(cms);
}

// ---- Checkpoints

static void keep_device(Snapshot *snapshot, DeviceHandler *device) {
    KEEP(snapshot, device->name);
    KEEP_ADDRESS(snapshot, device->entry);
    KEEP(snapshot, device->address);
    KEEP(snapshot, device->at_once);
    KEEP(snapshot, device->kept);
}

static void keep_news(Snapshot *snapshot, DeviceNews *news) {
    KEEP(snapshot, news->address);
    KEEP(snapshot, news->done);
    KEEP(snapshot, news->csw);
    KEEP_UP_TO(snapshot, news->deferred_count, DEFERRED_LIMIT);
    for (size_t i = 0; i < news->deferred_count; i++) {
        KEEP(snapshot, news->deferred[i].old_psw);
        KEEP(snapshot, news->deferred[i].csw);
    }
}

void handlers_keep(Snapshot *snapshot) {
    Cms *cms = snapshot->cms;
    snapshot->subject = "THE HANDLERS";
    if (!snapshot_saves(snapshot))
        handlers_end_command(cms);
    if (!snapshot_flag(snapshot, cms->handlers))
        return;
    Handlers *handlers = handlers_of(cms);
    for (DeviceNews **link = &handlers->news; KEEP_ITEM(snapshot, handlers->arena, *link);
         link = &(*link)->next)
        keep_news(snapshot, *link);
    for (size_t i = 0; i < SVC_COUNT; i++)
        KEEP_ADDRESS(snapshot, handlers->svcs[i]);
    KEEP_ADDRESS(snapshot, handlers->trap);
    KEEP_ARRAY(snapshot, handlers->arena, handlers->devices, handlers->device_count, UINT16_MAX);
    for (size_t i = 0; i < handlers->device_count; i++)
        keep_device(snapshot, &handlers->devices[i]);
}
