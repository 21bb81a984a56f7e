#include "tests/support/pty.h"

#include "base/bytes.h"
#include "base/clock.h"
#include "base/utf8.h"

#include <fcntl.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

// Far longer than anything takes; it only keeps a failure from hanging.
#define PATIENCE (30 * SECOND)

static _Noreturn void become_program(const Pty *pty, const char *type, const char *output,
                                     const char *const *arguments) {
    const char *words[8] = {getenv("CP67")};
    for (size_t i = 0; arguments[i] && i + 2 < COUNT_OF(words); i++)
        words[i + 1] = arguments[i];
    prctl(PR_SET_PDEATHSIG, SIGKILL);
    setpgid(0, 0);
    for (int number = 1; number < SIGRTMIN; number++)
        signal(number, SIG_DFL);
    for (int stream = STDIN_FILENO; stream <= STDERR_FILENO; stream++)
        dup2(pty->slave, stream);
    if (output)
        dup2(open(output, O_WRONLY | O_CLOEXEC), STDOUT_FILENO);
    setenv("TERM", type, 1);
    setenv("LC_ALL", "C", 1);
    setenv("EDITRC", "/dev/null", 1);
    if (words[0])
        execv(words[0], (char *const *)words);
    _exit(127);
}

Pty *pty_start(Scratch *scratch, const char *type, const char *output,
               const char *const *arguments) {
    Pty *pty = arena_new(scratch->arena, sizeof *pty);
    pty->scratch = scratch;
    pty->master = posix_openpt(O_RDWR | O_NOCTTY | O_CLOEXEC);
    assert_true(pty->master >= 0 && grantpt(pty->master) == 0 && unlockpt(pty->master) == 0);
    pty->slave = open(ptsname(pty->master), O_RDWR | O_NOCTTY | O_CLOEXEC);
    assert_int_equal(tcgetattr(pty->slave, &pty->original), 0);
    ioctl(pty->master, TIOCSWINSZ, &(struct winsize){.ws_row = PTY_ROWS, .ws_col = PTY_COLUMNS});
    pty->child = fork();
    assert_true(pty->child >= 0);
    if (!pty->child)
        become_program(pty, type, output, arguments);
    return pty;
}

void pty_type(Pty *pty, const char *keys) {
    assert_int_equal(write(pty->master, keys, strlen(keys)), strlen(keys));
}

// The cursor stays beyond a full row until something is put there.
static void put(Pty *pty, uint32_t character) {
    if (character >= ' ' && pty->column == PTY_COLUMNS)
        pty->column = 0, pty->row++;
    pty->row += character == '\n';
    assert_true(pty->row < PTY_ROWS);
    if (character == '\r')
        pty->column = 0;
    else if (character == '\b' && pty->column)
        pty->column = min_size(pty->column, PTY_COLUMNS - 1) - 1;
    else if (character == '\t')
        pty->column = min_size(pty->column / 8 * 8 + 8, PTY_COLUMNS - 1);
    else if (character >= ' ')
        pty->cells[pty->row][pty->column++] = character;
}

static void obey(Pty *pty, size_t count, char command) {
    size_t column = min_size(pty->column, PTY_COLUMNS - 1);
    size_t rest = (PTY_COLUMNS - column) * sizeof(uint32_t);
    if (command == 'A')
        pty->row -= min_size(count, pty->row);
    else if (command == 'C')
        pty->column = min_size(column + count, PTY_COLUMNS - 1);
    else if (command == 'D')
        pty->column = column - min_size(count, column);
    else if (command == 'K' || command == 'J')
        memset(&pty->cells[pty->row][column], 0, rest);
    else
        fail_msg("the screen knows no ESC [ %c", command);
    for (size_t row = pty->row + 1; command == 'J' && row < PTY_ROWS; row++)
        memset(pty->cells[row], 0, sizeof pty->cells[row]);
}

static void interpret(Pty *pty) {
    const char *at = pty->raw + pty->interpreted, *end = pty->raw + pty->size;
    while (at < end && !utf8_is_cut_short(at, end)) {
        if (*at != '\033') {
            put(pty, utf8_decode(&at, end));
            continue;
        }
        const char *command = at + 2 + strspn(at + 2, "0123456789");
        if (command >= end)
            break;
        obey(pty, command == at + 2 ? 1 : strtoul(at + 2, NULL, 10), *command);
        at = command + 1;
    }
    pty->interpreted = (size_t)(at - pty->raw);
}

static bool take_output(Pty *pty, int milliseconds) {
    if (poll(&(struct pollfd){pty->master, POLLIN, 0}, 1, milliseconds) != 1)
        return false;
    ssize_t size = read(pty->master, pty->raw + pty->size, sizeof pty->raw - pty->size - 3);
    assert_true(size > 0);
    pty->size += (size_t)size;
    interpret(pty);
    return true;
}

static void render(const Pty *pty, char *text) {
    char *end = text;
    for (size_t row = 0; row < PTY_ROWS; row++) {
        char *at = end;
        for (size_t column = 0; column <= PTY_COLUMNS; column++) {
            uint32_t cell = column < PTY_COLUMNS ? pty->cells[row][column] : 0;
            if (row == pty->row && column == pty->column)
                *at = '|', end = ++at;
            at += utf8_encode(at, cell ? cell : ' ');
            end = cell > ' ' ? at : end;
        }
        *end++ = '\n';
    }
    while (end[-1] == '\n')
        end--;
    *end = 0;
}

const char *pty_await(Pty *pty, const char *text) {
    char *screen = arena_new(pty->scratch->arena, 2 * sizeof pty->cells);
    int64_t deadline = clock_now() + PATIENCE;
    for (render(pty, screen); !strstr(screen, text); render(pty, screen))
        if (!take_output(pty, 100) && clock_now() > deadline)
            assert_contains(screen, text);
    return screen;
}

int pty_wait(Pty *pty) {
    int status = 0;
    int64_t deadline = clock_now() + PATIENCE;
    while (waitpid(pty->child, &status, WNOHANG | WUNTRACED) == 0) {
        take_output(pty, 2);
        assert_true(clock_now() < deadline);
    }
    while (take_output(pty, 0))
        continue;
    return status;
}

bool pty_is_restored(const Pty *pty) {
    struct termios now;
    const struct termios *old = &pty->original;
    return tcgetattr(pty->slave, &now) == 0 && now.c_iflag == old->c_iflag &&
           now.c_oflag == old->c_oflag && now.c_lflag == old->c_lflag &&
           memcmp(now.c_cc, old->c_cc, VEOL2 + 1) == 0;
}

void pty_close(Pty *pty) {
    close(pty->master);
    close(pty->slave);
}
