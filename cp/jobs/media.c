// The disks and tapes of a job's machine. Nothing that it can write on is the batch machine's own:
// its 191 is an empty disk in memory, and the others are read-only or else are copies. A copy costs
// nothing until the job uses it.
#include "cp/devices/tape/drive.h"
#include "cp/jobs/server.h"

#include <stdlib.h>
#include <unistd.h>

Pack *jobmedia_open_disk(JobServer *server, Unit unit, Error *error) {
    const SystemConfig *config = &server->system->config;
    if (unit.address == USER_DISK_ADDRESS || unit_is_temporary(&unit)) {
        unit = (Unit){.kind = UNIT_DISK, .model = unit.model, .cylinders = unit.cylinders};
        return config->open_disk(config->context, &unit, error);
    }
    bool writable = !unit.read_only;
    unit.read_only = true;
    Pack *original = config->open_disk(config->context, &unit, error);
    return original && writable ? pack_create_overlay(original) : original;
}

// The copy has no name once it is open, so it goes with its drive.
static Reel *copy_reel(JobServer *server, Reel *original, Error *error) {
    char *path = memory_format("%s/.%s-%d%s", server->system->config.spool, server->host->user.id,
                               (int)getpid(), reel_suffix(original));
    bool interactive = vm_give_up_core(server->host);
    unlink(path);
    Reel *copy = reel_copy(original, path, error) ? reel_open(path, REEL_WRITE, error) : NULL;
    unlink(path);
    vm_take_core(server->host, interactive);
    free(path);
    return copy;
}

static Reel *open_reel(JobServer *server, const Unit *unit) {
    const SystemConfig *config = &server->system->config;
    // At an attended machine the drive may have been detached since the job began.
    const Unit *present = vm_unit(server->host, unit->address);
    if (!present || present->kind != UNIT_TAPE)
        return NULL;
    Device *drive = channels_device(machine_channels(server->host->machine), unit->address);
    // A copy moves no more of the reel than its buffer.
    Reel *original = (Reel *)tape_drive_reel(drive);
    if (!original)
        return NULL;
    Error error;
    Reel *reel = reel_is_writable(original) ? copy_reel(server, original, &error)
                                            : config->open_tape(config->context, present, &error);
    if (!reel)
        journal_error(server->system, "a job has no tape at %03X: %s", unit->address, error.text);
    return reel;
}

// The job learns of a fault from the drive's sense bytes. The cause may name a host path.
static void keep_quiet(void *context, uint16_t address, const char *cause) {
    (void)context, (void)address, (void)cause;
}

static bool skip_sync(void *context, Reel *reel, Error *error) {
    (void)context, (void)reel, (void)error;
    return true;
}

// Stands for a drive, which is made at the first command.
typedef struct JobTape {
    Device device;
    JobServer *server;
    Unit unit;
    Device *drive;
} JobTape;

static uint8_t execute(Device *device, Transfer *transfer) {
    JobTape *tape = (JobTape *)device;
    if (!tape->drive)
        tape->drive =
            tape_drive_create((TapeOwner){keep_quiet, skip_sync, NULL, tape->unit.address},
                              open_reel(tape->server, &tape->unit));
    return tape->drive->type->execute(tape->drive, transfer);
}

static uint8_t poll(Device *device) {
    Device *drive = ((JobTape *)device)->drive;
    return drive ? drive->type->poll(drive) : 0;
}

static void halt(Device *device) {
    Device *drive = ((JobTape *)device)->drive;
    if (drive)
        drive->type->halt(drive);
}

static void destroy(Device *device) {
    Device *drive = ((JobTape *)device)->drive;
    if (drive)
        drive->type->destroy(drive);
    free(device);
}

Device *jobmedia_create_tape(JobServer *server, const Unit *unit) {
    static const DeviceType type = {
        .model = 2400, .execute = execute, .poll = poll, .halt = halt, .destroy = destroy};
    JobTape *tape = memory_new(sizeof *tape);
    *tape = (JobTape){{&type}, server, *unit, NULL};
    return &tape->device;
}
