// Jobs in the style of OS/360.
#include "base/bytes.h"
#include "tests/cms/batch/jobs.h"
#include "tests/support/program.h"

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
                                  "//C EXEC EXECUTE\n//X DDD DUMMY\n// DD DUMMY\n");
    assert_matches(outcome.out,
                   "//BAD JOB\n//GO\n~CARD 2: NO EXEC CARD COMES BEFORE IT~\n//A ~\n"
                   "~CARD 3: THE MONITOR HAS NO SUCH PROCEDURE~\n ASEMLINK ~\n~ FORTGLG\n//B "
                   "~\n~CARD 4: NO //SYSIN DD * ~\n"
                   "//C ~\n//X ~\n// DD DUMMY\n~CARD 6: IT IS NOT JOB, EXEC OR DD.\n"
                   "~CARD 7: DATA SETS CANNOT BE CONCATENATED.\n"
                   "ERRORS ENCOUNTERED. EXECUTION WILL BE SUPPRESSED.\nEND OF JOB BAD; ~ CODE 8\n");
}

TEST(any_mixture_of_cards_gets_an_answer) {
    static const char *const pieces[] = {
        "//",       "// ",   "//A ",   "//*",  "/*",   "\n",      "\n",      "\n//", "\n// ",
        "JOB ",     "EXEC ", "DD ",    "DATA", "*",    ",",       "'",       "(",    ")",
        "=",        "PARM=", "TIME=",  "DSN=", "DCB=", "ASMFCLG", "EXECUTE", "GO",   "GO.",
        "DATASET ", "TEXT",  "SYSIN ", " ",    "&",    "."};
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

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(the_originals_procedures_stand_for_the_monitors_cards),
        SCRATCH_TEST(linkobj_takes_an_object_deck),
        SCRATCH_TEST(a_cataloged_procedure_has_its_parm_and_its_data_sets),
        SCRATCH_TEST(time_is_in_minutes),
        SCRATCH_TEST(such_cards_may_be_data_for_the_monitors_own),
        SCRATCH_TEST(bad_statements_are_named_and_stop_go),
        SCRATCH_TEST(any_mixture_of_cards_gets_an_answer),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
