// Moving bytes between sockets and terminals, in bounded memory. A line has one write in flight and
// takes no output until that is done; it stops reading while CP's queue is full, or while its own
// answers pile up.
//
// Closing a socket with input unread would send a reset, which can overtake the last output. So a
// line that CP has finished with shuts down its sending side, and reads on until the client closes.
// Only so many may linger like that, and only for a time.
#include "net/lines.h"

#include "base/memory.h"
#include "net/protocol.h"
#include "net/wakelist.h"
#include "net/wire.h"

#include <poll.h>
#include <stdlib.h>
#include <sys/queue.h>
#include <sys/resource.h>
#include <unistd.h>

enum { READ_SIZE = 4096, ANSWER_LIMIT = 4096, LINGERING_LIMIT = 256 };
enum { WATCH_INTERVAL = 1000, LINGER_TIME = 30000, SHUTDOWN_TIME = 1000 }; // in milliseconds

typedef struct Line {
    Lines *lines;
    LIST_ENTRY(Line) among_all;
    TAILQ_ENTRY(Line) among_lingering;
    bool is_lingering;
    Sleeper sleeper;

    Terminal *terminal; // NULL once the line has hung up, and only has output left to send
    Protocol *protocol;
    Buffer unsent, in_flight;
    bool is_reading, input_ended, is_shutting_down, output_ended;
    bool read_is_marked;

    uv_tcp_t socket;
    uv_timer_t timer;
    uv_write_t write;
    uv_shutdown_t shutdown;
} Line;

struct Lines {
    uv_loop_t *loop;
    WakeList *wakes;
    LineHandler *handler;
    void *context;
    LIST_HEAD(, Line) all;
    TAILQ_HEAD(, Line) lingering; // the oldest first
    size_t lingering_count, lingering_limit;
    bool is_closing;
    char input[READ_SIZE]; // shared: each read is dealt with before the next
};

static void serve(Line *line);

static uv_stream_t *stream_of(Line *line) {
    return (uv_stream_t *)&line->socket;
}

static uv_handle_t *handle_of(Line *line) {
    return (uv_handle_t *)&line->socket;
}

// ---- Closing

static void end_if_empty(Lines *lines) {
    if (!lines->is_closing || !LIST_EMPTY(&lines->all))
        return;
    wakelist_close(lines->wakes);
    free(lines);
}

static void free_line(uv_handle_t *timer) {
    Line *line = timer->data;
    LIST_REMOVE(line, among_all);
    end_if_empty(line->lines);
    protocol_destroy(line->protocol);
    buffer_free(&line->unsent);
    buffer_free(&line->in_flight);
    free(line);
}

static void on_socket_closed(uv_handle_t *socket) {
    Line *line = socket->data;
    uv_close((uv_handle_t *)&line->timer, free_line);
}

static void hang_up(Line *line) {
    if (line->terminal)
        terminal_hang_up(line->terminal);
    line->terminal = NULL;
    wakelist_forget(&line->sleeper);
}

static void drop(Line *line) {
    hang_up(line);
    if (line->is_lingering) {
        line->is_lingering = false;
        TAILQ_REMOVE(&line->lines->lingering, line, among_lingering);
        line->lines->lingering_count--;
    }
    if (!uv_is_closing(handle_of(line)))
        uv_close(handle_of(line), on_socket_closed);
}

static void on_time_up(uv_timer_t *timer) {
    drop(timer->data);
}

static void finish(Line *line, unsigned time_allowed) {
    hang_up(line);
    uv_timer_start(&line->timer, on_time_up, time_allowed, 0);
}

static void linger(Line *line) {
    Lines *lines = line->lines;
    finish(line, LINGER_TIME);
    if (lines->is_closing)
        return;
    if (lines->lingering_count >= lines->lingering_limit)
        lines_drop_lingering(lines);
    line->is_lingering = true;
    TAILQ_INSERT_TAIL(&lines->lingering, line, among_lingering);
    lines->lingering_count++;
}

// Completes a write or a shutdown.
static void carry_on(Line *line, int status) {
    if (status < 0)
        drop(line);
    else
        serve(line);
}

static void on_shut_down(uv_shutdown_t *request, int status) {
    Line *line = request->handle->data;
    line->output_ended = true;
    carry_on(line, status);
}

// ---- Input

static void type_line(void *context, const char *text, size_t length) {
    Line *line = context;
    line->read_is_marked = false;
    terminal_type(line->terminal, text, length);
}

static void press_attention(void *context) {
    Line *line = context;
    line->read_is_marked = false;
    terminal_press_attention(line->terminal);
}

static void lend_buffer(uv_handle_t *socket, size_t suggested, uv_buf_t *buffer) {
    (void)suggested;
    *buffer = uv_buf_init(((Line *)socket->data)->lines->input, READ_SIZE);
}

static void on_read(uv_stream_t *socket, ssize_t size, const uv_buf_t *buffer) {
    Line *line = socket->data;
    if (size == UV_EOF) {
        line->input_ended = true;
        if (line->terminal) {
            protocol_end_input(line->protocol);
            terminal_end_input(line->terminal);
        }
    } else if (size < 0) {
        drop(line);
    } else if (line->terminal &&
               !protocol_receive(line->protocol, (const uint8_t *)buffer->base, (size_t)size)) {
        linger(line);
    }
    serve(line);
}

// The loop does not watch a socket that is neither read nor written, so would not see it die.
static void on_watch(uv_timer_t *timer) {
    struct pollfd socket = {.fd = -1};
    uv_fileno(handle_of(timer->data), &socket.fd);
    if (poll(&socket, 1, 0) > 0)
        drop(timer->data);
}

static void steer_input(Line *line) {
    bool wanted = !line->input_ended && (!line->terminal || (line->unsent.size < ANSWER_LIMIT &&
                                                             terminal_has_room(line->terminal)));
    if (wanted == line->is_reading)
        return;
    line->is_reading = wanted;
    if (line->terminal && wanted)
        uv_timer_stop(&line->timer);
    else if (line->terminal)
        uv_timer_start(&line->timer, on_watch, WATCH_INTERVAL, WATCH_INTERVAL);
    if (!wanted)
        uv_read_stop(stream_of(line));
    else if (uv_read_start(stream_of(line), lend_buffer, on_read) < 0)
        drop(line);
}

// ---- Output

static void on_written(uv_write_t *request, int status) {
    Line *line = request->handle->data;
    buffer_free(&line->in_flight);
    carry_on(line, status);
}

static void take_output(Line *line) {
    // Asked first, so that the mark follows all that was typed before the read.
    bool mark = protocol_marks_reads(line->protocol) && !line->read_is_marked &&
                terminal_is_reading(line->terminal);
    Buffer output = {0};
    bool is_open = terminal_take_output(line->terminal, &output);
    protocol_send(line->protocol, output.data, output.size);
    buffer_free(&output);
    if (mark)
        protocol_mark_read(line->protocol);
    line->read_is_marked |= mark;
    if (!is_open)
        linger(line);
}

// Returns libuv's status.
static int send_output(Line *line) {
    if (line->terminal)
        take_output(line);
    if (line->unsent.size) {
        line->in_flight = line->unsent;
        line->unsent = (Buffer){0};
        uv_buf_t bytes = uv_buf_init((char *)line->in_flight.data, (unsigned)line->in_flight.size);
        return uv_write(&line->write, stream_of(line), &bytes, 1, on_written);
    }
    if (line->terminal || line->is_shutting_down)
        return 0;
    line->is_shutting_down = true;
    return uv_shutdown(&line->shutdown, stream_of(line), on_shut_down);
}

// Does whatever the line can do now. Every event ends here.
static void serve(Line *line) {
    if (uv_is_closing(handle_of(line)))
        return;
    // A client that takes no output must not keep a line that CP has finished with.
    if (line->in_flight.size && line->terminal && terminal_is_closed(line->terminal))
        take_output(line);
    if ((line->input_ended && line->output_ended) ||
        (!line->in_flight.size && send_output(line) < 0))
        drop(line);
    else
        steer_input(line);
}

static void on_wake(void *line) {
    serve(line);
}

// ---- The whole set

static size_t lingering_limit(void) {
    struct rlimit files = {.rlim_cur = RLIM_INFINITY};
    getrlimit(RLIMIT_NOFILE, &files);
    return files.rlim_cur / 8 < LINGERING_LIMIT ? files.rlim_cur / 8 : LINGERING_LIMIT;
}

Lines *lines_create(uv_loop_t *loop, LineHandler *handler, void *context) {
    WakeList *wakes = wakelist_create(loop);
    if (!wakes)
        return NULL;
    Lines *lines = memory_new(sizeof *lines);
    lines->loop = loop;
    lines->wakes = wakes;
    lines->handler = handler;
    lines->context = context;
    TAILQ_INIT(&lines->lingering);
    lines->lingering_limit = lingering_limit();
    return lines;
}

void lines_add(Lines *lines, int socket, const Address *peer) {
    Line *line = memory_new(sizeof *line);
    line->lines = lines;
    line->sleeper = (Sleeper){.list = lines->wakes, .on_wake = on_wake, .context = line};
    line->protocol = protocol_create((Typing){type_line, press_attention, line}, &line->unsent);
    LIST_INSERT_HEAD(&lines->all, line, among_all);
    uv_tcp_init(lines->loop, &line->socket);
    uv_timer_init(lines->loop, &line->timer);
    line->socket.data = line->timer.data = line;

    wire_tune(socket);
    if (uv_tcp_open(&line->socket, socket) < 0) {
        close(socket);
        drop(line);
        return;
    }
    TerminalLine ends = {
        .wake = wakelist_wake, .context = &line->sleeper, .local = address_is_loopback(peer)};
    address_origin(peer, ends.origin, sizeof ends.origin);
    line->terminal = terminal_create(ends);
    lines->handler(lines->context, line->terminal);
    serve(line);
}

bool lines_drop_lingering(Lines *lines) {
    Line *oldest = TAILQ_FIRST(&lines->lingering);
    if (oldest)
        drop(oldest);
    return oldest != NULL;
}

void lines_close(Lines *lines) {
    lines->is_closing = true;
    for (Line *line = LIST_FIRST(&lines->all); line; line = LIST_NEXT(line, among_all)) {
        if (uv_is_closing(handle_of(line)))
            continue;
        if (line->terminal)
            take_output(line);
        finish(line, SHUTDOWN_TIME);
        serve(line);
    }
    end_if_empty(lines);
}
