// Several disks: STAT, LOGIN, RELEASE and FORMAT, and the order of search.
#include "tests/cms/files/owner.h"

#include <string.h>

#define WARNING                                                                               \
    "** \"FORMAT P\" WILL ERASE ALL YOUR P-DISK (191) FILES **\n**DO YOU WISH TO CONTINUE?  " \
    "ENTER \"YES\" OR \"NO\":\n"

// ANN has A DATA. BOB has A DATA, B DATA and SECRET DATA, of mode 0.
static Scratch *with_users(void **state) {
    Scratch *scratch = *state;
    owner_create(scratch);
    owner_put(scratch, "ANN", "a.data", "ann's\n");
    owner_put(scratch, "BOB", "a.data", "bob's\n");
    assert_outcome(BOB(scratch, "COMBINE B = P2 A DATA P1", "COMBINE SECRET = P0 A DATA P1"), 0,
                   "");
    return scratch;
}

static void assert_sound(Scratch *scratch, const char *image) {
    assert_outcome(CP67(scratch, "disk", "check", "--image", image), 0, "~; sound\n");
}

TEST(stat_gives_the_figures_of_each_disk) {
    Scratch *scratch = with_users(state);
    assert_outcome(
        ANN(scratch, "STAT", "STAT T ?"), 0,
        "P (191): 1 FILE; 7 REC IN USE, 289 LEFT (of 296), 2% FULL (2 CYL)\n"
        "T (192): 0 FILES; 5 REC IN USE, 115 LEFT (of 120), 4% FULL (3 CYL)\n"
        "T (192): 0 FILES; 5 REC IN USE, 115 LEFT (of 120), 4% FULL (3 CYL) -2311, R/W\n");
    assert_outcome(ANN(scratch, "LOGIN 193 A,P (NOTYP", "STAT ?", "STAT * ?"), 0,
                   "ANN     191  P\nANN     192  T\nBOB     193  A,P  R/O\nCMS190  190  S    R/O\n"
                   "P ~ R/W\nT ~ R/W\nA (193): 2 FILES; ~ -2314, R/O\nS (190): ~ R/O\n");
    assert_outcome(ANN(scratch, "STAT P P"), 1, "INCORRECT \"STAT\" PARAMETER-LIST\n~\n");
    assert_outcome(ANN(scratch, "STAT C"), 2, "** C-DISK (19C) NOT CURRENTLY LOGGED IN **\n");
    assert_outcome(ANN(scratch, "STAT X"), 2,
                   "** X-DISK (?"
                   "?"
                   "?) NOT CURRENTLY LOGGED IN **\n");
    assert_outcome(BOB(scratch, "RELEASE 191 P", "STAT"), 3,
                   "** NO READ-WRITE DISK(S) CURRENTLY LOGGED IN **\n");
}

TEST(disks_are_searched_in_order) {
    Scratch *scratch = with_users(state);
    assert_outcome(ANN(scratch, "LOGIN 193 A", "P A DATA", "COMBINE = = T1 A DATA P1",
                       "ERASE A DATA", "P A DATA", "ERASE A DATA", "P A DATA", "ERASE A DATA *",
                       "P A DATA"),
                   0, "A (193) R/O\n\nann's\n\n\nann's\n\n\nann's\n\n\nbob's\n\n");
}

TEST(an_extension_answers_to_its_parents_letter) {
    Scratch *scratch = with_users(state);
    assert_outcome(ANN(scratch, "LOGIN 193 A (NOTYP", "STATE B DATA P"), 1, "");
    assert_outcome(ANN(scratch, "LOGIN 193 A,P (NOTYP", "STATE B DATA P"), 0, "");
    assert_outcome(ANN(scratch, "LOGIN 193 A,P (NOTYP", "ERASE B DATA P"), 2, "");
    assert_outcome(ANN(scratch, "LOGIN 191 P,P", "COMBINE X Y P1 A DATA P1"), 3,
                   "P (191) R/O\n** P-DISK NOT IN WRITE STATUS **\n");
}

TEST(a_read_only_disk_hides_mode_0_and_what_was_not_asked_for) {
    Scratch *scratch = with_users(state);
    assert_outcome(ANN(scratch, "LOGIN 193 B (NOTYP", "L * * B (N", "STATE SECRET DATA"), 1,
                   "FILENAME\nA\nB\n");
    assert_outcome(ANN(scratch, "LOGIN 193 B * D* P2 (NOTYP", "L * * B (N", "STATE A DATA B"), 1,
                   "FILENAME\nB\n");
    assert_outcome(ANN(scratch, "LOGIN 193 B NONE"), 8, "** B (193) NOT ACCESSED - 0 FILES **\n");
    assert_outcome(BOB(scratch, "LOGIN 191 P A", "STATE SECRET DATA"), 0, "");
}

TEST(a_read_only_disk_follows_its_owners_changes) {
    assert_outcome(ANN(with_users(state), "LOGIN 196 A,T (NOTYP",
                       "ALTER A DATA P1 NEW = =", "STATE NEW DATA T", "L * * A (N"),
                   0, "FILENAME\nNEW\n");
}

TEST(login_says_what_it_displaces) {
    Scratch *scratch = with_users(state);
    assert_outcome(ANN(scratch, "LOGIN 194", "STATE A DATA"), 1, "194 REPLACES P (191)\n");
    assert_outcome(ANN(scratch, "LOGIN 193 A", "LOGIN 193 B"), 0,
                   "A (193) R/O\nB (193) R/O\n193 ALSO = A-DISK\n");
    assert_outcome(ANN(scratch, "RELEASE 191 P", "LOGIN 191 A,T", "LOGIN"), 0,
                   "A (191) R/O\n191 A,T RELEASED\n");
}

TEST(login_refuses_with_the_codes_of_the_original) {
    Scratch *scratch = with_users(state);
    assert_outcome(ANN(scratch, "LOGIN 195", "STATE A DATA P"), 0, "** P (195) NOT ATTACHED **\n");
    assert_outcome(ANN(scratch, "LOGIN 00E A"), 2, "** A (00E) NOT ATTACHED **\n");
    assert_outcome(ANN(scratch, "LOGIN 193 A (NO-UFD"), 4,
                   "** A (193) R/O - CANNOT LOGIN NO-UFD **\n");
    assert_outcome(ANN(scratch, "LOGIN 191 A"), 7, "** 191 ACCESSED AS P-DISK (R/W) **\n");
    static const char *const wrong[] = {
        "LOGIN ANN", "LOGIN 700", "LOGIN 194 S", "LOGIN 194 A,X", "LOGIN 194 A,P (NO-UFD",
        "LOGIN (X"};
    for (size_t i = 0; i < COUNT_OF(wrong); i++)
        assert_outcome(ANN(scratch, wrong[i]), 6, "LOG006: PARAMETER ERROR\n~\n");
}

TEST(format_after_a_failed_login_takes_the_disk_that_failed) {
    Scratch *scratch = with_users(state);
    owner_create_blank(scratch, "ANN.194", 2314, 2);
    assert_contains(ANN_ANSWERS(scratch, "YES\n", "LOGIN 194 P", "FORMAT P").out,
                    "P (194): 002 CYL");
    assert_outcome(ANN(scratch, "STATE A DATA P"), 0, "");
}

TEST(no_ufd_can_be_taken_back_until_something_is_written) {
    Scratch *scratch = with_users(state);
    assert_outcome(ANN(scratch, "LOGIN NO-UFD", "L", "LOGIN", "L (N"), 0,
                   "FILE NOT FOUND\nFILENAME\nA\n");
    assert_outcome(
        ANN(scratch, "LOGIN 191 P (NO_UFD", "COMBINE W = P1 WELCOME MEMO SY", "LOGIN", "L (N"), 0,
        "FILENAME\nW\n");
    assert_sound(scratch, "cp67/disks/ANN.191.ckd");
}

TEST(release_forgets_a_disk_and_may_detach_it) {
    Scratch *scratch = with_users(state);
    assert_outcome(ANN(scratch, "RELEASE 191 P", "STATE A DATA"), 1, "");
    assert_outcome(ANN(scratch, "RELEASE 192 T (DETACH", "LOGIN 192 T"), 2,
                   "~DETACHED\n** T (192) NOT ATTACHED **\n");
    assert_outcome(ANN(scratch, "RELEASE 190 S"), 1, "INVALID \"RELEASE\" PARAMETER-LIST\n~\n");
    assert_outcome(ANN(scratch, "RELEASE 191 X"), 2, "NO ACTIVE-DISK-TABLE FOUND FOR GIVEN MODE\n");
    assert_outcome(ANN(scratch, "RELEASE 192 P"), 3,
                   "GIVEN DISK-NUMBER DOESN'T MATCH DEVICE-TABLE: P IS 191\n");
    assert_outcome(ANN(scratch, "CP DETACH 191", "STATE A DATA"), 1,
                   "~DETACHED\n** P (191) NOT ATTACHED ** ~\n");
}

TEST(format_asks_first) {
    Scratch *scratch = with_users(state);
    assert_outcome(ANN_ANSWERS(scratch, "no\n", "FORMAT P"), 11,
                   WARNING "\"FORMAT\" WILL NOT BE EXECUTED\n");
    assert_outcome(ANN(scratch, "FORMAT P", "STATE A DATA"), 0,
                   WARNING "\"FORMAT\" WILL NOT BE EXECUTED\n");
    assert_outcome(
        ANN_ANSWERS(scratch, "yes\n", "FORMAT P", "L", "STAT ?"), 0,
        WARNING
        "FORMATTING P-DISK (2314)...\nP (191): 002 CYL\nFILE NOT FOUND\nANN     191  P\n~\n~\n");
    size_t size;
    const char *image = scratch_read(scratch, "cp67/disks/ANN.191.ckd", &size);
    assert_null(memmem(image, size, "\x81\x95\x95\x7D\xA2", 5)); // ann's
}

TEST(format_gives_blank_tracks_the_records_of_a_new_image) {
    Scratch *scratch = *state;
    owner_create(scratch);
    owner_create_blank(scratch, "ANN.191", 2314, 2);
    owner_create_blank(scratch, "ANN.192", 2311, 3);
    assert_outcome(
        ANN(scratch, "LOGIN"), 1,
        "** P (191) NOT LOGGED IN ** CANNOT READ BLOCK 4: ~\nIF IT IS NEW, \"FORMAT P ALL\" WILL "
        "PREPARE IT.\n"
        "** T (192) NOT LOGGED IN ** ~\n~\"FORMAT T ALL\"~\n** P (191) DEVICE ERROR ** ~\n");
    assert_int_equal(ANN_ANSWERS(scratch, "YES\nann\n", "FORMAT P ALL", "FORMAT T (NOTYPE)").status,
                     0);
    assert_outcome(ANN(scratch, "COMBINE = = T1 WELCOME MEMO SY", "STAT ?"), 0,
                   "ANN     191  P\nT-DISK  192  T\n~\n");
    assert_sound(scratch, "cp67/disks/ANN.192.ckd");
    size_t size, new_size;
    const char *image = scratch_read(scratch, "cp67/disks/ANN.191.ckd", &size);
    const char *new_image = scratch_read(scratch, "cp67/disks/ANN.194.ckd", &new_size);
    assert_int_equal(size, new_size);
    assert_memory_equal(image, new_image, size);
}

TEST(format_labels_and_resizes_with_the_files_in_place) {
    Scratch *scratch = with_users(state);
    assert_outcome(ANN_ANSWERS(scratch, "newlabel\n", "FORMAT P L", "STAT ?"), 0,
                   "ENTER 6-BYTE LABEL:\nNEWLAB  191  P\n~\n~\n");
    assert_outcome(
        ANN(scratch, "FORMAT P R 1", "FORMAT P C", "FORMAT P R (NOTYPE", "STAT P", "P A DATA"), 0,
        "~ 7 REC IN USE, 137 LEFT (of 144), ~ (1 CYL)\n~ (of 144), ~\n~ (of 296), ~ (2 "
        "CYL)\n\nann's\n\n");
    assert_outcome(ANN(scratch, "FORMAT P R SYS"), 14,
                   "** CANNOT \"FORMAT P R SYS\" - DISK IS TOO SMALL ~\n");
    assert_outcome(CMS(scratch, "FORMAT P R SYS"), 0, "~ (of 7976), ~ (54 CYL)\n");
    assert_sound(scratch, "cp67/disks/ANN.191.ckd");
}

TEST(format_r_adds_cylinders_that_had_no_records_and_takes_away_none_in_use) {
    Scratch *scratch = *state;
    owner_create(scratch);
    owner_create_blank(scratch, "ANN.192", 2311, 3);
    owner_put(scratch, "ANN", "a.data", "1\n2\n3\n4\n5\n6\n7\n8\n9\n10\n");
    static const char grow[] = "COMBINE A DATA P1 A DATA P1 A DATA P1 A DATA P1 A DATA P1";
    assert_contains(ANN(scratch, "FORMAT T 1 (NOTYPE", "STAT T").out, "(of 40)");
    assert_outcome(
        ANN(scratch, "FORMAT T R (N", grow, grow, grow, "COMBINE = = T1 A DATA P1", "FORMAT T R 1"),
        13, "** CANNOT \"FORMAT T R\" AS GIVEN WITHOUT LOSS OF DATA **\n");
    assert_sound(scratch, "cp67/disks/ANN.192.ckd");
}

TEST(format_refuses_with_the_codes_of_the_original) {
    Scratch *scratch = with_users(state);
    assert_outcome(ANN(scratch, "FORMAT S"), 1,
                   "PLEASE SPECIFY DISK: PERMANENT (P) OR TEMPORARY (T).\n~\n");
    assert_outcome(ANN(scratch, "FORMAT P 0"), 1, "INCORRECT \"FORMAT\" PARAMETER-LIST\n~\n");
    assert_outcome(ANN(scratch, "FORMAT A"), 1, "** A-DISK DEVICE-ADDRESS = 0; CANNOT FORMAT **\n");
    assert_outcome(ANN(scratch, "LOGIN 193 A (NOTYP", "FORMAT A"), 3,
                   "** A (193) R/O - CANNOT FORMAT **\n");
    assert_outcome(BOB(scratch, "FORMAT T"), 8, "NO T-DISK AVAILABLE\n");
    assert_outcome(ANN(scratch, "RELEASE 191 P", "FORMAT P C"), 10,
                   "CANNOT \"FORMAT P C\" BECAUSE 191 IS READ-ONLY OR NOT LOGGED IN\n");
    assert_outcome(ANN(scratch, "FORMAT C"), 12, "** C (19C) NOT ATTACHED **\n");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(stat_gives_the_figures_of_each_disk),
        SCRATCH_TEST(disks_are_searched_in_order),
        SCRATCH_TEST(an_extension_answers_to_its_parents_letter),
        SCRATCH_TEST(a_read_only_disk_hides_mode_0_and_what_was_not_asked_for),
        SCRATCH_TEST(a_read_only_disk_follows_its_owners_changes),
        SCRATCH_TEST(login_says_what_it_displaces),
        SCRATCH_TEST(login_refuses_with_the_codes_of_the_original),
        SCRATCH_TEST(format_after_a_failed_login_takes_the_disk_that_failed),
        SCRATCH_TEST(no_ufd_can_be_taken_back_until_something_is_written),
        SCRATCH_TEST(release_forgets_a_disk_and_may_detach_it),
        SCRATCH_TEST(format_asks_first),
        SCRATCH_TEST(format_gives_blank_tracks_the_records_of_a_new_image),
        SCRATCH_TEST(format_labels_and_resizes_with_the_files_in_place),
        SCRATCH_TEST(format_r_adds_cylinders_that_had_no_records_and_takes_away_none_in_use),
        SCRATCH_TEST(format_refuses_with_the_codes_of_the_original),
        SCRATCH_TEST(login_says_what_it_displaces),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
