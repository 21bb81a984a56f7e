// A nine-track 2400 tape drive with its control unit.
#pragma once

#include "cp/devices/tape/image.h"
#include "cpu360/device.h"

// The owner's side of a drive. It is given its `context`.
typedef struct TapeOwner {
    // Tells why the drive has presented a data check or could not write.
    void (*report)(void *context, uint16_t address, const char *cause);
    // reel_sync, or something that calls it.
    bool (*sync)(void *context, Reel *reel, Error *error);
    void *context;
    uint16_t address;
} TapeOwner;

// The drive takes over the reel, and closes it when it is unloaded. With NULL it is not ready.
Device *tape_drive_create(TapeOwner owner, Reel *reel);

// NULL if none is loaded.
const Reel *tape_drive_reel(const Device *device);
// Puts a reel on an empty drive, which presents device end.
void tape_drive_load(Device *device, Reel *reel);
// The operator's keys, which present no status. On an empty drive they do nothing.
void tape_drive_rewind(Device *device);
void tape_drive_unload(Device *device);

bool tape_is_drive(const Device *device);

typedef struct TapePlace {
    size_t offset, size;        // of the head in the image, and of the image
    bool has_read, has_written; // by its last motion
} TapePlace;

// These three need a reel. The owner is told why the second fails.
TapePlace tape_drive_place(const Device *device);
bool tape_drive_sync(Device *device);
bool tape_drive_digest(Device *device, size_t length, uint32_t *digest);
