// LINK and SHARE, between users of a server.
#include "base/clock.h"
#include "tests/cp/sharing/site.h"

#include <string.h>

#define WRONG                                                                     \
    "ENTER READ PASSWORD:\n~ NOT LINKED: PASSWORD INCORRECT, OR NO SUCH DISK IS " \
    "SHARED.\nE(00012);"

static void share(Scratch *scratch, const char *id, const char *mode, const char *password) {
    Outcome outcome = password
                          ? scratch_run(scratch, password, WORDS("user", "share", id, "191", mode))
                          : CP67(scratch, "user", "share", id, "191", mode, "all");
    assert_int_equal(outcome.status, 0);
}

// ANN is not logged in, and has the file NOTE DATA.
static Site open_with_ann(Scratch *scratch) {
    Site site = site_open(scratch);
    service_add_user(scratch, "ANN");
    site_put(scratch, "ANN", "note.data", "from ann\n");
    return site;
}

TEST(a_reader_gives_the_password_and_follows_the_owners_files) {
    Site site = open_with_ann(*state);
    Client *ann = site_login(&site, "ANN"), *bob = site.chief;
    assert_string_equal(ANSWER(ann, "CP SHARE 191 READ", "peek", "peek"),
                        "ENTER NEW READ PASSWORD:\nENTER IT AGAIN:\n191 READ BY PASSWORD, WRITE "
                        "OFF; ANN AS 191 R/W\nR;");
    assert_lacks(scratch_read(*state, "cp67/directory", NULL), "PEEK");
    assert_string_equal(ANSWER(bob, "CP LINK ANN 191 193", "PEEK"),
                        "ENTER READ PASSWORD:\nANN 191 LINKED AS 193, R/O\nR;");
    SAYS(bob, "LOGIN 193 A", "A (193) R/O\nR;");
    assert_contains(client_command(bob, "PRINTF NOTE DATA"), "from ann");
    assert_contains(client_command(bob, "ERASE NOTE DATA A"), "E(");
    SAYS(ann, "ALTER NOTE DATA P1 MEMO DATA P1", "R;");
    assert_contains(client_command(bob, "PRINTF MEMO DATA"), "from ann");
    SAYS(ann, "CP SHARE 191 READ OFF",
         "191 READ OFF, WRITE OFF; ANN AS 191 R/W, OPERATOR AS 193 R/O\nR;");
    SAYS(bob, "RELEASE 193 A (DETACH", "DEV 193 DETACHED\nR;");
    SAYS(ann, "CP SHARE", "191 READ OFF, WRITE OFF; ANN AS 191 R/W\nR;");
}

TEST(refusals_are_alike_and_ever_slower) {
    Site site = open_with_ann(*state);
    share(*state, "ANN", "read", "peek\n");
    Client *bob = site_join(&site, "BOB"), *cy = site_join(&site, "CY");
    int64_t start = clock_now();
    assert_matches(ANSWER(bob, "CP LINK ANN 191 193", "guess"), WRONG);
    assert_matches(ANSWER(bob, "CP LINK NOBODY 191 193", "peek"), WRONG);
    assert_true(clock_now() - start >= 1500 * MILLISECOND);
    assert_matches(ANSWER(cy, "CP LINK ANN 192 193", "peek"), WRONG);
    assert_contains(ANSWER(site.chief, "CP LINK ANN 191 193 W", "peek"), "PASSWORD INCORRECT");
    SAYS(bob, "CP LINK ANN 191 193 (NOPASS)",
         "ANN 191 NOT LINKED: NO PASSWORD WAS GIVEN.\nE(00012);");
    SAYS(bob, "CP LINK ZED 191 193 (NOPASS)",
         "ZED 191 NOT LINKED: NO PASSWORD WAS GIVEN.\nE(00012);");
    assert_contains(site_log(&site), "BOB gave a wrong password for LINK ANN 191\n");
}

TEST(there_is_one_writer_and_he_is_named) {
    Site site = open_with_ann(*state);
    share(*state, "ANN", "write", "pen\n");
    Client *bob = site_join(&site, "BOB");
    assert_contains(ANSWER(bob, "CP LINK ANN 191 193 R", "pen"), "LINKED AS 193, R/O");
    assert_contains(ANSWER(bob, "CP LINK ANN 191 193 W", "pen"), "LINKED AS 193, R/W");
    SAYS(bob, "LOGIN 193 A", "R;");
    SAYS(bob, "COMBINE BOBS DATA A1 NOTE DATA A1", "R;");
    assert_contains(ANSWER(site.chief, "CP LINK ANN 191 193 W", "pen"),
                    "ANN 191 NOT LINKED: BOB HAS IT FOR WRITING, AS 193.\n");

    Client *ann = site_login(&site, "ANN");
    assert_contains(ann->text, "DEV 191 IS R/O: BOB HAS IT FOR WRITING, AS 193.\n");
    SAYS(ann, "CP LINK * 191 191 W", "ANN 191 NOT LINKED: BOB HAS IT ~\nE(00012);");
    assert_contains(client_command(ann, "PRINTF BOBS DATA"), "from ann");
    site_logout(bob);
    SAYS(ann, "CP LINK * 191 191 W", "ANN 191 LINKED AS 191, R/W\nR;");
    assert_contains(client_command(ann, "LOGIN 191"), "R;");
    SAYS(ann, "ERASE BOBS DATA", "R;");
    SAYS(ann, "CP LINK * 191 194",
         "ANN 191 NOT LINKED: ANN HAS IT FOR WRITING, AS 191.\nE(00012);");
    assert_int_equal(CP67(*state, "disk", "check", "--user", "ANN").status, 0);
}

TEST(an_exec_asks_the_terminal_and_attention_stops_it) {
    Site site = open_with_ann(*state);
    share(*state, "ANN", "read", "peek\n");
    service_add_user(*state, "BOB");
    site_put(*state, "BOB", "get.exec",
             "&TYPEOUT OFF\nCP LINK ANN 191 193\nLOGIN 193 A\nPRINTF NOTE DATA\n");
    Client *bob = site_login(&site, "BOB");
    client_type(bob, "CP LINK ANN 191 193");
    client_expect(bob, "PASSWORD:");
    client_send(bob, "\xFF\xF4");
    client_expect(bob, "NO PASSWORD WAS GIVEN.\nCP\n");
    assert_false(bob->echo_hidden);
    assert_string_equal(client_command(bob, "BEGIN"), "E(00012);");
    assert_contains(ANSWER(bob, "GET", "peek"), "from ann");
}

TEST(a_machine_without_a_line_never_waits_for_a_password) {
    Site site = open_with_ann(*state);
    share(*state, "ANN", "read", "peek\n");
    share(*state, "DEMO", "read", NULL);
    service_add_user(*state, "BOB");
    site_put(*state, "BOB", "get.exec",
             "CP LINK ANN 191 193\nCP LINK ANN 191 193\nCP LINK DEMO 191 194\nCP MSG CP DONE\n");
    Client *bob = site_login(&site, "BOB");
    client_type(bob, "GET");
    client_expect(bob, "PASSWORD:");
    client_drop(bob);
    client_expect(site.chief, "DONE\n");
    SAYS(site.chief, "CP Q DISKS ANN", "ANN.191          NOT IN USE\nR;");
    SAYS(site.chief, "CP Q DISKS DEMO", "DEMO.191         BOB AS 194 R/O\nR;");
}

// The two disks have the same master directory, which is all that CMS used to look at.
TEST(cms_does_not_take_one_disk_for_another) {
    Site site = open_with_ann(*state);
    service_add_user(*state, "BOB");
    site_put(*state, "BOB", "memo.data", "from bob\n");
    share(*state, "ANN", "write", NULL);
    Client *bob = site_login(&site, "BOB");
    client_send(bob, "\xFF\xF4");
    client_expect(bob, "CP\n");
    client_send(bob, "DETACH 191\r\nLINK ANN 191 191 W\r\nBEGIN\r\n");
    client_expect(bob, "R/W\n");
    const char *files = client_command(bob, "LISTF");
    assert_contains(files, "NOTE");
    assert_lacks(files, "MEMO");
}

TEST(what_is_open_for_one_disk_is_not_written_to_the_next) {
    Site site = open_with_ann(*state);
    share(*state, "ANN", "write", NULL);
    Client *bob = site_join(&site, "BOB");
    client_send(bob, "EDIT DRAFT DATA\r\nA LINE\r\n\r\n");
    client_expect(bob, "EDIT:\n");
    client_send(bob, "\xFF\xF4");
    client_expect(bob, "CP\n");
    client_send(bob, "DETACH 191\r\nLINK ANN 191 191 W\r\nBEGIN\r\nFILE\r\n");
    client_expect(bob, "R/W\n");
    assert_contains(client_expect(bob, "ATTACHED"), "191 IS NOT ATTACHED");
    assert_int_equal(CP67(*state, "disk", "check", "--user", "ANN").status, 0);
    assert_contains(CP67(*state, "disk", "ls", "--user", "ANN").out, "NOTE");
}

TEST(a_disk_that_is_only_lent_cannot_be_passed_on) {
    Site site = open_with_ann(*state);
    site_edit(*state, "OPERATOR.191,0,19\n",
              "OPERATOR.191,0,19\n UNIT 195,2314,ANN.191,0,19,RDONLY\n");
    SAYS(site.chief, "CP LINK * 195 195 W",
         "~ NOT LINKED: THE DIRECTORY MAKES IT READ-ONLY.\nE(00012);");
    SAYS(site.chief, "CP LINK * 195 195", "OPERATOR 195 LINKED AS 195, R/O\nR;");
    SAYS(site.chief, "CP SHARE 195 READ ALL",
         "SHARE 195 FAILED: IT IS YOURS ONLY TO READ.\nE(00012);");
}

TEST(a_run_links_as_its_user_with_the_password_from_its_input) {
    service_add_user(*state, "ANN");
    site_put(*state, "ANN", "note.data", "from ann\n");
    share(*state, "ANN", "read", "peek\n");
    Outcome outcome =
        scratch_run(*state, "peek\n",
                    WORDS("run", "--user", "DEMO", "-c", "CP DETACH 191", "-c",
                          "CP LINK ANN 191 191", "-c", "LOGIN 191", "-c", "PRINTF NOTE DATA"));
    assert_contains(outcome.out, "\nENTER READ PASSWORD:\nANN 191 LINKED AS 191, R/O\n");
    assert_contains(outcome.out, "from ann");
    outcome = CP67(*state, "run", "--user", "DEMO", "-c", "CP LINK ANN 191 193");
    assert_int_equal(outcome.status, 12);
}

TEST(the_host_sets_and_shows_shares) {
    Scratch *scratch = *state;
    assert_string_equal(CP67(scratch, "user", "share", "demo").out, "DEMO 191: not shared\n");
    site_edit(scratch, "DEMO.191,0,19", "DEMO.191, 0,19  * keep me");
    share(scratch, "DEMO", "write", "pen\n");
    assert_string_equal(CP67(scratch, "user", "share", "DEMO", "191", "read", "all").out,
                        "DEMO 191: READ by all, WRITE with a password\n");
    assert_string_equal(CP67(scratch, "user", "share", "DEMO", "191", "write", "off").out,
                        "DEMO 191: READ by all\n");
    assert_contains(scratch_read(scratch, "cp67/directory", NULL),
                    "DEMO.191, 0,19,READ=ALL  * keep me\n");
    Outcome outcome = CP67(scratch, "user", "share", "DEMO", "191", "read", "sesame");
    assert_int_equal(outcome.status, 2);
    assert_lacks(outcome.err, "sesame");
    assert_contains(CP67(scratch, "user", "share", "DEMO", "190", "read").err, "only a minidisk");
    assert_contains(CP67(scratch, "user", "share", "DEMO", "195", "read").err, "no device at 195");
    assert_contains(CP67(scratch, "user", "share", "DEMO", "191", "read").err, "password is empty");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_reader_gives_the_password_and_follows_the_owners_files),
        SCRATCH_TEST(refusals_are_alike_and_ever_slower),
        SCRATCH_TEST(there_is_one_writer_and_he_is_named),
        SCRATCH_TEST(an_exec_asks_the_terminal_and_attention_stops_it),
        SCRATCH_TEST(a_machine_without_a_line_never_waits_for_a_password),
        SCRATCH_TEST(cms_does_not_take_one_disk_for_another),
        SCRATCH_TEST(what_is_open_for_one_disk_is_not_written_to_the_next),
        SCRATCH_TEST(a_disk_that_is_only_lent_cannot_be_passed_on),
        SCRATCH_TEST(a_run_links_as_its_user_with_the_password_from_its_input),
        SCRATCH_TEST(the_host_sets_and_shows_shares),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
