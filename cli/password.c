// Echo must come back however the prompt ends. Signals are held while it is off, and waited for
// together with the keyboard; one that comes takes effect after the terminal is restored.
#include "cli/password.h"

#include "base/bytes.h"
#include "base/text.h"

#include <errno.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/signalfd.h>
#include <termios.h>
#include <unistd.h>

enum { LINE_LIMIT = 4096, NO_SIGNALS = -1 };

// Reads byte by byte, to leave the next line to the next reader. A NUL shows that the input has
// wide characters, where a byte cannot tell the end of a line; then all of it is read.
static bool read_bytes(int signals, Buffer *bytes, Error *error) {
    for (bool wide = false; bytes->size < LINE_LIMIT;) {
        struct pollfd waits[] = {{STDIN_FILENO, POLLIN, 0}, {signals, POLLIN, 0}};
        if (TEMP_FAILURE_RETRY(poll(waits, COUNT_OF(waits), -1)) < 0)
            return error_system(error, "cannot wait for the password");
        if (waits[1].revents)
            return error_set(error, "interrupted");
        uint8_t byte;
        ssize_t got = read(STDIN_FILENO, &byte, 1);
        if (got < 0)
            return error_system(error, "cannot read the password");
        if (got == 0 || (byte == '\n' && !wide))
            break;
        wide |= byte == 0;
        buffer_add(bytes, &byte, 1);
    }
    return true;
}

static bool read_line(int signals, Buffer *password, Error *error) {
    Buffer bytes = {0}, text = {0};
    bool done = read_bytes(signals, &bytes, error);
    text_decode(bytes.data, bytes.size, &text);
    TextLine line = {0};
    if (text_next_line(&text, &line))
        buffer_add(password, line.start, (size_t)(line.end - line.start));
    buffer_free(&bytes);
    buffer_free(&text);
    return done && (strlen(buffer_text(password)) == password->size ||
                    error_set(error, "the password holds a NUL"));
}

static bool prompt_twice(const char *whose, int signals, Buffer *password, Error *error) {
    Buffer again = {0};
    fprintf(stderr, "New password for %s: ", whose);
    bool done = read_line(signals, password, error);
    if (done && password->size) {
        fprintf(stderr, "\nThe same again: ");
        done = read_line(signals, &again, error) &&
               (strcmp(buffer_text(password), buffer_text(&again)) == 0 ||
                error_set(error, "the two passwords differ"));
    }
    fprintf(stderr, "\n");
    buffer_free(&again);
    return done;
}

bool password_ask(const char *whose, Buffer *password, Error *error) {
    struct termios normal;
    if (tcgetattr(STDIN_FILENO, &normal) != 0)
        return read_line(NO_SIGNALS, password, error);
    static const int stoppers[] = {SIGINT, SIGQUIT, SIGTERM, SIGHUP, SIGTSTP};
    sigset_t held, before;
    sigemptyset(&held);
    for (size_t i = 0; i < COUNT_OF(stoppers); i++)
        sigaddset(&held, stoppers[i]);
    int signals = signalfd(-1, &held, SFD_CLOEXEC);
    if (signals < 0)
        return error_system(error, "cannot watch for signals");
    sigprocmask(SIG_BLOCK, &held, &before);
    struct termios quiet = normal;
    quiet.c_lflag &= ~(tcflag_t)(ECHO | ECHONL);
    bool done = (tcsetattr(STDIN_FILENO, TCSANOW, &quiet) == 0 ||
                 error_system(error, "cannot turn off the terminal's echo")) &&
                prompt_twice(whose, signals, password, error);
    tcsetattr(STDIN_FILENO, TCSANOW, &normal);
    close(signals);
    sigprocmask(SIG_SETMASK, &before, NULL);
    return done;
}
