#include "base/hostfile.h"
#include "dasd/pack.h"
#include "directory/directory.h"
#include "tests/support/scratch.h"

#include <pty.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#define USER(scratch, input, ...) scratch_run(scratch, input, WORDS("user", __VA_ARGS__))

static bool has_password(Scratch *scratch, const char *id, const char *password) {
    Directory directory;
    Error error;
    assert_true(directory_load(&directory, scratch_path(scratch, "cp67/directory"), &error));
    bool matches = directory_password_matches(directory_find(&directory, id), password);
    directory_free(&directory);
    return matches;
}

static void check_failure(Outcome outcome, const char *message) {
    assert_int_equal(outcome.status, 1);
    assert_contains(outcome.err, message);
}

TEST(users_are_added_changed_and_listed) {
    assert_int_equal(USER(*state, "\uFEFFone\r\nnot this\n", "add", "ann", "--class=b").status, 0);
    assert_true(has_password(*state, "ANN", "ONE"));
    assert_true(scratch_exists(*state, "cp67/disks/ANN.191.ckd"));
    assert_string_equal(USER(*state, "", "list").out, "ANN       class B   1024K  password\n"
                                                      "BATCH     class D   1024K  automatic\n"
                                                      "DEMO      class D   1024K  loopback only\n"
                                                      "OPERATOR  class A   1024K  locked\n");
    assert_int_equal(USER(*state, "two", "passwd", "demo").status, 0);
    assert_true(has_password(*state, "DEMO", "two"));
    assert_matches(USER(*state, "", "list", "DEMO").out, "DEMO ~ password\n");
    check_failure(USER(*state, "x\n", "add", "ANN"), "ANN exists already");
    check_failure(USER(*state, "x\n", "passwd", "BOB"), "there is no user BOB");
    check_failure(USER(*state, "\n", "add", "BOB"), "the password is empty");
    assert_false(scratch_exists(*state, "cp67/disks/BOB.191.ckd"));
    scratch_write_text(*state, "cp67/directory", "ANN USR\n");
    assert_matches(USER(*state, "", "list").err, "cp67: ~/directory:1: ~\n    ANN USR\n    ^\n");
}

TEST(a_removed_user_loses_nothing_and_leaves_nothing) {
    Error error;
    USER(*state, "", "list");
    scratch_write_text(*state, "cp67/spool/DEMO.1", "demo's");
    scratch_write_text(*state, "cp67/spool/DEMO2.1", "another's");
    assert_true(hostfile_make_folder(scratch_path(*state, "cp67/output/DEMO"), &error));
    const char *image = scratch_path(*state, "cp67/disks/DEMO.191.ckd");
    Pack *pack = pack_open(image, (PackExtent){0}, true, &error);
    check_failure(USER(*state, "", "remove", "DEMO"), "is in use");
    assert_true(has_password(*state, "DEMO", "DEMO"));
    pack_close(pack);

    assert_matches(USER(*state, "", "remove", "DEMO").out, "Removed DEMO.\n~/removed/DEMO.1\n");
    assert_lacks(USER(*state, "", "list").out, "DEMO");
    assert_true(scratch_exists(*state, "cp67/removed/DEMO.1/disks/DEMO.191.ckd"));
    assert_true(scratch_exists(*state, "cp67/removed/DEMO.1/spool/DEMO.1"));
    assert_true(scratch_exists(*state, "cp67/removed/DEMO.1/output/DEMO"));
    assert_true(scratch_exists(*state, "cp67/spool/DEMO2.1"));
    assert_false(hostfile_exists(image) || scratch_exists(*state, "cp67/spool/DEMO.1"));

    scratch_write_text(*state, "cp67/disks/DEMO.191.ckd", "left behind");
    assert_contains(USER(*state, "demo\n", "add", "DEMO").out, "/removed/DEMO.2\n");
    assert_string_equal(scratch_read(*state, "cp67/removed/DEMO.2/disks/DEMO.191.ckd", NULL),
                        "left behind");
    assert_matches(USER(*state, "", "list", "DEMO").out, "DEMO ~ loopback only\n");
}

TEST(a_shared_volume_stays) {
    scratch_write_text(*state, "in/directory",
                       "DEMO USER LOCKED\n UNIT 9,1052\n UNIT 191,2314,DEMO.191,0,4\n"
                       "ANN USER LOCKED\n UNIT 9,1052\n UNIT 192,2314,DEMO.191,0,4,RDONLY\n");
    assert_contains(USER(*state, "", "remove", "DEMO", "--data=in").out, "because ANN uses it");
    assert_true(scratch_exists(*state, "in/disks/DEMO.191.ckd"));
    check_failure(USER(*state, "x\n", "add", "DEMO", "--data=in"), "DEMO.191, which ANN uses");
}

// Runs `user passwd DEMO` on a terminal, answers its prompts, and checks that the terminal shows no
// answer and echoes afterwards. Returns the wait status.
static int answer_on_terminal(Scratch *scratch, const char *const *answers) {
    const char *program = getenv("CP67"), *data = scratch_path(scratch, "cp67");
    int terminal;
    pid_t child = forkpty(&terminal, NULL, NULL, NULL);
    if (child == 0) {
        signal(SIGINT, SIG_DFL);
        alarm(60);
        _exit(program ? execl(program, program, "user", "passwd", "DEMO", "--data", data, NULL)
                      : 1);
    }
    char shown[1024] = "";
    for (size_t size = 0; size + 1 < sizeof shown && read(terminal, shown + size, 1) == 1; size++)
        if (*answers && size > 0 && strcmp(shown + size - 1, ": ") == 0) {
            assert_int_equal(write(terminal, *answers, strlen(*answers)), strlen(*answers));
            answers++;
        }
    int status = 0;
    waitpid(child, &status, 0);
    struct termios modes;
    assert_true(tcgetattr(terminal, &modes) == 0 && modes.c_lflag & ECHO);
    close(terminal);
    assert_contains(shown, "New password for DEMO: ");
    assert_lacks(shown, "secret");
    return status;
}

TEST(a_terminal_is_asked_twice_without_echo) {
    int status = answer_on_terminal(*state, WORDS("secret\n", "secreT?\n"));
    assert_true(WIFEXITED(status) && WEXITSTATUS(status) == 1);
    status = answer_on_terminal(*state, WORDS("secret\n", "sec\3"));
    assert_true(WIFSIGNALED(status) && WTERMSIG(status) == SIGINT);
    assert_true(has_password(*state, "DEMO", "DEMO"));
    assert_int_equal(answer_on_terminal(*state, WORDS("secret\n", "secret\n")), 0);
    assert_true(has_password(*state, "DEMO", "secret"));
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(users_are_added_changed_and_listed),
        SCRATCH_TEST(a_removed_user_loses_nothing_and_leaves_nothing),
        SCRATCH_TEST(a_shared_volume_stays),
        SCRATCH_TEST(a_terminal_is_asked_twice_without_echo),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
