// What a checkpoint keeps, and when it is ignored.
#include "tests/cms/checkpoint/copier.h"

TEST(each_form_of_the_macro_has_its_entry_and_its_codes) {
    TRIAL(" CHKPT CLOSED; SHOW 15; CHKPT RESTART=1; SHOW 15; LA 7,AGAIN; CHKPT RESTART=(7);"
          " SHOW 15; CHKPT AGAIN; SHOW 15; ABEND 1;AGAIN SHOW 15;",
          "CLOSED DCB DDNAME=C,DSORG=PS,MACRF=W,DEVD=TA");
    RUN("", 0,
        "~ 0\n" IGNORED("NO RESTART ENTRY CAN BE AT 000001")
            TAKEN(1) "~ 64\n" TAKEN(2) "~ 64\n" ABENDED "TEST RESTARTS AT CHECKPOINT 2.\n~ 66\n",
        GO, "RESTART");
}

// Each is laid over what comes before it, and the last has no DSORG.
TEST(a_closed_dcb_of_any_kind_is_not_taken_for_an_entry) {
    TRIAL(" CHKPT TAPE; SHOW 15; CHKPT DIRECT; SHOW 15; LA 2,OWN; CHKPT (2); SHOW 15;",
          "TAPE DCB DDNAME=C,DSORG=PS,MACRF=W,DEVD=TA; DC 40C'A';"
          "DIRECT DCB DDNAME=C,DSORG=DA,MACRF=(WI); DC 40C'A';OWN DCB DDNAME=C,MACRF=E");
    RUN("", 0, "~ 0\n~ 0\n~ 0\n", GO);
}

TEST(a_read_only_section_is_still_protected) {
    source_write_file(*state, "in/test.sysin",
                      "TEST CSECT READONLY; USING TEST,12; CHKPT; CH 15,=H'66'; BE *+6; DC H'0';"
                      " MVI TEST,0; BR 14; LTORG;DATA PSECT; DS F; END TEST;");
    scratch_write_text(*state, "in/prog.lnk", "INCLUDE TEXT(TEST)\nEND\n");
    RUN("", 255, TAKEN(1) "~OPERATION~\n" REGISTERS RESTARTS "~PROTECTION~\n" REGISTERS, "LNK PROG",
        "LOAD PROG (XEQ", "CP IPL CMS", "RESTART");
}

// The SENSE has ended before the checkpoint, and its routine is called at the WAIT.
TEST(handlers_excp_and_global_libraries_come_back) {
    source_write_file(*state, "in/sub.sysin", "SUB CSECT; LA 15,7; BR 14; END;");
    scratch_write_text(*state, "in/in.data", "ONE\nTWO\n");
    TRIAL(" LA 1,SET; SVC 202; LA 1,TRAP; SVC 202; MVC 72(4),=A(SENSE); SIO X'00E'; OPEN (X);"
          " MVI IOB+36,1; MVI IOB+39,2;" CHECKPOINT FAIL
          " LA 1,AWAIT; SVC 202; EXCP IOB; WAIT ECB=ECB; XPRNT CARD-1,4; LINK EP=SUB; SHOW 15;"
          " LA 1,KEY; SVC 202; STIMER WAIT,BINTVL==F'1';",
          "SET DC 0D'0',CL8'HNDINT',C'SET '; IODEV MINE,00E,OWN,WAIT; DC F'-1';"
          "AWAIT DC CL8'WAIT',C'MINE',2F'0';TRAP DC CL8'TRAP',A(KEYED);"
          "KEY DC C'CPFUNCTNNOMSG   EXTERNAL',2F'-1';SENSE CCW 4,CODE+4,X'20',1;"
          "READ CCW X'31',IOB+35,X'40',5; CCW 8,*-8,0,1; CCW 6,CARD,X'20',80;ECB DC F'0';"
          "IOB DC X'42000000',A(ECB,0,0,READ,X,0,0,0,0); DS 10F;X DCB DDNAME=IN,MACRF=E;"
          "OWN L 12,OWNED-OWN(,15); SHOW 4; SR 15,15; BR 14;OWNED DC A(TEST);"
          "KEYED L 12,BASE-KEYED(,15); XPRNT SAID,5; BR 14;BASE DC A(TEST);SAID DC C' TRAP'");
    RUN("", 0, TAKEN(1) ABENDED RESTARTS "~ 14\nTWO\n~ 7\nTRAP\n", "ASSEMBLE SUB",
        "TXTLIB GENERATE MINE SUB", "ERASE SUB TEXT", "GLOBAL TXTLIB MINE",
        "FILEDEF IN DSK IN DATA RECFM F BLKSIZE 80", GO, "CP IPL CMS", "RESTART");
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

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(each_form_of_the_macro_has_its_entry_and_its_codes),
        SCRATCH_TEST(a_closed_dcb_of_any_kind_is_not_taken_for_an_entry),
        SCRATCH_TEST(a_read_only_section_is_still_protected),
        SCRATCH_TEST(handlers_excp_and_global_libraries_come_back),
        SCRATCH_TEST(registers_keys_and_storage_come_back),
        SCRATCH_TEST(the_supervisor_comes_back),
        SCRATCH_TEST(what_cannot_be_saved_is_ignored_with_a_reason),
        SCRATCH_TEST(spanned_records_and_another_disk_are_no_different),
        SCRATCH_TEST(the_reader_and_assists_files_are_repositioned),
        SCRATCH_TEST(bsam_and_bdam_go_on_where_they_were),
        SCRATCH_TEST(a_member_that_is_half_written_is_finished),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
