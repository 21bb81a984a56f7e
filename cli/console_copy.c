// The console without libedit: for pipes and files, and for a terminal whose output goes elsewhere.
#include "cli/console.h"

#include "base/bytes.h"
#include "net/editor.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

enum { READ_SIZE = 4096, UNSENT_LIMIT = 65536 };

typedef struct Copy {
    Call *call;
    Tty *tty;
    bool has_begun, is_over;
} Copy;

static void copy_input(Copy *copy) {
    static const char byte_order_mark[3] = "\xEF\xBB\xBF";
    char bytes[READ_SIZE];
    ssize_t size = read(STDIN_FILENO, bytes, sizeof bytes);
    if (size > 0 && copy->tty && bytes[size - 1] == KEY_LEAVE) {
        copy->is_over = true;
    } else if (size > 0) {
        bool marked = !copy->has_begun && size >= 3 && memcmp(bytes, byte_order_mark, 3) == 0;
        call_send(copy->call, bytes + 3 * marked, (size_t)size - 3U * marked);
        copy->has_begun = true;
    } else if (size < 0 && errno != EINTR && errno != EAGAIN) {
        copy->is_over = copy->call->has_failed = true;
        error_system(&copy->call->failure, "cannot read standard input");
    } else if (size == 0) {
        // A second Ctrl-D does not wait for a machine that is busy.
        copy->is_over = copy->call->input_ends;
        call_end_input(copy->call);
    }
}

// The echo is off before the prompt for a password shows. A failure is main's to report.
static void copy_output(Copy *copy) {
    Call *call = copy->call;
    Tty *tty = copy->tty;
    tcflag_t unwanted = call->hides_input ? ECHO | ECHONL : 0;
    if (tty && tty->working.c_lflag != (tty->original.c_lflag & ~unwanted)) {
        tty->working.c_lflag = tty->original.c_lflag & ~unwanted;
        tty_apply(tty);
    }
    if (tty && call->password_lapsed)
        tcflush(STDIN_FILENO, TCIFLUSH);
    call->password_lapsed = false;
    if (fputs(buffer_text(&call->text), stdout) == EOF || fflush(stdout) != 0)
        copy->is_over = true;
    buffer_truncate(&call->text, 0);
}

static void take_event(Copy *copy) {
    TtyEvent event = tty_take_event(copy->tty);
    if (event == TTY_INTERRUPTED)
        call_press_attention(copy->call);
    if (event == TTY_SUSPENDING)
        tty_suspend(copy->tty);
    copy->is_over |= event == TTY_ENDED;
}

// As a signal, Ctrl-C would also end the program that takes our output. So it is made to end a read
// and goes to the server, which takes it for attention.
static void set_keys(Tty *tty) {
    cc_t *keys = tty->working.c_cc;
    keys[VINTR] = _POSIX_VDISABLE;
    keys[VEOL] = KEY_INTERRUPT;
    keys[VEOL2] = KEY_LEAVE;
    tty_apply(tty);
}

void console_copy(Call *call, Tty *tty) {
    enum { LINE, INPUT, SIGNALS };
    Copy copy = {.call = call, .tty = tty};
    if (tty)
        set_keys(tty);
    while (!copy.is_over && !call->is_over) {
        bool reads = (tty || !call->input_ends) && call->unsent.size < UNSENT_LIMIT;
        struct pollfd watched[] = {
            [LINE] = call_watch(call),
            [INPUT] = {reads ? STDIN_FILENO : -1, POLLIN, 0},
            [SIGNALS] = {tty ? tty->signals : -1, POLLIN, 0},
        };
        poll(watched, COUNT_OF(watched), -1);
        if (watched[SIGNALS].revents)
            take_event(&copy);
        else if (watched[INPUT].revents)
            copy_input(&copy);
        call_serve(call);
        copy_output(&copy);
    }
}
