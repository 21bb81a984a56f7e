// The directory of a running server, and the passwords that users change in it.
#include "tests/cp/sharing/site.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

#define ROBOT                                                                        \
    "ROBOT USER LOCKED,,D,,AUTO\n IPL CMS\n UNIT 009,1052\n UNIT 190,SYSTEM\n UNIT " \
    "191,2314,ROBOT.191,0,1\n"

static size_t count(const char *text, const char *part) {
    size_t found = 0;
    for (; (text = strstr(text, part)); text++)
        found++;
    return found;
}

TEST(a_bad_card_is_told_once_and_the_old_directory_stays) {
    Site site = site_open(*state);
    service_add_user(*state, "ANN");
    SAYS(site.chief, "CP DIRECT", "DIRECTORY OF 4 USERS, READ AT ~ ON ~\nR;");
    site_edit(*state, "ANN.191,0,19", "ANN.191,0,400");
    assert_matches(
        strstr(client_expect(site.chief, "^\n"), "the old"),
        "the old directory stays in force: ~/directory:~: the last cylinder must be from 0 to 202\n"
        "             UNIT  191,2314,ANN.191,0,400\n"
        "                                      ^\n");
    Client *ann = site_login(&site, "ANN");
    SAYS(site.chief, "CP DIRECT",
         "DIRECTORY OF 4 USERS, ~\nTHE FILE IS BAD, AND IS NOT IN FORCE:\n~ 0 to "
         "202\n~,400\n~^\nE(00012);");
    SAYS(ann, "CP PASSWORD",
         "PASSWORD NOT CHANGED: THE DIRECTORY MUST BE MENDED FIRST.\nE(00012);");
    site_edit(*state, "* The users", "* the users");
    SAYS(ann, "CP DIRECT", "DIRECT IS FOR PRIVILEGE CLASSES AB; YOURS IS D.\n~\nE(00004);");
    assert_int_equal(count(site_log(&site), "0 to 202"), 1);
    site_edit(*state, "0,400", "0,19");
    SAYS(site.chief, "CP DIRECT", "DIRECTORY OF 4 USERS, ~\nR;");
    assert_contains(site_log(&site), "the directory is good again");
}

TEST(a_missing_or_empty_file_removes_nobody) {
    Site site = site_open(*state);
    assert_int_equal(unlink(scratch_path(*state, "cp67/directory")), 0);
    assert_contains(client_command(site.chief, "CP DIRECT"), "No such file");
    scratch_write_text(*state, "cp67/directory", "");
    assert_contains(client_command(site.chief, "CP DIRECT"), "is empty");
    SAYS(client_login(*state, site.port, "DEMO", "DEMO"), "CP XFER PUN TO BATCH", "R;");
}

// The edits keep the file's size and inode, and follow each other within a tick of its clock.
TEST(a_class_holds_for_the_very_next_request) {
    Site site = site_open(*state);
    Client *ann = site_join(&site, "ANN");
    for (int round = 0; round < 20; round++) {
        site_edit(*state, ",ANN,D", ",ANN,B");
        SAYS(ann, "CP DIRECT", "DIRECTORY OF ~\nR;");
        site_edit(*state, ",ANN,B", ",ANN,D");
        assert_contains(client_command(ann, "CP DIRECT"), "YOURS IS D.");
    }
}

TEST(a_lock_holds_changes_off) {
    Site site = site_open(*state);
    SAYS(site.chief, "CP DIRECT LOCK", "DIRECTORY OF 3 USERS, ~\nIT IS LOCKED.\nR;");
    service_add_user(*state, "ANN");
    SAYS(site.chief, "CP DIRECT",
         "DIRECTORY OF 3 USERS, ~\nIT IS LOCKED; THE FILE HAS CHANGED, ~\nR;");
    SAYS(site.chief, "CP SHARE 191 READ ALL",
         "SHARE 191 FAILED: THE OPERATOR HAS LOCKED THE DIRECTORY.\nE(00012);");
    SAYS(site.chief, "CP DIRECT UNLOCK", "DIRECTORY OF 4 USERS, ~\nR;");
    site_login(&site, "ANN");
}

TEST(machines_start_and_stop_with_their_cards) {
    Site site = site_open(*state);
    Client *ann = site_join(&site, "ANN");
    site_edit(*state, "ANN      USER", ROBOT "AMY      USER");
    assert_contains(client_expect_end(ann), "NO LONGER IN THE DIRECTORY.");
    site_await_log(&site, "ROBOT has been started");
    SAYS(site.chief, "CP Q DISKS ROBOT", "ROBOT.191        ROBOT AS 191 R/W\nR;");
    Outcome removal = CP67(*state, "user", "remove", "ROBOT");
    assert_int_equal(removal.status, 0);
    assert_true(scratch_exists(*state, "cp67/removed/ROBOT.1/disks/ROBOT.191.ckd"));
    assert_contains(site_log(&site), "ROBOT has logged out");
}

TEST(an_automatic_machine_waits_for_the_writer_of_its_disk) {
    Site site = site_open(*state);
    SAYS(site.chief, "CP ATTACH DEMO.191 TO * AS 193", "DISK ~\nR;");
    site_edit(*state, ",DEMO,D,,LOCAL", ",DEMO,D,,AUTO");
    client_expect(site.chief, "DEMO was not started: device 191: OPERATOR HAS IT FOR WRITING");
    SAYS(site.chief, "CP DETACH 193", "~\nDEV 193 DETACHED\nR;");
    site_await_log(&site, "DEMO has been started");
    assert_int_equal(count(site_log(&site), "was not started"), 1);
    site_edit(*state, ",DEMO,D,,AUTO", ",DEMO,D");
    site_await_log(&site, "DEMO has logged out: THIS MACHINE IS NO LONGER AUTOMATIC.");
}

TEST(a_user_changes_his_password) {
    Site site = site_open(*state);
    Client *ann = site_join(&site, "ANN");
    site_edit(*state, ",ANN,D", ",ANN,D,,LOCAL * remark");
    assert_contains(ANSWER(ann, "CP PASSWORD", "guess"), "THE OLD ONE IS INCORRECT.\nE(00012);");
    assert_contains(ANSWER(ann, "CP PASSWORD", "ANN-secret", "one", "two"), "THE TWO DIFFER.");
    assert_contains(ANSWER(ann, "CP PASSWORD", "ANN-secret", ""), "NO PASSWORD WAS GIVEN.");
    assert_lacks(client_command(ann, "CP PASSWORD SESAME"), "SESAME");
    assert_string_equal(
        ANSWER(ann, "CP PASSWORD", "ANN-secret", "open @sesame", "OPEN @SESAME"),
        "ENTER OLD PASSWORD:\nENTER NEW PASSWORD:\nENTER IT AGAIN:\nPASSWORD CHANGED\nR;");
    assert_contains(scratch_read(*state, "cp67/directory", NULL), ",ANN,D,,LOCAL * remark\n");
    assert_lacks(site_log(&site), "SESAME");
    site_logout(ann);
    client_login(*state, site.port, "ANN", "open @sesame");
}

TEST(a_password_that_the_host_sets_meanwhile_wins) {
    Site site = site_open(*state);
    Client *ann = site_join(&site, "ANN");
    client_send(ann, "CP PASSWORD\r\nANN-secret\r\nmine\r\n");
    client_expect(ann, "AGAIN:");
    scratch_run(*state, "reset\n", WORDS("user", "passwd", "ANN"));
    assert_contains(client_command(ann, "mine"), "YOUR CARDS HAVE JUST BEEN CHANGED.");
}

TEST(a_change_waits_for_an_editor_of_the_host) {
    Site site = site_open(*state);
    int lock = open(scratch_path(*state, "cp67/directory.lock"), O_RDWR | O_CLOEXEC);
    assert_int_equal(flock(lock, LOCK_EX), 0);
    client_type(site.chief, "CP SHARE 191 READ ALL");
    SAYS(client_login(*state, site.port, "DEMO", "DEMO"), "CP LINK OPERATOR 191 193 (NOPASS)",
         "~ NOT LINKED: ~\nE(00012);");
    close(lock);
    const char *answer = client_expect(site.chief, "; T=");
    // On a host that is very slow, its patience has run out.
    assert_true(strstr(answer, "191 READ ALL") || strstr(answer, "IS BEING EDITED"));
}

TEST(only_the_host_opens_demo_to_the_network) {
    Site site = site_open(*state);
    Client *demo = client_login(*state, site.port, "DEMO", "DEMO");
    assert_contains(ANSWER(demo, "CP PASSWORD", "demo", "mine", "mine"), "PASSWORD CHANGED");
    assert_contains(CP67(*state, "user", "list", "DEMO").out, "loopback only");
    scratch_run(*state, "private\n", WORDS("user", "passwd", "DEMO"));
    assert_contains(ANSWER(demo, "CP PASSWORD", "private", "demo", "demo"), "DEMO IS PUBLIC");
    assert_contains(ANSWER(demo, "CP PASSWORD", "private", "other", "other"), "PASSWORD CHANGED");
    assert_lacks(CP67(*state, "user", "list", "DEMO").out, "loopback only");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_bad_card_is_told_once_and_the_old_directory_stays),
        SCRATCH_TEST(a_missing_or_empty_file_removes_nobody),
        SCRATCH_TEST(a_class_holds_for_the_very_next_request),
        SCRATCH_TEST(a_lock_holds_changes_off),
        SCRATCH_TEST(machines_start_and_stop_with_their_cards),
        SCRATCH_TEST(an_automatic_machine_waits_for_the_writer_of_its_disk),
        SCRATCH_TEST(a_user_changes_his_password),
        SCRATCH_TEST(a_password_that_the_host_sets_meanwhile_wins),
        SCRATCH_TEST(a_change_waits_for_an_editor_of_the_host),
        SCRATCH_TEST(only_the_host_opens_demo_to_the_network),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
