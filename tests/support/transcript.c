#include "tests/support/transcript.h"

#include "base/bytes.h"

#include <stdio.h>
#include <string.h>

enum { LINES_BEFORE = 8, LINES_AFTER = 40 };

Lines lines_of(Arena *arena, const char *text) {
    Lines lines = {0};
    while (*text) {
        size_t length = strcspn(text, "\n");
        lines.items = arena_grow(arena, lines.items, lines.count + 1, sizeof *lines.items);
        lines.items[lines.count++] = memcpy(arena_keep(arena, length + 1), text, length);
        text += length + (text[length] == '\n');
    }
    return lines;
}

char *lines_text(Arena *arena, Lines lines) {
    size_t size = 1;
    for (size_t i = 0; i < lines.count; i++)
        size += strlen(lines.items[i]) + 1;
    char *text = arena_new(arena, size), *end = text;
    for (size_t i = 0; i < lines.count; i++)
        end = stpcpy(stpcpy(end, lines.items[i]), "\n");
    return text;
}

const char *transcript_typed(const char *line) {
    if (line[0] != '>' || (line[1] && line[1] != ' '))
        return NULL;
    return line[1] ? line + 2 : "";
}

bool transcript_is_notice(const char *line) {
    return text_matches(line, "** CARDS XFERED BY ~ **") ||
           text_matches(line, "** JOB ~ ACCEPTED BY ~ **");
}

static bool is_ready(const char *line) {
    return text_matches(line, "R; T=~") || text_matches(line, "E(~); T=~");
}

Lines transcript_heard(Arena *arena, const char *output) {
    Lines lines = lines_of(arena, output);
    bool greeted = lines.count > 2 && strcmp(lines.items[0], "CAMBRIDGE MONITOR SYSTEM") == 0;
    size_t kept = 0;
    for (size_t i = !greeted ? 0 : is_ready(lines.items[1]) ? 3 : 1; i < lines.count; i++) {
        if (transcript_is_notice(lines.items[i]))
            continue;
        char *line = lines.items[kept++] = lines.items[i];
        if (is_ready(line)) {
            *strchr(line, ' ') = '\0';
            i += i + 1 < lines.count && !*lines.items[i + 1];
        }
    }
    lines.count = kept;
    return lines;
}

static Lines trimmed(Lines lines) {
    for (size_t i = 0; i < lines.count; i++)
        for (size_t end = strlen(lines.items[i]); end && lines.items[i][end - 1] == ' '; end--)
            lines.items[i][end - 1] = '\0';
    while (lines.count && !*lines.items[lines.count - 1])
        lines.count--;
    return lines;
}

static void show(const char *title, Lines lines, size_t difference) {
    fprintf(stderr, "--- %s:\n", title);
    for (size_t i = difference - min_size(difference, LINES_BEFORE);
         i <= min_size(lines.count, difference + LINES_AFTER); i++)
        fprintf(stderr, "%s%s\n", i == difference ? "=>" : "  ",
                i < lines.count ? lines.items[i] : "(the end)");
}

typedef struct Position {
    size_t got, wanted;
} Position;

// After a mismatch, the latest `...` takes one line more.
void transcript_check(Lines got, Lines wanted, const char *file, size_t line) {
    got = trimmed(got);
    wanted = trimmed(wanted);
    Position at = {0}, gap = {0}, furthest = {0};
    while (at.got < got.count || at.wanted < wanted.count) {
        const char *pattern = at.wanted < wanted.count ? wanted.items[at.wanted] : NULL;
        if (pattern && strcmp(pattern, "...") == 0) {
            at.wanted++;
            gap = at;
        } else if (pattern && at.got < got.count && text_matches(got.items[at.got], pattern)) {
            at = (Position){at.got + 1, at.wanted + 1};
        } else if (gap.wanted && gap.got < got.count) {
            gap.got++;
            at = gap;
        } else {
            show("wanted", wanted, furthest.wanted);
            show("got", got, furthest.got);
            _fail(file, (int)line);
            return;
        }
        if (at.wanted > furthest.wanted)
            furthest = at;
    }
}
