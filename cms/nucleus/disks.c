// The table of disks (the active disk table, ADT), and logging them in and out.
#include "cms/nucleus/disks.h"

#include "cms/checkpoint/checkpoint.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/active.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/diskio.h"
#include "cms/nucleus/layout.h"

#include <ctype.h>

static const struct {
    char letter;
    uint16_t device;
    uint8_t device_entry; // in DEVICE_TABLE
} letters[] = {
    {'P', PERMANENT_DEVICE, 2},      {'T', TEMPORARY_DEVICE, 3}, {'A', 0, 9}, {'B', 0, 10},
    {SYSTEM_DISK, SYSTEM_DEVICE, 1}, {'C', COMMON_DEVICE, 11},
};

typedef struct Disks {
    Disk slots[COUNT_OF(letters)];
} Disks;

Error disks_in_capitals(const char *text) {
    Error result;
    error_set(&result, "%s", text);
    for (char *at = result.text; *at; at++)
        *at = (char)toupper((unsigned char)*at);
    return result;
}

Error disks_cause(const Disk *disk) {
    return disks_in_capitals(volume_error(disk->volume));
}

int disks_fail(Cms *cms, int code, const Disk *disk, Name name, Name type) {
    return console_fail(cms, code, "%s %s %c: %s", name_text(name).text, name_text(type).text,
                        disk->letter, disks_cause(disk).text);
}

int disks_complain(Cms *cms, int code, const Disk *disk, const char *what, const char *cause) {
    return console_fail(cms, code, "** %c (%03X) %s **%s%s", disk->letter, disk->device, what,
                        *cause ? " " : "", disks_in_capitals(cause).text);
}

void disks_release(Cms *cms, Disk *disk) {
    active_close_disk(cms, disk);
    arena_destroy(disk->arena);
    *disk = (Disk){.letter = disk->letter, .device = disk->device};
}

// Takes over the arena, in which the volume lives.
static void install(Cms *cms, Disk *disk, Disk mounted) {
    disks_release(cms, disk);
    *disk = mounted;
    disk->filter = EVERY_FILE;
    disk->current = true;
    file_watch_all(disk->volume, checkpoint_note_change, cms);
    unsigned entry = letters[disk - cms->disks->slots].device_entry;
    cms_put(cms, DEVICE_TABLE + entry * DEVICE_ENTRY_SIZE, 2, disk->device);
}

static MountResult open_device(Cms *cms, Arena *arena, uint16_t address, bool to_empty,
                               BlockDevice *device) {
    if (!diskio_open(cms, arena, address, device))
        return MOUNT_NOT_ATTACHED;
    return to_empty && device->read_only ? MOUNT_PROTECTED : MOUNTED;
}

MountResult disks_mount(Cms *cms, Disk *disk, uint16_t device, Mounting mounting, Error *error) {
    active_close_disk(cms, disk);
    Disk new = {.letter = disk->letter, .device = device, .arena = arena_child(cms->arena)};
    BlockDevice blocks;
    MountResult result = open_device(cms, new.arena, device, mounting == MOUNT_EMPTY, &blocks);
    if (result == MOUNTED) {
        new.read_only = blocks.read_only |= mounting == MOUNT_READ_ONLY;
        new.volume =
            (mounting == MOUNT_EMPTY ? volume_mount_empty : volume_mount)(new.arena, blocks, error);
        result = new.volume ? MOUNTED : MOUNT_FAILED;
    }
    if (result == MOUNTED) {
        install(cms, disk, new);
        return result;
    }
    arena_destroy(new.arena);
    if (result == MOUNT_FAILED) {
        disks_release(cms, disk);
        disk->device = device;
        disk->unformatted = true;
    }
    return result;
}

static bool clear(const BlockDevice *device, bool keep_start, Error *error) {
    uint8_t start[FS_LABEL_BLOCK][FS_BLOCK_SIZE];
    for (unsigned i = 0; i < COUNT_OF(start) && keep_start; i++)
        keep_start = device->read(device->context, i + 1, start[i], error);
    bool done = diskio_prepare(device, 0, PREPARE_ZEROS, error);
    for (unsigned i = 0; i < COUNT_OF(start) && keep_start && done; i++)
        done = device->write(device->context, i + 1, start[i], error);
    return done;
}

MountResult disks_format(Cms *cms, Disk *disk, unsigned cylinders, const char *label,
                         Error *error) {
    // While no letter has the device, nothing is left half done if the user ends the command.
    Arena *arena = arena_child(cms->scratch);
    BlockDevice device;
    MountResult result = open_device(cms, arena, disk->device, true, &device);
    if (result == MOUNTED) {
        for (size_t i = 0; i < COUNT_OF(letters); i++)
            if (cms->disks->slots[i].device == disk->device && letters[i].letter != SYSTEM_DISK)
                disks_release(cms, &cms->disks->slots[i]);
        device.cylinders = (unsigned)min_size(device.cylinders, cylinders);
        if (!clear(&device, !label, error) || !volume_format(arena, device, label, error))
            result = MOUNT_FAILED;
    }
    arena_destroy(arena);
    return result == MOUNTED ? disks_mount(cms, disk, disk->device, MOUNT_AS_IT_IS, error) : result;
}

static void explain_absence(Cms *cms, const Disk *disk, MountResult result, Error *error) {
    if (result == MOUNT_NOT_ATTACHED) {
        disks_complain(cms, 0, disk, "NOT ATTACHED", "its files cannot be used");
    } else if (result != MOUNTED) {
        disks_complain(cms, 0, disk, "NOT LOGGED IN",
                       result == MOUNT_PROTECTED ? "it is read-only" : error->text);
        if (result == MOUNT_FAILED && disk->letter != SYSTEM_DISK)
            console_type(cms, "IF IT IS NEW, \"FORMAT %c ALL\" WILL PREPARE IT.", disk->letter);
    }
}

// The system's files on the C-disk, if there is one, extend the S-disk.
static void extend_system(Cms *cms) {
    Disk *disk = disks_slot(cms, 'C');
    Error ignored;
    if (disks_mount(cms, disk, disk->device, MOUNT_READ_ONLY, &ignored) != MOUNTED)
        return;
    disk->parent = SYSTEM_DISK;
    disk->filter.mode.digit = SYSTEM_DIGIT;
    disk->current = false;
}

void disks_start(Cms *cms) {
    cms->disks = arena_new(cms->arena, sizeof *cms->disks);
    for (size_t i = 0; i < COUNT_OF(letters); i++)
        cms->disks->slots[i] = (Disk){.letter = letters[i].letter, .device = letters[i].device};
    active_start(cms);
    for (const char *letter = "SPT"; *letter; letter++) {
        Disk *disk = disks_slot(cms, *letter);
        Error error;
        MountResult result =
            disks_mount(cms, disk, disk->device,
                        *letter == SYSTEM_DISK ? MOUNT_READ_ONLY : MOUNT_AS_IT_IS, &error);
        if (result != MOUNT_NOT_ATTACHED || *letter == 'P')
            explain_absence(cms, disk, result, &error);
        disk->current = false;
    }
    extend_system(cms);
}

bool disks_end_command(Cms *cms) {
    if (!cms->disks) // KX came during the IPL
        return true;
    for (size_t i = 0; i < COUNT_OF(letters); i++)
        if (cms->disks->slots[i].volume)
            volume_rollback(cms->disks->slots[i].volume);
    bool kept = active_end_command(cms);
    for (size_t i = 0; i < COUNT_OF(letters); i++) {
        Disk *disk = &cms->disks->slots[i];
        if (disk->volume)
            file_abandon_all(disk->volume);
        disk->current = false;
    }
    return kept;
}

static void mount_again(Cms *cms, Disk *disk) {
    Disk old = *disk;
    Error error;
    MountResult result = disks_mount(cms, disk, old.device,
                                     old.read_only ? MOUNT_READ_ONLY : MOUNT_AS_IT_IS, &error);
    if (result == MOUNTED) {
        disk->parent = old.parent;
        disk->filter = old.volume ? old.filter : EVERY_FILE;
    } else {
        disks_release(cms, disk);
        explain_absence(cms, disk, result, &error);
    }
}

void disks_read_again(Cms *cms, uint16_t device) {
    for (size_t i = 0; i < COUNT_OF(letters); i++) {
        Disk *disk = &cms->disks->slots[i];
        if (disk->device == device && (disk->volume || disk->unformatted))
            mount_again(cms, disk);
    }
}

// The owner of a shared disk may have changed it, or CP may have put another in its place.
static bool is_logged_in(Cms *cms, Disk *disk) {
    if (disk->volume && !disk->current && volume_is_stale(disk->volume))
        mount_again(cms, disk);
    disk->current = true;
    return disk->volume;
}

Disk *disks_slot(Cms *cms, char letter) {
    for (size_t i = 0; i < COUNT_OF(letters); i++)
        if (letters[i].letter == letter)
            return &cms->disks->slots[i];
    return NULL;
}

Disk *disks_get(Cms *cms, char letter) {
    Disk *disk = disks_slot(cms, letter);
    return disk && is_logged_in(cms, disk) ? disk : NULL;
}

Disk *disks_next(Cms *cms, const Disk *previous) {
    Disk *slots = cms->disks->slots;
    for (size_t i = previous ? (size_t)(previous - slots) + 1 : 0; i < COUNT_OF(letters); i++)
        if (is_logged_in(cms, &slots[i]))
            return &slots[i];
    return NULL;
}

Disk *disks_first_writable(Cms *cms) {
    Disk *disk = disks_next(cms, NULL);
    while (disk && disk->read_only)
        disk = disks_next(cms, disk);
    return disk;
}

Disk *disks_for_writing(Cms *cms, char letter) {
    Disk *disk = letter == ANY_DISK ? disks_first_writable(cms) : disks_get(cms, letter);
    if (disk && !disk->read_only)
        return disk;
    if (letter == ANY_DISK)
        console_type(cms, "NO R/W DISK LOGGED IN");
    else
        console_type(cms, "** %c-DISK NOT %s **", letter, disk ? "IN WRITE STATUS" : "LOGGED IN");
    return NULL;
}

bool disks_place_beside(Cms *cms, const Found *source, Name name, Name type, Found *place) {
    bool elsewhere = source->disk->read_only;
    *place = (Found){elsewhere ? disks_for_writing(cms, ANY_DISK) : source->disk,
                     {name, type, elsewhere ? FS_ORDINARY_DIGIT : source->status.mode,
                      source->status.format, .record_length = source->status.record_length}};
    return place->disk;
}
