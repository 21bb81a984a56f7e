// A reader of standard error that has stopped must stop no machine. So lines wait in a backlog,
// which is written as far as that will not block, and a full backlog only counts them.
#include "cp/journal.h"

#include "base/clock.h"
#include "base/hostfile.h"
#include "base/log.h"
#include "base/memory.h"
#include "cp/notice.h"
#include "cp/session.h"

#include <ctype.h>
#include <inttypes.h>
#include <limits.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { BACKLOG_LIMIT = 1 << 20, LAST_WAIT_MILLISECONDS = 1000, ACCOUNTING_LIMIT = 64 << 20 };

struct Journal {
    pthread_mutex_t log_lock, accounting_lock;
    Buffer backlog;
    size_t lost;
};

typedef struct Stamp {
    char text[sizeof "2026-12-24 14:22:05"];
} Stamp;

static Stamp stamp_now(void) {
    Stamp stamp;
    struct tm now = clock_local_time();
    strftime(stamp.text, sizeof stamp.text, "%F %T", &now);
    return stamp;
}

static void write_backlog(Journal *journal, int wait) {
    Buffer *backlog = &journal->backlog;
    struct pollfd log = {.fd = STDERR_FILENO, .events = POLLOUT};
    while (backlog->size && poll(&log, 1, wait) == 1) {
        ssize_t written = write(log.fd, backlog->data, min_size(backlog->size, PIPE_BUF));
        if (written <= 0)
            break;
        buffer_drop_front(backlog, (size_t)written);
        if (journal->lost && !backlog->size) {
            buffer_format(backlog, "cp67: %s %zu lines of this log are lost: it was not read\n",
                          stamp_now().text, journal->lost);
            journal->lost = 0;
        }
    }
}

static void add_line(Journal *journal, const char *kind, const char *message) {
    pthread_mutex_lock(&journal->log_lock);
    write_backlog(journal, 0);
    if (journal->backlog.size < BACKLOG_LIMIT) {
        buffer_format(&journal->backlog, "cp67: %s %s", stamp_now().text, kind);
        log_add_message(&journal->backlog, message);
        write_backlog(journal, 0);
    } else {
        journal->lost++;
    }
    pthread_mutex_unlock(&journal->log_lock);
}

Journal *journal_create(void) {
    Journal *journal = memory_new(sizeof *journal);
    pthread_mutex_init(&journal->log_lock, NULL);
    pthread_mutex_init(&journal->accounting_lock, NULL);
    return journal;
}

void journal_destroy(Journal *journal) {
    write_backlog(journal, LAST_WAIT_MILLISECONDS);
    buffer_free(&journal->backlog);
    pthread_mutex_destroy(&journal->log_lock);
    pthread_mutex_destroy(&journal->accounting_lock);
    free(journal);
}

void journal_line(System *system, const char *format, ...) {
    char message[LOG_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (!system->config.single_run)
        add_line(system->journal, "", message);
}

void journal_error(System *system, const char *format, ...) {
    char message[LOG_MESSAGE_SIZE];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    if (system->config.single_run) {
        log_line("%s", message);
        return;
    }
    add_line(system->journal, "error: ", message);
    notice_operators(system, NOTICE_REPORT, message);
}

// Accounting

static const char heading[] =
    "time,event,userid,account,job,connect,virtual_cpu,total_cpu,read,punched,printed\n";

// A name can then neither end its field nor pass for a spreadsheet's formula.
static void add_name(Buffer *record, const char *name) {
    buffer_add(record, ",", 1);
    for (const char *next = name; next && *next; next++) {
        bool plain = isascii(*next) && (isalnum(*next) || *next == '$' || *next == '#' ||
                                        (next > name && (*next == '-' || *next == '@')));
        buffer_add(record, plain ? next : "_", 1);
    }
}

static void add_seconds(Buffer *record, int64_t time) {
    buffer_format(record, ",%.3f", (double)time / (double)SECOND);
}

void journal_account(System *system, const Account *account) {
    if (!system->config.accounting)
        return;
    Buffer record = {0};
    buffer_format(&record, "%s,%s", stamp_now().text, account->event);
    add_name(&record, account->id);
    add_name(&record, account->account);
    add_name(&record, account->job);
    add_seconds(&record, account->connect_time);
    add_seconds(&record, account->virtual_time);
    add_seconds(&record, account->total_time);
    buffer_format(&record, ",%" PRIu64 ",%" PRIu64 ",%" PRIu64 "\n", account->cards_read,
                  account->cards_punched, account->lines_printed);
    Error error;
    pthread_mutex_lock(&system->journal->accounting_lock);
    bool kept = hostfile_append(system->config.accounting, heading, buffer_text(&record),
                                ACCOUNTING_LIMIT, &error);
    pthread_mutex_unlock(&system->journal->accounting_lock);
    if (!kept)
        journal_error(system, "%s; the record was %.*s", error.text, (int)record.size - 1,
                      buffer_text(&record));
    buffer_free(&record);
}
