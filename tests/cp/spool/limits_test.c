// What happens at the spool's limits, when the host refuses a file, and after a crash.
#include "base/hostfile.h"
#include "cp/spool.h"
#include "cpu360/ebcdic.h"
#include "tests/cp/spool/office.h"
#include "tests/support/program.h"

#include <signal.h>
#include <sys/resource.h>

#define PRINT "OFFLINE PRINT WELCOME MEMO"
#define KEPT "THE FILE IS KEPT IN THE READER OF DEMO.\n"

static void give_demo(Scratch *scratch, const char *name, const char *lines, int times) {
    Buffer text = {0};
    for (int i = 0; i < times; i++)
        buffer_format(&text, "%s", lines);
    scratch_write(scratch, name, text.data, text.size);
    buffer_free(&text);
    assert_int_equal(CP67(scratch, "disk", "put", "--user", "DEMO", name).status, 0);
}

TEST(output_that_a_quota_refuses_outlasts_every_ending) {
    Scratch *scratch = *state;
    Office office = office_open(scratch);
    client_command(office.chief, "CP SET QUOTA OUTPUT 0 0");
    client_command(office.demo, PRINT);
    client_command(office.demo, "CP IPL CMS");
    assert_answer(office.demo, "CP Q FILES", "FILES:- 00 RDR, 01 PRT, 00 PUN\nR;\n");
    assert_contains(office_answer(office.demo, "CP DETACH 00E"), KEPT);

    client_command(office.demo, "OFFLINE PUNCH HELLO JOB");
    client_command(office.chief, "CP KILL DEMO");
    assert_contains(client_expect_end(office.demo), KEPT);
    client_close(office.demo);

    office.demo = client_login(scratch, office.port, "DEMO", "DEMO");
    client_command(office.demo, "OFFLINE PRINT HELLO SYSIN");
    office_close(&office);
    assert_matches(CP67(scratch, "run", "--user", "DEMO", "-c", "CP Q FILES").out,
                   "FILES:- 03 RDR~\nWELCOME  MEMO ~\nHELLO    JOB ~\nHELLO    SYSIN ~\n");
}

TEST(a_job_whose_output_folder_is_full_prints_into_the_reader) {
    Scratch *scratch = *state;
    scratch_write_text(scratch, "mine.job", "// JOB MINE\n");
    assert_int_equal(CP67(scratch, "submit", "DEMO", "mine.job").status, 0);
    scratch_write_text(scratch, "cp67/spool/quotas", "OUTPUT 0 0\n");
    scratch_run(scratch, "START\n", WORDS("run", "--user", "DEMO", "-c", "IPL BATCH"));
    assert_matches(CP67(scratch, "run", "--user", "DEMO", "-c", "CP Q FILES").out,
                   "FILES:- 01 RDR~\nMINE     LISTING ~\n");
    assert_false(scratch_exists(scratch, "cp67/output/DEMO"));
}

// Each pair of lines is stored in 8 bytes, and printed in 64.
TEST(output_that_grows_when_it_is_printed_waits_for_room) {
    give_demo(*state, "skips.listing", "1a\nBb\n", 1000);
    Office office = office_open(*state);
    client_command(office.chief, "CP SET QUOTA OUTPUT 100K 9");
    client_command(office.chief, "CP DRAIN 00E");
    for (int i = 0; i < 3; i++)
        assert_contains(office_answer(office.demo, "OFFLINE PRINT SKIPS LISTING"), "WAITS FOR 00E");
    assert_contains(office_answer(office.chief, "CP START 00E"), "STARTED, 02 FILES WAIT\n");
    service_await_log(*state, "which would pass his OUTPUT quota");
    client_command(office.demo, "CP PURGE OUTPUT");
    assert_contains(office_answer(office.chief, "CP START 00E"), "STARTED, 01 FILES WAIT\n");
    office_close(&office);
}

static void limit_file_size(const Scratch *scratch, rlim_t size) {
    struct rlimit limit;
    assert_int_equal(prlimit(scratch->background, RLIMIT_FSIZE, NULL, &limit), 0);
    limit.rlim_cur = size < limit.rlim_max ? size : limit.rlim_max;
    assert_int_equal(prlimit(scratch->background, RLIMIT_FSIZE, &limit, NULL), 0);
}

TEST(a_file_that_the_host_cuts_short_stays_open_and_whole) {
    give_demo(*state, "long.listing", " 123456789\n", 2000);
    Office office = office_open(*state);
    limit_file_size(*state, 10000);
    assert_contains(office_answer(office.demo, "OFFLINE PRINT LONG LISTING"), "STILL OPEN");
    client_command(office.demo, "CP XFER PRT TO OPERATOR");
    assert_contains(office_answer(office.demo, "CP CLOSE PRT"), "File too large");
    assert_answer(office.chief, "CP Q FILES", "FILES:- 00 RDR~\nR;\n");
    limit_file_size(*state, RLIM_INFINITY);
    client_command(office.demo, "CP XFER PRT OFF");
    client_command(office.demo, "CP CLOSE PRT");
    assert_matches(office_list(&office, "cp67/output/DEMO"), "~-long-listing.txt\n");
    assert_int_equal(strlen(office_last_output(&office)), 20000);
    office_close(&office);
}

// Punches on 00D, 01D and 02D in turn, each until it gives unit check.
static const char flood[] = "4110C040 50100048 4120000D 41300003 "
                            "9C002000 9D002000 4720C014 41220010 4630C010 1BFF 07FE "
                            "@40 01[50] 60000050 08[40] 00000000 @9F 00";

TEST(a_machines_open_files_have_a_limit) {
    Scratch *scratch = *state;
    CP67(scratch, "user", "machine", "DEMO", "--device", "01D=2540P", "--device", "02D=2540P");
    program_write(scratch, "FLOOD", flood);
    Outcome outcome = CP67(scratch, "run", "--user", "DEMO", "--in", "in", "-c", "LOAD FLOOD (XEQ)",
                           "-c", "CP PURGE PUN");
    assert_contains(outcome.out, "02D CAN TAKE NO MORE: A MACHINE'S OPEN FILES HOLD AT MOST 64M\n");
}

static void cut_an_edit_short(Scratch *scratch) {
    Client *client = client_login(scratch, service_start(scratch), "DEMO", "DEMO");
    client_type(client, "edit a script#One##cms release 191 p#p");
    client_expect(client, "One\n");
    assert_int_equal(scratch_stop(scratch, SIGTERM), 0);
    client_close(client);
}

TEST(a_reader_keeps_a_hundred_edits) {
    Scratch *scratch = *state;
    CP67(scratch, "user", "list");
    SpoolFile file;
    spool_file_init(&file, "DEMO");
    file.tag[TAG_FLAGS] = TAG_RESCUED;
    spool_file_add(&file, (uint8_t[]){EBCDIC_BLANK}, 1);
    Error error;
    for (uint64_t number = 1; number < 100; number++)
        assert_true(
            spool_store(scratch_path(scratch, "cp67/spool"), "DEMO", &file, &number, &error));
    spool_file_free(&file);
    cut_an_edit_short(scratch);
    cut_an_edit_short(scratch);
    assert_contains(scratch_read(scratch, "background.err", NULL), "is lost: 100 such files");
    assert_contains(CP67(scratch, "run", "--user", "DEMO", "-c", "CP Q FILES").out, "100 RDR");
}

TEST(a_server_sweeps_the_drafts_that_nobody_is_writing) {
    static const char *const dead[] = {
        "cp67/.draft-1-0",        "cp67/spool/.draft-1-0",        "cp67/tapes/.draft-1-1",
        "cp67/disks/.draft-22-0", "cp67/disks/.draft-22-0-image", "cp67/output/ANN/.draft-1-0"};
    Scratch *scratch = *state;
    Error error;
    CP67(scratch, "user", "list");
    assert_true(hostfile_make_folder(scratch_path(scratch, "cp67/output/ANN"), &error));
    assert_true(hostfile_make_folder(scratch_path(scratch, "cp67/tapes"), &error));
    for (size_t i = 0; i < COUNT_OF(dead); i++)
        scratch_write_text(scratch, dead[i], "half");
    scratch_write_text(scratch, "cp67/output/ANN/.draft-of-a-letter", "hers");
    Draft live;
    const char *path = scratch_path(scratch, "cp67/spool/whole");
    assert_true(draft_open(&live, path, 0600, &error));
    service_start(scratch);
    for (size_t i = 0; i < COUNT_OF(dead); i++)
        assert_false(scratch_exists(scratch, dead[i]));
    assert_true(scratch_exists(scratch, "cp67/output/ANN/.draft-of-a-letter"));
    assert_true(draft_publish(&live, path, false, &error));
    assert_int_equal(scratch_stop(scratch, SIGTERM), 0);
}

// A program that runs a chain of 70 lines, and returns the unit status.
TEST(a_chain_of_lines_under_cms_is_not_broken_at_the_foot_of_a_page) {
    Buffer source = {0};
    buffer_format(&source,
                  "4110C020 50100048 9C00000E 9D00000E 4720C00C 1BFF 43F00044 07FE 'A' @20");
    for (int i = 0; i < 70; i++)
        buffer_format(&source, " 09[1C] %s000001", i < 69 ? "60" : "20");
    program_write(*state, "CHAIN", buffer_text(&source));
    buffer_free(&source);
    size_t size;
    Outcome outcome = CMS(*state, "LOAD CHAIN (XEQ)");
    assert_int_equal(outcome.status, 0x0C);
    scratch_read_output(*state, outcome, &size);
    assert_int_equal(size, 140);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(output_that_a_quota_refuses_outlasts_every_ending),
        SCRATCH_TEST(a_job_whose_output_folder_is_full_prints_into_the_reader),
        SCRATCH_TEST(output_that_grows_when_it_is_printed_waits_for_room),
        SCRATCH_TEST(a_file_that_the_host_cuts_short_stays_open_and_whole),
        SCRATCH_TEST(a_machines_open_files_have_a_limit),
        SCRATCH_TEST(a_reader_keeps_a_hundred_edits),
        SCRATCH_TEST(a_server_sweeps_the_drafts_that_nobody_is_writing),
        SCRATCH_TEST(a_chain_of_lines_under_cms_is_not_broken_at_the_foot_of_a_page),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
