// CP's clock. START I/O, whatever the command, fills the buffer at once and raises no interruption:
// MM/DD/YY, HH.MM.SS, and the virtual and total processor time in timer units.
#include "base/clock.h"
#include "base/memory.h"
#include "cp/devices/unit.h"
#include "cpu360/ebcdic.h"
#include "cpu360/timer.h"

#include <stdio.h>

enum { READING_SIZE = 24 };

typedef struct Clock {
    UnitDevice unit;
    TimeUsed (*measure)(void *context);
    void *context;
} Clock;

static uint32_t timer_units(int64_t time) {
    return (uint32_t)(time / SECOND * TIMER_UNITS_PER_SECOND +
                      time % SECOND * TIMER_UNITS_PER_SECOND / SECOND);
}

static bool intercept(Device *device, Storage *storage, const uint8_t *ccw) {
    const Clock *clock = (Clock *)device;
    struct tm now = clock_local_time();
    char text[32];
    snprintf(text, sizeof text, "%02d/%02d/%02d%02d.%02d.%02d", now.tm_mon + 1, now.tm_mday,
             now.tm_year % 100, now.tm_hour, now.tm_min, now.tm_sec);
    TimeUsed used = clock->measure(clock->context);
    uint8_t reading[READING_SIZE];
    ebcdic_field(reading, 16, text);
    put32(reading + 16, timer_units(used.virtual_time));
    put32(reading + 20, timer_units(used.total_time));
    return storage_write(storage, get24(ccw + 1), reading,
                         min_size(sizeof reading, get16(ccw + 6)));
}

static uint8_t execute(Device *device, Transfer *transfer) {
    return unit_other_command((UnitDevice *)device, transfer);
}

static const DeviceType clock_type = {
    .execute = execute, .intercept = intercept, .destroy = unit_destroy};

Device *clock_device_create(TimeUsed (*measure)(void *context), void *context) {
    Clock *clock = memory_new(sizeof *clock);
    *clock = (Clock){{{&clock_type}, 0}, measure, context};
    return (Device *)clock;
}
