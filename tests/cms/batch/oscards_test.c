// Jobs in the style of OS/360.
#include "base/bytes.h"
#include "base/memory.h"
#include "tests/cms/batch/jobs.h"
#include "tests/support/program.h"

#include <stdlib.h>
#include <string.h>

// Copies its cards to the listing, and returns 3.
#define COPIER                                                                          \
    "P CSECT\n USING P,15\nN XREAD C+1\n BNZ E\n XPRNT C,20\n B N\nE LA 15,3\n BR 14\n" \
    "C DC CL81' '\n END\n"

static Outcome run(Scratch *scratch, const char *text) {
    if (!scratch->background)
        service_start(scratch);
    return job_from_host(scratch, text);
}

TEST(the_originals_procedures_stand_for_the_monitors_cards) {
    Outcome outcome =
        run(*state, "// JOB OLD\n// DEMO A1234\n//A EXEC ASEMLINK,PARM='NOLIST,LOAD'\n"
                    "//SYSIN DD *\n" COPIER "/*\n//L EXEC LINKEDIT\n/*\n"
                    "//G EXEC EXECUTE\n//FT05F001 DD *\nONE\n/*\n//P EXEC PUNCH\n");
    assert_string_equal(outcome.out,
                        "// JOB OLD\n// DEMO A1234\n//A EXEC ASEMLINK,PARM='NOLIST,LOAD'\n"
                        "//SYSIN DD *\n//L EXEC LINKEDIT\n//G EXEC EXECUTE\n"
                        "//FT05F001 DD *\nEXECUTION BEGINS...\nONE\nRETURN CODE 3\n"
                        "//P EXEC PUNCH\nEND OF JOB OLD; HIGHEST RETURN CODE 3\n");
    assert_matches(outcome.err, "~/job-1/text0001.text\n");
}

TEST(linkobj_takes_an_object_deck) {
    Scratch *scratch = *state;
    service_start(scratch);
    program_write(scratch, "SEVEN", "41F00007 07FE");
    scratch_write_text(scratch, "head", "//OBJ JOB\n// EXEC LINKOBJ\n//SYSIN DD *\n");
    scratch_write_text(scratch, "tail", "/*\n// EXEC DISKEXEC\n");
    assert_int_equal(CP67(scratch, "batch", "head", "in/SEVEN.text", "tail").status, 7);
}

TEST(a_cataloged_procedure_has_its_parm_and_its_data_sets) {
    Outcome outcome = run(
        *state,
        "//COPY JOB (1,2),'A. N. OTHER',CLASS=A,\n//  TIME=(0,30),LINES=X\n//* A remark\n"
        "//S EXEC ASMFCLG,PARM.ASM=NOLIST,     one\n//     PARM.GO='IT''S, ME'\n//ASM.SYSIN DD *\n"
        "P CSECT\n USING P,12\n LR 11,14\n L 1,0(1)\n MVC LINE+1(8),2(1)\n"
        " OPEN (IN,,MORE,,OUT,OUTPUT)\n PUT OUT,LINE\n GET MORE,LINE+1\n PUT OUT,LINE\n"
        "N GET IN,LINE+1\n PUT OUT,LINE\n B N\nE CLOSE (IN,,MORE,,OUT)\n SR 15,15\n BR 11\n"
        "IN DCB DDNAME=SYSIN,DSORG=PS,MACRF=GM,EODAD=E,RECFM=F,BLKSIZE=80\n"
        "MORE DCB DDNAME=MORE,DSORG=PS,MACRF=GM,RECFM=F,BLKSIZE=80\n"
        "OUT DCB DDNAME=SYSPRINT,DSORG=PS,MACRF=PM\nLINE DC CL81' '\n END\n/*\n"
        "//GO.SYSIN DD DATA\n// JOB NOT\n//NOR JOB\n/*\n//GO.MORE DD *\nOTHER\n"
        "//GO.SYSPRINT DD SYSOUT=A,DCB=(RECFM=FA,BLKSIZE=81)\n//\n//NEXT JOB\n");
    assert_contains(outcome.out, "LINES=X\nLINES=X IS NOT A NUMBER");
    assert_contains(outcome.out,
                    "\nIT'S, ME\nOTHER\n// JOB NOT\n//NOR JOB\n//\n"
                    "END OF JOB COPY; HIGHEST RETURN CODE 8\n//NEXT JOB\nEND OF JOB NEXT");
}

TEST(time_is_in_minutes) {
    assert_contains(run(*state, "//A JOB TIME=1441\n//B JOB ,TIME=(1440,0)\n").out,
                    "TIME=1441 IS MORE THAN YOU MAY HAVE, SO THE LIMIT IS 86400 SECONDS.\n"
                    "END OF JOB A; HIGHEST RETURN CODE 0\n//B JOB ,TIME=(1440,0)\nEND OF JOB B");
}

TEST(such_cards_may_be_data_for_the_monitors_own) {
    Outcome outcome = run(*state, "// JOB DATA\n// DATASET MY JCL\n//A JOB\n//B EXEC FORTRAN\n"
                                  "// COMMAND PRINTF MY JCL\n// ASSEMBLE (NOLIST)\n" COPIER
                                  "// GO\n//C JOB\n//D EXEC PGM=X\n//E EXEC EXECUTE\nAGAIN\n");
    assert_contains(outcome.out, "\n//A JOB\n//B EXEC FORTRAN\n\n// ASSEMBLE");
    assert_contains(outcome.out, "BEGINS...\n//C JOB\n//D EXEC PGM=X\nRETURN CODE 3\n"
                                 "//E EXEC EXECUTE\nEXECUTION BEGINS...\nAGAIN\n");
}

TEST(bad_statements_are_named_and_stop_go) {
    Outcome outcome = run(*state, "//BAD JOB\n//GO\n//A EXEC PGM=IEFBR14\n//B EXEC FORTRAN\n"
                                  "//C EXEC EXECUTE\n// DD DUMMY\n//X DDD DUMMY\n");
    assert_matches(outcome.out,
                   "//BAD JOB\n//GO\n~CARD 2: NO EXEC CARD COMES BEFORE IT~\n//A ~\n"
                   "~CARD 3: THE MONITOR HAS NO SUCH PROCEDURE~\n ASEMLINK ~\n~ FORTGLG\n//B "
                   "~\n~CARD 4: NO //SYSIN DD * ~\n"
                   "//C ~\n// DD DUMMY\n//X ~\n~CARD 6: IT HAS NO NAME, AND FOLLOWS NO DD CARD.\n"
                   "~CARD 7: IT IS NOT JOB, EXEC OR DD.\n"
                   "ERRORS ENCOUNTERED. EXECUTION WILL BE SUPPRESSED.\nEND OF JOB BAD; ~ CODE 8\n");
}

TEST(any_mixture_of_cards_gets_an_answer) {
    static const char *const pieces[] = {
        "//",       "// ",   "//A ",   "//*",  "/*",   "\n",      "\n",      "\n//", "\n// ",
        "JOB ",     "EXEC ", "DD ",    "DATA", "*",    ",",       "'",       "(",    ")",
        "=",        "PARM=", "TIME=",  "DSN=", "DCB=", "ASMFCLG", "EXECUTE", "GO",   "GO.",
        "DATASET ", "TEXT",  "SYSIN ", " ",    "&",    ".",       "COND=",   "4,LT", "\n// DD "};
    Scratch *scratch = *state;
    uint64_t seed = 67;
    Buffer deck = {0};
    for (size_t column = 0; deck.size < 40000;) {
        const char *piece = column > 60 ? "\n" : pieces[random_below(&seed, COUNT_OF(pieces))];
        column = piece[0] == '\n' ? 3 : column + strlen(piece);
        buffer_format(&deck, "%s", piece);
    }
    buffer_format(&deck, "\n/*\n/*\n// JOB LAST\n");
    Outcome outcome = run(scratch, buffer_text(&deck));
    buffer_free(&deck);
    assert_contains(outcome.out, "\n// JOB LAST\nEND OF JOB LAST; HIGHEST RETURN CODE 0\n");
}

TEST(cond_passes_over_a_step_when_a_test_holds) {
    // The step RUN returns 3, and a test reads "code relation return code".
    static const struct {
        const char *cond;
        bool runs;
    } cases[] = {{"=(4,GT,RUN)", false},      {"=(3,GT,RUN)", true},    {"=(3,GE,RUN.GO)", false},
                 {"=(2,GE,RUN)", true},       {"=(3,EQ)", false},       {"=(3,EQ,A)", true},
                 {"=(2,LT)", false},          {"=(3,LT)", true},        {"=(3,LE)", false},
                 {"=(4,LE)", true},           {"=(0,NE)", false},       {"=(0,NE,A.ASM)", true},
                 {"=((9,LT),(0,EQ))", false}, {"=((9,LT),EVEN)", true}, {"=ONLY", false},
                 {".GO=(3,EQ)", false},       {".ASM=(3,EQ)", true},    {"=(3,XX)", false},
                 {"=(4096,LT)", false}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        char *job =
            memory_format("//J JOB\n//A EXEC ASMFC,PARM=NOLIST\n" COPIER "//RUN EXEC EXECUTE\n"
                          "//B EXEC EXECUTE,COND%s\nRAN\n",
                          cases[i].cond);
        assert_contains(run(*state, job).out,
                        cases[i].runs ? "\nRAN\n" : "\nGO IS NOT RUN, BECAUSE OF COND.\n");
        free(job);
    }
    Outcome outcome =
        run(*state, "//J JOB COND=(2,LT)\n//A EXEC ASMFCG,PARM=NOLIST\n" COPIER "//P EXEC PUNCH\n");
    assert_contains(outcome.out, "RETURN CODE 3\n//P EXEC PUNCH\nPUNCH IS NOT RUN");
    assert_int_equal(outcome.status, 3);
}

TEST(a_dd_card_with_no_name_is_concatenated) {
    Outcome outcome =
        run(*state,
            "// JOB J\n// DATASET FILE KEPT\nTWO\n/*\n//S EXEC ASMFCG,PARM=NOLIST\n"
            "//ASM.SYSLIB DD DSN=SYS1.MACLIB\n// DD DSN=MY.MACLIB\n//ASM.SYSIN DD *\n"
            "P CSECT\n USING P,12\n LR 11,14\n OPEN (IN)\nN GET IN,LINE+1\n XPRNT LINE,20\n B N\n"
            "E SR 15,15\n BR 11\nIN DCB DDNAME=SYSIN,DSORG=PS,MACRF=GM,EODAD=E,RECFM=F,BLKSIZE=80\n"
            "LINE DC CL81' '\n END\n//GO.SYSIN DD *\nONE\n// DD DSN=KEPT\n// DD *\nTHREE\n// DD "
            "*\nFOUR\n");
    assert_contains(outcome.out, "\nONE\nTWO\nTHREE\nFOUR\nEND OF JOB J; HIGHEST RETURN CODE 0");
    assert_contains(run(*state, "//J JOB\n//S EXEC ASMFC\n//SYSIN DD *\n END\n// DD *\n").out,
                    "CARD 5: ONLY THE PROGRAM'S INPUT CAN BE CONCATENATED.");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(the_originals_procedures_stand_for_the_monitors_cards),
        SCRATCH_TEST(linkobj_takes_an_object_deck),
        SCRATCH_TEST(a_cataloged_procedure_has_its_parm_and_its_data_sets),
        SCRATCH_TEST(time_is_in_minutes),
        SCRATCH_TEST(such_cards_may_be_data_for_the_monitors_own),
        SCRATCH_TEST(bad_statements_are_named_and_stop_go),
        SCRATCH_TEST(any_mixture_of_cards_gets_an_answer),
        SCRATCH_TEST(cond_passes_over_a_step_when_a_test_holds),
        SCRATCH_TEST(a_dd_card_with_no_name_is_concatenated),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
