#include "manual/manual.h"

#include "base/bytes.h"
#include "base/embedded.h"

#include <stdio.h>
#include <string.h>
#include <strings.h>

#define FOLDER "docs/commands/"
#define ENTRY "\n## "

enum { NAMES_COLUMN = 4, SUMMARY_COLUMN = 12 };

static bool is_page(size_t file) {
    return strncmp(embedded_files[file].path, FOLDER, strlen(FOLDER)) == 0;
}

static Passage page_text(size_t file) {
    const char *start = (const char *)embedded_files[file].data;
    return (Passage){start, start + embedded_files[file].size};
}

// What HELP calls the page.
static Passage page_name(size_t file) {
    const char *name = embedded_files[file].path + strlen(FOLDER);
    return (Passage){name, strrchr(name, '.')};
}

// Topics

static bool next_entry(Topic *topic) {
    for (; embedded_files[topic->page].path; topic->page++, topic->text.end = NULL) {
        if (!is_page(topic->page))
            continue;
        Passage rest = page_text(topic->page);
        if (topic->text.end)
            rest.start = topic->text.end;
        passage_take(&rest, ENTRY);
        if (rest.start == rest.end)
            continue;
        topic->other_names = passage_take(&rest, "\n\n");
        topic->text = passage_take(&rest, ENTRY);
        return true;
    }
    return false;
}

// A name in a heading is [CP ]NAME[ (SHORT)].
bool manual_next(Topic *topic) {
    if (topic->other_names.start == topic->other_names.end && !next_entry(topic))
        return false;
    Passage words = passage_take(&topic->other_names, ", ");
    topic->of_cp = passage_starts(words, "CP ");
    if (topic->of_cp)
        passage_take(&words, " ");
    Passage name = passage_take(&words, " (");
    Passage shortest = passage_take(&words, ")");
    snprintf(topic->name, sizeof topic->name, "%.*s", passage_size(name), name.start);
    topic->shortest = (size_t)passage_size(passage_size(shortest) ? shortest : name);
    return true;
}

bool manual_find(const char *word, bool of_cp, Topic *topic) {
    size_t length = strlen(word);
    for (*topic = (Topic){0}; manual_next(topic);)
        if (topic->of_cp == of_cp && length >= topic->shortest &&
            strncmp(topic->name, word, length) == 0)
            return true;
    return false;
}

// Lists of commands

static void put_title(Sheet *sheet, size_t page) {
    Passage text = page_text(page);
    passage_take(&text, "# ");
    markdown_put(sheet, passage_take(&text, "\n"));
}

void manual_type_contents(Typist typist) {
    Sheet sheet = {.typist = typist};
    size_t page = SIZE_MAX;
    for (Topic topic = {0}; manual_next(&topic); page = topic.page) {
        if (topic.page != page) {
            sheet_end_line(&sheet);
            put_title(&sheet, topic.page);
            sheet_put_text(&sheet, " (");
            markdown_put(&sheet, page_name(topic.page));
            sheet_put(&sheet, ')');
            sheet_tab(&sheet, NAMES_COLUMN);
        }
        sheet_put_text(&sheet, topic.name);
        sheet_put(&sheet, ' ');
    }
    sheet_end_line(&sheet);
}

static void put_summary(Sheet *sheet, const Topic *topic) {
    sheet_end_line(sheet);
    sheet_put_text(sheet, topic->name);
    sheet_tab(sheet, SUMMARY_COLUMN);
    Passage text = topic->text;
    markdown_put(sheet, passage_take(&text, "\n\n"));
}

bool manual_type_page(Typist typist, const char *word) {
    Sheet sheet = {.typist = typist};
    bool found = false;
    for (Topic topic = {0}; manual_next(&topic);) {
        Passage name = page_name(topic.page);
        if ((size_t)passage_size(name) != strlen(word) ||
            strncasecmp(name.start, word, strlen(word)) != 0)
            continue;
        found = true;
        put_summary(&sheet, &topic);
    }
    sheet_end_line(&sheet);
    return found;
}

void manual_type_requests(Typist typist) {
    Sheet sheet = {.typist = typist};
    size_t page = SIZE_MAX;
    for (Topic topic = {0}; manual_next(&topic); page = topic.page) {
        if (!topic.of_cp)
            continue;
        if (topic.page != page) {
            sheet_end_line(&sheet);
            put_title(&sheet, topic.page);
            sheet_put(&sheet, ':');
        }
        put_summary(&sheet, &topic);
    }
    sheet_end_line(&sheet);
}

// One command

void manual_type_entry(Typist typist, const Topic *topic) {
    char title[64];
    int length = snprintf(title, sizeof title, "%s%s", topic->of_cp ? "CP " : "", topic->name);
    if (topic->shortest < strlen(topic->name))
        snprintf(title + length, sizeof title - (size_t)length, ", or for short %.*s",
                 (int)topic->shortest, topic->name);
    typist.type(typist.context, title);
    markdown_type(typist, topic->text);
}

// An entry for several commands has forms of each. A line that starts with a blank continues one.
static bool type_forms(Typist typist, Passage forms, const char *name) {
    bool wanted = false, typed = false;
    while (forms.start < forms.end) {
        Passage line = passage_take(&forms, "\n"), rest = line;
        Passage first = passage_take(&rest, " ");
        if (passage_size(first))
            wanted = !name ||
                     ((size_t)passage_size(first) == strlen(name) && passage_starts(first, name));
        if (!wanted)
            continue;
        char text[2 * SHEET_WIDTH];
        snprintf(text, sizeof text, "%4s %.*s", typed ? "" : "USE:", passage_size(line),
                 line.start);
        typist.type(typist.context, text);
        typed = true;
    }
    return typed;
}

void manual_type_syntax(Typist typist, const Topic *topic) {
    Passage text = topic->text;
    passage_take(&text, "```text\n");
    Passage forms = passage_take(&text, "\n```");
    if (!type_forms(typist, forms, topic->name))
        type_forms(typist, forms, NULL);
}
