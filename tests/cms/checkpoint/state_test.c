// What a checkpoint keeps, what it takes back, and when it is ignored.
#include "tests/cms/checkpoint/copier.h"

#include <string.h>

// Takes a checkpoint. FAIL then abends, unless the program has been restarted.
#define CHECKPOINT " CHKPT; ST 15,CODE;"
#define FAIL " CLI CODE+3,X'42'; BE *+10; LA 1,1; SVC 13;"
#define TRIAL(code, data) PROGRAM(" LR 11,14;" code " LR 14,11", "CODE DS D;CARD DC CL80' ';" data)
#define RESTARTS "TEST RESTARTS AT CHECKPOINT 1.\n"
#define IGNORED(why) "CHECKPOINT IGNORED: " why ".\n~ 65\n"
#define WITH_T_DISK(lines) scratch_run(*state, lines, WORDS("run", "--in", "in", "--disk", "192"))
#define OUT_FCB "OUT FCB (OUT,DATA,P1),CARD"

TEST(each_form_of_the_macro_has_its_entry_and_its_codes) {
    TRIAL(" CHKPT CLOSED; SHOW 15; CHKPT RESTART=1; SHOW 15; LA 7,AGAIN; CHKPT RESTART=(7);"
          " SHOW 15; CHKPT AGAIN; SHOW 15; ABEND 1;AGAIN SHOW 15;",
          "CLOSED DCB DDNAME=C,DSORG=PS,MACRF=W,DEVD=TA");
    RUN("", 0,
        "~ 0\n" IGNORED("NO RESTART ENTRY CAN BE AT 000001")
            TAKEN(1) "~ 64\n" TAKEN(2) "~ 64\n" ABENDED "TEST RESTARTS AT CHECKPOINT 2.\n~ 66\n",
        GO, "RESTART");
}

TEST(registers_keys_and_storage_come_back) {
    TRIAL(" GETMAIN R,LV=4096,SP=3; LR 7,1; MVC 0(4,7),=F'77'; SVCFREE 2; LR 8,1; LD 6,=D'1.5';"
          " L 9,=X'00020000'; LA 2,X'50'; DC X'0829'; L 2,=X'2C000000'; SPM 2;" CHECKPOINT
          " BALR 3,0;" FAIL " SRL 3,24; SHOW 3; L 2,0(,7); SHOW 2; STD 6,CARD; L 2,CARD; SRL 2,20;"
          " SHOW 2; SR 2,2; DC X'0929'; SRL 2,4; SHOW 2; GETMAIN R,LV=8; SR 1,7; SHOW 1;"
          " FREEMAIN R,LV=4096,SP=3,A=(7); SVCFRET 2,(8);",
          " DS 0H");
    RUN("", 0, TAKEN(1) ABENDED RESTARTS "~ 108\n~ 77\n~ 1041\n~ 5\n~ -24\n", GO, "CP IPL CMS",
        "RESTART");
}

// The checkpoint is taken in SUB, which TEST has LINKed to.
TEST(the_supervisor_comes_back) {
    source_write_file(*state, "in/sub.sysin",
                      "SUB CSECT; LR 10,15; USING SUB,10; CHKPT; CH 15,=H'66'; BE *+6; DC H'0';"
                      " LA 15,7; BR 14; END;");
    TRIAL(" LOAD EP=SUB; LA 1,NAMED; IDENTIFY EP=NAMED,ENTRY=(1); SPIE CHECK,(9); STAE RESCUE;"
          " ENQ (Q,Q,E,8,STEP); STIMER REAL,BINTVL=HOUR; LA 1,SVCS; SVC 202; LINK EP=SUB;"
          " SHOW 15; LINK EP=NAMED; SHOW 15; DELETE EP=SUB; SHOW 15; DELETE EP=SUB; SHOW 15;"
          " ENQ (Q,Q,E,8,STEP),RET=HAVE; SR 2,2; IC 2,3(,15); SHOW 2; TTIMER CANCEL; SRL 0,27;"
          " SHOW 0; SVC 250; SR 4,4; DR 2,4; ABEND 2;",
          "SVCS DC 0D'0',CL8'HNDSVC',C'SET ',AL1(250),AL3(MINE),F'-1';"
          "HOUR DC F'360000';Q DC CL8'Q';NAMED LA 15,9; BR 14;MINE BALR 9,0; USING *,9;"
          " XPRNT =C' SVC',4; BR 14; LTORG; DROP 9;CHECK XPRNT =C' SPIE',5; BR 14;"
          "RESCUE BALR 9,0; USING *,9; XPRNT =C' STAE',5; SR 15,15; BR 14; LTORG; DROP 9");
    RUN("", 255,
        TAKEN(1) "STAE\nPROGRAM INTERRUPT~\n" REGISTERS RESTARTS
                 "~ 7\n~ 9\n~ 0\n~ 4\n~ 8\n~ 1\nSVC\nSPIE\nSTAE\nABEND U0002 AT ~ = "
                 "TEST+~\n" REGISTERS,
        "ASSEMBLE SUB", GO, "ERASE SUB TEXT", "CP IPL CMS", "RESTART");
}

TEST(what_cannot_be_saved_is_ignored_with_a_reason) {
    TRIAL(" SPIE EXIT,(1); DC H'0'; OPEN (IN); LA 1,SUB; IDENTIFY EP=SUB,ENTRY=(1);"
          " ATTACH EP=SUB,ECB=CODE; CHKPT; SHOW 15; WAIT ECB=CODE;",
          "SUB BR 14;EXIT CHKPT; SHOW 15; BR 14;LIST DC 0F'0',X'85',AL3(EXIT);"
          "IN DCB DDNAME=IN,DSORG=PS,MACRF=GM,EXLST=LIST");
    RUN("", 2,
        IGNORED("IT WAS ASKED FOR IN A SPIE EXIT") IGNORED("~ IN AN EXIT ROUTINE, ~")
            IGNORED("THE PROGRAM HAS A SUBTASK ~") "THERE IS NO CHECKPOINT ~\n",
        "FILEDEF IN DUMMY", GO, "RESTART");
}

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

TEST(spanned_records_and_another_disk_are_no_different) {
    Copier copier = copier_by_qsam(ABEND);
    copier.put = " MVC TEXT+4(80),CARD; PUT OUT,TEXT";
    copier.data = "TEXT DC H'84,0',CL80' ';IN DCB DDNAME=IN,DSORG=PS,MACRF=GM,EODAD=END;"
                  "OUT DCB DDNAME=OUT,DSORG=PS,MACRF=PM,RECFM=VBS,LRECL=84,BLKSIZE=300";
    copier_write(*state, copier);
    assert_copied(
        RUN_FOR("out.data", 0, STOPPED "OUT DATA P IS ~\n" RESUMED, FILEDEFS, GO, "RESTART"));
    copier = copier_by_functions(ABEND);
    copier.data = "IN FCB (IN,DATA,*),CARD;OUT FCB (OUT,DATA,T1),CARD,RECFM=V";
    copier_write(*state, copier);
    Outcome outcome = WITH_T_DISK("assemble test\nload test (xeq\nrestart\nprintf out data\n");
    assert_contains(outcome.out, "OUT DATA T IS CUT BACK TO 50 RECORDS.\n" RESUMED);
    assert_contains(outcome.out, copier_cards(*state, 1, COPIER_CARDS));
}

TEST(the_reader_and_assists_files_are_repositioned) {
    copier_write(*state, (Copier){.get = " XREAD CARD; BNZ END",
                                  .put = " XPNCH CARD",
                                  .stop = ABEND,
                                  .data = " DS 0H"});
    assert_copied(RUN_FOR("out.data", 0, "** CARDS ~\n" STOPPED CUT RESUMED, "CP XFER 00D TO *",
                          "OFFLINE PUNCH IN DATA", "FILEDEF XREAD RDR",
                          "FILEDEF XPNCH DSK OUT DATA", GO, "RESTART"));
}

#define WRITE(letter) " MVI CARD,C'" letter "'; WRITE W" letter ",SF,OUT,CARD; CHECK W" letter ";"

TEST(bsam_and_bdam_go_on_where_they_were) {
    TRIAL(" OPEN (OUT,OUTPUT);" WRITE("A") WRITE("B") CHECKPOINT WRITE("C") FAIL
          " CLOSE (OUT); OPEN (DA,UPDAT); READ R,DIX,DA,'S','S',0,REF; CHECK R;" CHECKPOINT
          " L 7,R+12; IC 2,0(,7); LA 2,3(,2); STC 2,0(,7); WRITE R,DIX,MF=E; CHECK R;"
          " CLOSE (DA);" FAIL,
          "OUT DCB DDNAME=OUT,DSORG=PS,MACRF=WL,RECFM=F,BLKSIZE=80;REF DC AL3(1),XL5'0';"
          "DA DCB DDNAME=OUT,DSORG=DA,MACRF=(RISXC,WIC),OPTCD=RF,BUFNO=1");
    assert_string_equal(
        RUN_FOR("out.data", 0,
                TAKEN(1) ABENDED CUT RESTARTS TAKEN(2) ABENDED
                "OUT DATA P IS PUT BACK AS IT WAS.\nTEST RESTARTS AT CHECKPOINT 2.\n",
                FILEDEFS, GO, "RESTART", "RESTART"),
        "A\nE\nC\n");
}

TEST(a_member_that_is_half_written_is_finished) {
    scratch_write_text(*state, "in/old.copy", "X\nY\n");
    TRIAL(" OPEN (OUT,OUTPUT,IN); FIND IN,=CL8'OLD',D; READ R,SF,IN,CARD; CHECK R;" WRITE("A")
              CHECKPOINT " READ R,SF,MF=E; CHECK R; WRITE WA,SF,MF=E; CHECK WA; STOW OUT,NEW;"
                         " SHOW 15;" FAIL,
          "NEW DC CL8'NEW',XL4'0';OUT DCB DDNAME=LIB,DSORG=PO,MACRF=W;"
          "IN DCB DDNAME=LIB,DSORG=PO,MACRF=R");
    RUN("", 0,
        TAKEN(1) "~ 0\n" ABENDED "A MACLIB P IS PUT BACK AS IT WAS.\n" RESTARTS "~ 0\n\nA\nY\n\n",
        "MACLIB GEN A OLD", "FILEDEF LIB DSK A MACLIB", GO, "RESTART", "PRINTF A MACLIB 5 6");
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

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(each_form_of_the_macro_has_its_entry_and_its_codes),
        SCRATCH_TEST(registers_keys_and_storage_come_back),
        SCRATCH_TEST(the_supervisor_comes_back),
        SCRATCH_TEST(what_cannot_be_saved_is_ignored_with_a_reason),
        SCRATCH_TEST(files_that_were_not_open_are_taken_back_too),
        SCRATCH_TEST(a_file_that_is_updated_in_place_is_put_back),
        SCRATCH_TEST(spanned_records_and_another_disk_are_no_different),
        SCRATCH_TEST(the_reader_and_assists_files_are_repositioned),
        SCRATCH_TEST(bsam_and_bdam_go_on_where_they_were),
        SCRATCH_TEST(a_member_that_is_half_written_is_finished),
        SCRATCH_TEST(a_full_disk_leaves_the_last_checkpoint_usable),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
