// Both sides of a terminal: terminal.h and typewriter.h. One lock guards it all.
#include "base/bytes.h"
#include "base/memory.h"
#include "base/text.h"
#include "base/utf8.h"
#include "cp/typewriter.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/queue.h>

enum { INPUT_BOUND = 256 * 1024, OUTPUT_BOUND = 16 * 1024 };

typedef struct Typed {
    STAILQ_ENTRY(Typed) link;
    Input kind;
    size_t size; // as it counts against INPUT_BOUND
    char text[];
} Typed;

STAILQ_HEAD(TypedQueue, Typed);

struct Terminal {
    pthread_mutex_t lock;
    TerminalLine line;
    Bell *bell;
    struct TypedQueue input, held;
    size_t input_size, attentions;
    Buffer output;
    bool mid_line; // the carriage is not at the margin
    bool reading, input_ended, hung_up, closed;
};

static void lock(Terminal *terminal) {
    pthread_mutex_lock(&terminal->lock);
}

// Returns `result`, so that an answer worked out under the lock can be passed through.
static bool unlock(Terminal *terminal, bool result) {
    pthread_mutex_unlock(&terminal->lock);
    return result;
}

static void tell_cp(Terminal *terminal) {
    if (terminal->bell)
        bell_ring(terminal->bell);
}

static void tell_line(Terminal *terminal) {
    if (!terminal->hung_up)
        terminal->line.wake(terminal->line.context);
}

static void drop_first(Terminal *terminal, struct TypedQueue *queue) {
    Typed *typed = STAILQ_FIRST(queue);
    assert(typed);
    STAILQ_REMOVE_HEAD(queue, link);
    bool was_full = terminal->input_size >= INPUT_BOUND;
    terminal->input_size -= typed->size;
    terminal->attentions -= typed->kind == INPUT_ATTENTION;
    explicit_bzero(typed->text, typed->size - sizeof *typed); // it may have been a password
    free(typed);
    if (was_full && terminal->input_size < INPUT_BOUND)
        tell_line(terminal);
}

static void drop_all(Terminal *terminal, struct TypedQueue *queue) {
    while (!STAILQ_EMPTY(queue))
        drop_first(terminal, queue);
}

static void unlock_or_destroy(Terminal *terminal) {
    if (!unlock(terminal, terminal->hung_up && terminal->closed))
        return;
    drop_all(terminal, &terminal->input);
    drop_all(terminal, &terminal->held);
    buffer_free(&terminal->output);
    pthread_mutex_destroy(&terminal->lock);
    free(terminal);
}

static void enqueue(Terminal *terminal, Input kind, const char *text, size_t length) {
    Typed *typed = memory_new(sizeof *typed + length + 1);
    typed->kind = kind;
    typed->size = sizeof *typed + length;
    for (size_t i = 0; i < length; i++)
        typed->text[i] = (char)(text[i] ? text[i] : ' ');
    lock(terminal);
    STAILQ_INSERT_TAIL(&terminal->input, typed, link);
    terminal->input_size += typed->size;
    terminal->attentions += kind == INPUT_ATTENTION;
    terminal->reading = false;
    tell_cp(terminal);
    unlock(terminal, true);
}

// The line's side.

Terminal *terminal_create(TerminalLine line) {
    Terminal *terminal = memory_new(sizeof *terminal);
    pthread_mutex_init(&terminal->lock, NULL);
    terminal->line = line;
    STAILQ_INIT(&terminal->input);
    STAILQ_INIT(&terminal->held);
    return terminal;
}

void terminal_hang_up(Terminal *terminal) {
    lock(terminal);
    terminal->hung_up = terminal->input_ended = true;
    buffer_free(&terminal->output);
    tell_cp(terminal);
    unlock_or_destroy(terminal);
}

bool terminal_has_room(Terminal *terminal) {
    lock(terminal);
    // Held lines count, but must not keep out the request that would release them.
    return unlock(terminal, terminal->input_size < INPUT_BOUND || terminal->reading);
}

bool terminal_is_reading(Terminal *terminal) {
    lock(terminal);
    return unlock(terminal, terminal->reading);
}

bool terminal_is_closed(Terminal *terminal) {
    lock(terminal);
    return unlock(terminal, terminal->closed);
}

void terminal_type(Terminal *terminal, const char *text, size_t length) {
    if (length > TERMINAL_LINE_LIMIT)
        enqueue(terminal, INPUT_TOO_LONG, "", 0);
    else
        enqueue(terminal, INPUT_LINE, text, length);
}

void terminal_press_attention(Terminal *terminal) {
    enqueue(terminal, INPUT_ATTENTION, "", 0);
}

void terminal_end_input(Terminal *terminal) {
    lock(terminal);
    terminal->input_ended = true;
    terminal->reading = false;
    tell_cp(terminal);
    unlock(terminal, true);
}

bool terminal_take_output(Terminal *terminal, Buffer *output) {
    lock(terminal);
    if (terminal->output.size >= OUTPUT_BOUND)
        tell_cp(terminal);
    buffer_add(output, terminal->output.data, terminal->output.size);
    buffer_free(&terminal->output);
    return unlock(terminal, !terminal->closed);
}

// CP's side.

void typewriter_listen(Terminal *terminal, Bell *bell) {
    lock(terminal);
    terminal->bell = bell;
    tell_cp(terminal);
    unlock(terminal, true);
}

void typewriter_close(Terminal *terminal) {
    lock(terminal);
    terminal->closed = true;
    terminal->bell = NULL;
    tell_line(terminal);
    unlock_or_destroy(terminal);
}

bool typewriter_is_local(const Terminal *terminal) {
    return terminal->line.local;
}

const char *typewriter_origin(const Terminal *terminal) {
    return terminal->line.origin;
}

bool typewriter_has_ended(Terminal *terminal) {
    lock(terminal);
    return unlock(terminal, terminal->input_ended);
}

bool typewriter_is_spent(Terminal *terminal) {
    lock(terminal);
    return unlock(terminal, terminal->hung_up || (terminal->input_ended && terminal->reading));
}

bool typewriter_has_room(Terminal *terminal) {
    lock(terminal);
    return unlock(terminal, terminal->output.size < OUTPUT_BOUND);
}

static bool is_allowed_control(char byte) {
    return byte == '\t' || byte == TERMINAL_NEW_LINE || byte == TERMINAL_HIDE_INPUT ||
           byte == TERMINAL_SHOW_INPUT;
}

// All output passes here, so this is what makes terminal.h's promise true.
static void add_output(Buffer *output, const char *text, const char *end) {
    while (text < end) {
        size_t plain = bytes_span((const uint8_t *)text, (size_t)(end - text), ' ', '~');
        while (text + plain < end && is_allowed_control(text[plain]))
            plain++;
        buffer_add(output, text, plain);
        const char *start = text += plain;
        if (!plain) {
            utf8_decode(&text, end);
            text_add_visible(output, start, text);
        }
    }
}

void typewriter_write(Terminal *terminal, const char *text, size_t length) {
    lock(terminal);
    if (length && !terminal->hung_up) {
        if (!terminal->output.size)
            tell_line(terminal);
        add_output(&terminal->output, text, text + length);
        terminal->mid_line = text[length - 1] != TERMINAL_NEW_LINE;
    }
    unlock(terminal, true);
}

void typewriter_ring(Terminal *terminal) {
    lock(terminal);
    if (!terminal->hung_up) {
        tell_line(terminal);
        buffer_add(&terminal->output, &(char){TERMINAL_BELL}, 1);
    }
    unlock(terminal, true);
}

void typewriter_say(Terminal *terminal, const char *format, ...) {
    char message[2 * TERMINAL_LINE_LIMIT];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);
    Buffer text = {0};
    buffer_format(&text, "%s", terminal->mid_line ? "\n" : "");
    text_add_visible(&text, message, message + strlen(message));
    buffer_add(&text, "\n", 1);
    typewriter_write(terminal, buffer_text(&text), text.size);
    buffer_free(&text);
}

static Input take_input(Terminal *terminal, bool attention_too, TypedLine line) {
    lock(terminal);
    const Typed *typed = STAILQ_FIRST(&terminal->input);
    Input kind = typed ? typed->kind : terminal->input_ended ? INPUT_END : INPUT_NONE;
    line[0] = 0;
    if (!typed) {
        if (!terminal->reading)
            tell_line(terminal);
        terminal->reading = true;
    } else if (kind == INPUT_ATTENTION && !attention_too) {
        kind = INPUT_NONE;
    } else {
        memcpy(line, typed->text, strlen(typed->text) + 1);
        drop_first(terminal, &terminal->input);
        terminal->mid_line = kind == INPUT_ATTENTION;
        terminal->reading = false;
    }
    unlock(terminal, true);
    return kind;
}

Input typewriter_read(Terminal *terminal, TypedLine line) {
    return take_input(terminal, true, line);
}

Input typewriter_read_line(Terminal *terminal, TypedLine line) {
    return take_input(terminal, false, line);
}

bool typewriter_has_input(Terminal *terminal) {
    lock(terminal);
    return unlock(terminal, !STAILQ_EMPTY(&terminal->input));
}

Input typewriter_peek(Terminal *terminal) {
    lock(terminal);
    const Typed *typed = STAILQ_FIRST(&terminal->input);
    Input kind = typed ? typed->kind : INPUT_NONE;
    unlock(terminal, true);
    return kind;
}

bool typewriter_take_attention(Terminal *terminal) {
    lock(terminal);
    if (!terminal->attentions)
        return unlock(terminal, false);
    for (Typed *typed;
         (typed = STAILQ_FIRST(&terminal->input)) && typed->kind != INPUT_ATTENTION;) {
        STAILQ_REMOVE_HEAD(&terminal->input, link);
        STAILQ_INSERT_TAIL(&terminal->held, typed, link);
    }
    drop_first(terminal, &terminal->input);
    terminal->mid_line = true; // the client has shown ^C
    return unlock(terminal, true);
}

void typewriter_release_held(Terminal *terminal) {
    lock(terminal);
    if (!STAILQ_EMPTY(&terminal->held))
        terminal->reading = false;
    STAILQ_CONCAT(&terminal->held, &terminal->input);
    STAILQ_CONCAT(&terminal->input, &terminal->held);
    unlock(terminal, true);
}

void typewriter_drop_held(Terminal *terminal) {
    lock(terminal);
    drop_all(terminal, &terminal->held);
    unlock(terminal, true);
}
