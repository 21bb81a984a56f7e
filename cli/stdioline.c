#include "cli/stdioline.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "base/text.h"
#include "cli/arguments.h"

#include <errno.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <sys/signalfd.h>
#include <termios.h>
#include <unistd.h>

enum { SIGNAL_STATUS = 128, READ_SIZE = 4096, UNDECODED_LIMIT = 64 << 20 };

struct StdioLine {
    StdioManners manners;
    Terminal *terminal;
    int wake, signals;
    Buffer raw;     // read, but not yet a whole line
    Buffer decoded; // lines, of which those up to `typed` have gone to the terminal
    TextLine typed;
    bool read_all, ended;
    Buffer output;
    size_t written;
    bool closed;
    bool echo_is_off; // for a password
};

static void wake(void *context) {
    eventfd_write(((StdioLine *)context)->wake, 1);
}

StdioLine *stdioline_open(StdioManners manners, Error *error) {
    sigset_t signals;
    sigemptyset(&signals);
    const int numbers[] = {SIGINT, SIGTERM, SIGHUP};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        struct sigaction action;
        if (sigaction(numbers[i], NULL, &action) == 0 && action.sa_handler != SIG_IGN)
            sigaddset(&signals, numbers[i]);
    }
    StdioLine *line = memory_new(sizeof *line);
    *line = (StdioLine){.manners = manners, .read_all = manners.input < 0};
    line->terminal = terminal_create((TerminalLine){.wake = wake, .context = line, .local = true});
    line->wake = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
    line->signals = signalfd(-1, &signals, SFD_CLOEXEC);
    if (line->wake < 0 || line->signals < 0) {
        error_system(error, "cannot set up the console");
        stdioline_close(line);
        return NULL;
    }
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    return line;
}

Terminal *stdioline_terminal(StdioLine *line) {
    return line->terminal;
}

// Lines of UTF-16 do not end in a single byte, so such input is decoded all at once.
static size_t decodable(const StdioLine *line, size_t fresh) {
    const Buffer *raw = &line->raw;
    if (line->read_all || raw->size > UNDECODED_LIMIT)
        return raw->size;
    if (!fresh || raw->data[0] >= 0xFE)
        return 0;
    const uint8_t *end = memrchr(raw->data + raw->size - fresh, '\n', fresh);
    return end ? (size_t)(end + 1 - raw->data) : 0;
}

static void read_input(StdioLine *line) {
    char bytes[READ_SIZE];
    ssize_t got = read(line->manners.input, bytes, sizeof bytes);
    line->read_all = got == 0 || (got < 0 && errno != EINTR && errno != EAGAIN);
    size_t fresh = got > 0 ? (size_t)got : 0;
    buffer_add(&line->raw, bytes, fresh);
    size_t size = decodable(line, fresh);
    if (size)
        text_decode(line->raw.data, size, &line->decoded);
    buffer_drop_front(&line->raw, size);
}

static void type_lines(StdioLine *line) {
    while (line->decoded.size && terminal_has_room(line->terminal)) {
        if (text_next_line(&line->decoded, &line->typed)) {
            size_t length = (size_t)(line->typed.end - line->typed.start);
            if (line->manners.is_set_apart && line->manners.is_set_apart(line->typed.start, length))
                terminal_press_attention(line->terminal);
            terminal_type(line->terminal, line->typed.start, length);
        } else {
            buffer_free(&line->decoded);
            line->typed = (TextLine){0};
        }
    }
    if (line->read_all && !line->decoded.size && !line->ended) {
        terminal_end_input(line->terminal);
        line->ended = true;
    }
}

static bool wants_input(StdioLine *line) {
    if (line->read_all || line->decoded.size || line->closed)
        return false;
    return (line->manners.read_ahead && terminal_has_room(line->terminal)) ||
           terminal_is_reading(line->terminal);
}

static void hide_input(StdioLine *line, bool hidden) {
    struct termios modes;
    if (hidden == line->echo_is_off || tcgetattr(line->manners.input, &modes) != 0 ||
        (hidden && !(modes.c_lflag & ECHO)))
        return;
    modes.c_lflag = hidden ? modes.c_lflag & ~(tcflag_t)ECHO : modes.c_lflag | ECHO;
    tcsetattr(line->manners.input, TCSANOW, &modes);
    line->echo_is_off = hidden;
}

static void take_output(StdioLine *line) {
    Buffer *output = &line->output;
    line->closed = !terminal_take_output(line->terminal, output);
    size_t kept = 0;
    for (size_t i = 0; i < output->size; i++)
        if (output->data[i] == TERMINAL_HIDE_INPUT || output->data[i] == TERMINAL_SHOW_INPUT)
            hide_input(line, output->data[i] == TERMINAL_HIDE_INPUT);
        else
            output->data[kept++] = output->data[i];
    if (kept < output->size)
        buffer_truncate(output, kept);
}

// No more than a pipe is sure to take, so that signals are never kept waiting.
static bool write_output(StdioLine *line) {
    ssize_t put = write(line->manners.output, line->output.data + line->written,
                        min_size(line->output.size - line->written, PIPE_BUF));
    if (put < 0)
        return errno == EINTR || errno == EAGAIN;
    line->written += (size_t)put;
    if (line->written == line->output.size) {
        buffer_truncate(&line->output, 0);
        line->written = 0;
    }
    return true;
}

static int take_signal(StdioLine *line) {
    struct signalfd_siginfo signal;
    if (read(line->signals, &signal, sizeof signal) != sizeof signal)
        return 0;
    if (signal.ssi_signo != SIGINT || !line->manners.ctrl_c_interrupts)
        return (int)signal.ssi_signo;
    terminal_press_attention(line->terminal);
    return 0;
}

int stdioline_pump(StdioLine *line) {
    enum { WAKE, SIGNALS, INPUT, OUTPUT };
    for (;;) {
        if (!line->output.size && !line->closed)
            take_output(line);
        if (!line->output.size && line->closed)
            return 0;
        type_lines(line);
        struct pollfd watched[] = {
            [WAKE] = {line->wake, POLLIN, 0},
            [SIGNALS] = {line->signals, POLLIN, 0},
            [INPUT] = {wants_input(line) ? line->manners.input : -1, POLLIN, 0},
            [OUTPUT] = {line->output.size ? line->manners.output : -1, POLLOUT, 0},
        };
        poll(watched, COUNT_OF(watched), -1);
        if (watched[WAKE].revents)
            eventfd_read(line->wake, &(eventfd_t){0});
        int signal = watched[SIGNALS].revents ? take_signal(line) : 0;
        if (signal)
            return SIGNAL_STATUS + signal;
        if (watched[INPUT].revents)
            read_input(line);
        if (watched[OUTPUT].revents && !write_output(line))
            return errno == EPIPE
                       ? SIGNAL_STATUS + SIGPIPE
                       : cli_fail("cannot write the console's output: %s", strerror(errno));
    }
}

void stdioline_close(StdioLine *line) {
    hide_input(line, false);
    terminal_hang_up(line->terminal);
    close(line->wake);
    close(line->signals);
    buffer_free(&line->raw);
    buffer_free(&line->decoded);
    buffer_free(&line->output);
    free(line);
}
