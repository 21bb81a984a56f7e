// Acceptance checks 7 and 8 of System/3's editor, and what else RESTART refuses.
#include "base/buffer.h"
#include "base/hostfile.h"
#include "tests/cms/checkpoint/copier.h"
#include "tests/cms/link/example.h"
#include "tests/support/client.h"

#include <signal.h>

#define REFUSED(why) "CANNOT RESTART FROM LAST CHKPT P1: " why ".\n"
#define NONE "THERE IS NO CHECKPOINT TO RESTART FROM: ~\n"
#define ON_DISKS(...) CP67(*state, "run", "--user", "DEMO", "--in", "in", __VA_ARGS__)
#define BEGINS "EXECUTION BEGINS...\n"

TEST(the_example_runs_as_printed) {
    example_run(*state, "docs/checkpoints.md");
}

TEST(check_7_a_copy_by_rdbuf_and_wrbuf_goes_on_after_ipl) {
    copier_write(*state, copier_by_functions(IPL));
    assert_copied(RUN_FOR("out.data", 0, TAKEN(1) TAKEN(2) RESUMED, GO, "RESTART"));
}

TEST(check_7_a_copy_by_qsam_goes_on_after_ipl) {
    copier_write(*state, copier_by_qsam(IPL));
    scratch_write_text(*state, "in/out.data", "AN OLD FILE\n");
    assert_copied(RUN_FOR("out.data", 0, TAKEN(1) TAKEN(2) RESUMED, FILEDEFS, GO, "RESTART"));
}

TEST(check_7_output_is_cut_back_after_an_abend_and_other_programs) {
    copier_write(*state, copier_by_qsam(ABEND));
    assert_copied(RUN_FOR("out.data", 0, STOPPED "OUT DATA P IS CUT BACK TO 48 RECORDS.\n" RESUMED,
                          FILEDEFS, GO, "FILEDEF OUT DUMMY", "ASSEMBLE TEST", "LOAD TEST (SLC30000",
                          "RESTART TEST"));
}

#define TAPE_RUN(in, out, ...) \
    CP67(*state, "run", "--in", "in", "--tape", in, "--tape", out, __VA_ARGS__)
#define COPY_TAPE                                                                            \
    "-c", "ASSEMBLE TEST", "-c", "FILEDEF IN TAP1 LRECL 80", "-c", "FILEDEF OUT TAP2", "-c", \
        "LOAD TEST (XEQ"

static void make_tape(void **state, const char *name) {
    Copier copier = copier_by_qsam(NULL);
    copier.data = "IN DCB DDNAME=IN,DSORG=PS,MACRF=GM,EODAD=END;"
                  "OUT DCB DDNAME=OUT,DSORG=PS,MACRF=PM,RECFM=FB,LRECL=80,BLKSIZE=560";
    copier_write(*state, copier);
    Outcome made = CP67(*state, "run", "--in", "in", "--tape", name, "-c", "ASSEMBLE TEST", "-c",
                        "FILEDEF IN DSK IN DATA", "-c", "FILEDEF OUT TAP1", "-c", "LOAD TEST (XEQ");
    assert_int_equal(made.status, 0);
}

// The checkpoint goes from one run to the next as a host file.
TEST(check_7_and_8_tapes_are_verified_and_repositioned) {
    make_tape(state, "in.aws");
    size_t size, whole_size;
    char *other = (char *)scratch_read(*state, "in.aws", &size);
    other[size - 100] ^= 1;
    scratch_write(*state, "other.aws", other, size);
    copier_write(*state, copier_by_qsam(NULL));
    assert_int_equal(TAPE_RUN("in.aws", "whole.aws", COPY_TAPE).status, 0);
    copier_write(*state, copier_by_qsam(ABEND));
    assert_matches(TAPE_RUN("in.aws", "out.aws", COPY_TAPE, "--out", "in/last.chkpt").out,
                   BEGINS STOPPED);
    assert_matches(TAPE_RUN("other.aws", "out.aws", "-c", "RESTART").out,
                   REFUSED("TAP1 HAS A DIFFERENT TAPE, OR THE TAPE HAS BEEN CHANGED"));
    assert_matches(TAPE_RUN("in.aws", "blank.aws", "-c", "RESTART").out, REFUSED("TAP2 HAS A ~"));
    assert_matches(TAPE_RUN("in.aws", "out.aws,RO", "-c", "RESTART").out,
                   REFUSED("TAP2 IS FILE PROTECTED"));
    assert_matches(CMS(*state, "RESTART").out, REFUSED("TAP1 NOT ATTACHED~"));
    assert_matches(TAPE_RUN("in.aws", "out.aws", "-c", "RESTART").out, RESUMED);
    const char *whole = scratch_read(*state, "whole.aws", &whole_size);
    const char *out = scratch_read(*state, "out.aws", &size);
    assert_int_equal(size, whole_size);
    assert_memory_equal(out, whole, size);
}

// FLIP and FLOP are rivals. Each changes the card, and FLOP changes it back.
static void write_overlaid(void **state) {
    Copier copier = copier_by_functions(ABEND);
    copier.put = " LA 1,CARD; CALL FLIP; CALL FLOP; WRBUF OUT";
    copier_write(*state, copier);
    source_write_file(*state, "in/flip.sysin", "FLIP CSECT; XI 0(1),7; BR 14; DS 3000C; END;");
    source_write_file(*state, "in/flop.sysin",
                      "FLOP CSECT; XI 0(1),3; XI 0(1),4; BR 14; DS 3000C; END;");
    scratch_write_text(*state, "in/test.olink",
                       "// OPTIONS CORE-5K\n// INCLUDE NAME-TEST\n// END\n");
}

TEST(check_7_an_overlaid_program_goes_on_unless_its_module_has_changed) {
    write_overlaid(state);
    assert_copied(
        RUN_FOR("out.data", 0, STOPPED REFUSED("TEST MODULE P HAS BEEN CHANGED~") CUT RESUMED,
                "ASSEMBLE FLIP FLOP", "OLINK TEST", "TEST", "ALTER TEST MODULE P KEPT * *",
                "LOAD TEST", "GENMOD TEST", "RESTART", "ERASE TEST MODULE",
                "ALTER KEPT MODULE P TEST * *", "CP IPL CMS", "RESTART"));
}

TEST(check_7_a_dos_phase_goes_on_as_a_dos_program) {
    Copier copier = copier_by_functions(IPL);
    copier.close = " L 1,20; MVC CARD+1(8),24(1); MVI CARD,C' '; XPRNT CARD,9; SVC 14";
    copier_write(*state, copier);
    assert_copied(RUN_FOR("out.data", 0, TAKEN(1) TAKEN(2) RESUMED "TEST\n", "DOSLKED TEST",
                          "FETCH TEST", "START", "RESTART"));
}

TEST(check_7_a_copy_goes_on_after_the_server_is_killed) {
    Scratch *scratch = *state;
    copier_write(scratch, copier_by_functions(" XPRNT =C' WAITING',8;SPIN B SPIN"));
    assert_int_equal(ON_DISKS("-c", "ASSEMBLE TEST").status, 0);
    Client *client = client_login(scratch, service_start(scratch), "DEMO", "DEMO");
    client_type(client, "load test (xeq");
    client_expect(client, "WAITING");
    assert_int_equal(scratch_stop(scratch, SIGKILL), 128 + SIGKILL);
    client_close(client);
    client = client_login(scratch, service_start(scratch), "DEMO", "DEMO");
    assert_contains(client_command(client, "restart"), RESUMED "R;");
    client_close(client);
    assert_int_equal(scratch_stop(scratch, SIGTERM), 0);
    assert_int_equal(CP67(scratch, "disk", "get", "--user", "DEMO", "out.data").status, 0);
    assert_copied(scratch_read(scratch, "out.data", NULL));
    assert_int_equal(CP67(scratch, "disk", "check", "--user", "DEMO").status, 0);
}

TEST(check_8_there_is_no_restart_after_a_normal_end_or_a_cancel) {
    copier_write(*state, copier_by_functions(NULL));
    RUN("", 2, NONE TAKEN(1) TAKEN(2) TAKEN(3) NONE, "RESTART", GO, "RESTART");
    copier_write(*state, copier_by_functions(" CHKPT CANCEL; ABEND 1"));
    RUN("", 2, STOPPED NONE, GO, "RESTART");
}

TEST(check_8_a_different_disk_or_a_changed_file_is_refused_and_nothing_is_touched) {
    copier_write(*state, copier_by_functions(ABEND));
    scratch_write_text(*state, "in/other.data", copier_cards(*state, 2, COPIER_CARDS + 1));
    const char *out = RUN_FOR("out.data", 3,
                              STOPPED REFUSED("IN DATA P IS NOT FOUND")
                                  REFUSED("IN DATA P HAS BEEN CHANGED SINCE THE CHECKPOINT")
                                      REFUSED("IT IS A CHECKPOINT OF TEST, NOT OF OTHER"),
                              GO, "ERASE IN DATA", "RESTART", "ALTER OTHER DATA P IN * *",
                              "RESTART", "RESTART OTHER");
    assert_string_equal(out, copier_cards(*state, 1, 63));
    Outcome relabelled =
        scratch_run(*state, "assemble test\nload test (xeq\nformat p l\nOTHER\nrestart\n",
                    WORDS("run", "--in", "in"));
    assert_contains(relabelled.out, "IN DATA P WAS ON A DIFFERENT DISK");
}

TEST(check_8_checkpoint_99_is_followed_by_1) {
    PROGRAM(" LA 5,100;MORE CHKPT; BCT 5,MORE; CH 15,=H'66'; BE LAST; ABEND 1;LAST CHKPT",
            " DS 0H");
    Buffer wanted = {0};
    for (unsigned number = 1; number <= 99; number++)
        buffer_format(&wanted, "CHECKPOINT %u TAKEN.\n", number);
    buffer_format(&wanted, TAKEN(1) ABENDED "TEST RESTARTS AT CHECKPOINT 1.\n" TAKEN(2));
    RUN("", 0, buffer_text(&wanted), GO, "RESTART");
    buffer_free(&wanted);
}

static void expect_refusal(void **state, const void *file, size_t size, const char *typed) {
    scratch_write(*state, "in/last.chkpt", file, size);
    Outcome outcome = CMS(*state, "RESTART");
    assert_matches(outcome.out, typed);
    assert_int_equal(outcome.status, 3);
}

TEST(a_damaged_file_a_later_format_and_a_smaller_machine_are_refused) {
    copier_write(*state, copier_by_qsam(ABEND));
    CP67(*state, "run", "--in", "in", "-c", "ASSEMBLE TEST", "-c", "FILEDEF IN DSK IN DATA", "-c",
         "FILEDEF OUT DUMMY", "-c", "LOAD TEST (XEQ", "--out", "in/last.chkpt");
    assert_matches(CP67(*state, "run", "--in", "in", "--storage", "512K", "-c", "RESTART").out,
                   REFUSED("THE PROGRAM HAD ~K OF STORAGE, AND THIS MACHINE HAS 512K"));
    assert_matches(CP67(*state, "run", "--in", "in", "--storage", "16M", "-c", "RESTART").out,
                   RESUMED);
    size_t size;
    uint8_t *file = (uint8_t *)scratch_read(*state, "in/last.chkpt", &size);
    expect_refusal(state, file, size - 800, REFUSED("THE FILE IS DAMAGED: A PART IS MISSING"));
    expect_refusal(state, file, 800, REFUSED("THE FILE IS DAMAGED: IT HAS BEEN CUT SHORT"));
    expect_refusal(state, "TEXT\n", 5, REFUSED("THE FILE IS NOT A CHECKPOINT"));
    file[100] ^= 1;
    expect_refusal(state, file, size, REFUSED("THE FILE IS DAMAGED: ITS CHECKSUM IS WRONG"));
    file[11] = 2;
    expect_refusal(state, file, size, REFUSED("THE FILE HAS FORMAT VERSION 2, AND ~"));
}

// The first release that had checkpoints made version1.chkpt, as version1.sysin says. It must
// never be made again.
TEST(a_checkpoint_of_the_first_format_can_be_restarted) {
    Buffer file = {0};
    Error error;
    assert_true(hostfile_read("tests/cms/checkpoint/version1.chkpt", SIZE_MAX / 2, &file, &error));
    scratch_write(*state, "in/last.chkpt", file.data, file.size);
    buffer_free(&file);
    scratch_write_text(*state, "in/in.data", "ONE\nTWO\nTHREE\n");
    scratch_write_text(*state, "in/out.data", "ONE\nTWO\nTHREE\n");
    scratch_write_text(*state, "in/log.data", "ONE\nTHREE\n");
    assert_matches(CP67(*state, "run", "--in", "in", "-c", "RESTART", "-c", "PRINTF OUT DATA", "-c",
                        "PRINTF LOG DATA", "-c", "PRINTF A MACLIB 2 3")
                       .out,
                   "OUT DATA P IS CUT BACK TO 2 RECORDS.\nLOG DATA P IS CUT BACK TO 1 RECORD.\n"
                   "GONE DATA P IS PUT BACK AS IT WAS.\nVERSION1 RESTARTS AT CHECKPOINT 1.\n"
                   "GETMAIN\nSVC\nSPIE\nTWO\nSTAE\nABEND U0002 AT ~ = VERSION1+~\n" REGISTERS
                   "\nONE\nTWO\nTHREE\n\n\nONE\nTHREE\n\n\nONE\nTWO\n\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(the_example_runs_as_printed),
        SCRATCH_TEST(check_7_a_copy_by_rdbuf_and_wrbuf_goes_on_after_ipl),
        SCRATCH_TEST(check_7_a_copy_by_qsam_goes_on_after_ipl),
        SCRATCH_TEST(check_7_output_is_cut_back_after_an_abend_and_other_programs),
        SCRATCH_TEST(check_7_and_8_tapes_are_verified_and_repositioned),
        SCRATCH_TEST(check_7_an_overlaid_program_goes_on_unless_its_module_has_changed),
        SCRATCH_TEST(check_7_a_dos_phase_goes_on_as_a_dos_program),
        SCRATCH_TEST(check_7_a_copy_goes_on_after_the_server_is_killed),
        SCRATCH_TEST(check_8_there_is_no_restart_after_a_normal_end_or_a_cancel),
        SCRATCH_TEST(check_8_a_different_disk_or_a_changed_file_is_refused_and_nothing_is_touched),
        SCRATCH_TEST(check_8_checkpoint_99_is_followed_by_1),
        SCRATCH_TEST(a_damaged_file_a_later_format_and_a_smaller_machine_are_refused),
        SCRATCH_TEST(a_checkpoint_of_the_first_format_can_be_restarted),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
