#include "cpu360/timer.h"

#include "base/clock.h"
#include "cpu360/blocks.h"

// 76,800 units a second, in lowest terms, so that the products stay small.
enum { PERIOD_UNITS = 6, PERIOD_NANOSECONDS = 78125 };
_Static_assert(SECOND / PERIOD_NANOSECONDS * PERIOD_UNITS == TIMER_UNITS_PER_SECOND, "the rate");

static uint32_t stored_value(const IntervalTimer *timer) {
    return get32(storage_locate(timer->storage, TIMER_ADDRESS));
}

void interval_timer_start(IntervalTimer *timer, int64_t now) {
    timer->started = now;
    timer->counted = 0;
    timer->value = stored_value(timer);
}

void interval_timer_notice_store(IntervalTimer *timer) {
    if (stored_value(timer) != timer->value)
        interval_timer_start(timer, clock_now());
}

bool interval_timer_advance(IntervalTimer *timer, int64_t now) {
    if (stored_value(timer) != timer->value)
        interval_timer_start(timer, now);
    int64_t due = (now - timer->started) * PERIOD_UNITS / PERIOD_NANOSECONDS;
    if (due <= (int64_t)timer->counted)
        return false;

    uint64_t units = (uint64_t)due - timer->counted;
    bool expired = units > timer->value;
    timer->counted += units;
    timer->value -= (uint32_t)units;
    uint8_t word[4];
    put32(word, timer->value);
    storage_write(timer->storage, TIMER_ADDRESS, word, sizeof word);
    return expired;
}

int64_t interval_timer_due(const IntervalTimer *timer) {
    int64_t units = (int64_t)timer->counted + timer->value + 1;
    return timer->started + (units * PERIOD_NANOSECONDS + PERIOD_UNITS - 1) / PERIOD_UNITS;
}
