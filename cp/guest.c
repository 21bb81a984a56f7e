#include "cp/guest.h"

#include "base/clock.h"
#include "cp/jobs/hooks.h"
#include "cp/spool.h"
#include "cp/vm.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

Cpu *guest_cpu(Guest *guest) {
    return machine_cpu(guest->machine);
}

void guest_clear(Guest *guest) {
    Cpu *cpu = guest_cpu(guest);
    machine_reset(guest->machine);
    guest->in_program = false;
    pager_release(guest->pager, 0, ADDRESS_MASK);
    storage_reset_keys(cpu->storage);
    for (size_t i = 0; i < COUNT_OF(cpu->gpr); i++)
        cpu->gpr[i] = 0;
    for (size_t i = 0; i < COUNT_OF(cpu->fpr); i++)
        cpu->fpr[i] = 0;
}

S370Trap guest_take_s370_trap(Guest *guest) {
    return machine_take_s370_trap(guest->machine);
}

bool guest_yield(Guest *guest) {
    if (guest->job)
        return jobs_yield(guest);
    Session *session = guest->session;
    dispatcher_yield(&session->system->dispatcher, &session->turn);
    bool due = bell_hear(&session->bell) ||
               (guest->abandon_time != NEVER && clock_now() >= guest->abandon_time);
    if (due)
        vm_attend(guest);
    return due;
}

// A ring that was heard since the last wait may not have been acted on, so it ends this one.
void guest_wait(Guest *guest, int64_t deadline) {
    if (guest->job) {
        jobs_wait(guest, deadline);
        return;
    }
    guest_yield(guest);
    if (!guest->stirred)
        vm_sleep(guest, deadline);
    guest->stirred = false;
}

void guest_wait_for_interruption(Guest *guest, int64_t deadline) {
    int64_t timer = machine_wake_time(guest->machine);
    guest->in_program = true;
    guest_wait(guest, timer < deadline ? timer : deadline);
    guest->in_program = false;
}

void guest_stop(Guest *guest) {
    if (guest->job)
        jobs_cut_off(guest);
    session_say(guest->session, "CP ENTERED, REQUEST, PLEASE.");
    guest->in_program = !guest->signed_off;
    functions_converse(guest);
    guest->in_program = false;
}

void guest_sign_off(Guest *guest) {
    guest->signed_off = true;
    guest_stop(guest);
    guest->signed_off = false;
}

void guest_before_parting(Guest *guest, LastAct *act, void *context) {
    guest->last_act.act = act;
    guest->last_act.context = context;
}

void guest_say(Guest *guest, const char *format, ...) {
    TypedLine line;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    session_say(guest->session, "%s", line);
}

// To the programs of a job, CP knows no request and the reader has no next file.
static bool diagnose_for_program(Guest *guest, unsigned code, Diagnose *operands) {
    if (code == DIAGNOSE_COMMAND && guest->job)
        operands->ry = FUNCTION_UNKNOWN;
    else if (code == DIAGNOSE_READER_FILE && guest->job)
        operands->condition = 1;
    else
        return diagnose_perform(guest, code, operands);
    return true;
}

static void diagnose_instruction(Guest *guest, Stop stop) {
    Cpu *cpu = guest_cpu(guest);
    Diagnose before = {cpu->gpr[stop.rx], cpu->gpr[stop.ry], cpu->gpr[15], cpu->psw.condition};
    Diagnose after = before;
    if (!diagnose_for_program(guest, stop.code, &after)) {
        machine_program_check(guest->machine, EXCEPTION_SPECIFICATION);
        return;
    }
    // Two of these may be one register: only what the code has changed is written back.
    if (after.r15 != before.r15)
        cpu->gpr[15] = after.r15;
    if (after.rx != before.rx)
        cpu->gpr[stop.rx] = after.rx;
    if (after.ry != before.ry)
        cpu->gpr[stop.ry] = after.ry;
    cpu->psw.condition = (uint8_t)after.condition;
}

// `done` is the answer for an instruction that CP has had to finish.
static unsigned answer_for(Guest *guest, Stop stop, unsigned done) {
    switch (stop.kind) {
    case STOP_GATE:
        return stop.code;
    case STOP_WAIT:
        return GUEST_WAITING;
    case STOP_DISABLED_WAIT:
        return GUEST_DISABLED_WAIT;
    case STOP_PROGRAM_LOOP:
        return GUEST_PROGRAM_LOOP;
    case STOP_DIAGNOSE:
        diagnose_instruction(guest, stop);
        return done;
    case STOP_ADDRESS:
        return GUEST_AT_STOP;
    case STOP_STEPPED:
        return GUEST_STEPPED;
    default:
        return GUEST_BUSY;
    }
}

static unsigned advance(Guest *guest, bool only_one) {
    guest->in_program = true;
    if (!only_one)
        guest_yield(guest);
    vm_attend_reader(guest);
    bool is_traced = trace_is_on(&guest->trace);
    Stop stop = is_traced  ? trace_run(guest, only_one)
                : only_one ? machine_step(guest->machine)
                           : machine_run(guest->machine);
    unsigned answer = answer_for(guest, stop, only_one ? GUEST_STEPPED : GUEST_BUSY);
    if (is_traced)
        trace_settle(guest);
    guest->in_program = false;
    return answer;
}

unsigned guest_run(Guest *guest) {
    return advance(guest, false);
}

unsigned guest_step(Guest *guest) {
    return advance(guest, true);
}

void guest_set_stops(Guest *guest, const uint32_t *addresses, size_t count) {
    machine_set_stops(guest->machine, addresses, count);
}

bool guest_take_interrupt_key(Guest *guest) {
    return machine_take_interrupt_key(guest->machine);
}

unsigned guest_start_io(Guest *guest, uint16_t device) {
    return channels_start_io(machine_channels(guest->machine), device);
}

unsigned guest_test_io(Guest *guest, uint16_t device) {
    guest->stirred |= channels_work(machine_channels(guest->machine));
    return channels_test_status(machine_channels(guest->machine), device);
}

unsigned guest_halt_io(Guest *guest, uint16_t device) {
    return channels_halt_io(machine_channels(guest->machine), device);
}

SetAside guest_set_aside_io(Guest *guest, uint16_t device) {
    return channels_set_aside(machine_channels(guest->machine), device);
}

void guest_take_back_io(Guest *guest, uint16_t device, const SetAside *aside) {
    channels_take_back(machine_channels(guest->machine), device, aside);
}

bool guest_io_is_pending(Guest *guest) {
    return guest->session->terminal && channels_are_working(machine_channels(guest->machine));
}

void guest_reset_io(Guest *guest) {
    channels_reset(machine_channels(guest->machine));
}

Diagnose guest_diagnose(Guest *guest, unsigned code, uint32_t rx, uint32_t ry) {
    Diagnose operands = {rx, ry, 0, 0};
    if (!diagnose_perform(guest, code, &operands))
        operands.condition = 3;
    return operands;
}

void guest_keep_in_reader(Guest *guest, const uint8_t tag[TAG_SIZE], RecordSource *record,
                          void *context) {
    SpoolFile file;
    spool_file_init(&file, guest->user.id);
    memcpy(file.tag + TAG_NAME, tag + TAG_NAME, TAG_FLAGS - TAG_NAME);
    Error error = {"it is too large for the spool"};
    bool kept = true;
    const uint8_t *data;
    for (size_t number = 0, length; kept && (data = record(context, number, &length)); number++)
        kept = spool_file_add(&file, data, length);
    kept = kept && spooler_rescue(guest->spooler, &file, &error);
    if (kept) {
        session_say(guest->session, "YOUR WORK IS KEPT IN YOUR READER.");
    } else {
        session_say(guest->session, "YOUR WORK COULD NOT BE KEPT; THE LOG SAYS WHY.");
        journal_error(guest->session->system, "a file for the reader of %s is lost: %s",
                      guest->user.id, error.text);
    }
    spool_file_free(&file);
}

bool guest_reader_holds(Guest *guest, const uint8_t tag[TAG_SIZE]) {
    return spooler_holds(guest->spooler, tag);
}
