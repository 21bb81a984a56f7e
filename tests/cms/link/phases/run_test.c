// FETCH, and the calls by which a running phase loads others and ends.
#include "base/buffer.h"
#include "tests/cms/loader/session.h"

#include <stdio.h>
#include <string.h>

#define BEGINS "EXECUTION BEGINS...\n"
#define REGISTERS "R0-7 ~\nR8-15 ~\nPSW = ~\n"
#define LINK "ASSEMBLE P", "DOSLKED P"

// The statements, which semicolons separate, become P SYSIN.
static void source(Scratch *scratch, const char *statements) {
    Buffer text = {0};
    for (const char *at = statements; *at; at++)
        buffer_format(&text, "%c", *at == ';' ? '\n' : *at);
    buffer_format(&text, "\n END\n");
    scratch_write_text(scratch, "in/p.sysin", buffer_text(&text));
    buffer_free(&text);
}

#define SECTION(name) #name " CSECT; BALR 12,0; USING *,12;"

// One phase, P, with this origin.
static void single(Scratch *scratch, const char *origin, const char *statements) {
    char text[1024];
    snprintf(text, sizeof text, " PHASE P,%s\n INCLUDE P\n", origin);
    scratch_write_text(scratch, "in/p.doslnk", text);
    snprintf(text, sizeof text, SECTION(P) "%s", statements);
    source(scratch, text);
}

// MAIN, and after it A and B at one origin.
static void overlaid(Scratch *scratch, const char *statements) {
    scratch_write_text(scratch, "in/p.doslnk",
                       " PHASE MAIN,ROOT\n INCLUDE P,(MAIN)\n PHASE A,*\n INCLUDE P,(A)\n"
                       " PHASE B,A\n INCLUDE P,(B)\n");
    source(scratch, statements);
}

TEST(what_fetch_refuses) {
    single(*state, "S", " L 15,=A(C); SRL 15,12; BR 14; LTORG;C COM; DS 4096X");
    EXPECT(0x12, BEGINS, LINK, "FETCH P", "START");
    EXPECT(0x2F, BEGINS, LINK, "FETCH P ORIGIN 30000", "START P");
    EXPECT(4,
           "THE COMMONS OF PHASE P, ~ WOULD OVERWRITE CMS, BY STARTING X'8' BYTES BELOW 012000.\n",
           LINK, "FETCH P (ORIGIN 12FF8");
    EXPECT(4, "PHASE P WOULD OVERWRITE CMS, ~\n", LINK, "FETCH P (ORIGIN 0");
    EXPECT(0x12, "PHASE P WOULD END AT FFFF~, AND THERE IS ROOM TO 0FDFFF.\n" BEGINS, LINK,
           "FETCH P", "FETCH P (ORIGIN FFFF00", "START");
    assert_contains(CMS(*state, "FETCH P ORIGIN 20004").out, "20004, IS NOT ON A DOUBLEWORD.\n");
    single(*state, "+X'20000'", " LA 15,1; BR 14");
    EXPECT(1, "PHASE P IS ABSOLUTE, NOT RELOCATABLE: IT LOADS ONLY AT 020000.\n" BEGINS, LINK,
           "FETCH P ORIGIN 30000", "FETCH P ORIGIN 20000", "START");
}

TEST(a_self_relocating_phase_goes_anywhere_unchanged) {
    single(*state, "+0", " LA 15,0(12); SRL 15,12; A 15,=A(P+1); BR 14");
    EXPECT(0x13, BEGINS, LINK, "FETCH P", "START");
    EXPECT(0x41, BEGINS, LINK, "FETCH P (ORIGIN 40000 START");
    single(*state, "+0", " LA 15,0(12); SRL 15,12; BR 14;C COM; DS 4096X");
    EXPECT(0x13, BEGINS, LINK, "FETCH P", "START");
}

TEST(arguments_reach_the_phase) {
    single(*state, "S", " MVC W+4(8),8(1);W2 WTO MF=(E,W); EOJ;W WTO '12345678',MF=L");
    EXPECT(0, BEGINS "ONE\n" BEGINS "TWO\n", LINK, "FETCH P", "START * ONE", "FETCH P (START) TWO");
}

// Each phase adds to the common, by way of a word in the root.
#define ADDS(name, amount) \
    SECTION(name)          \
    " L 2,=A(C); L 3,=A(TEN); L 3,0(3); MH 3,=H'" #amount "'; A 3,0(2); ST 3,0(2);"
#define ROOT_DATA "TEN DC F'10'; LTORG;"
#define COMMON " LTORG;C COM; DS F"

TEST(load_and_fetch_follow_the_root_to_its_origin) {
    overlaid(*state, "MAIN CSECT; BALR 11,0; USING *,11; LR 10,14; LOAD A; BALR 14,1;"
                     " LA 4,NAME; LOAD (4); L 15,=A(B); BALR 14,15; LR 14,10;"
                     " L 5,=A(LAST); FETCH A,(5);NAME DC CL8'B';" ROOT_DATA " DROP 11;"          //
             ADDS(A, 1) " BR 14;LAST BALR 12,0; USING *,12; L 2,=A(C); L 15,0(2); BR 14; LTORG;" //
             ADDS(B, 2) " BR 14;" COMMON);
    EXPECT(30, BEGINS, LINK, "FETCH MAIN", "START");
    EXPECT(30, BEGINS BEGINS, LINK, "FETCH MAIN (START", "FETCH MAIN ORIGIN 12F00", "START");
    EXPECT(30, BEGINS, "GLOBAL MACLIB DOSMACRO", "ASSEMBLE P", "DOSLKED P (ORIGIN 2000",
           "FETCH MAIN (START");
}

TEST(a_phase_that_is_loaded_elsewhere_keeps_its_references) {
    overlaid(*state, "MAIN CSECT; BALR 11,0; USING *,11; LR 10,14; GETMAIN R,LV=200; LR 0,1;"
                     " LOAD A,(0); BALR 14,1; FETCH B;" ROOT_DATA " DROP 11;"          //
             ADDS(A, 1) " L 4,=A(OWN); A 3,0(4); ST 3,0(2); BR 14;OWN DC F'3'; LTORG;" //
             ADDS(B, 2) " LR 15,3; BR 10;" COMMON);
    EXPECT(33, BEGINS, LINK, "FETCH MAIN ORIGIN 50000", "START");
}

TEST(storage_is_kept_for_the_phases_to_come) {
    overlaid(*state, SECTION(MAIN) " GETMAIN R,LV=600000; EOJ;A CSECT; DC F'0'; DS 8XL64000;"
                                   "B CSECT; DC F'0'");
    assert_contains(CMS(*state, LINK, "FETCH MAIN (START").out, "ABEND S80A AT ");
    EXPECT(0, BEGINS, LINK, "DOSLIB PUNCH P MAIN (DISK ALONE", "DOSLKED ALONE P",
           "FETCH MAIN (START");
}

TEST(a_load_that_fails_cancels_the_job) {
    single(*state, "S", " LOAD NONE");
    EXPECT(255,
           BEGINS "0S05I PHASE NONE IS NOT FOUND IN A DOSLIB ON ANY DISK.\n"
                  "0S00I JOB P CANCELED AT 012010 = P+000010\n" REGISTERS,
           LINK, "FETCH P (START");
    single(*state, "S", " LOAD P,4096");
    EXPECT(255, BEGINS "0P77I PHASE P WOULD OVERWRITE CMS, ~\n0S00I ~\n" REGISTERS, LINK,
           "FETCH P (START");
    single(*state, "S", " GETMAIN EU,LV=8,A=X;X DS F");
    EXPECT(255, BEGINS "0S05I ~ SVC 4 IS DOS'S LOAD, NOT OS/360'S GETMAIN.\n0S00I ~\n" REGISTERS,
           LINK, "FETCH P (START");
}

TEST(reports_name_the_phase_that_is_in_storage) {
    overlaid(*state, SECTION(MAIN) " LOAD A; LOAD B; FETCH A;A CSECT; NOPR 0; DC H'0';"
                                   "B CSECT; DC 4F'0'");
    assert_contains(CMS(*state, LINK, "FETCH MAIN (START").out, " = A+000002\n");
}

TEST(eoj_and_cancel_need_no_global_and_close_files) {
    static const char *const endings[] = {"EOJ", "CANCEL ALL"};
    static const char *const typed[] = {
        BEGINS "\nKEPT\n\n",
        BEGINS "0S02I JOB P CANCELED AT ITS OWN REQUEST, AT ~ = P+~\n\nKEPT\n\n"};
    for (size_t i = 0; i < 2; i++) {
        char text[512];
        snprintf(text, sizeof text,
                 " OPEN (D,OUTPUT); PUT D,=CL80'KEPT'; LA 15,9; %s;"
                 "D DCB DDNAME=OUT,DSORG=PS,MACRF=PM,RECFM=F,BLKSIZE=80",
                 endings[i]);
        single(*state, "S", text);
        EXPECT(0, typed[i], "ASSEMBLE P", "DOSLKED P", "FILEDEF OUT DSK OUT DATA", "FETCH P (START",
               "PRINTF OUT DATA");
    }
    EXPECT(255, BEGINS "0S02I ~\n", "ASSEMBLE P", "DOSLKED P", "FETCH P (START");
}

TEST(a_macro_file_of_the_users_comes_before_dos_s) {
    scratch_write_text(*state, "in/eoj.macro", " MACRO\n EOJ\n LA 15,3\n BR 14\n MEND\n");
    single(*state, "S", " EOJ");
    EXPECT(3, BEGINS, "ASSEMBLE P", "LOAD P", "START");
}

TEST(other_programs_keep_the_svcs_of_os) {
    scratch_write_text(*state, "in/os.sysin",
                       "OS CSECT\n USING *,15\n SPIE\n LA 15,6\n BR 14\n END\n");
    single(*state, "S", " LR 10,14; LOAD EP=OS; LR 15,0; BALR 14,15; BR 10");
    EXPECT(6, BEGINS, "ASSEMBLE P OS", "DOSLKED P", "FETCH P (START");
    EXPECT(6, BEGINS, "ASSEMBLE P OS", "DOSLKED P", "FETCH P", "LOAD OS", "START");
}

TEST(the_communication_region) {
    single(*state, "S",
           " LR 10,14; MVCOM 12,3,ABC; COMRG REG=2; SVC 33; MVC W+4(8),0(2); MVC W+13(3),12(2);"
           " MVC W+17(8),24(2); WTO MF=(E,W); LA 0,1; L 15,104(2); BALR 14,15;"
           " L 15,36(2); S 15,=A(LAST); BR 10;ABC DC C'ABC';"
           "W WTO '                     ',MF=L; LTORG;LAST DC X'0'");
    EXPECT(0, BEGINS "~/~/~ ABC P\n", LINK, "FETCH P (ORIGIN 20000 START");
    single(*state, "S", " COMRG; L 15,8(1); LTR 15,15; LA 15,0; BNZR 14; LA 15,1; BR 14");
    EXPECT(0, BEGINS, LINK, "FETCH P (START"); // SYSREF's pointer to CMSOP
    single(*state, "S", " MVCOM 20,5,P+2");
    assert_contains(CMS(*state, LINK, "FETCH P (START").out, "REGION, NOT 20 TO 24.\n");
}

TEST(calls_that_are_not_performed_are_named) {
    static const char *const cases[][2] = {
        {" LA 1,CCB; SVC 0;CCB DC F'0',F'3',A(P),F'0'", "0S04I SVC 0 IS DOS'S EXCP, "},
        {" LA 1,=C'$$BOPEN '; SVC 2", "0S04I SVC 2 IS DOS'S CALL OF THE TRANSIENT $$BOPEN, "},
        {" LA 1,=F'0'; TM 2(1),X'80'; BO *+6; SVC 7", "0S04I SVC 7 IS DOS'S WAIT, "},
        {" SVC 34", "0S04I SVC 34 IS DOS'S GETIME, "},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        single(*state, "S", cases[i][0]);
        assert_contains(CMS(*state, LINK, "FETCH P (START").out, cases[i][1]);
    }
    single(*state, "S", " POST E,5; L 15,E; LA 15,0(15); BR 14;E DC F'0'");
    EXPECT(5, BEGINS, LINK, "FETCH P (START");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(what_fetch_refuses),
        SCRATCH_TEST(a_self_relocating_phase_goes_anywhere_unchanged),
        SCRATCH_TEST(arguments_reach_the_phase),
        SCRATCH_TEST(load_and_fetch_follow_the_root_to_its_origin),
        SCRATCH_TEST(a_phase_that_is_loaded_elsewhere_keeps_its_references),
        SCRATCH_TEST(storage_is_kept_for_the_phases_to_come),
        SCRATCH_TEST(a_load_that_fails_cancels_the_job),
        SCRATCH_TEST(reports_name_the_phase_that_is_in_storage),
        SCRATCH_TEST(eoj_and_cancel_need_no_global_and_close_files),
        SCRATCH_TEST(a_macro_file_of_the_users_comes_before_dos_s),
        SCRATCH_TEST(other_programs_keep_the_svcs_of_os),
        SCRATCH_TEST(the_communication_region),
        SCRATCH_TEST(calls_that_are_not_performed_are_named),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
