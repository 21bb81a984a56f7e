// What a transcript cannot show of EDIT: dropped lines, shutdowns, batch, bytes, and a model.
#include "cpu360/ebcdic.h"
#include "tests/support/client.h"
#include "tests/support/program.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>

static Client *log_in(Scratch *scratch) {
    return client_login(scratch, service_start(scratch), "DEMO", "DEMO");
}

static void converse(Client *client, const char *line, const char *answer) {
    client_type(client, line);
    client_expect(client, answer);
}

static void shut_down(Scratch *scratch, Client *client) {
    assert_int_equal(scratch_stop(scratch, SIGTERM), 0);
    client_close(client);
}

static Outcome as_demo(Scratch *scratch, const char *command, const char *input) {
    return scratch_run(scratch, input, WORDS("run", "--user", "DEMO", "-c", command));
}

static const char *fetch(Scratch *scratch, const char *name) {
    assert_int_equal(CP67(scratch, "disk", "get", "--user", "DEMO", name).status, 0);
    return scratch_read(scratch, name, NULL);
}

static Client *drop_and_come_back(Scratch *scratch, unsigned port, Client *client) {
    client_drop(client);
    client = client_connect(scratch, port);
    converse(client, "LOGIN DEMO", "PASSWORD");
    converse(client, "DEMO", "RECONNECT");
    return client;
}

// pitfall 8
TEST(a_dropped_line_finds_the_editor_in_either_mode) {
    Scratch *scratch = *state;
    unsigned port = service_start(scratch);
    Client *client = client_login(scratch, port, "DEMO", "DEMO");
    converse(client, "edit a memo#one##input", "EDIT:\nINPUT:\n");
    client = drop_and_come_back(scratch, port, client);
    converse(client, "two##up", "EDIT:\none\n");
    client = drop_and_come_back(scratch, port, client);
    converse(client, "c /one/first/#file", "first\nR;");
    shut_down(scratch, client);
    assert_string_equal(fetch(scratch, "a.memo"), "first\ntwo\n");
}

TEST(a_shutdown_keeps_the_edit_beside_the_files_that_exist) {
    Scratch *scratch = *state;
    scratch_write_text(scratch, "a.memo", "old\n");
    scratch_write_text(scratch, "a.$1memo", "mine\n");
    assert_int_equal(CP67(scratch, "disk", "put", "--user", "DEMO", "a.memo", "a.$1memo").status,
                     0);
    Client *client = log_in(scratch);
    converse(client, "edit a memo#i new#input", "INPUT:\n");
    shut_down(scratch, client);
    assert_string_equal(fetch(scratch, "a.memo"), "old\n");
    assert_contains(as_demo(scratch, "edit a memo", "recover\nfile\n").out, "KEPT AS A $2MEMO.\n");
    assert_string_equal(fetch(scratch, "a.memo"), "new\nold\n");
    assert_string_equal(fetch(scratch, "a.$1memo"), "mine\n");
    assert_int_equal(as_demo(scratch, "state a $2memo", "").status, 1);
}

TEST(a_shutdown_leaves_nothing_of_an_edit_that_is_saved) {
    Scratch *scratch = *state;
    Client *client = log_in(scratch);
    converse(client, "edit a memo#one##save", "EDIT:\nINPUT:\n");
    shut_down(scratch, client);
    assert_int_equal(as_demo(scratch, "state a $1memo", "").status, 1);
}

TEST(an_edit_that_no_disk_can_take_goes_to_the_reader) {
    Scratch *scratch = *state;
    Client *client = log_in(scratch);
    converse(client, "edit a script##x i A line that is long enough to fill a disk#x 60000#file",
             "NOTHING IS LOST");
    client_drop(client);
    assert_int_equal(scratch_stop(scratch, SIGTERM), 0);
    Outcome outcome = as_demo(scratch, "edit a script", "\nrecover\nquit\n");
    assert_contains(outcome.out, "KEPT IN YOUR READER AS A $1SCRIPT.\n");
    assert_contains(outcome.out, "?EDIT: recover\nIT IS IN YOUR READER;");
    assert_contains(as_demo(scratch, "cp q files", "").out, "A        $1SCRIPT  60000 RECORDS");
}

TEST(an_edit_is_taken_up_from_the_reader) {
    Scratch *scratch = *state;
    Client *client = log_in(scratch);
    converse(client, "edit a script#One##cms release 191 p#p", "One\n");
    shut_down(scratch, client);
    assert_int_equal(
        as_demo(scratch, "edit a script", "\ncms offline read *\nrecover\nfile\n").status, 0);
    assert_string_equal(fetch(scratch, "a.script"), "One\n");
}

// pitfall 10
TEST(a_shutdown_closes_a_running_programs_files) {
    Scratch *scratch = *state;
    program_write(scratch, "P",
                  "4110C020 0ACA 4110C050 0ACA 47F0C00C"
                  "@20 'WRBUF   KEPT    DATA    P1' 0000 00[60] 00000004 'F ' 0001"
                  "@50 'TYPLIN  ' 01[60] 'B' 000004 'DONE'");
    assert_int_equal(CP67(scratch, "disk", "put", "--user", "DEMO", "in/P.text").status, 0);
    Client *client = log_in(scratch);
    converse(client, "load p (xeq", "DONE\n");
    shut_down(scratch, client);
    assert_string_equal(fetch(scratch, "kept.data"), "DONE\n");
}

TEST(a_batch_job_drives_the_editor_with_its_cards) {
    Scratch *scratch = *state;
    scratch_write_text(scratch, "my.job",
                       "// JOB ED\n// COMMAND EDIT A DATA\nA#B@\n\nC /A/X/\nFILE\n"
                       "// COMMAND EDIT A DATA\nD\n// COMMAND PRINTF A DATA\n");
    assert_int_equal(CP67(scratch, "disk", "put", "--user", "DEMO", "my.job").status, 0);
    Client *client = log_in(scratch);
    converse(client, "cp xfer 00d to batch#offline punch my job", "XFERED BY BATCH **\n");
    converse(client, "offline read *#printf ed listing", "END OF JOB");
    assert_contains(client->text, "THE EDIT IS NOT FILED.\nERROR 008 DURING COMMAND\n"
                                  "// COMMAND PRINTF A DATA\n\nX   B@\n");
    shut_down(scratch, client);
}

TEST(every_byte_of_a_file_survives_an_edit) {
    Scratch *scratch = *state;
    uint8_t bytes[3][1000];
    uint64_t seed = 1;
    for (size_t i = 0; i < sizeof bytes; i++)
        bytes[i / 1000][i % 1000] = i % 1000 < 900 ? (uint8_t)random_next(&seed) : EBCDIC_BLANK;
    scratch_write(scratch, "in/a.sysin", bytes, sizeof bytes);
    Outcome outcome = scratch_run(scratch, "d\nfile\n",
                                  WORDS("run", "--in", "in", "--binary", "--lrecl", "1000", "--out",
                                        "a.sysin", "-c", "edit a sysin"));
    assert_int_equal(outcome.status, 0);
    size_t size;
    const char *after = scratch_read(scratch, "a.sysin", &size);
    assert_int_equal(size, 2 * sizeof bytes[0]);
    assert_memory_equal(after, bytes[1], size);
}

// The tab is kept, overprinting is put in order, and the V record ends with the text.
TEST(script_text_keeps_tabs_and_backspaces) {
    Scratch *scratch = *state;
    static const char expected[] = "\x6D\x16\x81\x6D\x16\x82\x05\x83";
    Outcome outcome =
        scratch_run(scratch, "ab\b\b__\tc  \n\nfile\n",
                    WORDS("run", "--binary", "--out", "a.script", "-c", "edit a script"));
    assert_int_equal(outcome.status, 0);
    size_t size;
    const char *record = scratch_read(scratch, "a.script", &size);
    assert_in_range(size, strlen(expected), strlen(expected) + 4);
    assert_string_equal(record + size - strlen(expected), expected);
}

TEST(a_rep_card_gets_the_loaders_mark_and_starts_in_column_7) {
    Scratch *scratch = *state;
    scratch_run(scratch, "012\n\nfile\n",
                WORDS("run", "--binary", "--out", "a.reps", "-c", "edit a reps"));
    assert_memory_equal(scratch_read(scratch, "a.reps", NULL), "\x02@@@@@\xF0\xF1\xF2@", 10);
}

TEST(a_damaged_file_is_not_edited) {
    Scratch *scratch = *state;
    static const char image[] = "cp67/disks/DEMO.191.ckd", record[] = "\x00\x04\xA9\x98\xA9\x98";
    assert_int_equal(as_demo(scratch, "edit a script", "zqzq\n\nfile\n").status, 0);
    size_t size;
    const char *disk = scratch_read(scratch, image, &size);
    char *length = memmem(disk, size, record, sizeof record - 1);
    assert_non_null(length);
    *length = 1;
    scratch_write(scratch, image, disk, size);
    Outcome outcome = as_demo(scratch, "edit a script", "file\n");
    assert_matches(outcome.out, "RDBUF ERROR IN EDIT\nA SCRIPT P: THE FILE IS DAMAGED: ~\n");
    assert_int_equal(outcome.status, 3);
}

// The model: lines of four letters in an array, and the place as the editor counts it.
enum { MODEL_LIMIT = 8000, MODEL_STEPS = 3000, WIDTH = 4 };

typedef struct Model {
    char lines[MODEL_LIMIT + 2][WIDTH + 1];
    size_t count, place;
    uint64_t seed;
    Buffer requests;
} Model;

static char any_letter(Model *model) {
    return (char)('A' + random_below(&model->seed, 6));
}

static void model_insert(Model *model, size_t count) {
    char text[WIDTH + 1] = "";
    for (size_t i = 0; i < WIDTH; i++)
        text[i] = any_letter(model);
    buffer_format(&model->requests, "rep %zu\ni %s\n", count, text);
    for (; count; count--) {
        model->place += model->place <= model->count;
        memmove(model->lines[model->place + 1], model->lines[model->place],
                (++model->count - model->place) * sizeof text);
        memcpy(model->lines[model->place], text, sizeof text);
    }
}

static void model_delete(Model *model, size_t count) {
    buffer_format(&model->requests, "d %zu\n", count);
    model->place = max_size(model->place, 1);
    count = min_size(count, model->count + 1 - model->place);
    model->count -= count;
    memmove(model->lines[model->place], model->lines[model->place + count],
            (model->count + 1 - model->place) * sizeof model->lines[0]);
}

static void model_locate(Model *model) {
    char sought[] = {any_letter(model), any_letter(model), 0};
    buffer_format(&model->requests, "l /%s/\n", sought);
    model->place = model->place > model->count ? 1 : model->place + 1;
    while (model->place <= model->count && !strstr(model->lines[model->place], sought))
        model->place++;
}

static void model_change(Model *model, size_t count) {
    char old = any_letter(model), new = any_letter(model);
    buffer_format(&model->requests, "c /%c/%c/ %zu\n", old, new, count);
    if (!model->place || model->place > model->count)
        model->place = 1;
    for (; model->place <= model->count; model->place++) {
        char *found = strchr(model->lines[model->place], old);
        if (found)
            *found = new;
        if (!--count)
            break;
    }
}

static void model_step(Model *model) {
    size_t count = 1 + random_below(&model->seed, random_below(&model->seed, 20) ? 8 : 700);
    size_t distance = 1 + random_below(&model->seed, (uint32_t)model->count / 2 + 1);
    switch (random_below(&model->seed, 7)) {
    case 0:
        buffer_format(&model->requests, "n %zu\n", distance);
        model->place = min_size(model->place + distance, model->count + 1);
        break;
    case 1:
        buffer_format(&model->requests, "u %zu\n", distance);
        model->place -= min_size(distance, model->place);
        break;
    case 2:
        model_delete(model, count);
        break;
    case 3:
        model_locate(model);
        break;
    case 4:
        model_change(model, count);
        break;
    default:
        if (model->count + count < MODEL_LIMIT)
            model_insert(model, count);
    }
}

TEST(random_requests_give_the_file_that_a_model_gives) {
    Scratch *scratch = *state;
    Model *model = arena_new(scratch->arena, sizeof *model);
    buffer_format(&model->requests, "\nbrief\n");
    for (size_t i = 0; i < MODEL_STEPS; i++)
        model_step(model);
    buffer_format(&model->requests, "file\n");
    Buffer expected = {0};
    for (size_t i = 1; i <= model->count; i++)
        buffer_format(&expected, "%s\n", model->lines[i]);
    Outcome outcome = scratch_run(scratch, buffer_text(&model->requests),
                                  WORDS("run", "--out", "a.data", "-c", "edit a data"));
    assert_int_equal(outcome.status, 0);
    assert_string_equal(scratch_read(scratch, "a.data", NULL), buffer_text(&expected));
    buffer_free(&expected);
    buffer_free(&model->requests);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_dropped_line_finds_the_editor_in_either_mode),
        SCRATCH_TEST(a_shutdown_keeps_the_edit_beside_the_files_that_exist),
        SCRATCH_TEST(a_shutdown_leaves_nothing_of_an_edit_that_is_saved),
        SCRATCH_TEST(an_edit_that_no_disk_can_take_goes_to_the_reader),
        SCRATCH_TEST(an_edit_is_taken_up_from_the_reader),
        SCRATCH_TEST(a_shutdown_closes_a_running_programs_files),
        SCRATCH_TEST(a_batch_job_drives_the_editor_with_its_cards),
        SCRATCH_TEST(every_byte_of_a_file_survives_an_edit),
        SCRATCH_TEST(script_text_keeps_tabs_and_backspaces),
        SCRATCH_TEST(a_rep_card_gets_the_loaders_mark_and_starts_in_column_7),
        SCRATCH_TEST(a_damaged_file_is_not_edited),
        SCRATCH_TEST(random_requests_give_the_file_that_a_model_gives),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
