// Holds the command reference to the tables of CMS and CP, and to the form of an entry.
#include "base/buffer.h"
#include "base/bytes.h"
#include "cms/commands/table.h"
#include "cp/functions/order.h"
#include "manual/manual.h"
#include "tests/support/test.h"

#include <stdio.h>
#include <string.h>

static void require(bool holds, const char *name, const char *fault) {
    if (!holds)
        fail_msg("%s: %s", name, fault);
}

TEST(each_command_has_an_entry_with_its_short_form) {
    const Row *row;
    for (size_t i = 0; (row = command_row_at(i)); i++) {
        Topic topic;
        if (row->kind == ROW_FUNCTION)
            continue;
        require(manual_find(row->name, false, &topic) && strcmp(topic.name, row->name) == 0,
                row->name, "no entry");
        require(topic.shortest == (row->shortest ? row->shortest : strlen(row->name)), row->name,
                "another short form");
    }
}

TEST(each_entry_has_a_command_and_no_twin) {
    for (Topic topic = {0}, first; manual_next(&topic);) {
        require(topic.of_cp || command_row(name_of(topic.name)), topic.name, "no such command");
        require(manual_find(topic.name, topic.of_cp, &first) &&
                    first.text.start == topic.text.start,
                topic.name, "two entries");
    }
}

// LOGIN is no request of a machine's, so it is in no table.
TEST(each_request_of_cp_has_an_entry_with_its_short_form) {
    const Function *function;
    size_t functions = 0, entries = 0;
    for (Topic topic; (function = function_at(functions)); functions++) {
        char shortest[TOPIC_NAME_SIZE];
        snprintf(shortest, sizeof shortest, "%.*s", (int)function->shortest, function->name);
        require(manual_find(shortest, true, &topic) && strcmp(topic.name, function->name) == 0 &&
                    topic.shortest == function->shortest,
                function->name, "no entry with its short form");
        for (size_t i = 0; i < functions; i++)
            require(!request_abbreviates(shortest, function_at(i)->name, function_at(i)->shortest),
                    function->name, "its short form is another request's");
    }
    for (Topic topic = {0}; manual_next(&topic);)
        entries += topic.of_cp && strcmp(topic.name, "LOGIN") != 0;
    assert_int_equal(entries, functions);
}

static void check_width(void *topic, const char *line) {
    size_t width = 0;
    for (const char *at = line; *at; at++)
        width += (*at & 0xC0) != 0x80;
    if (width > SHEET_WIDTH)
        fail_msg("%s: too wide: %s", ((Topic *)topic)->name, line);
}

TEST(each_entry_has_all_its_parts_and_fits_a_terminal) {
    for (Topic topic = {0}; manual_next(&topic);) {
        Passage text = topic.text;
        passage_take(&text, "\n\n");
        require(passage_starts(text, "```text\n"), topic.name, "no syntax after the summary");
        passage_take(&text, "\n\nReturn codes");
        require(passage_size(text), topic.name, "no return codes");
        passage_take(&text, "\n\nExample:\n\n```text\n");
        require(passage_size(text), topic.name, "no example after the return codes");
        manual_type_entry((Typist){check_width, &topic}, &topic);
        manual_type_syntax((Typist){check_width, &topic}, &topic);
    }
}

static void collect(void *lines, const char *line) {
    buffer_format(lines, "%s\n", line);
}

static void assert_typed(const char *markdown, const char *word, const char *expected) {
    Buffer lines = {0};
    Passage text = {markdown, markdown + strlen(markdown)};
    if (word)
        markdown_type_rows((Typist){collect, &lines}, text, word);
    else
        markdown_type((Typist){collect, &lines}, text);
    assert_string_equal(buffer_text(&lines), expected);
    buffer_free(&lines);
}

#define TEN "123456789 "
#define SEVENTY TEN TEN TEN TEN TEN TEN TEN
#define TABLE \
    "| Word | Does |\n|---|---|\n| `UP`, `BACK` n | `a\\|b` |\n| `DOWN` | " SEVENTY "ok |\n"

TEST(markdown_becomes_plain_lines) {
    assert_typed("### Title\n\n**Bold** `**[a](b)`\n[c] \\* [d](e.md) [f](../g.md#h).\n", NULL,
                 "Title\n\nBold **[a](b) [c] * d f (docs/g.md).\n");
    assert_typed(SEVENTY "¢¢¢¢¢¢¢¢¢ x\n", NULL, SEVENTY "¢¢¢¢¢¢¢¢¢\nx\n");
    assert_typed("So:\n\n```text\na  `b`\n\n c\n```\n\n- one\n  two\n- " SEVENTY "three more\n",
                 NULL, "So:\n  a  `b`\n\n   c\n\n- one two\n- " SEVENTY "three\n  more\n");
    assert_typed(TABLE, NULL,
                 "  Word        Does\n  UP, BACK n  a|b\n  DOWN        " TEN TEN TEN TEN TEN
                 "123456789\n              123456789 ok\n");
    assert_typed(TABLE, "ba", "  UP, BACK n  a|b\n");
    assert_typed(TABLE, "word", "");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_command_has_an_entry_with_its_short_form),
        cmocka_unit_test(each_entry_has_a_command_and_no_twin),
        cmocka_unit_test(each_request_of_cp_has_an_entry_with_its_short_form),
        cmocka_unit_test(each_entry_has_all_its_parts_and_fits_a_terminal),
        cmocka_unit_test(markdown_becomes_plain_lines),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
