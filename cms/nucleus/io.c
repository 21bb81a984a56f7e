#include "cms/nucleus/io.h"

#include "base/clock.h"
#include "cms/debug/debug.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/layout.h"
#include "cpu360/ebcdic.h"

#include <stdarg.h>
#include <stdio.h>

enum { AVAILABLE, CSW_STORED, BUSY, NOT_OPERATIONAL };
enum { READ = 0x0A };

static Csw stored_status(Cms *cms, uint16_t device) {
    uint8_t bytes[8];
    cms_fetch(cms, CSW_ADDRESS, bytes, sizeof bytes);
    Csw csw = csw_unpack(bytes);
    if (device == CONSOLE_DEVICE && csw.unit_status & UNIT_ATTENTION)
        console_note_attention(cms);
    return csw;
}

// With `for_key`, the device is halted if DEBUG claims the interrupt key, and that is set.
static unsigned test_until_free(Cms *cms, uint16_t device, Csw *csw, bool *for_key) {
    unsigned condition;
    while ((condition = guest_test_io(cms->guest, device)) == BUSY) {
        if (for_key && debug_claims_key(cms)) {
            *for_key = true;
            guest_halt_io(cms->guest, device);
        } else {
            guest_wait(cms->guest, NEVER);
        }
    }
    if (condition == CSW_STORED)
        *csw = stored_status(cms, device);
    return condition;
}

static bool has_ended(Csw csw) {
    return csw.unit_status & (UNIT_DEVICE_END | UNIT_CHECK) || csw.channel_status & ~CHANNEL_PCI;
}

// A program may have left the device working, or with status of its own.
static unsigned start(Cms *cms, uint16_t device, uint32_t program, Csw *csw) {
    for (;;) {
        cms_put(cms, CAW_ADDRESS, 4, program);
        unsigned condition = guest_start_io(cms->guest, device);
        *csw = condition == CSW_STORED ? stored_status(cms, device) : (Csw){0};
        if (condition != BUSY && !(csw->unit_status & UNIT_BUSY))
            return condition;
        if (guest_test_io(cms->guest, device) == BUSY)
            guest_halt_io(cms->guest, device);
        test_until_free(cms, device, csw, NULL);
    }
}

static bool run(Cms *cms, uint16_t device, uint32_t program, Csw *csw, bool *for_key) {
    unsigned condition = start(cms, device, program, csw);
    if (condition == CSW_STORED)
        csw->count = (uint16_t)cms_get(cms, program + 6, 2); // no data has moved
    if (condition == AVAILABLE || (condition == CSW_STORED && !has_ended(*csw))) {
        do
            condition = test_until_free(cms, device, csw, for_key);
        while (condition == CSW_STORED && !has_ended(*csw));
    }
    return condition != NOT_OPERATIONAL;
}

bool io_run(Cms *cms, uint16_t device, uint32_t program, Csw *csw) {
    return run(cms, device, program, csw, NULL);
}

static uint32_t store_command(Cms *cms, uint8_t command, uint32_t data, size_t count) {
    uint8_t ccw[CCW_SIZE];
    ccw_pack(ccw, command, data, CCW_SUPPRESS_LENGTH, (uint16_t)count);
    cms_store(cms, UNIT_PROGRAM, ccw, sizeof ccw);
    return UNIT_PROGRAM;
}

bool io_command(Cms *cms, uint16_t device, uint8_t command, uint32_t data, size_t count, Csw *csw) {
    return io_run(cms, device, store_command(cms, command, data, count), csw);
}

bool io_read_console(Cms *cms, uint32_t data, size_t count, Csw *csw, bool *for_key) {
    *for_key = debug_claims_key(cms);
    return *for_key ||
           run(cms, CONSOLE_DEVICE, store_command(cms, READ, data, count), csw, for_key);
}

bool io_take_status(Cms *cms, uint16_t device) {
    if (guest_test_io(cms->guest, device) != CSW_STORED)
        return false;
    stored_status(cms, device);
    return true;
}

void io_await_status(Cms *cms, uint16_t device) {
    while (!io_take_status(cms, device))
        guest_wait(cms->guest, NEVER);
}

ChannelWords io_channel_words(Cms *cms) {
    ChannelWords words;
    cms_fetch(cms, CSW_ADDRESS, words.bytes, sizeof words.bytes);
    return words;
}

void io_set_channel_words(Cms *cms, ChannelWords words) {
    cms_store(cms, CSW_ADDRESS, words.bytes, sizeof words.bytes);
}

SetAside io_borrow_console(Cms *cms) {
    return guest_set_aside_io(cms->guest, CONSOLE_DEVICE);
}

void io_return_console(Cms *cms, const SetAside *aside) {
    guest_take_back_io(cms->guest, CONSOLE_DEVICE, aside);
}

Diagnose io_ask_cp(Cms *cms, const char *format, ...) {
    char text[EBCDIC_TEXT_SIZE(LINE_SIZE)];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, sizeof text, format, arguments);
    va_end(arguments);
    uint8_t request[LINE_SIZE];
    size_t length = ebcdic_from_text(request, sizeof request, text);
    cms_store(cms, LINE_BUFFER, request, length);
    return guest_diagnose(cms->guest, DIAGNOSE_COMMAND, LINE_BUFFER, (uint32_t)length);
}

ClockReading io_read_clock(Cms *cms) {
    enum { DATE = 0, TIME = 8, VIRTUAL = 16, TOTAL = 20, SIZE = 24 };
    uint8_t reading[SIZE] = {0};
    ebcdic_field(reading, VIRTUAL, "");
    Csw csw;
    if (io_command(cms, CLOCK_DEVICE, 0, UNIT_BUFFER, sizeof reading, &csw))
        cms_fetch(cms, UNIT_BUFFER, reading, sizeof reading);
    cms_store(cms, CURRENT_DATE, reading, VIRTUAL);
    return (ClockReading){get64(reading + DATE), get64(reading + TIME), get32(reading + VIRTUAL),
                          get32(reading + TOTAL)};
}

TimesText io_times_since(Cms *cms, ClockReading start) {
    ClockReading now = io_read_clock(cms);
    unsigned own = (now.virtual_time - start.virtual_time) / (TIMER_UNITS_PER_SECOND / 100);
    unsigned total = (now.total_time - start.total_time) / (TIMER_UNITS_PER_SECOND / 100);
    TimesText times;
    snprintf(times.text, sizeof times.text, "T=%u.%02u/%u.%02u %s", own / 100, own % 100,
             total / 100, total % 100, name_text(now.time).text);
    return times;
}
