#include "cms/help/help.h"

#include "cms/commands/operands.h"
#include "cms/commands/table.h"
#include "cms/nucleus/console.h"
#include "manual/manual.h"

enum { MISUSED = 1, NO_HELP = 2 };

static void type_line(void *cms, const char *line) {
    console_type(cms, "%s", line);
}

static Typist typist_of(Cms *cms) {
    return (Typist){type_line, cms};
}

static bool type_topic(Cms *cms, const Topic *topic, Name word) {
    if (word == NAME_BLANK)
        manual_type_entry(typist_of(cms), topic);
    else if (!markdown_type_rows(typist_of(cms), topic->text, name_text(word).text))
        return console_fail(cms, false, "THE HELP FOR %s HAS NO ROW FOR \"%s\".", topic->name,
                            name_text(word).text);
    return true;
}

bool help_type(Cms *cms, const char *command, Name word) {
    Topic topic;
    return manual_find(command, false, &topic) && type_topic(cms, &topic, word);
}

void help_type_syntax(Cms *cms, const char *command) {
    Topic topic;
    if (manual_find(command, false, &topic))
        manual_type_syntax(typist_of(cms), &topic);
}

static int type_contents(Cms *cms) {
    manual_type_contents(typist_of(cms));
    console_type(cms, "%s", "");
    console_type(cms, "HELP name explains a command, and HELP files, say, those of a task.");
    console_type(cms,
                 "fn ft fm are a file's name, type and mode. [ ] is optional, and / is \"or\".");
    return 0;
}

static void ignore_line(void *context, const char *line) {
    (void)context;
    (void)line;
}

// For a word such as LOCATE or &IF.
static bool type_rows_everywhere(Cms *cms, const char *word) {
    const char *last = NULL;
    for (Topic topic = {0}; manual_next(&topic);) {
        if (topic.text.start == last ||
            !markdown_type_rows((Typist){ignore_line, NULL}, topic.text, word))
            continue;
        console_type(cms, "In %s%s:", topic.of_cp ? "CP " : "", topic.name);
        markdown_type_rows(typist_of(cms), topic.text, word);
        last = topic.text.start;
    }
    return last;
}

// A name that both CMS and CP have is CMS's.
static int explain(Cms *cms, Name name, bool of_cp, Name word) {
    NameText text = name_text(name);
    Topic topic;
    if ((!of_cp && manual_find(text.text, false, &topic)) || manual_find(text.text, true, &topic))
        return type_topic(cms, &topic, word) ? 0 : NO_HELP;
    if (!of_cp && command_row(name))
        console_type(cms,
                     "%s IS A FUNCTION FOR PROGRAMS TO CALL BY SVC 202. SEE docs/interfaces.md.",
                     text.text);
    else if (!of_cp &&
             (manual_type_page(typist_of(cms), text.text) || type_rows_everywhere(cms, text.text)))
        return 0;
    else
        console_type(cms, "THERE IS NO HELP FOR \"%s%s\". HELP ALONE LISTS THE COMMANDS.",
                     of_cp ? "CP " : "", text.text);
    help_suggest(cms, name, false);
    return NO_HELP;
}

static int explain_cp(Cms *cms) {
    help_type(cms, "CP", NAME_BLANK);
    console_type(cms, "%s", "");
    console_type(cms, "The requests, which HELP CP name explains:");
    manual_type_requests(typist_of(cms));
    return 0;
}

int command_help(Cms *cms, const Call *call) {
    Operands operands = operands_of(cms, call);
    bool of_cp = operands_take_if(&operands, "CP", 2);
    Name name = operands_take_any(&operands), word = operands_take_any(&operands);
    if (!operands_end(&operands))
        return operands_refuse(&operands, MISUSED, NULL);
    if (name == NAME_BLANK)
        return of_cp ? explain_cp(cms) : type_contents(cms);
    return explain(cms, name, of_cp, word);
}
