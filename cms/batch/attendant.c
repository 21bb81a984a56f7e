// The console of an attended batch machine.
#include "cms/batch/monitor.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/io.h"
#include "cms/nucleus/layout.h"
#include "cms/nucleus/scan.h"

enum { READ_LINE = 0x0A, BUSY = 2 };

// Where a line is typed while the monitor uses its other buffers.
enum { READ_PROGRAM = TRANSIENT_AREA, READ_BUFFER = READ_PROGRAM + CCW_SIZE };

// True for START. Any other line is for CP.
static bool obey(Monitor *monitor, Line *line) {
    Cms *cms = monitor->cms;
    ebcdic_fold(line->text, line->length);
    Arena *arena = arena_child(cms->arena);
    Name verb = words_at(scan_words(arena, line->text, line->length), 0);
    arena_destroy(arena);
    if (name_is(verb, "START"))
        return true;
    size_t start = name_is(verb, "CP") ? scan_past_word(line->text, line->length) : 0;
    char request[EBCDIC_TEXT_SIZE(LINE_SIZE)];
    ebcdic_to_text(request, line->text + start, line->length - start);
    if (verb == NAME_BLANK || io_ask_cp(cms, "%s", request).ry == CP_UNKNOWN_REQUEST)
        console_type(cms, "START RUNS THE JOBS ON TAPE 185, AND THOSE IN YOUR READER. IPL CMS "
                          "LEAVES THE MONITOR.");
    return false;
}

bool attendant_await_start(Monitor *monitor) {
    Line line;
    do {
        console_type(monitor->cms, "READY.");
        if (!console_read(monitor->cms, READ_EDITED, &line))
            return false;
    } while (!obey(monitor, &line));
    return true;
}

typedef enum Event { LINE_TYPED, INPUT_ENDED, WORK_HAS_COME } Event;

static Event await_event(Monitor *monitor, bool (*has_work)(void *context), void *context,
                         Line *line) {
    Cms *cms = monitor->cms;
    uint8_t bytes[CCW_SIZE];
    io_take_status(cms, CONSOLE_DEVICE);
    ccw_pack(bytes, READ_LINE, READ_BUFFER, CCW_SUPPRESS_LENGTH, LINE_SIZE);
    cms_store(cms, READ_PROGRAM, bytes, sizeof bytes);
    cms_put(cms, CAW_ADDRESS, 4, READ_PROGRAM);
    if (guest_start_io(cms->guest, CONSOLE_DEVICE) == 0) {
        while (guest_test_io(cms->guest, CONSOLE_DEVICE) == BUSY) {
            if (has_work(context)) {
                guest_halt_io(cms->guest, CONSOLE_DEVICE);
                io_take_status(cms, CONSOLE_DEVICE);
                return WORK_HAS_COME;
            }
            jobs_await_deck(monitor->server);
        }
    }
    cms_fetch(cms, CSW_ADDRESS, bytes, sizeof bytes);
    Csw csw = csw_unpack(bytes);
    line->length = LINE_SIZE - min_size(csw.count, LINE_SIZE);
    cms_fetch(cms, READ_BUFFER, line->text, line->length);
    return csw.unit_status & UNIT_EXCEPTION ? INPUT_ENDED : LINE_TYPED;
}

bool attendant_await_work(Monitor *monitor, bool (*has_work)(void *context), void *context) {
    Line line;
    Event event;
    do
        event = await_event(monitor, has_work, context, &line);
    while (event == LINE_TYPED && !obey(monitor, &line));
    return event != INPUT_ENDED;
}
