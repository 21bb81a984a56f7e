// Channel programs, run to their end.
#pragma once

#include "cms/nucleus/cms.h"
#include "cpu360/timer.h"

// Starts the program at `program` and waits for it. False if there is no such device.
bool io_run(Cms *cms, uint16_t device, uint32_t program, Csw *csw);

// The same for one command with the SLI flag.
bool io_command(Cms *cms, uint16_t device, uint8_t command, uint32_t data, size_t count, Csw *csw);

// A read that is given up, with *for_key set, if DEBUG claims the interrupt key.
bool io_read_console(Cms *cms, uint32_t data, size_t count, Csw *csw, bool *for_key);

// Clears whatever status a device has raised by itself. False if there was none.
bool io_take_status(Cms *cms, uint16_t device);
// Sleeps until it raises some.
void io_await_status(Cms *cms, uint16_t device);

// The CSW and the CAW, which all I/O changes. What works behind a program's back puts them back.
typedef struct ChannelWords {
    uint8_t bytes[CAW_ADDRESS + 4 - CSW_ADDRESS];
} ChannelWords;
ChannelWords io_channel_words(Cms *cms);
void io_set_channel_words(Cms *cms, ChannelWords words);

// Likewise a program's own operation on the console, and the interruption that it is owed.
SetAside io_borrow_console(Cms *cms);
void io_return_console(Cms *cms, const SetAside *aside);

// Has CP perform a console function, with its code in `ry`: 0, or one of these.
enum { CP_UNKNOWN_REQUEST = 4, CP_BAD_ARGUMENT = 8, CP_HOST_FAILED = 12 };
Diagnose io_ask_cp(Cms *cms, const char *format, ...) PRINTF_LIKE(2);

// What CP's clock says. The times used are in timer units, and wrap.
typedef struct ClockReading {
    Name date, time; // MM/DD/YY and HH.MM.SS
    uint32_t virtual_time, total_time;
} ClockReading;
ClockReading io_read_clock(Cms *cms);

// "T=0.01/0.03 14.22.05": the virtual and total seconds since a reading, and the time of day.
typedef struct TimesText {
    char text[64];
} TimesText;
TimesText io_times_since(Cms *cms, ClockReading start);
