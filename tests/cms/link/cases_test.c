// Each program in tests/cms/link/cases/ prints through each editor what it printed under OS/VS1.
// $LINK_CASES may name another folder of them; where a case has decks, they are not assembled.
#include "base/bytes.h"
#include "base/hostfile.h"
#include "tests/support/transcript.h"

#include <glob.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

// A case that an editor's manual forbids.
typedef struct Refusal {
    const char *name, *message;
} Refusal;

// An editor's statements are a heading, one for each file that the case would LOAD, and an ending.
typedef struct Editor {
    const char *file, *heading, *before_name, *after_name, *ending;
    const char *commands[4];
    const char *begins; // what is typed before the program's own output
    Refusal refusals[2];
} Editor;

static const char *read_text(Scratch *scratch, const char *folder, const char *name) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/%s", folder, name);
    Buffer text = {0};
    Error error;
    if (!hostfile_read(path, SIZE_MAX / 2, &text, &error))
        fail_msg("%s", error.text);
    char *kept = memcpy(arena_new(scratch->arena, text.size + 1), text.data, text.size);
    buffer_free(&text);
    return kept;
}

// Copies the files of a type to in/, and returns how many there are.
static size_t copy_files(Scratch *scratch, const char *folder, const char *type) {
    char path[PATH_MAX];
    snprintf(path, sizeof path, "%s/*.%s", folder, type);
    glob_t found = {0};
    glob(path, 0, NULL, &found);
    size_t count = found.gl_pathc;
    for (size_t i = 0; i < count; i++) {
        Buffer bytes = {0};
        Error error;
        assert_true(hostfile_read(found.gl_pathv[i], SIZE_MAX / 2, &bytes, &error));
        snprintf(path, sizeof path, "in%s", strrchr(found.gl_pathv[i], '/'));
        scratch_write(scratch, path, bytes.data, bytes.size);
        buffer_free(&bytes);
    }
    globfree(&found);
    return count;
}

static void add_assemblies(Buffer *commands, Scratch *scratch) {
    glob_t found = {0};
    assert_int_equal(glob(scratch_path(scratch, "in/*.sysin"), 0, NULL, &found), 0);
    for (size_t i = 0; i < found.gl_pathc; i++) {
        const char *name = strrchr(found.gl_pathv[i], '/') + 1;
        buffer_format(commands, "ASSEMBLE %.*s (NOLIST\n", (int)strcspn(name, "."), name);
    }
    globfree(&found);
}

static void write_statements(Scratch *scratch, const Editor *editor, char *names) {
    Buffer text = {0};
    buffer_format(&text, "%s", editor->heading);
    for (char *name; (name = strsep(&names, " "));)
        buffer_format(&text, "%s%s%s\n", editor->before_name, name, editor->after_name);
    buffer_format(&text, "%s", editor->ending);
    scratch_write_text(scratch, editor->file, buffer_text(&text));
    buffer_free(&text);
}

// The case's commands, with the editor's in place of LOAD and START.
static Outcome link_and_run(Scratch *scratch, const char *folder, const Editor *editor) {
    Buffer text = {0};
    if (!copy_files(scratch, folder, "text") && copy_files(scratch, folder, "sysin"))
        add_assemblies(&text, scratch);
    Lines given = lines_of(scratch->arena, read_text(scratch, folder, "commands"));
    for (size_t i = 0; i < given.count; i++) {
        if (text_matches(given.items[i], "LOAD ~"))
            write_statements(scratch, editor, given.items[i] + strlen("LOAD "));
        else if (!text_matches(given.items[i], "START"))
            buffer_format(&text, "%s\n", given.items[i]);
    }
    for (size_t i = 0; i < COUNT_OF(editor->commands) && editor->commands[i]; i++)
        buffer_format(&text, "%s\n", editor->commands[i]);
    Lines commands = lines_of(scratch->arena, buffer_text(&text));
    buffer_free(&text);
    const char **words = arena_new(scratch->arena, (commands.count + 1) * sizeof *words);
    memcpy(words, commands.items, commands.count * sizeof *words);
    return scratch_cms(scratch, words);
}

static const char *refusal_of(const Editor *editor, const char *folder) {
    for (size_t i = 0; i < COUNT_OF(editor->refusals) && editor->refusals[i].name; i++)
        if (strstr(folder, editor->refusals[i].name))
            return editor->refusals[i].message;
    return NULL;
}

static void run_cases(const Editor *editor, const char *which) {
    const char *top = getenv("LINK_CASES");
    char pattern[PATH_MAX];
    snprintf(pattern, sizeof pattern, "%s/load-%s", top ? top : "tests/cms/link/cases", which);
    glob_t cases = {0};
    assert_int_equal(glob(pattern, 0, NULL, &cases), 0);
    for (size_t i = 0; i < cases.gl_pathc; i++) {
        const char *folder = cases.gl_pathv[i];
        print_message("%s\n", folder);
        void *scratch;
        assert_int_equal(scratch_setup(&scratch), 0);
        Outcome outcome = link_and_run(scratch, folder, editor);
        const char *refusal = refusal_of(editor, folder);
        if (refusal) {
            assert_contains(outcome.out, refusal);
        } else {
            const char *begun = strstr(outcome.out, editor->begins);
            assert_string_equal(begun ? begun + strlen(editor->begins) : outcome.out,
                                read_text(scratch, folder, "expected/console"));
            assert_int_equal(outcome.status, 0);
        }
        scratch_teardown(&scratch);
    }
    globfree(&cases);
}

#define BEGINS "EXECUTION BEGINS...\n"

static const Editor doslked = {
    .file = "in/out.doslnk",
    .heading = " PHASE OUT,*\n",
    .before_name = " INCLUDE ",
    .after_name = "",
    .ending = " ENTRY\n",
    .commands = {"DOSLKED OUT", "GLOBAL DOSLIB OUT", "FETCH OUT", "START"},
    .begins = BEGINS,
};
static const Editor olink = {
    .file = "in/out.olink",
    .heading = "// PHASE NAME-OUT\n",
    .before_name = "// INCLUDE NAME-",
    .after_name = "",
    .ending = "// END\n",
    .commands = {"OLINK OUT", "OUT"},
    .begins = "",
};
static const Editor lnk = {
    .file = "in/job.lnk",
    .heading = "",
    .before_name = "INCLUDE TEXT(",
    .after_name = ")",
    .ending = "END\n",
    .commands = {"LNK OUT JOB", "LOAD OUT", "START"},
    .begins = BEGINS,
};

// DOS has no pseudo-registers, and its AUTOLINK does not look at the entry points of members.
TEST(through_doslked) {
    Editor editor = doslked;
    editor.refusals[0] = (Refusal){"load-pseudo", "2140I"};
    editor.refusals[1] = (Refusal){"load-txtlib", "INCLUDE HOLDER WOULD BRING IT"};
    run_cases(&editor, "*");
}

TEST(through_doslked_with_the_members_that_autolink_cannot_find) {
    Editor editor = doslked;
    editor.ending = " INCLUDE HOLDER\n INCLUDE NUMBERS\n ENTRY\n";
    run_cases(&editor, "txtlib");
}

TEST(through_olink) {
    run_cases(&olink, "*");
}

TEST(through_lnk) {
    run_cases(&lnk, "*");
}

TEST(through_the_deck_of_lnk) {
    Editor editor = lnk;
    editor.commands[0] = "LNK OUT JOB (DECK";
    editor.commands[1] = "ERASE OUT PMD";
    editor.commands[2] = "LOAD OUT";
    editor.commands[3] = "START";
    run_cases(&editor, "*");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(through_doslked),
        cmocka_unit_test(through_doslked_with_the_members_that_autolink_cannot_find),
        cmocka_unit_test(through_olink),
        cmocka_unit_test(through_lnk),
        cmocka_unit_test(through_the_deck_of_lnk),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
