// The ways by which a job might stop its batch machine, reach another job, or act as another user.
#include "base/buffer.h"
#include "base/bytes.h"
#include "tests/cms/batch/jobs.h"

#include <stdio.h>
#include <string.h>

#define SECRET "// DATASET SECRET DATA\nHUSH HUSH HUSH HUSH\n"

// Reads every block of the first cylinder of a disk, and returns 1 if one starts with the secret.
#define BLOCK_READER(device)                                                                   \
    " LA 2,X'" device "'\n SR 4,4\nHEAD STC 4,SEEK+5\n LA 5,1\nREC STC 5,SEEK+6\n LA 3,CCWS\n" \
    " DC X'83230018'\n LA 15,1\n CLC BUF(4),=C'HUSH'\n BER 14\n LA 5,1(5)\n C 5,=F'16'\n"      \
    " BL REC\n LA 4,1(4)\n C 4,=F'20'\n BL HEAD\n SR 15,15\n BR 14\n"                          \
    "CCWS CCW 7,SEEK,X'40',6\n CCW X'31',SEEK+2,X'40',5\n CCW 8,*-8,0,1\n"                     \
    " CCW 6,BUF,X'20',8\nSEEK DC XL8'0'\nBUF DC XL8'0'\n"

static void assert_ends_well(Scratch *scratch, const char *job) {
    assert_contains(job_from_host(scratch, job).out, "; HIGHEST RETURN CODE 0\n");
}

TEST(no_block_of_the_191_outlasts_its_job) {
    Scratch *scratch = *state;
    service_start(scratch);
    // The reader does find the secret within the job that has written it.
    Outcome own = job_from_host(scratch, PROGRAM("OWN\n" SECRET "// *", BLOCK_READER("191")));
    assert_int_equal(own.status, 1);
    assert_ends_well(scratch, PROGRAM("NEXT", BLOCK_READER("191")));
}

TEST(a_writable_or_temporary_disk_is_each_jobs_own) {
    Scratch *scratch = *state;
    job_add_cards(scratch, "BATCH",
                  " UNIT 192,2314,TOOLS,0,4\n UNIT 193,2314,(TEMP),2\n"
                  " UNIT 194,2314,DEMO.191,0,19,RDONLY\n");
    scratch_write_text(scratch, "tool.data", "KEPT\n");
    CP67(scratch, "run", "--user", "BATCH", "--in", "tool.data", "-c",
         "COMBINE TOOL DATA T1 TOOL DATA P1");
    service_start(scratch);
    assert_ends_well(scratch, "// JOB FIRST\n" SECRET "// COMMAND LOGIN 193 A\n"
                              "// COMMAND COMBINE SECRET DATA T1 SECRET DATA P1\n"
                              "// COMMAND COMBINE SECRET DATA A1 SECRET DATA P1\n"
                              "// COMMAND ERASE TOOL DATA T1\n");
    Outcome next = job_from_host(scratch, "// JOB NEXT\n// COMMAND LOGIN 193 A\n"
                                          "// COMMAND LISTF * DATA *\n// COMMAND LOGIN 194 B\n"
                                          "// COMMAND ERASE HELLO JOB B1\n");
    assert_contains(next.out, "TOOL     DATA      T1");
    assert_lacks(next.out, "SECRET");
    assert_ends_well(scratch, PROGRAM("RAW", BLOCK_READER("192")));
    assert_contains(CP67(scratch, "disk", "ls", "--user", "DEMO").out, "HELLO    JOB");
}

TEST(a_tape_is_as_the_owner_left_it_for_each_job) {
    Scratch *scratch = *state;
    scratch_write_text(scratch, "tool.data", "KEPT\n");
    CP67(scratch, "run", "--in", "tool.data", "--tape", "181=tools.aws", "-c",
         "TAPE DUMP TOOL DATA", "-c", "TAPE WRITEOF");
    CP67(scratch, "user", "tape", "BATCH", "181=tools.aws");
    service_start(scratch);
    assert_ends_well(scratch, "// JOB FIRST\n" SECRET "// COMMAND TAPE DUMP SECRET DATA\n"
                              "// COMMAND TAPE WRITEOF\n");
    Outcome next = job_from_host(scratch, "// JOB NEXT\n// COMMAND TAPE LOAD\n// COMMAND LISTF\n");
    assert_contains(next.out, "TOOL     DATA      P1");
    assert_lacks(next.out, "SECRET");
}

TEST(no_storage_register_or_key_outlasts_its_job) {
    Scratch *scratch = *state;
    service_start(scratch);
    // Returns the sum of a word high in storage, a floating-point register and a key, and sets
    // them.
    static const char job[] = PROGRAM(
        "PEEK", " L 2,=A(X'80000')\n L 15,0(2)\n STE 6,0(2)\n A 15,0(2)\n SR 3,3\n ISK 3,2\n"
                " SRL 3,4\n AR 15,3\n ST 2,0(2)\n LE 6,0(2)\n LA 3,X'50'\n SSK 3,2\n BR 14\n");
    assert_ends_well(scratch, job);
    assert_ends_well(scratch, job);
}

TEST(the_reader_has_only_the_jobs_own_data) {
    Scratch *scratch = *state;
    service_start(scratch);
    // Reads and prints 5 cards, whatever the status, and closes the reader between them.
    Outcome outcome = job_from_host(
        scratch,
        PROGRAM("READ", " SSM =X'00'\n LA 4,5\nL LA 2,R\n ST 2,72\n SIO 12\nT TIO 12\n"
                        " BC 2,T\n XPRNT C,20\n MVC C+1(4),=C'NONE'\n LA 2,X\n ST 2,72\n"
                        " SIO 12\n BCT 4,L\n SR 15,15\n BR 14\nR CCW 2,C+1,X'20',4\n"
                        "X CCW X'C0',C,X'20',1\nC DC CL20' '\n") "MINE\n// JOB NEXT\n" SECRET);
    assert_contains(outcome.out, "\nMINE\nNONE\nNONE\nNONE\nNONE\nEND OF JOB READ;");
    assert_contains(outcome.out, "END OF JOB NEXT; HIGHEST RETURN CODE 0");
}

TEST(open_files_and_xfer_end_with_their_job) {
    Scratch *scratch = *state;
    service_start(scratch);
    job_from_user(scratch, "DEMO", "BATCH",
                  "// JOB FIRST\n// CP XFER 00D TO OPERATOR\n// CP XFER 00E TO OPERATOR\n" SECRET
                  "// COMMAND CLOSIO PUNCH OFF\n// PUNCH SECRET DATA\n");
    service_await_log(scratch, "FIRST has ended");
    Outcome next = job_from_host(scratch, "// JOB NEXT\n// DATASET A B\nMINE\n// PUNCH A B\n");
    assert_matches(next.out, "// JOB NEXT\n// DATASET A B\n// PUNCH A B\nEND OF JOB NEXT; ~ 0\n");
    assert_string_equal(scratch_read(scratch, "cp67/output/BATCH/job-2/a.b", NULL), "MINE\n");
    // The receiver is told whose job it was.
    assert_matches(
        CP67(scratch, "run", "--user", "OPERATOR", "-c", "CP QUERY FILES").out,
        "FILES:- 02 RDR~\n~FIRST    PUNCH ~ FROM DEMO~\n~FIRST    LISTING ~ FROM DEMO~\n");
}

TEST(a_message_is_in_the_senders_name_and_they_are_few) {
    Scratch *scratch = *state;
    scratch_run(scratch, "key\n", WORDS("user", "passwd", "OPERATOR"));
    Client *chief = client_login(scratch, service_start(scratch), "OPERATOR", "key");
    job_from_user(scratch, "DEMO", "BATCH",
                  "// JOB TALK\n// CP MSG CP Mount my tape\n// CP MSG ALL X\n// CP MSG * X\n"
                  "// DATASET T EXEC\n&LOOP 1 9\nCP MSG OPERATOR AGAIN\n// COMMAND T\n");
    client_expect(chief, "FROM DEMO (JOB TALK): MOUNT MY TAPE\n");
    service_await_log(scratch, "TALK has ended");
    const char *listing = job_output(scratch, "DEMO", "talk.listing");
    assert_contains(listing, "BAD ARGUMENT 01: ALL IS NOT IN THE DIRECTORY");
    assert_contains(listing, " DEMO IS NOT RECEIVING MESSAGES.\n");
    assert_contains(listing, "OPERATOR IS NOT TOLD: A JOB MAY SEND 10 MESSAGES");
    client_close(chief);
}

// Even if the batch machine and the sender are both operators.
TEST(no_other_request_reaches_cp_by_any_path) {
    Scratch *scratch = *state;
    job_change_entry(scratch, "BATCH", ",D,", ",A,");
    service_start(scratch);
    Outcome outcome = job_from_host(
        scratch,
        "// JOB CARD\n// CP SHUTDOWN\n// CP LINK DEMO 191 193\n// CP SET MAX 0\n"
        "// CP CLOSE 00E\n// COMMAND CPFUNCTN NOMSG IPL CMS\n// COMMAND IPL BATCH\n"
        "// JOB EXEC\n// DATASET T EXEC\n&STACK KX\nCP KILL BATCH\nLOGOUT\n// COMMAND T\n" PROGRAM(
            "SVC", " LA 1,L\n SVC 202\n DC AL4(*+4)\n BR 14\n"
                   "L DC CL8'CPFUNCTN',CL8'SHUTDOWN',8X'FF'\n")
            PROGRAM("DIAG", " LA 2,T\n LA 15,8\n DC X'832F0008'\n BR 14\nT DC C'SHUTDOWN'\n")
                PROGRAM("MSG", " LA 2,T\n LA 15,8\n DC X'832F0008'\n BR 14\nT DC C'MSG CP X'\n"));
    static const char *const cards[] = {"SHUTDOWN",  "193",     "MAX 0",
                                        "CLOSE 00E", "IPL CMS", "BEGINS..."};
    for (size_t i = 0; i < COUNT_OF(cards); i++) {
        char refusal[64];
        snprintf(refusal, sizeof refusal, "%s\nINVALID CP-FUNCTION OPERAND", cards[i]);
        assert_contains(outcome.out, refusal);
    }
    assert_contains(outcome.out, "END OF JOB EXEC");
    assert_contains(outcome.out, "END OF JOB DIAG; HIGHEST RETURN CODE 4\n");
    assert_contains(outcome.out, "END OF JOB MSG; HIGHEST RETURN CODE 4\n");
    assert_ends_well(scratch, "// JOB NEXT\n");
}

TEST(wrecking_the_machine_ends_only_the_job) {
    static const char *const jobs[] = {
        // All of the nucleus is cleared, or given back to CP.
        PROGRAM("CLEAR", " SR 2,2\nL XC 0(256,2),0(2)\n LA 2,256(2)\n CR 2,12\n BL L\n SVC 202\n"),
        PROGRAM("RELEASE", " SR 2,2\n L 3,=A(X'FF000')\n DC X'83230010'\n"),
        PROGRAM("PSW", " MVC 104(8),=X'0000000000000001'\n DC H'0'\n"),
        PROGRAM("STOP", " LPSW W\n DS 0D\nW DC X'0002000000000000'\n"),
        PROGRAM(
            "READ",
            " LA 2,R\n ST 2,72\n SIO 9\n LPSW W\nR CCW 10,W,X'20',1\nW DC X'FF02000000000000'\n"),
        // The label and the directory of the 191 are written over.
        PROGRAM("DISK", " LA 2,C\n ST 2,72\n SIO X'191'\n DC H'0'\nC CCW 7,S,X'40',6\n"
                        " CCW X'1F',M,X'40',1\n CCW X'19',S,X'20',5\nS DC XL8'0'\nM DC X'C0'\n"),
        "// JOB DEEP\n// DATASET T EXEC\nEXEC T\n// COMMAND T\n// COMMAND KX\n",
    };
    Scratch *scratch = *state;
    service_start(scratch);
    for (size_t i = 0; i < COUNT_OF(jobs); i++) {
        assert_contains(job_from_host(scratch, jobs[i]).out, " ENDED ABNORMALLY AT CARD ");
        assert_ends_well(scratch, "// JOB NEXT\n" SECRET "// PRINT SECRET DATA\n");
    }
}

TEST(a_full_disk_is_the_jobs_own_trouble) {
    Scratch *scratch = *state;
    job_change_entry(scratch, "BATCH", "0,49", "0,0");
    service_start(scratch);
    Outcome outcome = job_from_host(
        scratch, "// JOB FILL\n" SECRET "// DATASET T EXEC\n&ERROR &EXIT 9\n&LOOP 1 20\n"
                 "COMBINE SECRET DATA P1 SECRET DATA P1 SECRET DATA P1\n// COMMAND T\n");
    assert_contains(outcome.out, " FULL");
    assert_int_equal(outcome.status, 9);
    assert_ends_well(scratch, "// JOB NEXT\n" SECRET);
}

TEST(work_space_that_runs_out_ends_only_the_job) {
    Scratch *scratch = *state;
    service_start(scratch);
    Outcome outcome = job_from_host(
        scratch,
        "// JOB GREEDY\n// ASSEMBLE (NOLIST)\n LCLC &A\n ACTR 99999999\n"
        "&A SETC 'XXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXXX'\n&A SETC '&A&A&A&A&A'\n"
        ".L DC 0C'&A',0C'&A',0C'&A',0C'&A',0C'&A',0C'&A',0C'&A'\n AGO .L\n END\n");
    assert_contains(outcome.out, "TAKE MORE THAN 128 MEGABYTES");
    assert_ends_well(scratch, "// JOB NEXT\n");
}

TEST(so_does_the_work_space_of_cms_itself) {
    Scratch *scratch = *state;
    service_start(scratch);
    Buffer deck = {0};
    buffer_format(&deck, "// JOB DEEP\n// DATASET T EXEC\n&TYPEOUT OFF\nEXEC T\n");
    for (int i = 0; i < 30000; i++)
        buffer_format(&deck,
                      "A B C D E F G H I J K L M N O P Q R S T U V W X Y Z 1 2 3 4 5 6 7 8\n");
    buffer_format(&deck, "// COMMAND T\n// JOB NEXT\n");
    Outcome outcome = job_from_host(scratch, buffer_text(&deck));
    buffer_free(&deck);
    assert_contains(outcome.out, "CMS WOULD NEED MORE THAN 256M OF WORK SPACE.\n");
    assert_contains(outcome.out, "END OF JOB NEXT; HIGHEST RETURN CODE 0\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(no_block_of_the_191_outlasts_its_job),
        SCRATCH_TEST(a_writable_or_temporary_disk_is_each_jobs_own),
        SCRATCH_TEST(a_tape_is_as_the_owner_left_it_for_each_job),
        SCRATCH_TEST(no_storage_register_or_key_outlasts_its_job),
        SCRATCH_TEST(the_reader_has_only_the_jobs_own_data),
        SCRATCH_TEST(open_files_and_xfer_end_with_their_job),
        SCRATCH_TEST(a_message_is_in_the_senders_name_and_they_are_few),
        SCRATCH_TEST(no_other_request_reaches_cp_by_any_path),
        SCRATCH_TEST(wrecking_the_machine_ends_only_the_job),
        SCRATCH_TEST(a_full_disk_is_the_jobs_own_trouble),
        SCRATCH_TEST(work_space_that_runs_out_ends_only_the_job),
        SCRATCH_TEST(so_does_the_work_space_of_cms_itself),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
