// The machine that is made for one job. It is laid out as the batch machine is, with no more
// storage than the sender has, but nothing that it can write on is the batch machine's own: its 191
// is an empty disk in memory, and other disks and tapes are read-only or else are copies.
#include "cp/devices/keyboard.h"
#include "cp/devices/tape/drive.h"
#include "cp/jobs/server.h"
#include "dasd/drive.h"

#include <stdlib.h>
#include <unistd.h>

static Pack *open_disk(const SystemConfig *config, Unit unit, Error *error) {
    if (unit.address == USER_DISK_ADDRESS || unit_is_temporary(&unit)) {
        unit = (Unit){.kind = UNIT_DISK, .model = unit.model, .cylinders = unit.cylinders};
        return config->open_disk(config->context, &unit, error);
    }
    bool writable = !unit.read_only;
    unit.read_only = true;
    Pack *original = config->open_disk(config->context, &unit, error);
    if (!original || !writable)
        return original;
    Pack *copy = pack_copy_to_memory(original);
    pack_close(original);
    return copy;
}

// The copy has no name once it is open, so it goes with its drive.
static Reel *copy_reel(JobServer *server, Reel *original, Error *error) {
    char *path = memory_format("%s/.%s-%d%s", server->system->config.spool, server->host->user.id,
                               (int)getpid(), reel_suffix(original));
    unlink(path);
    Reel *copy = reel_copy(original, path, error) ? reel_open(path, REEL_WRITE, error) : NULL;
    unlink(path);
    free(path);
    return copy;
}

// The job learns of a fault from the drive's sense bytes. The cause may name a host path.
static void keep_quiet(void *context, uint16_t address, const char *cause) {
    (void)context, (void)address, (void)cause;
}

static bool skip_sync(void *context, Reel *reel, Error *error) {
    (void)context, (void)reel, (void)error;
    return true;
}

static Device *make_tape_drive(JobServer *server, const Unit *unit) {
    const SystemConfig *config = &server->system->config;
    Device *drive = channels_device(machine_channels(server->host->machine), unit->address);
    // A copy moves no more of the reel than its buffer.
    Reel *original = (Reel *)tape_drive_reel(drive), *reel = NULL;
    Error error;
    if (original)
        reel = reel_is_writable(original) ? copy_reel(server, original, &error)
                                          : config->open_tape(config->context, unit, &error);
    if (original && !reel)
        journal_error(server->system, "a job has no tape at %03X: %s", unit->address, error.text);
    return tape_drive_create((TapeOwner){keep_quiet, skip_sync, NULL, unit->address}, reel);
}

static uint8_t take_card(void *context, const uint8_t **record, size_t *length) {
    const JobPlan *plan = &((JobServer *)context)->job.plan;
    *record = plan->next_card(plan->context);
    *length = CARD_SIZE;
    return *record ? UNIT_DONE : UNIT_EXCEPTION;
}

static void attach(Vm *vm, uint16_t address, Device *device) {
    if (!channels_attach(machine_channels(vm->machine), address, device))
        device->type->destroy(device);
}

static bool attach_media(JobServer *server, Vm *vm, Error *error) {
    const User *owner = &server->host->user;
    // What a batch machine has is there for all senders, but a user's own is not.
    bool is_trusted = server->queue || decks_is_own(server);
    for (const Unit *unit = owner->units; unit < owner->units + owner->unit_count; unit++) {
        if (!is_trusted && unit->address != USER_DISK_ADDRESS)
            continue;
        if (unit->kind == UNIT_TAPE &&
            (unit->address < JOB_INPUT_TAPE || unit->address > JOB_PUNCH_TAPE))
            attach(vm, unit->address, make_tape_drive(server, unit));
        if (unit->kind != UNIT_DISK)
            continue;
        Pack *pack = open_disk(&server->system->config, *unit, error);
        if (!pack)
            return error_prefix(error, "device %03X", unit->address);
        Unit listed = *unit;
        listed.read_only = !pack_is_writable(pack);
        if (vm->user.unit_count < UNIT_LIMIT)
            vm->user.units[vm->user.unit_count++] = listed;
        attach(vm, unit->address, drive_create(pack));
    }
    return true;
}

static void attach_unit_record(JobServer *server, Vm *vm, const Unit *unit) {
    if (unit->kind == UNIT_READER)
        attach(vm, unit->address, reader_create((Hopper){.take = take_card, .context = server}));
    else if (unit->kind == UNIT_PUNCH)
        attach(vm, unit->address, punch_create(output_punch(server)));
    else if (unit->kind == UNIT_PRINTER)
        attach(vm, unit->address, printer_create(output_printer(server)));
}

// It starts from a new user's entry, so that no option or class comes with it unasked, and has a
// name that no user can, so that nothing of a user's is released with it.
Vm *jobmachine_create(JobServer *server, Error *error) {
    const User *owner = &server->host->user, standard = directory_standard_user("(JOB)");
    User user = standard;
    user.storage = (uint32_t)min_size(owner->storage, server->sender.storage);
    user.s370 = owner->s370 || server->job.plan.s370;
    user.v67 = (owner->v67 && server->sender.v67) || server->job.plan.v67;
    user.favour = owner->favour < server->sender.favour ? owner->favour : server->sender.favour;
    user.unit_count = 0;
    for (const Unit *unit = standard.units; unit < standard.units + standard.unit_count; unit++)
        if (unit->kind == UNIT_CONSOLE || unit->kind == UNIT_CLOCK ||
            unit->kind == UNIT_SYSTEM_DISK)
            user.units[user.unit_count++] = *unit;
    Vm *vm = vm_create(server->host->session, &user, error);
    if (!vm)
        return NULL;
    vm->job = server;
    keyboard_connect(vm->console, NULL);
    for (size_t i = 0; i < standard.unit_count; i++)
        attach_unit_record(server, vm, &standard.units[i]);
    if (attach_media(server, vm, error))
        return vm;
    vm_destroy(vm);
    return NULL;
}
