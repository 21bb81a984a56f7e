// Jobs, sent by XFER from DEMO's machine to a running server's BATCH.
#include "cpu360/ebcdic.h"
#include "tests/support/client.h"
#include "tests/support/program.h"

#include <signal.h>
#include <string.h>
#include <time.h>

// Reads cards, and prints and punches each; returns 5.
static const char copier[] =
    "4110C030 0ACA 00[22] 4110C040 0ACA 4110C050 0ACA 07FC @22 41F00005 07FE"
    "@30 'CARDRD  ' 00[61] @40 'PRINTR  ' 00[60] 00000051 'CARDPH  ' 00[61] @60 40 @B0 00";

// The two lines "=NAME" and a program stand for that program's object deck.
static void write_job(Scratch *scratch, const char *const *lines) {
    Buffer cards = {0};
    for (; *lines; lines++) {
        const char *line = *lines;
        if (line[0] == '=')
            program_add_cards(&cards, line + 1, *++lines);
        else
            ebcdic_field(buffer_extend(&cards, CARD_SIZE), CARD_SIZE, line);
    }
    scratch_write(scratch, "my.job", cards.data, cards.size);
    buffer_free(&cards);
    assert_int_equal(CP67(scratch, "disk", "put", "--user", "DEMO", "--binary", "my.job").status,
                     0);
}

// Returns what OFFLINE READ * typed.
static const char *run_jobs(Scratch *scratch, int count, const char *const *lines) {
    write_job(scratch, lines);
    Client *demo = client_login(scratch, service_start(scratch), "DEMO", "DEMO");
    client_send(demo, "CP XFER 00D TO BATCH\r\nOFFLINE PUNCH MY JOB\r\n");
    while (count--)
        client_expect(demo, "** CARDS XFERED BY BATCH **\n");
    client_send(demo, "MARK\r\n");
    client_expect(demo, "?CMS: MARK\n");
    const char *typed = client_command(demo, "OFFLINE READ *");
    client_close(demo);
    assert_int_equal(scratch_stop(scratch, SIGTERM), 0);
    return typed;
}

static const char *fetch(Scratch *scratch, const char *name) {
    assert_int_equal(CP67(scratch, "disk", "get", "--user", "DEMO", name).status, 0);
    return scratch_read(scratch, name, NULL);
}

TEST(the_system_370_option_lasts_for_one_job) {
    static const char needs_it[] = "BFF1C006 07FE 03";
    Scratch *scratch = *state;
    run_jobs(scratch, 3,
             WORDS("// JOB FIRST TIME=9 S370", "// TEXT", "=A", needs_it, "// GO", "// JOB SECOND",
                   "// TEXT", "=A", needs_it, "// GO", "// JOB THIRD", "// CP SET 370 ON",
                   "// TEXT", "=A", needs_it, "// GO"));
    assert_contains(fetch(scratch, "first.listing"), "END OF JOB FIRST");
    assert_contains(fetch(scratch, "second.listing"),
                    "TO ALLOW THAT, PUT S370 AFTER THE NAME ON THE // JOB CARD.\n");
    assert_contains(fetch(scratch, "third.listing"), "END OF JOB THIRD");
}

TEST(so_does_the_v67_option) {
    static const char needs_it[] = "B000C008 1BFF 07FE 00000000";
    Scratch *scratch = *state;
    run_jobs(scratch, 2,
             WORDS("// JOB FIRST V67", "// TEXT", "=A", needs_it, "// GO", "// JOB SECOND",
                   "// TEXT", "=A", needs_it, "// GO"));
    assert_lacks(fetch(scratch, "first.listing"), "OPERATION EXCEPTION");
    assert_contains(fetch(scratch, "second.listing"),
                    "TO ALLOW THAT, PUT V67 AFTER THE NAME ON THE // JOB CARD.\n");
}

TEST(a_job_reads_its_data_and_its_listing_and_cards_come_back) {
    Scratch *scratch = *state;
    const char *typed =
        run_jobs(scratch, 1,
                 WORDS("// job copy", "// DEMO PROJECT7", "// DATASET NOTE DATA", "/* Kept */",
                       "/*", "// TEXT COPIER", "=COPIER", copier, "// GO", "one @#", "two",
                       "// COMMAND PRINTF NOTE DATA", "// PUNCH NOTE DATA", "// PUNCH", "//"));
    assert_string_equal(typed, "OFFLINE READ COPY     PUNCH\nOFFLINE READ NOTE     DATA\nOFFLINE "
                               "READ COPIER   TEXT\nOFFLINE READ COPY     LISTING\nR;");
    assert_string_equal(
        fetch(scratch, "copy.listing"),
        " // JOB COPY\n // DEMO PROJECT7\n // DATASET NOTE DATA\n // TEXT COPIER\n // GO\n"
        " EXECUTION BEGINS...\n one @#\n two\n RETURN CODE 5\n // COMMAND PRINTF NOTE DATA\n\n /* "
        "Kept */\n\n // PUNCH NOTE DATA\n // PUNCH\n //\n"
        " END OF JOB COPY; HIGHEST RETURN CODE 5\n");
    assert_string_equal(fetch(scratch, "copy.punch"), "one @#\ntwo\n");
    assert_string_equal(fetch(scratch, "note.data"), "/* Kept */\n");
}

TEST(the_statements_of_olink_are_data_in_a_file_of_that_type) {
    Scratch *scratch = *state;
    run_jobs(scratch, 1,
             WORDS("// JOB LINK", "// TEXT A", "=A", "41F00007 07FE", "// dataset p olink",
                   "// PHASE NAME-Q,", "//  RETAIN-P", "// INCLUDE NAME-A", "// END",
                   "// COMMAND OLINK P", "// COMMAND Q", "// DATASET P DATA", "X", "// END"));
    assert_matches(fetch(scratch, "link.listing"),
                   " // JOB LINK\n // TEXT A\n // DATASET P OLINK\n // COMMAND OLINK P\n"
                   " // COMMAND Q\n ERROR 007 DURING COMMAND\n // DATASET P DATA\n // END\n "
                   "INVALID CARD~\n~\n");
}

TEST(each_job_has_an_empty_disk_and_fresh_storage) {
    Scratch *scratch = *state;
    // Returns the word at X'40000', and leaves 9 there.
    const char *peeker = "5820C018 58F02000 41300009 50302000 07FE @18 00040000";
    run_jobs(scratch, 2,
             WORDS("// JOB ONE", "// TEXT", "=PEEK", peeker, "// GO", "// GO", "// DATASET A B",
                   "X", "// PRINT A B", "// JOB TWO", "// COMMAND LISTF", "// TEXT", "=PEEK",
                   peeker, "// GO"));
    assert_contains(fetch(scratch, "one.listing"), "1FILE: A        B        P1");
    assert_matches(fetch(scratch, "two.listing"),
                   " // JOB TWO\n // COMMAND LISTF\n FILE NOT FOUND~\n ERROR 002 DURING COMMAND\n "
                   "// TEXT\n // GO\n"
                   " EXECUTION BEGINS...\n END OF JOB TWO; HIGHEST RETURN CODE 2\n");
}

TEST(a_failing_job_does_not_stop_the_next) {
    Scratch *scratch = *state;
    run_jobs(scratch, 6,
             WORDS("// JOB CHECK", "// TEXT", "=BAD", "0700 0000", "// GO", "// COMMAND STAT",
                   "// JOB SPIN TIME=1", "// TEXT", "=SPIN", "07FF", "// GO", "// JOB FLOOD",
                   "// TEXT", "=FLOOD", "4110C010 0A23 07FC @10 00050000 'X'", "// GO",
                   "// JOB WAIT", "// TEXT", "=WAIT", "8200C008 @8 0002000000000000", "// GO",
                   "// JOB RUDE", "// COMMAND CP LOGOUT", "// COMMAND LOGOUT",
                   "// COMMAND OFFLINE READ *", "// COMMAND CLOSIO", "// COMMAND DEBUG",
                   "// JOB LAST"));
    assert_contains(fetch(scratch, "check.listing"),
                    "OPERATION EXCEPTION (CODE 1) AT 012002 = BAD+000002\n");
    assert_contains(fetch(scratch, "check.listing"), " JOB CHECK ENDED ABNORMALLY AT CARD 6\n");
    assert_lacks(fetch(scratch, "check.listing"), "STAT");
    assert_contains(fetch(scratch, "spin.listing"), " TIME LIMIT EXCEEDED\n");
    assert_contains(fetch(scratch, "flood.listing"), " X\n OUTPUT LIMIT EXCEEDED\n");
    assert_contains(fetch(scratch, "wait.listing"), " DISABLED WAIT AT ");
    assert_contains(fetch(scratch, "rude.listing"), " INVALID CP-FUNCTION OPERAND");
    assert_contains(fetch(scratch, "rude.listing"), " DEBUG NEEDS A TERMINAL");
    assert_lacks(fetch(scratch, "check.listing"), "DEBUG");
    assert_contains(fetch(scratch, "last.listing"), " END OF JOB LAST; HIGHEST RETURN CODE 0\n");
}

TEST(an_exec_reads_the_jobs_cards_and_cannot_outlast_its_limits) {
    Scratch *scratch = *state;
    run_jobs(scratch, 2,
             WORDS("// JOB ASK", "// DATASET T EXEC", "&READ ARGS", "&PRINT GOT &1",
                   "&TYPEOUT KILL", "IPL", "&EXIT &RETCODE", "// COMMAND T", "card",
                   "// COMMAND KX", "// COMMAND T", "// JOB SPIN TIME=1", "// DATASET T EXEC",
                   "&TYPEOUT OFF", "&ERROR &CONTINUE", "EXEC U", "&GOTO TOP", "// DATASET U EXEC",
                   "&GOTO TOP", "// COMMAND EXEC T"));
    assert_contains(fetch(scratch, "ask.listing"),
                    " // COMMAND T\n GOT CARD\n ERROR 001 DURING COMMAND\n // COMMAND KX\n"
                    " KX ENDS THE JOB.\n JOB ASK ENDED ABNORMALLY AT CARD 10\n");
    assert_contains(fetch(scratch, "spin.listing"),
                    " TIME LIMIT EXCEEDED\n T EXEC, LINE 3: THE EXEC ENDS WITH THIS COMMAND.\n"
                    " JOB SPIN ENDED ABNORMALLY");
}

TEST(bad_cards_are_named) {
    Scratch *scratch = *state;
    run_jobs(scratch, 1,
             WORDS("STRAY", "// JOB BAD", "// TXET", "DECK", "// PRINT A", "LOOSE", "// GO",
                   "// DATASET A", "X", "// COMMAND NOSUCH"));
    assert_matches(fetch(scratch, "bad.listing"),
                   " INVALID CARD....IGNORED. 1 CAME BEFORE THE // JOB CARD.\n // JOB BAD\n"
                   " // TXET\n INVALID CARD....IGNORED. CARD 3: TXET IS NOT ~\n // PRINT A\n "
                   "MUST SPECIFY DATASET 'NAME', AND 'TYPE'.\n "
                   "INVALID CARD....IGNORED. CARD 5 SHOULD BE // PRINT fn ft\n"
                   " INVALID CARD....IGNORED. ~ CARD 6 ON.\n // GO\n THERE IS NO TEXT FILE TO "
                   "LOAD.\n ERRORS ENCOUNTERED. EXECUTION WILL BE SUPPRESSED.\n"
                   " // DATASET A\n MUST SPECIFY ~\n INVALID CARD....IGNORED. CARD 8 SHOULD BE // "
                   "DATASET fn ft\n "
                   "// COMMAND NOSUCH\n ?CMS: NOSUCH\n ERROR ~: THERE IS NO SUCH COMMAND\n"
                   " END OF JOB BAD; HIGHEST RETURN CODE 8\n");
}

#define SOURCE(name, code) name " CSECT", " LA 15," code, " BR 14", " END"

TEST(assembled_decks_are_listed_and_load_in_order) {
    Scratch *scratch = *state;
    run_jobs(scratch, 2,
             WORDS("// JOB ORDER", "// assemble z (sysparm=longer+0)", "LONGER EQU 3",
                   SOURCE("Z", "&SYSPARM"), "/*", "// TEXT", "=B", "41F00004 07FE",
                   "// ASSEMBLE (NOLIST)", SOURCE("A", "5"), "// COMMAND LISTF * * P (TYPE",
                   "// GO", "// JOB STORED", "// DATASET S SYSIN", " MNOTE 4,'MIND'",
                   SOURCE("S", "6"), "// ASSEMBLE S", "", "// GO"));
    const char *listing = fetch(scratch, "order.listing");
    assert_contains(listing, " // ASSEMBLE Z (SYSPARM=LONGER+0)\n1");
    assert_contains(listing, " 000000 41F0 0003");
    assert_contains(listing,
                    " // ASSEMBLE (NOLIST)\n // COMMAND LISTF * * P (TYPE\n FILENAME FILETYPE\n"
                    " Z        TEXT\n TEXT0002 TEXT\n TEXT0003 TEXT\n // GO\n"
                    " EXECUTION BEGINS...\n RETURN CODE 3\n");
    assert_contains(fetch(scratch, "stored.listing"), " RETURN CODE 6\n");
}

TEST(an_assembly_that_fails_stops_go) {
    Scratch *scratch = *state;
    const char *const names[] = {"error.listing", "none.listing", "option.listing", "two.listing"};
    run_jobs(scratch, COUNT_OF(names),
             WORDS("// JOB ERROR", "// ASSEMBLE (NOLIST", SOURCE("A", "NOWHERE"), "// GO",
                   "// JOB NONE", "// ASSEMBLE", SOURCE("A", "0"), "// ASSEMBLE B", "// GO",
                   "// JOB OPTION", "// ASSEMBLE (FAST)", SOURCE("A", "0"), "// GO", "// JOB TWO",
                   "// ASSEMBLE A B", SOURCE("A", "0"), "// GO"));
    const char *const causes[] = {"NOWHERE", "ASM001", "\"FAST\"", "SHOULD BE // ASSEMBLE [fn]"};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        const char *listing = fetch(scratch, names[i]);
        assert_contains(listing, causes[i]);
        assert_contains(listing, " // GO\n ERRORS ENCOUNTERED. EXECUTION WILL BE SUPPRESSED.\n");
    }
}

TEST(a_deck_with_no_job_card_is_answered) {
    Scratch *scratch = *state;
    run_jobs(scratch, 1, WORDS("// GO"));
    assert_contains(fetch(scratch, "noname.listing"), "THE DECK HAS NO // JOB CARD");
}

// Starts the server, and empties DEMO's reader until that file has come.
static void await_listing(Scratch *scratch, const char *file) {
    service_start(scratch);
    for (int tries = 0; tries < 3000 &&
                        !strstr(CP67(scratch, "run", "--user", "DEMO", "-c", "O READ *").out, file);
         tries++)
        nanosleep(&(struct timespec){.tv_nsec = 10000000}, NULL);
}

TEST(a_job_sent_while_the_server_is_down_runs_when_it_starts) {
    Scratch *scratch = *state;
    assert_int_equal(CP67(scratch, "run", "--user", "DEMO", "-e", "-c", "CP XFER 00D TO BATCH",
                          "-c", "OFFLINE PUNCHCC HELLO JOB")
                         .status,
                     0);
    await_listing(scratch, "HELLO    LISTING");
    assert_contains(fetch(scratch, "hello.listing"), " END OF JOB HELLO; HIGHEST RETURN CODE 0\n");
}

TEST(a_job_cannot_take_the_machine_from_the_next) {
    Scratch *scratch = *state;
    const char *logout = "4120C010 41F00006 832F0008 07FE @10 'LOGOUT'";
    // Pretends that the console has raised attention, and takes the I/O new PSW.
    const char *attention = "D2070038C018 92800044 82000078 07FE @18 00000009 00[E]";
    run_jobs(scratch, 4,
             WORDS("// JOB OUT", "// TEXT", "=OUT", logout, "// GO", "// JOB ATTN", "// TEXT",
                   "=ATTN", attention, "// GO", "// JOB DETACH", "// COMMAND RELEASE 191 P (DETACH",
                   "// JOB LAST", "// DATASET A B", "X"));
    assert_contains(fetch(scratch, "out.listing"), " RETURN CODE 4\n");
    assert_contains(fetch(scratch, "detach.listing"), " ERROR 008 DURING COMMAND\n");
    assert_contains(fetch(scratch, "last.listing"), " END OF JOB LAST; HIGHEST RETURN CODE 0\n");
}

TEST(a_job_cannot_reach_the_deck_behind_it) {
    Scratch *scratch = *state;
    // Asks for the reader's next file, closes the reader, and reads it.
    const char *reader = "4120000C 4130C100 83230108 4120C030 50200048 9C00000C "
                         "4120C038 50200048 9C00000C 07FE @30 C0[100] 20000001 02[100] 20000050";
    write_job(scratch, WORDS("// JOB FIRST", "// TEXT", "=READER", reader, "// GO"));
    CP67(scratch, "run", "--user", "DEMO", "-c", "CP XFER 00D TO BATCH", "-c", "O PUNCH MY JOB",
         "-c", "O PUNCH HELLO JOB");
    await_listing(scratch, "HELLO    LISTING");
    assert_contains(fetch(scratch, "hello.listing"), " END OF JOB HELLO; HIGHEST RETURN CODE 0\n");
}

TEST(a_listing_is_sent_whatever_its_job_is_called) {
    assert_matches(run_jobs(*state, 2, WORDS("// JOB A\aB", "// JOB NEXT")),
                   "OFFLINE READ A        LISTING\nOFFLINE READ NEXT     LISTING\nR;");
}

TEST(a_note_below_a_warning_lets_go_run) {
    run_jobs(*state, 1,
             WORDS("// JOB NOTE", "// ASSEMBLE", " MNOTE 1,'MIND'", SOURCE("S", "6"), "// GO"));
    assert_contains(fetch(*state, "note.listing"), " RETURN CODE 6\n");
}

TEST(a_module_that_stands_for_the_assembler_may_release_the_disk) {
    run_jobs(*state, 1,
             WORDS("// JOB OWN", "// ASSEMBLE OWN", "ASSEMBLE CSECT", " USING *,12", " LA 1,LIST",
                   " SVC 202", " BR 14", "LIST DC CL8'RELEASE',CL8'191',CL8'P',8X'FF'", " END",
                   "// COMMAND LOAD OWN", "// COMMAND GENMOD ASSEMBLE", "// ASSEMBLE", " END"));
    assert_contains(fetch(*state, "own.listing"), "END OF JOB OWN; HIGHEST RETURN CODE 0");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(the_system_370_option_lasts_for_one_job),
        SCRATCH_TEST(so_does_the_v67_option),
        SCRATCH_TEST(a_job_reads_its_data_and_its_listing_and_cards_come_back),
        SCRATCH_TEST(the_statements_of_olink_are_data_in_a_file_of_that_type),
        SCRATCH_TEST(each_job_has_an_empty_disk_and_fresh_storage),
        SCRATCH_TEST(a_failing_job_does_not_stop_the_next),
        SCRATCH_TEST(an_exec_reads_the_jobs_cards_and_cannot_outlast_its_limits),
        SCRATCH_TEST(bad_cards_are_named),
        SCRATCH_TEST(assembled_decks_are_listed_and_load_in_order),
        SCRATCH_TEST(an_assembly_that_fails_stops_go),
        SCRATCH_TEST(a_deck_with_no_job_card_is_answered),
        SCRATCH_TEST(a_job_sent_while_the_server_is_down_runs_when_it_starts),
        SCRATCH_TEST(a_job_cannot_take_the_machine_from_the_next),
        SCRATCH_TEST(a_job_cannot_reach_the_deck_behind_it),
        SCRATCH_TEST(a_listing_is_sent_whatever_its_job_is_called),
        SCRATCH_TEST(a_note_below_a_warning_lets_go_run),
        SCRATCH_TEST(a_module_that_stands_for_the_assembler_may_release_the_disk),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
