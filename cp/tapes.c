// A virtual machine's tape drives.
#include "cp/devices/tape/drive.h"
#include "cp/vm.h"

static void report(void *context, uint16_t address, const char *cause) {
    Vm *vm = context;
    session_say(vm->session, "TAPE %03X: %s", address, cause);
}

static bool sync_reel(void *context, Reel *reel, Error *error) {
    bool interactive = vm_give_up_core(context);
    bool synced = reel_sync(reel, error);
    vm_take_core(context, interactive);
    return synced;
}

static Reel *open_reel(Vm *vm, const Unit *unit, Error *error) {
    const SystemConfig *config = &vm->session->system->config;
    return config->open_tape(config->context, unit, error);
}

// A tape that cannot be had does not keep its user from logging in.
Device *tapes_create_drive(Vm *vm, const Unit *unit, Error *error) {
    Reel *reel = open_reel(vm, unit, error);
    if (!reel && (unit->added || vm->session->system->config.single_run))
        return NULL;
    if (!reel)
        report(vm, unit->address, error->text);
    return tape_drive_create((TapeOwner){report, sync_reel, vm, unit->address}, reel);
}

static Device *drive_of(Vm *vm, const Unit *unit) {
    return channels_device(machine_channels(vm->machine), unit->address);
}

bool tapes_is_loaded(Vm *vm, const Unit *unit) {
    return tape_drive_reel(drive_of(vm, unit)) != NULL;
}

bool tapes_make_ready(Vm *vm, const Unit *unit) {
    Error error;
    Reel *reel = open_reel(vm, unit, &error);
    if (reel)
        tape_drive_load(drive_of(vm, unit), reel);
    else
        report(vm, unit->address, error.text);
    return reel != NULL;
}

bool tapes_rewind(Vm *vm, const Unit *unit) {
    tape_drive_rewind(drive_of(vm, unit));
    return tapes_is_loaded(vm, unit) || tapes_make_ready(vm, unit);
}

void tapes_describe(Vm *vm, const Unit *unit) {
    const Reel *reel = tape_drive_reel(drive_of(vm, unit));
    session_say(vm->session, "%03X 2400 TAPE%s%s, %s", unit->address, *unit->volume ? " " : "",
                unit->volume,
                !reel                    ? "NOT READY"
                : reel_is_writable(reel) ? "R/W"
                                         : "R/O");
}
