// Inside a machine: what machine.c, machine_ipl.c and machine_run.c share.
#pragma once

#include "cpu360/interpreter/engine.h"
#include "cpu360/machine.h"
#include "cpu360/timer.h"

enum { NO_SLICE = 0 };

typedef enum IplState { IPL_NONE, IPL_READING, IPL_FAILED } IplState;

struct Machine {
    Engine *engine;
    Cpu *cpu;
    Channels *channels;
    StorageWatcher watcher;
    IntervalTimer timer;
    bool timer_running;      // from the first run on, so that creation touches no storage
    int64_t slice_end;       // or NO_SLICE
    uint8_t externals;       // pending causes
    bool check_pending;      // a machine check
    bool handling_exception; // the PSW was last loaded by a program interruption
    IplState ipl;
    uint16_t ipl_device;
    Csw ipl_status;
    StopList stops;
    Watch watch;
    uint32_t watched_old_psw; // or 0
};

// Once the read has ended: the device's address goes into the PSW at 0, which is then loaded.
void machine_finish_ipl(Machine *machine);
