// Making a machine, resetting it, and its options and stops.
#include "cpu360/machine.h"

#include "base/memory.h"
#include "cpu360/machine_state.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

static void on_written(void *context, uint32_t address, uint32_t length) {
    Machine *machine = context;
    code_overwritten(machine->engine, address, length);
    if (machine->timer_running && address < TIMER_ADDRESS + 4 && address + length > TIMER_ADDRESS)
        interval_timer_notice_store(&machine->timer);
}

static void on_key_set(void *context, uint32_t address) {
    table_withdraw(((Machine *)context)->engine, address);
}

static void on_page_forgotten(void *context, uint32_t page) {
    for (uint32_t address = page; address < page + PAGE_SIZE; address += BLOCK_SIZE)
        code_forget(((Machine *)context)->engine, address);
}

Machine *machine_create(Storage *storage) {
    Machine *machine = memory_new(sizeof *machine);
    machine->channels = channels_create(storage);
    machine->engine = engine_create(storage, machine->channels);
    machine->cpu = &machine->engine->cpu;
    machine->timer.storage = storage;
    machine->watcher = (StorageWatcher){on_written, on_key_set, on_page_forgotten, machine};
    storage_watch(storage, &machine->watcher);
    return machine;
}

void machine_destroy(Machine *machine) {
    if (!machine)
        return;
    channels_destroy(machine->channels);
    storage_watch(machine->cpu->storage, NULL);
    engine_destroy(machine->engine);
    free(machine);
}

Cpu *machine_cpu(Machine *machine) {
    return machine->cpu;
}

Channels *machine_channels(Machine *machine) {
    return machine->channels;
}

void machine_set_s370(Machine *machine, bool on) {
    machine->engine->s370 = on;
}

bool machine_has_s370(const Machine *machine) {
    return machine->engine->s370;
}

void machine_set_v67(Machine *machine, bool on) {
    machine->engine->v67 = on;
}

bool machine_has_v67(const Machine *machine) {
    return machine->engine->v67;
}

S370Trap machine_take_s370_trap(Machine *machine) {
    S370Trap trap = machine->engine->s370_trap;
    machine->engine->s370_trap = (S370Trap){0};
    return trap;
}

void machine_reset(Machine *machine) {
    Cpu *cpu = machine->cpu;
    channels_reset(machine->channels);
    memset(cpu->control, 0, sizeof cpu->control);
    cpu->psw = (Psw){0};
    cpu->gate_limit = 0;
    machine->timer_running = false;
    machine->slice_end = NO_SLICE;
    machine->externals = 0;
    machine->check_pending = false;
    machine->handling_exception = false;
    machine->ipl = IPL_NONE;
    machine->watched_old_psw = 0;
    machine->engine->s370_trap = (S370Trap){0};
    table_flush(machine->engine);
    machine_set_stops(machine, NULL, 0);
}

static void merge_stops(Machine *machine) {
    const StopList *own = &machine->stops, *watched = &machine->watch.stops;
    uint32_t all[STOP_LIMIT];
    memcpy(all, own->addresses, own->count * sizeof *all);
    memcpy(all + own->count, watched->addresses, watched->count * sizeof *all);
    code_set_stops(machine->engine, all, own->count + watched->count);
}

void machine_set_stops(Machine *machine, const uint32_t *addresses, size_t count) {
    assert(count <= STOP_LIST_LIMIT);
    for (size_t i = 0; i < count; i++)
        machine->stops.addresses[i] = addresses[i];
    machine->stops.count = count;
    merge_stops(machine);
}

bool machine_has_stop(const Machine *machine, uint32_t address) {
    return stop_list_holds(&machine->stops, address);
}

void machine_set_watch(Machine *machine, const Watch *watch) {
    machine->watch = *watch;
    machine->watched_old_psw = 0;
    machine->engine->stops_at_privileged = watch->privileged;
    merge_stops(machine);
}

uint32_t machine_take_interruption(Machine *machine) {
    uint32_t old_psw = machine->watched_old_psw;
    machine->watched_old_psw = 0;
    return old_psw;
}

void machine_forget_translations(Machine *machine) {
    table_flush(machine->engine);
}

void machine_forget_code(Machine *machine) {
    code_free_all(machine->engine);
}
