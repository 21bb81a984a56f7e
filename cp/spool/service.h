// The spool that all machines share: its catalog, its quotas and its real devices.
#pragma once

#include "cp/session.h"
#include "cp/spool/catalog.h"
#include "cp/spool/quotas.h"
#include "cp/spool/real.h"

struct Spool {
    System *system;
    const char *folder;
    Catalog *catalog;
    Quotas *quotas;
    bool limited;                   // all but the scratch machine of `cp67 run` are held to quotas
    _Atomic uint64_t being_written; // bytes that the host's free space does not show yet
    RealDevice devices[REAL_DEVICE_COUNT];
};

// A server's spool first writes what waits for devices that are not drained. NULL for a system
// with no spool folder, which can make no machine.
Spool *spool_create(System *system);
void spool_destroy(Spool *spool);

// Adds a user's closed files to counts of each kind, and returns their number.
size_t spool_count_files(Spool *spool, const char *id, size_t counts[UNIT_PRINTER + 1]);

// The path of a user's output folder, to be freed, or NULL.
char *spool_output_folder(Spool *spool, const char *id, Error *error);

// What counts against his OUTPUT quota: that folder, and what waits for a real device.
Usage spool_output_usage(Spool *spool, const char *id);

// What the host has left for `folder`, or UINT64_MAX if it does not say.
uint64_t spool_free_space(const char *folder);
// False if writing `size` bytes in `folder` would leave less than `floor` free. Either way the
// caller says spool_done_writing afterwards.
bool spool_will_write(Spool *spool, const char *folder, size_t size, uint64_t floor, Error *error);
void spool_done_writing(Spool *spool, size_t size);

// Makes the host paths in a text start at the data folder, for a user who is not on this host.
void spool_hide_paths(const Spool *spool, char *text);
// Types lines that may hold host paths.
void spool_say(Session *session, const char *format, ...) PRINTF_LIKE(2);
