#include "directory/edit.h"

#include "tests/support/scratch.h"

#include <pthread.h>
#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

static DirectoryEditor open_editor(Scratch *scratch) {
    DirectoryEditor editor;
    Error error;
    if (!directory_edit_open(&editor, scratch_path(scratch, "directory"), true, &error))
        fail_msg("%s", error.text);
    return editor;
}

static const char *cards(Scratch *scratch) {
    return scratch_read(scratch, "directory", NULL);
}

static void set_password(DirectoryEditor *editor, const char *id, const char *password) {
    Error error;
    const User *user = directory_find(&editor->directory, id);
    assert_true(directory_edit_password(editor, user, password, &error));
}

TEST(a_new_directory_has_three_users_and_is_private) {
    DirectoryEditor editor = open_editor(*state);
    assert_int_equal(editor.directory.count, 3);
    const User *demo = directory_find(&editor.directory, "DEMO");
    assert_true(demo->local_only && directory_password_matches(demo, "demo"));
    assert_contains(cards(*state), ",DEMO,D,,LOCAL\n"
                                   "         CORE  1024K\n"
                                   "         IPL   CMS\n"
                                   "         UNIT  009,1052\n"
                                   "         UNIT  00C,2540R\n"
                                   "         UNIT  00D,2540P\n"
                                   "         UNIT  00E,1403\n"
                                   "         UNIT  0FF,TIMR\n"
                                   "         UNIT  190,SYSTEM\n"
                                   "         UNIT  191,2314,DEMO.191,0,19\n"
                                   "         *EOU*\n"
                                   "OPERATOR USER  LOCKED,OPERATOR,A\n");
    assert_contains(cards(*state), "BATCH    USER  LOCKED,BATCH,D,,AUTO\n");
    struct stat status;
    assert_int_equal(stat(scratch_path(*state, "directory"), &status), 0);
    assert_int_equal(status.st_mode & 0777, 0600);
    directory_edit_close(&editor);
}

TEST(edits_keep_other_cards_and_comments) {
    scratch_write_text(*state, "directory",
                       "* one\nann user locked , x  * two\n unit 9,1052\n"
                       "bob user locked\n* three\n unit 9,1052\n*eou*\n* four\n*eod*\n* five");
    DirectoryEditor editor = open_editor(*state);
    User eve = {.id = "EVE", .privilege = 'C', .storage = 8192, .unit_count = 1};
    Error error;
    assert_true(directory_edit_add(&editor, &eve, &error));
    set_password(&editor, "ANN", "secret");
    assert_true(directory_edit_remove(&editor, directory_find(&editor.directory, "BOB"), &error));
    assert_matches(cards(*state), "* one\nann user $y$~ , x  * two\n unit 9,1052\n* three\n* four\n"
                                  "EVE      USER  LOCKED,,C\n"
                                  "         CORE  8K\n"
                                  "         UNIT  000,1052\n"
                                  "         *EOU*\n"
                                  "*eod*\n* five\n");
    const char *before = cards(*state);
    assert_false(directory_edit_add(&editor, &eve, &error));
    assert_string_equal(cards(*state), before);
    directory_edit_close(&editor);
}

TEST(demo_is_local_just_while_its_password_is_demo) {
    scratch_write_text(*state, "directory",
                       "DEMO USER LOCKED * remark\n UNIT 9,1052\n"
                       "ANN USER LOCKED,,,,LOCAL\n UNIT 9,1052\n");
    DirectoryEditor editor = open_editor(*state);
    set_password(&editor, "DEMO", "Demo");
    assert_contains(cards(*state), ",,,,LOCAL * remark\n");
    set_password(&editor, "DEMO", "other");
    set_password(&editor, "ANN", "other");
    assert_lacks(cards(*state), ", * remark");
    assert_false(directory_find(&editor.directory, "DEMO")->local_only);
    assert_true(directory_find(&editor.directory, "ANN")->local_only);
    directory_edit_close(&editor);
}

TEST(a_linked_directory_stays_linked) {
    scratch_write_text(*state, "elsewhere", "ANN USER LOCKED\r\n UNIT 9,1052\r\n");
    assert_int_equal(symlink("elsewhere", scratch_path(*state, "directory")), 0);
    DirectoryEditor editor = open_editor(*state);
    set_password(&editor, "ANN", "secret");
    assert_contains(scratch_read(*state, "elsewhere", NULL), "$y$");
    directory_edit_close(&editor);
}

typedef struct Adder {
    pthread_t thread;
    const char *path;
    char id[USERID_SIZE];
} Adder;

static void *add_one(void *context) {
    Adder *adder = context;
    User user = directory_standard_user(adder->id);
    DirectoryEditor editor;
    Error error;
    if (directory_edit_open(&editor, adder->path, true, &error))
        directory_edit_add(&editor, &user, &error);
    directory_edit_close(&editor);
    return NULL;
}

TEST(editors_take_turns) {
    Adder adders[8];
    for (size_t i = 0; i < COUNT_OF(adders); i++) {
        adders[i].path = scratch_path(*state, "directory");
        snprintf(adders[i].id, USERID_SIZE, "U%zu", i);
        assert_int_equal(pthread_create(&adders[i].thread, NULL, add_one, &adders[i]), 0);
    }
    for (size_t i = 0; i < COUNT_OF(adders); i++)
        pthread_join(adders[i].thread, NULL);
    DirectoryEditor editor = open_editor(*state);
    assert_int_equal(editor.directory.count, 3 + COUNT_OF(adders));
    directory_edit_close(&editor);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_new_directory_has_three_users_and_is_private),
        SCRATCH_TEST(edits_keep_other_cards_and_comments),
        SCRATCH_TEST(demo_is_local_just_while_its_password_is_demo),
        SCRATCH_TEST(a_linked_directory_stays_linked),
        SCRATCH_TEST(editors_take_turns),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
