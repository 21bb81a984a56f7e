// Reads DEBUG's lines. After a failure or the interrupt key, the stacked lines were meant for the
// program, so as in the original DEBUG leaves them alone.
#include "cms/debug/debugger.h"
#include "cms/nucleus/obey.h"
#include "cms/os/os.h"
#include "cpu360/ebcdic.h"

bool visit_refuse(const Visit *visit, const char *message, const char *format, ...) {
    console_type(visit->cms, "%s", message);
    va_list arguments;
    va_start(arguments, format);
    console_type_list(visit->cms, format, arguments);
    va_end(arguments);
    return false;
}

// ---- The stack

static void keep_line(Cms *cms, Lines *lines, const Line *line) {
    lines->items = arena_grow(cms->arena, lines->items, lines->count + 1, sizeof *line);
    lines->items[lines->count++] = *line;
}

static void take_stack(Cms *cms, Lines *lines) {
    for (Line line; console_has_stacked(cms) && console_read(cms, READ_RAW, &line);)
        keep_line(cms, lines, &line);
}

static void give_stack(Cms *cms, Lines *lines) {
    for (size_t i = 0; i < lines->count; i++)
        console_stack(cms, &lines->items[i], false);
    lines->count = 0;
}

static bool has_failed(const Visit *visit) {
    return visit->cause == BY_CHECK || visit->cause == BY_ABEND;
}

static bool shuns_stack(const Visit *visit) {
    return visit->debugger->shuns_stack || (visit->cause != BY_COMMAND && visit->cause != BY_STOP);
}

void request_tin(Visit *visit) {
    const char *reader = visit->operands[0];
    bool by_debug = !strcmp(reader, "DEB") || !strcmp(reader, "DEBUG");
    if (!by_debug && strcmp(reader, "CMS") != 0) {
        visit_refuse(visit, "?DEBUG: TIN", "\"%s\" IS NEITHER CMS NOR DEB.", reader);
        return;
    }
    bool shunned = shuns_stack(visit);
    visit->debugger->shuns_stack = by_debug;
    if (!shuns_stack(visit))
        give_stack(visit->cms, &visit->debugger->aside);
    else if (!shunned)
        take_stack(visit->cms, &visit->debugger->aside);
}

void debug_stack_commands(Cms *cms) {
    if (cms->debugger)
        give_stack(cms, &cms->debugger->for_cms);
}

// ---- Lines

typedef struct Request {
    char text[EBCDIC_TEXT_SIZE(LINE_SIZE)];
    const char *words[LINE_SIZE / 2 + 1];
    size_t count;
} Request;

static void split(Line line, Request *request) {
    ebcdic_fold(line.text, line.length);
    ebcdic_to_text(request->text, line.text, line.length);
    request->count = 0;
    char *rest = NULL;
    for (char *word = strtok_r(request->text, " ", &rest); word; word = strtok_r(NULL, " ", &rest))
        request->words[request->count++] = word;
}

// False if the line is left for CMS, as it may be after a failure until a request has been made.
// Whoever types RESTART when a program with a checkpoint has failed means the command.
static bool obey(Visit *visit, const Request *request, bool *may_be_command) {
    const char *word = request->words[0];
    visit->operands = request->words + 1;
    visit->count = request->count - 1;
    Likeness likeness = requests_recognize(word, visit->count);
    bool is_command = likeness != IS_REQUEST && obey_knows(visit->cms, name_of(word));
    bool resumes = visit->cms->checkpoint && has_failed(visit) && !strcmp(word, "RESTART");
    if ((is_command && *may_be_command) || resumes)
        return false;
    *may_be_command &= likeness != IS_REQUEST;
    io_set_channel_words(visit->cms, visit->channel_words);
    requests_obey(visit, word);
    if (is_command && likeness == NO_REQUEST)
        console_type(visit->cms, "THAT IS A COMMAND OF CMS. TO LEAVE DEBUG, TYPE %s.",
                     visit->cause == BY_KEY_IN_CMS ? "GO" : "QUIT");
    return true;
}

void conversation_hold(Visit *visit) {
    Cms *cms = visit->cms;
    Debugger *debugger = visit->debugger;
    if (shuns_stack(visit))
        take_stack(cms, &debugger->aside);
    bool at_keyboard = false;
    for (bool may_be_command = has_failed(visit); visit->verdict == STAY;) {
        Line line;
        Request request;
        at_keyboard |= !console_has_stacked(cms);
        if (!console_read(cms, READ_EDITED, &line)) {
            console_type(cms, "THE INPUT HAS ENDED IN DEBUG.");
            visit->verdict = INPUT_ENDED;
            break;
        }
        if (!line.length)
            console_type(cms, "DEBUG");
        split(line, &request);
        if (!request.count || request.words[0][0] == '*')
            continue;
        if (!obey(visit, &request, &may_be_command)) {
            keep_line(cms, &debugger->for_cms, &line);
            visit->verdict = QUIT;
        }
    }
    // An abnormal end drops the stack, but what is on it now has followed a # in the last line.
    if (visit->verdict == QUIT && at_keyboard && os_program_runs(cms))
        take_stack(cms, &debugger->for_cms);
    give_stack(cms, &debugger->aside);
}
