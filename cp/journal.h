// What CP keeps of its work: the log on standard error, and the accounting file. Any thread may
// write to them, but not while it holds the system's lock.
#pragma once

#include "cp/system.h"

// A line of the log, after the date and time. `cp67 run` keeps none.
void journal_line(System *system, const char *format, ...) PRINTF_LIKE(2);
// The same for a fault that somebody has to mend. Operators who are logged in are told too, and
// `cp67 run` reports it as an error.
void journal_error(System *system, const char *format, ...) PRINTF_LIKE(2);

// One record of the accounting file. Times are in nanoseconds.
typedef struct Account {
    const char *event;        // LOGOUT, ACNT or JOB
    const char *id, *account; // who pays
    const char *job;          // its name, or NULL
    int64_t connect_time, virtual_time, total_time;
    uint64_t cards_read, cards_punched, lines_printed;
} Account;

void journal_account(System *system, const Account *account);

// The rest is for system.c.
typedef struct Journal Journal;
Journal *journal_create(void);
void journal_destroy(Journal *journal);
