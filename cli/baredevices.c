#include "cli/baredevices.h"

#include "base/log.h"
#include "base/memory.h"
#include "cli/barecards.h"
#include "cli/tapespec.h"
#include "cp/devices/tape/drive.h"
#include "dasd/drive.h"

#include <stdlib.h>

struct BareUnit {
    BareUnit *next;
    uint16_t address;
    SpecKind kind;
    char *path; // of the file that was last loaded, or NULL
    CardFiles files;
};

static bool can_be_empty(SpecKind kind) {
    return kind == SPEC_CONSOLE || kind == SPEC_READER || kind == SPEC_TAPE;
}

bool baredevices_check(DeviceSpec spec, Error *error) {
    if (spec.kind == SPEC_NONE)
        return error_set(error, "--device %03X: NONE is for cp67 user machine", spec.address);
    return spec.path || can_be_empty(spec.kind) ||
           error_set(error, "--device %03X=%s needs :FILE", spec.address,
                     devicespec_types[spec.kind]);
}

// An image that can only be read is a pack with its write protection on.
static Device *create_drive(DeviceSpec spec, Error *error) {
    Error cause;
    Pack *pack = pack_open(spec.path, (PackExtent){0}, true, &cause);
    if (!pack && (pack = pack_open(spec.path, (PackExtent){0}, false, error)))
        log_line("%03X is read-only: %s", spec.address, cause.text);
    if (!pack)
        return NULL;
    unsigned model = spec.kind == SPEC_2311 ? 2311 : 2314;
    if (pack_model(pack) == model)
        return drive_create(pack);
    error_set(error, "%s is an image of a %u, not a %u", spec.path, pack_model(pack), model);
    pack_close(pack);
    return NULL;
}

static void report_tape(void *context, uint16_t address, const char *cause) {
    (void)context;
    log_line("tape %03X: %s", address, cause);
}

static bool sync_tape(void *context, Reel *reel, Error *error) {
    (void)context;
    return reel_sync(reel, error);
}

// ---- Loading

static bool load_pack(BareDevices *devices, DeviceSpec spec, Error *error) {
    Device *drive = create_drive(spec, error);
    if (drive)
        channels_detach(devices->channels, spec.address);
    return drive && channels_attach(devices->channels, spec.address, drive);
}

// The old tape comes off first, since it may be the same one.
static bool load_tape(Device *drive, const char *path, Error *error) {
    TapeSpec tape;
    tape_drive_unload(drive);
    Reel *reel = tapespec_parse_file(path, &tape, error) ? tapespec_open(&tape, error) : NULL;
    if (reel)
        tape_drive_load(drive, reel);
    return reel != NULL;
}

static bool put_file(BareDevices *devices, BareUnit *unit, const char *path, Error *error) {
    Device *device = channels_device(devices->channels, unit->address);
    switch (unit->kind) {
    case SPEC_READER:
        return barecards_add_deck(&unit->files, path, devices->conversion, error);
    case SPEC_PUNCH:
    case SPEC_PRINTER:
        if (!barecards_write_to(&unit->files, path, error))
            return false;
        if (unit->kind == SPEC_PRINTER)
            printer_start_file(device);
        return true;
    case SPEC_TAPE:
        return load_tape(device, path, error);
    default:
        return load_pack(devices, (DeviceSpec){unit->address, unit->kind, path}, error);
    }
}

static bool load(BareDevices *devices, BareUnit *unit, const char *path, Error *error) {
    if (!put_file(devices, unit, path, error))
        return false;
    char *copy = memory_format("%s", path);
    free(unit->path);
    unit->path = copy;
    return true;
}

// A disk drive comes with its pack.
static Device *create_empty(BareUnit *unit) {
    switch (unit->kind) {
    case SPEC_READER:
        return barecards_create_reader(&unit->files);
    case SPEC_PUNCH:
        return barecards_create_punch(&unit->files);
    case SPEC_PRINTER:
        return barecards_create_printer(&unit->files);
    case SPEC_TAPE:
        return tape_drive_create((TapeOwner){report_tape, sync_tape, NULL, unit->address}, NULL);
    default:
        return NULL;
    }
}

bool baredevices_attach(BareDevices *devices, DeviceSpec spec, Error *error) {
    BareUnit **end = &devices->units;
    while (*end)
        end = &(*end)->next;
    BareUnit *unit = *end = memory_new(sizeof *unit);
    *unit = (BareUnit){.address = spec.address, .kind = spec.kind};
    Device *device = create_empty(unit);
    if (device)
        channels_attach(devices->channels, spec.address, device);
    return !spec.path || load(devices, unit, spec.path, error);
}

// ---- The operator

static BareUnit *find(const BareDevices *devices, uint16_t address, Error *error) {
    for (BareUnit *unit = devices->units; unit; unit = unit->next)
        if (unit->address == address)
            return unit;
    error_set(error,
              channels_device(devices->channels, address) ? "%03X is the console"
                                                          : "there is no device at %03X",
              address);
    return NULL;
}

static bool is_empty(const BareDevices *devices, const BareUnit *unit) {
    if (unit->kind == SPEC_TAPE)
        return !tape_drive_reel(channels_device(devices->channels, unit->address));
    return unit->kind == SPEC_READER && !unit->files.decks.count;
}

// A reader that has cards is ready already.
bool baredevices_load(BareDevices *devices, uint16_t address, const char *path, Error *error) {
    BareUnit *unit = find(devices, address, error);
    if (!unit)
        return false;
    if (!path && !(unit->path && can_be_empty(unit->kind)))
        return error_set(error, "name the file for %03X", address);
    bool was_ready = unit->kind == SPEC_READER && !is_empty(devices, unit);
    return load(devices, unit, path ? path : unit->path, error) &&
           (was_ready || channels_make_ready(devices->channels, address));
}

bool baredevices_unload(BareDevices *devices, uint16_t address, Error *error) {
    BareUnit *unit = find(devices, address, error);
    if (!unit)
        return false;
    if (unit->kind == SPEC_TAPE)
        tape_drive_unload(channels_device(devices->channels, address));
    else if (unit->kind == SPEC_READER)
        barecards_close(&unit->files);
    return can_be_empty(unit->kind) ||
           error_set(error, "%03X is neither a reader nor a tape drive", address);
}

bool baredevices_make_ready(BareDevices *devices, uint16_t address, Error *error) {
    BareUnit *unit = find(devices, address, error);
    if (unit && unit->kind == SPEC_TAPE && is_empty(devices, unit))
        return baredevices_load(devices, address, NULL, error);
    return channels_make_ready(devices->channels, address);
}

void baredevices_describe(const BareDevices *devices) {
    for (const BareUnit *unit = devices->units; unit; unit = unit->next)
        log_line("%03X %-5s %s", unit->address, devicespec_types[unit->kind],
                 is_empty(devices, unit) ? "not ready" : unit->path);
}

bool baredevices_close(BareDevices *devices) {
    bool kept = true;
    for (BareUnit *unit; (unit = devices->units); free(unit)) {
        devices->units = unit->next;
        kept = barecards_close(&unit->files) && kept;
        free(unit->path);
    }
    return kept;
}
