// The command loop (INIT): read a line, obey it, say how it went.
#include "cms/cms.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/disks.h"
#include "cms/nucleus/io.h"
#include "cms/nucleus/obey.h"
#include "cms/nucleus/settings.h"
#include "cms/nucleus/supervisor.h"
#include "cpu360/ebcdic.h"

#include <stdio.h>
#include <string.h>

typedef struct Loop {
    Script *script; // or NULL
    ClockReading started;
    enum { NO_COMMAND, OBEYED, UNKNOWN, NO_MORE } outcome;
} Loop;

static void type_ready(Cms *cms, const Loop *loop, int code) {
    if (cms->setting == IN_SCRIPT)
        return;
    char result[16] = "R";
    if (code)
        snprintf(result, sizeof result, "E(%05d)", code);
    if (cms->settings->ready_times) {
        console_type(cms, "%s; %s", result, io_times_since(cms, loop->started).text);
        console_write(cms, NULL, 0, true);
    } else {
        console_type(cms, "%s%s", result, code ? "" : ";");
    }
}

// A script's commands were edited by the host's shell, so @ and # in them are plain characters.
static const uint8_t *next_line(Cms *cms, Script *script, size_t *length) {
    if (cms->setting == IN_SCRIPT && !console_has_stacked(cms)) {
        if (script->next == script->count)
            return NULL;
        const char *command = script->commands[script->next++];
        uint8_t *text = arena_new(cms->scratch, strlen(command));
        *length = ebcdic_from_text(text, strlen(command), command);
        return text;
    }
    Line *line = arena_new(cms->scratch, sizeof *line);
    bool read = console_read(cms, READ_EDITED | READ_TRANSLATED, line);
    *length = line->length;
    return read ? line->text : NULL;
}

static int call_profile(Cms *cms, void *context) {
    (void)context;
    uint8_t line[LINE_SIZE];
    size_t length = ebcdic_from_text(line, sizeof line, "EXEC PROFILE");
    return obey_line(cms, line, length, EXECS_LAST).code;
}

// However it ends, the user's own command is obeyed, and gives a script its code.
static void run_profile_if_due(Cms *cms, Script *script) {
    Found found;
    bool abended, is_due = cms->settings->profile_is_due;
    cms->settings->profile_is_due = false;
    if (!is_due ||
        !disks_find(cms, name_of("PROFILE"), name_of("EXEC"), (Mode){'P', ANY_DIGIT}, &found))
        return;
    int code = script ? script->code : 0;
    supervisor_protect(cms, call_profile, NULL, &abended);
    if (script)
        script->code = code;
}

static int obey_next(Cms *cms, void *context) {
    Loop *loop = context;
    size_t length = 0;
    cms_put_name(cms, CURRENT_COMMAND, name_of("IDLE"));
    const uint8_t *text = next_line(cms, loop->script, &length);
    loop->outcome = text ? NO_COMMAND : NO_MORE;
    if (!text)
        return 0;
    Name name = obey_name(cms, text, length);
    if (name_is(name, "FORMAT"))
        cms->settings->profile_is_due = false;
    if (!name_is(name, "LOGIN"))
        run_profile_if_due(cms, loop->script);
    if (!length && cms->setting == AT_TERMINAL)
        console_type(cms, "CMS");
    if (name == NAME_BLANK || name_character(name, 0) == '*')
        return 0;

    loop->started = io_read_clock(cms);
    Obeyed obeyed = obey_line(cms, text, length, EXECS_FIRST);
    loop->outcome = obeyed.is_unknown ? UNKNOWN : OBEYED;
    if (!obeyed.code)
        run_profile_if_due(cms, loop->script);
    return obeyed.code;
}

static int start_disks(Cms *cms, void *context) {
    (void)context;
    disks_start(cms);
    return 0;
}

static void run(Guest *guest, Arena *arena, void *context) {
    Loop loop = {.script = context};
    Cms *cms =
        boot_nucleus(guest, arena, loop.script && loop.script->count ? IN_SCRIPT : AT_TERMINAL);
    guest_before_parting(guest, supervisor_save_work, cms);
    cms->input_ends = loop.script != NULL;
    cms->supervisor->code_if_stopped = loop.script ? &loop.script->code : NULL;
    loop.started = io_read_clock(cms);
    if (cms->setting == AT_TERMINAL)
        console_type(cms, "CAMBRIDGE MONITOR SYSTEM");
    bool abended;
    supervisor_protect(cms, start_disks, NULL, &abended);
    type_ready(cms, &loop, 0);
    for (;;) {
        int code = supervisor_protect(cms, obey_next, &loop, &abended);
        if (abended)
            loop.outcome = OBEYED;
        if (loop.outcome == NO_MORE)
            return;
        if (loop.outcome == OBEYED)
            type_ready(cms, &loop, code);
        if (loop.outcome == NO_COMMAND || !loop.script)
            continue;
        loop.script->code = code;
        if (code && loop.script->stop_on_error)
            return;
    }
}

NamedSystem cms_system(Script *script) {
    return (NamedSystem){.name = "CMS", .on_system_disk = true, .run = run, .context = script};
}
