#include "cli/barepanel.h"

#include "base/log.h"
#include "cp/devices/keyboard.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#define BLANKS " \t"

typedef struct Operands {
    uint16_t address;
    const char *path; // or NULL
    Error error;
} Operands;

typedef enum Syntax { NOTHING, ADDRESS, ADDRESS_AND_FILE } Syntax;

typedef struct Key {
    const char *name;
    Syntax syntax;
    bool (*press)(Panel *panel, Operands *operands);
    const char *effect;
} Key;

static bool request(Panel *panel, Operands *operands) {
    (void)operands;
    keyboard_request(panel->console);
    return true;
}

static bool cancel(Panel *panel, Operands *operands) {
    return keyboard_cancel(panel->console) ||
           error_set(&operands->error, "the console is not reading");
}

static bool external(Panel *panel, Operands *operands) {
    (void)operands;
    machine_press_interrupt(panel->machine);
    return true;
}

static bool load(Panel *panel, Operands *operands) {
    return baredevices_load(&panel->devices, operands->address, operands->path, &operands->error);
}

static bool unload(Panel *panel, Operands *operands) {
    return baredevices_unload(&panel->devices, operands->address, &operands->error);
}

static bool ready(Panel *panel, Operands *operands) {
    return baredevices_make_ready(&panel->devices, operands->address, &operands->error);
}

static bool ipl(Panel *panel, Operands *operands) {
    if (!machine_ipl(panel->machine, operands->address))
        return error_set(&operands->error, "there is no device at %03X", operands->address);
    panel->ipl_device = operands->address;
    return true;
}

static bool status(Panel *panel, Operands *operands) {
    (void)operands;
    const Cpu *cpu = machine_cpu(panel->machine);
    uint64_t psw = cpu_current_psw(cpu);
    log_line("%s, PSW %08X %08X", cpu->psw.state & PSW_WAIT ? "waiting" : "running",
             (uint32_t)(psw >> 32), (uint32_t)psw);
    baredevices_describe(&panel->devices);
    return true;
}

static bool quit(Panel *panel, Operands *operands) {
    (void)operands;
    return panel->has_quit = true;
}

static bool help(Panel *panel, Operands *operands);

static const Key keys[] = {
    {"request", NOTHING, request, "the console's REQUEST key: attention"},
    {"cancel", NOTHING, cancel, "its CANCEL key, which ends a read with unit exception"},
    {"external", NOTHING, external, "the interrupt key"},
    {"load", ADDRESS_AND_FILE, load, "add a deck; change a tape, a pack or an output file"},
    {"unload", ADDRESS, unload, "empty a reader or a tape drive"},
    {"ready", ADDRESS, ready, "present device end"},
    {"ipl", ADDRESS, ipl, "reset the machine, and load from this device"},
    {"status", NOTHING, status, "show the PSW and the devices"},
    {"quit", NOTHING, quit, "end the run"},
    {"help", NOTHING, help, "show this list"},
};

static const char *const syntaxes[] = {
    [NOTHING] = "", [ADDRESS] = " CUU", [ADDRESS_AND_FILE] = " CUU [FILE]"};

static bool help(Panel *panel, Operands *operands) {
    enum { WIDTH = 17 };
    (void)panel, (void)operands;
    for (const Key *key = keys; key < keys + COUNT_OF(keys); key++)
        log_line("!%s%-*s%s", key->name, WIDTH - (int)strlen(key->name), syntaxes[key->syntax],
                 key->effect);
    return true;
}

static const Key *find_key(const char *text, size_t length) {
    for (const Key *key = keys; length && *text == '!' && key < keys + COUNT_OF(keys); key++) {
        size_t end = 1 + strlen(key->name);
        if (length >= end && strncasecmp(text + 1, key->name, end - 1) == 0 &&
            (length == end || text[end] == ' ' || text[end] == '\t'))
            return key;
    }
    return NULL;
}

bool barepanel_is_command(const char *text, size_t length) {
    return length <= TERMINAL_LINE_LIMIT && find_key(text, length);
}

// A file's name is all the rest of the line.
static bool parse(const Key *key, char *rest, Operands *operands) {
    for (size_t end = strlen(rest); end && strchr(BLANKS, rest[end - 1]);)
        rest[--end] = '\0';
    rest += strspn(rest, BLANKS);
    size_t length = strcspn(rest, BLANKS);
    operands->path = rest[length] ? rest + length + strspn(rest + length, BLANKS) : NULL;
    if (!length != (key->syntax == NOTHING) || (operands->path && key->syntax != ADDRESS_AND_FILE))
        return error_set(&operands->error, "the form is !%s%s", key->name, syntaxes[key->syntax]);
    return !length || devicespec_parse_address(rest, length, &operands->address, &operands->error);
}

void barepanel_obey(Panel *panel, const char *line) {
    const Key *key = find_key(line, strlen(line));
    if (!key)
        return;
    TypedLine rest;
    snprintf(rest, sizeof rest, "%s", line + 1 + strlen(key->name));
    Operands operands = {0};
    if (parse(key, rest, &operands) && key->press(panel, &operands))
        return;
    log_line("!%s: %s", key->name, operands.error.text);
    panel->has_failed = true;
}
