// The interval timer: the word at TIMER_ADDRESS, which counts down in real time. Nothing ticks.
// The word is worked out from the host's clock whenever somebody asks.
#pragma once

#include "cpu360/cpu.h"

enum { TIMER_UNITS_PER_SECOND = 76800 };

typedef struct IntervalTimer {
    Storage *storage;
    int64_t started;  // when the word was last set
    uint64_t counted; // the units taken off it since
    uint32_t value;   // as this left it; any other value has been stored by somebody else
} IntervalTimer;

// Counts from now, from whatever the word holds.
void interval_timer_start(IntervalTimer *timer, int64_t now);

// Starts again if the word has been stored into.
void interval_timer_notice_store(IntervalTimer *timer);

// True if the word went from positive or zero to negative.
bool interval_timer_advance(IntervalTimer *timer, int64_t now);

// When it will next do so.
int64_t interval_timer_due(const IntervalTimer *timer);
