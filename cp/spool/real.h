// The real printers and punches, which write host files in their owners' output folders. One that
// is started does so on the thread of whoever closes a file. While it is drained, files wait for it
// in the spool; that it is drained is kept there too, as a file called drained-00E.
//
// Any thread may call. What writes is slow, and should be called without a core.
#pragma once

#include "cp/session.h"
#include "cp/spool/catalog.h"
#include "cp/spool/forms.h"

#include <pthread.h>
#include <stdatomic.h>

enum { REAL_DEVICE_COUNT = 4, REPEAT_LIMIT = 99 };

typedef struct RealModel {
    uint16_t address;
    UnitKind kind;
    Form form;
    const char *product;
} RealModel;

// What the operator has asked for one file.
typedef struct Handling {
    uint64_t number; // of the file; 0 for the next that comes
    unsigned repeats;
    bool single_spaced;
} Handling;

typedef struct RealDevice {
    Spool *spool;
    const RealModel *model;
    atomic_bool drained;
    pthread_mutex_t queue_lock; // held while one waiting file is dealt with, or `drained` changes
    pthread_mutex_t lock;       // for `handling`
    Handling handling;
} RealDevice;

void real_create_all(Spool *spool);
void real_destroy_all(Spool *spool);

// NULL if there is none.
RealDevice *real_at(Spool *spool, uint32_t address);
// Where output of a kind goes unless SPOOL says otherwise.
RealDevice *real_usual(Spool *spool, UnitKind kind);
// Whether a file waits for a reader, a punch or a printer.
UnitKind real_kind_of(const Entry *entry);
// PRINTER or PUNCH.
const char *real_kind_name(UnitKind kind);

// The size of the host file that the device would write; 0 where no limit holds.
size_t real_measure(const RealDevice *device, const SpoolFile *file);

typedef struct RealTask {
    const char *owner;
    const SpoolFile *file;
    uint64_t number; // if it has waited; else 0
    time_t closed;
    size_t size;    // as measured
    uint64_t floor; // the free space that must be left
} RealTask;

// Returns the host file's path, to be freed, or NULL.
char *real_write(RealDevice *device, const RealTask *task, Error *error);

// False if the new state, which holds all the same, will not outlast a restart.
bool real_set_drained(RealDevice *device, bool drained, Error *error);

typedef struct CaughtUp {
    size_t written, failed; // the causes are logged
} CaughtUp;

// Writes the files that wait, until the device is drained or CP shuts down. Owners are told.
CaughtUp real_catch_up(RealDevice *device);

// The file that the device will write next, of those that wait.
bool real_next_file(RealDevice *device, Entry *entry);
// Throws that file away, and tells its owner. *found is false if there is none.
bool real_terminate(RealDevice *device, Entry *entry, bool *found, Error *error);

// These concern the next file, whether it waits or is still to come.
Handling real_handling(RealDevice *device);
void real_set_handling(RealDevice *device, Handling handling);
// What has been asked for the file of that number, which is then forgotten.
Handling real_take_handling(RealDevice *device, uint64_t number);
