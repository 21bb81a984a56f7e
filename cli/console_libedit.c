#include "cli/console_libedit.h"

#include "base/bytes.h"
#include "base/memory.h"
#include "base/utf8.h"

#include <dlfcn.h>
#include <errno.h>
#include <histedit.h>
#include <langinfo.h>
#include <locale.h>
#include <stdlib.h>
#include <string.h>

enum { HISTORY_SIZE = 1000 };

struct Libedit {
    __typeof__(el_init) *el_init;
    __typeof__(el_end) *el_end;
    __typeof__(el_gets) *el_gets;
    __typeof__(el_set) *el_set;
    __typeof__(el_get) *el_get;
    __typeof__(el_source) *el_source;
    __typeof__(el_wline) *el_wline;
    __typeof__(el_resize) *el_resize;
    __typeof__(history_init) *history_init;
    __typeof__(history_end) *history_end;
    __typeof__(history) *history;
    EditHost host;
    EditLine *editor;
    History *lines;
};

// libedit's callbacks have no context but one that is asked of libedit itself.
static Libedit *owner_of(EditLine *editor) {
    __typeof__(el_get) *get = (__typeof__(el_get) *)dlsym(RTLD_DEFAULT, "el_get");
    void *owner = NULL;
    get(editor, EL_CLIENTDATA, &owner);
    return owner;
}

static int on_key(EditLine *editor, wchar_t *key) {
    EditHost host = owner_of(editor)->host;
    bool pressed = host.key(host.context, key);
    errno = 0;
    return pressed ? 1 : -1;
}

static const char *on_prompt(EditLine *editor) {
    EditHost host = owner_of(editor)->host;
    return host.prompt(host.context);
}

// Debian numbers the library in its own way.
static bool load(Libedit *libedit, Error *error) {
    static const char *const names[] = {"libedit.so.2", "libedit.so.0", "libedit.so"};
    void *library = NULL;
    for (size_t i = 0; !library && i < COUNT_OF(names); i++)
        library = dlopen(names[i], RTLD_NOW | RTLD_GLOBAL);
    if (!library)
        return error_set(error, "libedit is not installed");
    const char *missing = NULL;
#define FIND(name)                                             \
    libedit->name = (__typeof__(name) *)dlsym(library, #name); \
    missing = libedit->name ? missing : #name
    FIND(el_init);
    FIND(el_end);
    FIND(el_gets);
    FIND(el_set);
    FIND(el_get);
    FIND(el_source);
    FIND(el_wline);
    FIND(el_resize);
    FIND(history_init);
    FIND(history_end);
    FIND(history);
    return !missing || error_set(error, "libedit has no %s", missing);
}

static void use_utf8(void) {
    if (!setlocale(LC_CTYPE, "") || strcmp(nl_langinfo(CODESET), "UTF-8") != 0)
        setlocale(LC_CTYPE, "C.UTF-8");
}

static void bind_keys(Libedit *libedit) {
    static const char *const bindings[][2] = {
        {"^I", "ed-insert"},           {"^R", "em-inc-search-prev"},
        {"^W", "ed-delete-prev-word"}, {"\\e[3~", "ed-delete-next-char"},
        {"\\e[1~", "ed-move-to-beg"},  {"\\e[4~", "ed-move-to-end"},
        {"\\e[1;5D", "ed-prev-word"},  {"\\e[1;5C", "em-next-word"},
    };
    libedit->el_set(libedit->editor, EL_EDITOR, "emacs");
    for (size_t i = 0; i < COUNT_OF(bindings); i++)
        libedit->el_set(libedit->editor, EL_BIND, bindings[i][0], bindings[i][1], NULL);
    libedit->el_source(libedit->editor, NULL); // ~/.editrc
}

// libedit would cook the terminal between lines, and what was pasted then would be echoed.
static void keep_terminal_raw(Libedit *libedit) {
    static const char *const while_editing_and_between[] = {"-d", "-x"};
    for (size_t i = 0; i < COUNT_OF(while_editing_and_between); i++)
        libedit->el_set(libedit->editor, EL_SETTY, while_editing_and_between[i], "-echo", "-icanon",
                        "-isig", "-icrnl", "-inlcr", NULL);
    libedit->el_set(libedit->editor, EL_PREP_TERM, 1);
}

static bool set_up(Libedit *libedit, Error *error) {
    use_utf8();
    libedit->editor = libedit->el_init("cp67", stdin, stdout, stderr);
    libedit->lines = libedit->history_init();
    if (!libedit->editor || !libedit->lines)
        return error_set(error, "libedit cannot be started");
    HistEvent event;
    libedit->history(libedit->lines, &event, H_SETSIZE, HISTORY_SIZE);
    libedit->history(libedit->lines, &event, H_SETUNIQUE, 1);
    libedit->el_set(libedit->editor, EL_CLIENTDATA, libedit);
    libedit->el_set(libedit->editor, EL_HIST, libedit->history, libedit->lines);
    libedit->el_set(libedit->editor, EL_PROMPT, on_prompt);
    libedit->el_set(libedit->editor, EL_GETCFN, on_key);
    bind_keys(libedit);
    int edits = 0;
    libedit->el_get(libedit->editor, EL_EDITMODE, &edits);
    if (edits)
        keep_terminal_raw(libedit);
    return edits || error_set(error, "editing is turned off, by TERM or .editrc");
}

Libedit *libedit_open(EditHost host, Error *error) {
    Libedit *libedit = memory_new(sizeof *libedit);
    libedit->host = host;
    if (load(libedit, error) && set_up(libedit, error))
        return libedit;
    libedit_close(libedit);
    return NULL;
}

void libedit_close(Libedit *libedit) {
    if (libedit->editor)
        libedit->el_end(libedit->editor);
    if (libedit->lines)
        libedit->history_end(libedit->lines);
    free(libedit);
}

const char *libedit_read(Libedit *libedit) {
    int count = 0;
    const char *line = libedit->el_gets(libedit->editor, &count);
    return count > 0 ? line : NULL;
}

void libedit_remember(Libedit *libedit, const char *line, size_t length) {
    char *copy = memory_format("%.*s", (int)length, line);
    HistEvent event;
    libedit->history(libedit->lines, &event, H_ENTER, copy);
    free(copy);
}

size_t libedit_line(Libedit *libedit, Buffer *text) {
    const LineInfoW *line = libedit->el_wline(libedit->editor);
    size_t cursor = 0;
    for (const wchar_t *at = line->buffer; at < line->lastchar; at++) {
        char bytes[4];
        size_t size = utf8_encode(bytes, (uint32_t)*at);
        buffer_add(text, bytes, size);
        cursor += at < line->cursor ? size : 0;
    }
    return cursor;
}

void libedit_redraw(Libedit *libedit) {
    libedit->el_set(libedit->editor, EL_REFRESH);
}

void libedit_resize(Libedit *libedit) {
    libedit->el_resize(libedit->editor);
}
