#include "tests/cms/link/example.h"

#include "base/hostfile.h"
#include "tests/support/transcript.h"

#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define OPENING "```text "

typedef struct Conversation {
    Buffer typed;
    Lines wanted;
} Conversation;

static Lines read_page(Arena *arena, const char *page) {
    Buffer text = {0};
    Error error;
    if (!hostfile_read(page, SIZE_MAX / 2, &text, &error))
        fail_msg("%s", error.text);
    Lines lines = lines_of(arena, buffer_text(&text));
    buffer_free(&text);
    return lines;
}

static void converse(Conversation *conversation, Lines block) {
    for (size_t i = 0; i < block.count; i++) {
        const char *typed = transcript_typed(block.items[i]);
        if (typed)
            buffer_format(&conversation->typed, "%s\n", typed);
        else
            conversation->wanted.items[conversation->wanted.count++] = block.items[i];
    }
}

static void write_file(Scratch *scratch, const char *name, Lines block) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "in/%s", name);
    scratch_write_text(scratch, path, lines_text(scratch->arena, block));
}

void example_run(Scratch *scratch, const char *page) {
    Lines lines = read_page(scratch->arena, page);
    Conversation conversation = {.wanted.items =
                                     arena_new(scratch->arena, lines.count * sizeof(char *))};
    for (size_t i = 0; i < lines.count; i++) {
        if (!text_matches(lines.items[i], OPENING "~"))
            continue;
        const char *name = lines.items[i] + strlen(OPENING);
        Lines block = {&lines.items[i + 1], 0};
        while (++i < lines.count && !text_matches(lines.items[i], "```"))
            block.count++;
        if (text_matches(name, "cms"))
            converse(&conversation, block);
        else
            write_file(scratch, name, block);
    }
    assert_true(conversation.wanted.count > 0);
    char examples[PATH_MAX];
    assert_non_null(realpath("examples", examples));
    Outcome outcome = scratch_run(scratch, buffer_text(&conversation.typed),
                                  WORDS("run", "--in", "in", "--in", examples));
    buffer_free(&conversation.typed);
    assert_string_equal(outcome.err, "");
    transcript_check(transcript_heard(scratch->arena, outcome.out), conversation.wanted, page, 1);
}
