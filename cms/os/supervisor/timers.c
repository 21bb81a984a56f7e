// TIME, STIMER and TTIMER. They go by the host's clocks, and leave the interval timer to programs.
#include "base/clock.h"
#include "cms/checkpoint/snapshot.h"
#include "cms/nucleus/access.h"
#include "cms/os/os.h"
#include "cms/os/supervisor/calls.h"
#include "cms/os/supervisor/step.h"

#define HUNDREDTH (SECOND / 100)
#define MICROSECOND (SECOND / 1000000)
#define DAY (SECOND * 24 * 60 * 60)

enum { UNITS_PER_HUNDREDTH = 384, MICROSECOND_BIT = 12 };
enum { TIME_UNITS, TIME_BINARY, TIME_DECIMAL, TIME_MICROSECONDS, TIME_FORM = 0x03 }; // in R1

// The first byte of STIMER's R0.
enum { KIND = 0x03, KIND_TASK = 0x00, KIND_WAIT = 0x01, FORM = 0x70 };
enum { FORM_UNITS = 0x00, FORM_BINARY = 0x10, FORM_MICROSECONDS = 0x20, FORM_DECIMAL = 0x30 };

enum { TTIMER_CANCEL = 1, TTIMER_MICROSECONDS = 2 }; // in R1
enum { BAD_TIME_AREA = 0x10B, BAD_INTERVAL = 0x12F, BAD_TTIMER_AREA = 0x12E };

typedef struct Moment {
    struct tm local;
    int64_t since_midnight;
} Moment;

static Moment moment_now(void) {
    int64_t now = clock_read(CLOCK_REALTIME);
    time_t seconds = (time_t)(now / SECOND);
    Moment moment;
    const struct tm *local = localtime_r(&seconds, &moment.local);
    moment.since_midnight =
        ((local->tm_hour * 60 + local->tm_min) * 60 + local->tm_sec) * SECOND + now % SECOND;
    return moment;
}

static uint32_t packed(int number) {
    uint32_t digits = 0;
    for (unsigned shift = 0; number; number /= 10, shift += 4)
        digits |= (uint32_t)(number % 10) << shift;
    return digits;
}

// 00YYDDDF
static uint32_t date_of(const Moment *moment) {
    return packed(moment->local.tm_year % 100 * 1000 + moment->local.tm_yday + 1) << 4 | 0xF;
}

uint32_t timers_date(void) {
    Moment now = moment_now();
    return date_of(&now);
}

static uint32_t in_units(int64_t time) {
    return (uint32_t)(time / HUNDREDTH * UNITS_PER_HUNDREDTH +
                      time % HUNDREDTH * UNITS_PER_HUNDREDTH / HUNDREDTH);
}

static void store_microseconds(Cms *cms, unsigned code, int64_t time) {
    uint32_t area = os_check_area(cms, code, "THE DOUBLEWORD FOR THE TIME", cms->cpu->gpr[0], 8, 1);
    cms_put_name(cms, area, (uint64_t)(time / MICROSECOND) << MICROSECOND_BIT);
}

void os_time(Cms *cms) {
    uint32_t *r = cms->cpu->gpr;
    Moment now = moment_now();
    const struct tm *local = &now.local;
    int hundredths = (int)(now.since_midnight / HUNDREDTH);
    switch (r[1] & TIME_FORM) {
    case TIME_UNITS:
        r[0] = in_units(now.since_midnight);
        break;
    case TIME_BINARY:
        r[0] = (uint32_t)hundredths;
        break;
    case TIME_DECIMAL:
        r[0] = packed(((local->tm_hour * 100 + local->tm_min) * 100 + local->tm_sec) * 100 +
                      hundredths % 100);
        break;
    default:
        store_microseconds(cms, BAD_TIME_AREA, now.since_midnight);
        r[0] = 0;
    }
    r[1] = date_of(&now);
    r[15] = 0;
}

// The characters HHMMSSTH.
static int64_t read_decimal(Cms *cms, uint32_t address) {
    static const int radixes[] = {24, 60, 60, 100};
    Name text = cms_get_name(cms, address);
    uint32_t number;
    if (name_length(text) != NAME_SIZE || !name_number(text, 10, &number))
        os_abend(cms, BAD_INTERVAL, "STIMER'S TIME IS \"%s\", NOT HHMMSSTH", name_text(text).text);
    int64_t hundredths = 0;
    for (uint32_t i = 0, scale = 1000000; i < COUNT_OF(radixes); i++, scale /= 100)
        hundredths = hundredths * radixes[i] + number / scale % 100;
    return hundredths * HUNDREDTH;
}

static int64_t read_interval(Cms *cms, unsigned form, uint32_t address) {
    switch (form) {
    case FORM_UNITS:
        return cms_get(cms, address, 4) * HUNDREDTH / UNITS_PER_HUNDREDTH;
    case FORM_BINARY:
        return cms_get(cms, address, 4) * HUNDREDTH;
    case FORM_MICROSECONDS:
        return (int64_t)(cms_get_name(cms, address) >> MICROSECOND_BIT) * MICROSECOND;
    case FORM_DECIMAL:
        return read_decimal(cms, address);
    default:
        return read_decimal(cms, address) - moment_now().since_midnight;
    }
}

static int64_t clock_of(const Cms *cms, const Task *task) {
    return task->timer.counts_task_time ? dispatch_time_used(cms, task) : clock_now();
}

// As in OS/360, an interval is a day at most.
void os_stimer(Cms *cms) {
    uint32_t *r = cms->cpu->gpr, flags = r[0] >> 24;
    int64_t interval = read_interval(cms, flags & FORM, r[1]);
    interval = interval < DAY ? interval : DAY;
    Task *task = running_task(cms);
    bool waits = (flags & KIND) == KIND_WAIT;
    task->timer = (Timer){.set = true,
                          .counts_task_time = (flags & KIND) == KIND_TASK,
                          .look_at = clock_now() + interval,
                          .exit = waits ? 0 : r[0] & ADDRESS_MASK};
    task->timer.due = clock_of(cms, task) + interval;
    r[15] = 0;
    if (waits)
        dispatch_wait(cms, (Wait){.kind = FOR_TIMER});
}

void os_ttimer(Cms *cms) {
    uint32_t *r = cms->cpu->gpr;
    Task *task = running_task(cms);
    int64_t left = task->timer.set ? task->timer.due - clock_of(cms, task) : 0;
    left = left > 0 ? left : 0;
    if (r[1] & TTIMER_MICROSECONDS)
        store_microseconds(cms, BAD_TTIMER_AREA, left);
    else
        r[0] = in_units(left);
    if (r[1] & TTIMER_CANCEL)
        task->timer.set = false;
    r[15] = 0;
}

void timers_expire(Cms *cms) {
    for (Task *task = cms->step->tasks; task; task = task->next) {
        Timer *timer = &task->timer;
        if (!timer->set || clock_now() < timer->look_at)
            continue;
        int64_t left = timer->due - clock_of(cms, task);
        timer->look_at = clock_now() + left;
        timer->set = left > 0;
        if (!timer->set && timer->exit)
            dispatch_schedule_exit(cms, task, (Pending){timer->exit, 0});
    }
}

// A task's own time stands still while it waits, and a timer with no exit wakes only its sleeper.
int64_t os_next_timer(const Cms *cms) {
    int64_t next = NEVER;
    for (const Task *task = cms->step->tasks; task; task = task->next) {
        const Timer *timer = &task->timer;
        if (timer->set && !timer->counts_task_time && timer->due < next &&
            (timer->exit || (task->request && task->request->wait.kind == FOR_TIMER)))
            next = timer->due;
    }
    return next;
}

// What is left of the interval begins again at the restart.
void timers_keep(Snapshot *snapshot, Task *task) {
    Timer *timer = &task->timer;
    if (!KEEP(snapshot, timer->set))
        return;
    KEEP(snapshot, timer->counts_task_time);
    KEEP_ADDRESS(snapshot, timer->exit);
    int64_t now = clock_of(snapshot->cms, task), left = timer->due > now ? timer->due - now : 0;
    timer->due = now + KEEP_UP_TO(snapshot, left, DAY);
}
