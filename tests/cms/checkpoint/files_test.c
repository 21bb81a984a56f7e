// What RESTART takes back, and that nobody else's work is lost by it.
#include "tests/cms/checkpoint/copier.h"

#include <string.h>

#define KEPT(name, type) \
#name " DATA P IS NOT AS THE PROGRAM LEFT IT, AND IS KEPT AS " #name " " #type " P.\n"
#define MORE_FCBS ";GONE FCB (GONE,DATA,P1),CARD;NEW FCB (NEW,DATA,P1),CARD,RECFM=V"

TEST(files_that_were_not_open_are_taken_back_too) {
    scratch_write_text(*state, "in/out.data", "OLD\n");
    scratch_write_text(*state, "in/gone.data", "KEPT\n");
    TRIAL(CHECKPOINT " RDBUF GONE; FINIS GONE; ERASE GONE; WRBUF OUT; FINIS OUT; WRBUF NEW;"
                     " FINIS NEW;" FAIL,
          OUT_FCB ";GONE FCB (GONE,DATA,P1),CARD;NEW FCB (NEW,DATA,P1),CARD,RECFM=V");
    RUN("", 0,
        TAKEN(1) ABENDED "GONE DATA P IS PUT BACK AS IT WAS.\nOUT DATA P IS CUT BACK TO 1 RECORD.\n"
                         "NEW DATA P IS ERASED, TO BE WRITTEN AGAIN.\n" RESTARTS
                         "\nOLD\nKEPT\n\n\nKEPT\n\n",
        GO, "RESTART", "PRINTF OUT DATA", "PRINTF NEW DATA");
}

// Each card's first letter goes up by one, and so must not be updated twice.
TEST(a_file_that_is_updated_in_place_is_put_back) {
    copier_write(*state, (Copier){.open = " OPEN (IN,UPDAT)",
                                  .get = " GET IN; IC 2,0(,1); LA 2,1(,2); STC 2,0(,1)",
                                  .put = " PUTX IN",
                                  .stop = ABEND,
                                  .data = "IN DCB DDNAME=IN,DSORG=PS,MACRF=(GL,PL),EODAD=END"});
    char *wanted = (char *)copier_cards(*state, 1, COPIER_CARDS);
    for (char *card = wanted; (card = strstr(card, "CARD"));)
        *card = 'D';
    assert_string_equal(RUN_FOR("in.data", 0, STOPPED "IN DATA P IS PUT BACK AS IT WAS.\n" RESUMED,
                                "FILEDEF IN DSK IN DATA RECFM FB BLKSIZE 560", GO, "RESTART"),
                        wanted);
}

TEST(what_the_user_has_made_or_changed_since_is_kept) {
    scratch_write_text(*state, "in/out.data", "OLD\n");
    scratch_write_text(*state, "in/gone.data", "GONE\n");
    scratch_write_text(*state, "in/my.data", "MINE\n");
    scratch_write_text(*state, "in/new.kept1", "EARLIER\n");
    TRIAL(CHECKPOINT " ERASE GONE; MVI CARD,C'*'; WRBUF OUT; WRBUF NEW;" FAIL, OUT_FCB MORE_FCBS);
    RUN("", 0,
        TAKEN(1) ABENDED KEPT(GONE, KEPT1) "GONE DATA P IS PUT BACK AS IT WAS.\n" KEPT(
            OUT, KEPT1) "OUT DATA P IS CUT BACK TO 1 RECORD.\n" KEPT(NEW, KEPT2) RESTARTS
        "\nMINE\n\n"
        "\nOLD\n*\nMINE\n\n"
        "\nMINE\n\n"
        "\nOLD\n*\n\n",
        GO, "COMBINE OUT DATA P1 OUT DATA P1 MY DATA P1", "COMBINE GONE DATA P1 MY DATA P1",
        "COMBINE NEW DATA P1 MY DATA P1", "RESTART", "PRINTF GONE KEPT1", "PRINTF OUT KEPT1",
        "PRINTF NEW KEPT2", "PRINTF OUT DATA");
}

TEST(a_file_that_has_taken_the_name_of_output_not_yet_begun_is_kept) {
    TRIAL(" OPEN (OUT,OUTPUT);" CHECKPOINT FAIL " PUT OUT,CARD;",
          "OUT DCB DDNAME=OUT,DSORG=PS,MACRF=PM,RECFM=F,BLKSIZE=80");
    scratch_write_text(*state, "in/my.data", "MINE\n");
    assert_string_equal(RUN_FOR("out.kept1", 0, TAKEN(1) ABENDED KEPT(OUT, KEPT1) RESTARTS,
                                "FILEDEF OUT DSK OUT DATA DISP MOD", GO, "ALTER MY DATA P OUT * *",
                                "RESTART"),
                        "MINE\n");
}

TEST(a_checkpoint_on_a_read_only_disk_does_not_hide_ones_own) {
    TRIAL(CHECKPOINT FAIL, " DS 0H");
    Outcome outcome = WITH_T_DISK("assemble test\nload test (xeq\nlogin 191 p,p\nrestart\n"
                                  "load test (nomap xeq\nrestart\n");
    assert_contains(outcome.out, "ITS DISK IS READ-ONLY");
    assert_contains(outcome.out, RESTARTS);
}

// IPL gives the program no time to say what it has left. The traces fill more than one part.
TEST(the_programs_own_versions_and_new_names_are_known_after_ipl) {
    scratch_write_text(*state, "in/gone.data", "GONE\n");
    TRIAL(CHECKPOINT " LA 1,RENAME; SVC 202; LA 5,150;MORE WRBUF OUT; FINIS OUT; BCT 5,MORE;"
                     " CLI CODE+3,X'42'; BE DONE; WRBUF OUT;" IPL ";DONE DS 0H;",
          OUT_FCB
          ";RENAME DC C'ALTER   GONE    DATA    P1      '; DC C'NEW     DATA    P1      ',2F'-1'");
    RUN("", 0,
        TAKEN(1) "GONE DATA P IS PUT BACK AS IT WAS.\nNEW DATA P IS ERASED, TO BE WRITTEN AGAIN.\n"
                 "OUT DATA P IS ERASED, TO BE WRITTEN AGAIN.\n" RESTARTS "\nGONE\n\n",
        GO, "RESTART", "PRINTF NEW DATA");
}

TEST(a_file_that_only_has_the_checkpoints_name_is_not_replaced) {
    scratch_write_text(*state, "in/last.chkpt", "MY NOTES\n");
    TRIAL(" CHKPT; SHOW 15;", " DS 0H");
    assert_string_equal(
        RUN_FOR("last.chkpt", 0,
                IGNORED("THE FILE LAST CHKPT P IS IN THE WAY, AND IS NOT A CHECKPOINT"), GO),
        "MY NOTES\n");
}

// The old records that are still to be read are then in the checkpoint alone.
TEST(a_file_that_is_copied_onto_itself_comes_out_whole) {
    copier_write(*state, copier_by_qsam(IPL));
    assert_copied(RUN_FOR("in.data", 0, TAKEN(1) TAKEN(2) RESUMED, "FILEDEF IN DSK IN DATA",
                          "FILEDEF OUT DSK IN DATA", GO, "RESTART"));
}

// The digest of the first checkpoint must not be taken for that of the second.
TEST(a_record_that_is_rewritten_between_checkpoints_is_noticed) {
    TRIAL(" WRBUF OUT; WRBUF OUT; CHKPT; MVI CARD,C'*'; MVC OUT+26(2),=H'1'; WRBUF OUT;" CHECKPOINT
              FAIL,
          OUT_FCB);
    assert_string_equal(RUN_FOR("out.data", 0, STOPPED "TEST RESTARTS AT CHECKPOINT 2.\n", GO,
                                "CP IPL CMS", "RESTART"),
                        "*\n\n");
}

TEST(a_tape_that_the_program_does_not_write_loses_nothing) {
    TRIAL(CHECKPOINT FAIL, " DS 0H");
    Outcome outcome = scratch_run(*state,
                                  "assemble test\ntape dump test sysin\nload test (xeq\n"
                                  "tape dump test text\nrestart\ntape rewind\ntape scan\n",
                                  WORDS("run", "--in", "in", "--tape", "181=a.aws"));
    assert_contains(outcome.out, RESTARTS);
    assert_contains(strstr(outcome.out, RESTARTS), "TEXT");
}

// The program fills the disk with a file that it does not mean to keep.
TEST(a_full_disk_leaves_the_last_checkpoint_usable) {
    TRIAL(" WRBUF OUT;" CHECKPOINT " CLI CODE+3,X'42'; BE DONE;MORE WRBUF BIG,ERROR=FULL; B MORE;"
          "FULL CHKPT; SHOW 15; ABEND 1;DONE WRBUF OUT;",
          "OUT FCB (OUT,DATA,T1),CARD;BIG FCB (BIG,DATA,T1),TEST,LRECL=800");
    Outcome outcome = WITH_T_DISK(
        "format t 1 (notype\nassemble test\nload test (nomap\nrelease 191 p\nstart\nrestart\n");
    assert_contains(outcome.out,
                    "CHECKPOINT IGNORED: LAST CHKPT T CANNOT BE WRITTEN: THE DISK IS FULL");
    assert_contains(outcome.out, "BIG DATA T IS ERASED, TO BE WRITTEN AGAIN.\n" RESTARTS);
    assert_int_equal(outcome.status, 0);
}

// The checkpoint's disk has some 150 blocks, and BIG has 200 that will not pack.
TEST(a_checkpoint_with_no_room_for_a_copy_waits_for_the_users_own) {
    TRIAL(" LA 5,200; LA 3,1;MORE LA 6,800;BYTE M 2,=F'69069'; LA 3,1(,3); ST 3,CODE; IC 4,CODE+1;"
          " STC 4,BLOCK-1(6); BCT 6,BYTE; WRBUF BIG; WRBUF OWN; BCT 5,MORE; FINIS BIG; FINIS "
          "OWN;" CHECKPOINT " ERASE BIG;" FAIL,
          "BIG FCB (BIG,DATA,T1),BLOCK,LRECL=800;OWN FCB (OWN,DATA,T1),BLOCK,LRECL=800;"
          "BLOCK DS CL800");
    Outcome outcome =
        WITH_T_DISK("format t 1 (notype\nassemble test\nload test (nomap\n"
                    "release 191 p\nrelease 192 t\nlogin 192 p\nlogin 191 t\nstart\nrestart\n"
                    "alter own data t big * *\nrestart\n");
    assert_contains(outcome.out, "CHECKPOINT 1 WILL NEED BIG DATA T AS IT WAS: NO COPY CAN BE "
                                 "KEPT, AS THE DISK IS FULL.\n");
    assert_contains(outcome.out, "BIG DATA T IS NOT FOUND.\n");
    assert_contains(outcome.out, RESTARTS);
    assert_int_equal(outcome.status, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(files_that_were_not_open_are_taken_back_too),
        SCRATCH_TEST(a_file_that_is_updated_in_place_is_put_back),
        SCRATCH_TEST(what_the_user_has_made_or_changed_since_is_kept),
        SCRATCH_TEST(a_file_that_has_taken_the_name_of_output_not_yet_begun_is_kept),
        SCRATCH_TEST(a_checkpoint_on_a_read_only_disk_does_not_hide_ones_own),
        SCRATCH_TEST(the_programs_own_versions_and_new_names_are_known_after_ipl),
        SCRATCH_TEST(a_file_that_only_has_the_checkpoints_name_is_not_replaced),
        SCRATCH_TEST(a_file_that_is_copied_onto_itself_comes_out_whole),
        SCRATCH_TEST(a_record_that_is_rewritten_between_checkpoints_is_noticed),
        SCRATCH_TEST(a_tape_that_the_program_does_not_write_loses_nothing),
        SCRATCH_TEST(a_full_disk_leaves_the_last_checkpoint_usable),
        SCRATCH_TEST(a_checkpoint_with_no_room_for_a_copy_waits_for_the_users_own),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
