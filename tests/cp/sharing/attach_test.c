// The operator's ATTACH and DETACH, and READY.
#include "tests/cp/sharing/site.h"
#include "tests/support/program.h"

#include <stdio.h>
#include <sys/stat.h>
#include <unistd.h>

TEST(a_tape_goes_from_a_writer_to_readers) {
    Site site = site_open(*state);
    Client *demo = client_login(*state, site.port, "DEMO", "DEMO"), *ann = site_join(&site, "ANN");
    SAYS(site.chief, "CP Q TAPES", "NO TAPES\nR;");
    SAYS(site.chief, "CP ATTACH SAVE TO DEMO AS 181 NEW",
         "TAPE SAVE ATTACHED TO DEMO AS 181, R/W\nR;");
    client_expect(demo, "DEV 181 ATTACHED BY OPERATOR: TAPE SAVE, R/W\n");
    assert_contains(client_command(demo, "TAPE DUMP HELLO SYSIN"), "R;");
    SAYS(site.chief, "CP ATTACH SAVE TO ANN AS 181 R",
         "SAVE NOT ATTACHED: DEMO HAS IT FOR WRITING, AS 181.\nE(00012);");
    SAYS(site.chief, "CP DETACH 181 FROM DEMO", "DEV 181 DETACHED FROM DEMO\nR;");
    client_expect(demo, "DEV 181 DETACHED BY OPERATOR\n");
    assert_contains(client_command(site.chief, "CP ATTACH SAVE TO ANN AS 181 NEW"), "already");
    SAYS(site.chief, "CP ATTACH SAVE.AWS TO ANN AS 181 R",
         "TAPE SAVE ATTACHED TO ANN AS 181, R/O\nR;");
    SAYS(site.chief, "CP ATTACH SAVE TO * AS 180 R",
         "TAPE SAVE ATTACHED TO OPERATOR AS 180, R/O\nR;");
    SAYS(site.chief, "CP Q TAPES", "SAVE             ANN AS 181 R/O, OPERATOR AS 180 R/O\nR;");
    client_command(ann, "TAPE LOAD");
    SAYS(ann, "STATE HELLO SYSIN", "R;");
    site_logout(ann);
    SAYS(site.chief, "CP Q TAPES", "SAVE             OPERATOR AS 180 R/O\nR;");
}

TEST(only_plain_images_of_the_data_folder_are_given) {
    Scratch *scratch = *state;
    Site site = site_open(scratch);
    assert_int_equal(mkdir(scratch_path(scratch, "cp67/tapes"), 0700), 0);
    scratch_write_text(scratch, "outside.aws", "");
    scratch_write_text(scratch, "cp67/tapes/DEMO.191.aws", "");
    scratch_write_text(scratch, "cp67/disks/JUNK.ckd", "no image");
    assert_int_equal(symlink("../../outside.aws", scratch_path(scratch, "cp67/tapes/OUT.aws")), 0);
    assert_int_equal(symlink("DEMO.191.ckd", scratch_path(scratch, "cp67/disks/ALIAS.ckd")), 0);
    static const char *const cases[][2] = {
        {"../../OUTSIDE TO * AS 181", "a volume's name is"},
        {"/OUTSIDE TO * AS 181 NEW", "a volume's name is"},
        {"OUT TO * AS 181", "it is a link"},
        {"ALIAS TO * AS 193", "it is a link"},
        {"NOSUCH TO * AS 181", "no such image"},
        {"JUNK TO * AS 193", "not a Hercules CKD"},
        {"DEMO.191 TO * AS 193", "a tape and a disk have that name"},
        {"DEMO.191.CKD TO * AS 191", "OPERATOR HAS ANOTHER DEVICE AT 191."},
        {"DEMO.191.CKD TO DEMO AS 193", "DEMO IS NOT LOGGED IN."},
        {"BATCH.191 TO * AS 193", "BATCH HAS IT FOR WRITING, AS 191."},
        {"DEMO.191.CKD TO * AS 700", "BAD ARGUMENT 05"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        char line[80];
        snprintf(line, sizeof line, "CP ATTACH %s", cases[i][0]);
        assert_contains(client_command(site.chief, line), cases[i][1]);
    }
    assert_false(scratch_exists(scratch, "cp67/tapes/NOSUCH.aws"));
    assert_int_equal(rename(scratch_path(scratch, "cp67/disks/DEMO.191.ckd"),
                            scratch_path(scratch, "cp67/disks/Pack.ckd")),
                     0);
    SAYS(site.chief, "CP ATTACH PACK TO * AS 193",
         "DISK PACK ATTACHED TO OPERATOR AS 193, R/W\nR;");
    assert_contains(client_command(site.chief, "CP Q V"), "193 2314 DISK PACK, 20 CYL, R/W\n");
    SAYS(site.chief, "LOGIN 193 A", "R;");
    SAYS(site.chief, "STATE HELLO SYSIN A", "R;");
}

TEST(some_devices_stay_and_an_ordinary_user_moves_none) {
    Site site = site_open(*state);
    Client *demo = client_login(*state, site.port, "DEMO", "DEMO");
    assert_contains(client_command(demo, "CP ATTACH BATCH.191 TO * AS 193 R"), "E(00004);");
    assert_contains(client_command(demo, "CP DETACH 191 FROM OPERATOR"), "E(00004);");
    assert_contains(client_command(demo, "CP QUERY DISKS"), "E(00004);");
    SAYS(site.chief, "CP DETACH 009 FROM DEMO", "NOT DETACHED: DEV 009 IS THE CONSOLE.\nE(00012);");
    SAYS(site.chief, "CP DETACH 195 FROM DEMO", "NOT DETACHED: DEV 195 IS NOT THERE.\nE(00012);");
    assert_contains(client_command(site.chief, "CP DETACH 191 FROM BATCH"), "IS NEEDED BY");
    SAYS(site.chief, "CP ATTACH JOBS TO BATCH AS 185 NEW", "TAPE JOBS ATTACHED ~\nR;");
    SAYS(site.chief, "CP DETACH 185 FROM BATCH", "DEV 185 DETACHED FROM BATCH\nR;");
}

TEST(a_machine_answers_while_it_loops_or_waits_for_a_password) {
    Scratch *scratch = *state;
    program_write(scratch, "LOOP", "4110C010 0A23 47F0C006 @10 000B0000 'LOOPING'");
    assert_int_equal(CP67(scratch, "disk", "put", "--user", "DEMO", "in/LOOP.text").status, 0);
    assert_int_equal(
        scratch_run(scratch, "k\n", WORDS("user", "share", "BATCH", "191", "read")).status, 0);
    Site site = site_open(scratch);
    Client *demo = client_login(scratch, site.port, "DEMO", "DEMO");
    client_type(demo, "CP LINK BATCH 191 193");
    client_expect(demo, "PASSWORD:");
    SAYS(site.chief, "CP ATTACH T TO DEMO AS 193 NEW", "TAPE T ATTACHED ~\nR;");
    assert_contains(client_command(demo, "k"), "YOU HAVE ANOTHER DEVICE AT 193.");
    client_type(demo, "LOAD LOOP (XEQ");
    client_expect(demo, "LOOPING\n");
    SAYS(site.chief, "CP DETACH 191 FROM DEMO", "DEV 191 DETACHED FROM DEMO\nR;");
}

// The guest waits with channel 0 open; its I/O new PSW is a disabled wait, which leads to CP.
TEST(ready_interrupts_with_device_end) {
    Scratch *scratch = *state;
    Outcome outcome = scratch_run(scratch,
                                  "STORE L78 00020000 00000ABC\nSTORE PSW 80020000 0\nREADY "
                                  "00E\nBEGIN\nDISPLAY 38\nDISPLAY 44\n",
                                  WORDS("run", "-c", "CP IPL 00C"));
    assert_contains(outcome.out, "8002000E");
    assert_contains(outcome.out, "04000000");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_tape_goes_from_a_writer_to_readers),
        SCRATCH_TEST(only_plain_images_of_the_data_folder_are_given),
        SCRATCH_TEST(some_devices_stay_and_an_ordinary_user_moves_none),
        SCRATCH_TEST(a_machine_answers_while_it_loops_or_waits_for_a_password),
        SCRATCH_TEST(ready_interrupts_with_device_end),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
