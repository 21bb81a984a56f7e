// The console on a terminal. Keys queue here, and go to libedit or, for a password, past it.
// Whoever waits for a key also serves the line, the screen and the signals.
//
// A line that was pasted or typed ahead may turn out to be a password. So it stays in the queue
// until the server says that it waits for one, or the user lets it go. A server that never says so
// is given a short while for each answer.
#include "cli/console.h"

#include "base/bytes.h"
#include "base/clock.h"
#include "base/utf8.h"
#include "cli/console_screen.h"
#include "net/editor.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#define PATIENCE (2 * SECOND)
enum { READ_SIZE = 4096, QUEUE_LIMIT = 16 << 20 };

typedef struct Console {
    Call *call;
    Tty *tty;
    Screen screen;
    Buffer keys; // from `next` on; every line end is a line feed
    size_t next;
    bool after_return;
    bool are_ahead;     // they came before the last line was sent
    int64_t held_until; // when the user is told of the keys that wait, or else they go
    bool is_told, let_go;
    bool interrupted; // the line that is being typed is to be dropped
    bool is_over;
} Console;

static void drop_keys(Console *console) {
    if (console->keys.size)
        explicit_bzero(console->keys.data, console->keys.size);
    buffer_truncate(&console->keys, 0);
    console->next = 0;
    console->are_ahead = console->is_told = console->let_go = false;
}

// Called before anything is sent.
static void expect_answer(Console *console) {
    if (!console->call->read_waits)
        return;
    console->held_until = clock_now() + PATIENCE;
    console->is_told = console->let_go = false;
}

// The server takes it that the terminal has shown ^C.
static void interrupt(Console *console) {
    drop_keys(console);
    console->interrupted = true;
    expect_answer(console);
    call_press_attention(console->call);
    buffer_format(&console->call->text, "^C");
}

static bool is_key_for(const Console *console, size_t function, uint8_t key) {
    return key != _POSIX_VDISABLE && key == console->tty->original.c_cc[function];
}

static void press(Console *console, uint8_t key) {
    bool ends_return = console->after_return && key == '\n';
    console->after_return = key == '\r';
    if (key == KEY_INTERRUPT || is_key_for(console, VINTR, key))
        interrupt(console);
    else if (key == KEY_LEAVE)
        console->is_over = true;
    else if (is_key_for(console, VSUSP, key))
        kill(0, SIGTSTP);
    else if (is_key_for(console, VQUIT, key))
        raise(SIGQUIT);
    else if (!ends_return)
        buffer_add(&console->keys, key == '\r' ? "\n" : (const char *)&key, 1);
}

static bool ends_line(const Console *console) {
    return console->keys.size && console->keys.data[console->keys.size - 1] == '\n';
}

// Enter by itself, on an empty line, is the user's answer to being told that keys wait.
static void read_keys(Console *console) {
    uint8_t keys[READ_SIZE];
    ssize_t size = read(STDIN_FILENO, keys, sizeof keys);
    console->is_over |= size == 0 || (size < 0 && errno != EINTR && errno != EAGAIN);
    if (console->is_told && !console->let_go && size == 1 && (*keys == '\r' || *keys == '\n') &&
        ends_line(console)) {
        console->let_go = true;
        return;
    }
    for (ssize_t i = 0; i < size; i++)
        press(console, keys[i]);
}

static void take_event(Console *console) {
    switch (tty_take_event(console->tty)) {
    case TTY_INTERRUPTED:
        interrupt(console);
        break;
    case TTY_SUSPENDING:
        screen_erase(&console->screen);
        tty_suspend(console->tty);
        break;
    case TTY_RESIZED:
        screen_erase(&console->screen);
        // fall through
    case TTY_RESUMED:
        libedit_resize(console->screen.libedit);
        screen_draw(&console->screen);
        break;
    case TTY_ENDED:
        console->is_over = true;
        break;
    default:
        break;
    }
}

// Waits for one round of events, until `deadline` at most.
static void serve(Console *console, int64_t deadline) {
    enum { LINE, KEYS, SIGNALS };
    Call *call = console->call;
    bool has_room = console->keys.size + call->unsent.size < QUEUE_LIMIT;
    struct pollfd watched[] = {
        [LINE] = call_watch(call),
        [KEYS] = {has_room ? STDIN_FILENO : -1, POLLIN, 0},
        [SIGNALS] = {console->tty->signals, POLLIN, 0},
    };
    int64_t left = (deadline - clock_now()) / MILLISECOND + 1;
    poll(watched, COUNT_OF(watched), deadline == NEVER ? -1 : left > 0 ? (int)left : 0);
    if (watched[SIGNALS].revents) {
        take_event(console); // and nothing else: the screen may be another program's now
        return;
    }
    if (watched[KEYS].revents)
        read_keys(console);
    call_serve(call);
    if (call->password_lapsed)
        drop_keys(console);
    call->password_lapsed = false;
    console->is_over |= call->is_over || ferror(stdout);
}

static void show_output(Console *console) {
    if (console->call->text.size)
        screen_show(&console->screen, buffer_text(&console->call->text));
    buffer_truncate(&console->call->text, 0);
}

// Until when the keys that wait must stay unseen; 0 if they need not.
static int64_t hold(Console *console, const char *first, size_t count) {
    bool has_line = memchr(first, '\n', count);
    if (console->call->read_waits || console->let_go ||
        !(has_line || (count && console->are_ahead)))
        return 0;
    if (clock_now() < console->held_until)
        return console->held_until;
    // A line end alone gives nothing away, and its line may be what the machine needs to wake.
    if (!console->call->marks_reads || *first == '\n')
        return 0;
    if (!console->is_told)
        screen_remark(&console->screen, "cp67: what you typed ahead waits until the machine reads. "
                                        "An empty line sends it now; Ctrl-C drops it.");
    console->is_told = true;
    return NEVER;
}

// Waits until the next key may be taken: for a password, until all of it is there. False if what is
// being read is no longer wanted.
static bool await_keys(Console *console, bool password) {
    for (;;) {
        if (console->is_over || console->interrupted || console->call->hides_input != password)
            return false;
        show_output(console);
        if (console->next == console->keys.size)
            drop_keys(console);
        const char *first = buffer_text(&console->keys) + console->next;
        size_t count = console->keys.size - console->next;
        bool has_line = memchr(first, '\n', count);
        int64_t held = hold(console, first, count);
        bool has_key = count && !utf8_is_cut_short(first, first + count);
        if (!held && (password ? has_line || *first == KEY_END : has_key))
            return true;
        serve(console, held ? held : NEVER);
    }
}

static bool on_key(void *context, wchar_t *key) {
    Console *console = context;
    if (!await_keys(console, false))
        return false;
    const char *keys = buffer_text(&console->keys), *at = keys + console->next;
    *key = (wchar_t)utf8_decode(&at, keys + console->keys.size);
    console->next = (size_t)(at - keys);
    return true;
}

static const char *on_prompt(void *context) {
    return buffer_text(&((Console *)context)->screen.prompt);
}

static void send_line(void *context, const char *text, size_t length) {
    Console *console = context;
    expect_answer(console);
    call_send_line(console->call, text, length);
    console->are_ahead = console->next < console->keys.size;
}

// The server hangs up once it has read all that was typed, unless the machine is busy.
static void leave(Console *console) {
    int64_t deadline = clock_now() + PATIENCE;
    call_end_input(console->call);
    while (!console->is_over && clock_now() < deadline) {
        serve(console, deadline);
        show_output(console);
    }
    console->is_over = true;
}

// What was typed just before the server asked is the start of the password.
static void take_back_line(Console *console) {
    Buffer keys = {0};
    libedit_line(console->screen.libedit, &keys);
    buffer_add(&keys, buffer_text(&console->keys) + console->next,
               console->keys.size - console->next);
    drop_keys(console);
    buffer_free(&console->keys);
    console->keys = keys;
}

static void read_line(Console *console) {
    Screen *screen = &console->screen;
    screen_erase(screen);
    screen->is_editing = true;
    const char *line = libedit_read(screen->libedit);
    bool abandoned = console->interrupted || console->is_over || console->call->hides_input;
    if (abandoned)
        screen_erase(screen);
    screen->is_editing = false;
    if (abandoned) {
        screen_draw(screen);
        if (!console->interrupted)
            take_back_line(console);
        return;
    }
    buffer_truncate(&screen->prompt, 0);
    if (!line) {
        printf("\n");
        leave(console);
        return;
    }
    size_t length = strcspn(line, "\n");
    send_line(console, line, length);
    if (strspn(line, " \t") < length)
        libedit_remember(screen->libedit, line, length);
}

// The line editor of the server's own side shows nothing and keeps nothing.
static void read_password(Console *console) {
    if (!await_keys(console, true))
        return;
    if (console->keys.data[console->next] == KEY_END) {
        leave(console);
        return;
    }
    Editor editor = {.typing = {.line = send_line, .context = console}};
    do
        editor_press(&editor, console->keys.data[console->next++]);
    while (console->keys.data[console->next - 1] != '\n');
}

bool console_edit(Call *call, Tty *tty, Error *error) {
    Console console = {.call = call, .tty = tty, .held_until = clock_now() + PATIENCE};
    setvbuf(stdout, NULL, _IOFBF, BUFSIZ);
    console.screen.libedit = libedit_open((EditHost){on_key, on_prompt, &console}, error);
    if (!console.screen.libedit)
        return false;
    tcgetattr(STDIN_FILENO, &tty->working);
    while (!console.is_over) {
        console.interrupted = false;
        (call->hides_input ? read_password : read_line)(&console);
        if (!console.is_over)
            serve(&console, 0); // a long paste must not keep the line waiting
        show_output(&console);
    }
    if (console.screen.prompt.size)
        printf("\n");
    libedit_close(console.screen.libedit);
    drop_keys(&console);
    buffer_free(&console.keys);
    buffer_free(&console.screen.prompt);
    return true;
}
