// Seeks, searches and reads.
#include "tests/dasd/drive_rig.h"

#define ZEROS "\0\0\0\0\0\0\0\0"
#define R0 ID("\1", "\2", "\0")
#define R1 ID("\1", "\2", "\1")
#define R2 ID("\1", "\2", "\2")
#define R3 ID("\1", "\2", "\3")
#define R4 ID("\1", "\2", "\4")
#define NEXT_R1 ID("\1", "\3", "\1")
#define TRACK SEEK_TO("\1", "\2")

// Cylinder 1 head 2 has two keyed records, one with no key, and an end of file. Head 3 has one
// more.
static int setup(void **state) {
    drive_setup(state);
    GIVES(CLEAN, TRACK, FIND(R0), SEND(WRITE_CKD, R1 "\2\0\3kkone"),
          SEND(WRITE_CKD, R2 "\2\0\3mmtwo"), SEND(WRITE_CKD, R3 "\0\0\5three"),
          SEND(WRITE_CKD, R4 "\2\0\0pp"), SEEK_TO("\1", "\3"), FIND(ID("\1", "\3", "\0")),
          SEND(WRITE_CKD, NEXT_R1 "\2\0\4ssfour"));
    return 0;
}

#define TRACK_TEST(name) cmocka_unit_test_setup_teardown(name, setup, drive_teardown)

TEST(each_seek_moves_what_it_should) {
    READS("\0\0\2\0\23", SEEK_TO("\2", "\23"), TAKE(READ_HA));
    READS("\0\0\2\0\23", TAKE(RESTORE), TAKE(READ_HA));
    READS("\0\0\2\0\5", SEND(SEEK_HEAD, "\0\0\0\1\0\5"), TAKE(READ_HA));
    READS("\0\0\1\0\6", SEND(SEEK_CYLINDER, "\0\0\0\1\0\6"), TAKE(READ_HA));
    READS("\0\0\0\0\0", TAKE(RECALIBRATE), TAKE(READ_HA));
}

TEST(a_bad_seek_address_leaves_the_arm_where_it_was) {
    GIVES(SEEK_CHECK, TRACK, SEEK_TO("\3", "\0"));
    GIVES(SEEK_CHECK, SEEK_TO("\0", "\24"));
    GIVES(SEEK_CHECK, SEND(SEEK, "\0\1\0\0\0\0"));
    GIVES(SEEK_CHECK, SEND(SEEK, "\0\0\0\0\0"));
    READS("\0\0\1\0\2", TAKE(READ_HA));
    drive_mount(*state, pack_create_in_memory(2311, 1, NULL));
    GIVES(SEEK_CHECK, SEEK_TO("\0", "\11"), SEEK_TO("\0", "\12"));
    assert_memory_equal(((DriveRig *)*state)->sense, "\x81\0\0\xC8\0\0", 6);
}

TEST(the_file_mask_restricts_seeks_for_one_chain) {
    GIVES(SEEK_PROTECTED, SEND(SET_FILE_MASK, "\x08"), TRACK);
    GIVES(SEEK_PROTECTED, SEND(SET_FILE_MASK, "\x08"), TAKE(RECALIBRATE));
    GIVES(CLEAN, SEND(SET_FILE_MASK, "\x08"), SEND(SEEK_CYLINDER, "\0\0\0\1\0\2"));
    GIVES(SEEK_PROTECTED, SEND(SET_FILE_MASK, "\x10"), SEND(SEEK_CYLINDER, "\0\0\0\1\0\2"));
    GIVES(CLEAN, SEND(SET_FILE_MASK, "\x10"), SEND(SEEK_HEAD, "\0\0\0\1\0\2"), TAKE(READ_HA | MT));
    GIVES(SEEK_PROTECTED, SEND(SET_FILE_MASK, "\x18"), SEND(SEEK_HEAD, "\0\0\0\1\0\2"));
    GIVES(0x0E0004, SEND(SET_FILE_MASK, "\x18"), TAKE(READ_HA | MT));
    GIVES(OUT_OF_SEQUENCE, SEND(SET_FILE_MASK, "\x18"), SEND(SET_FILE_MASK, "\0"));
    GIVES(0x0E8000, SEND(SET_FILE_MASK, "\x20"));
    GIVES(CLEAN, TRACK);
}

TEST(unknown_commands_are_rejected) {
    GIVES(0x028000, TAKE(0x23)); // set sector came with the 3330
    GIVES(0x028000, TAKE(0xE4));
    GIVES(0x028000, TAKE(SEEK | MT));
    GIVES(0x028000, TAKE(SEARCH_HA | HIGH));
    GIVES(CLEAN, TAKE(NO_OP));
}

TEST(each_read_gives_its_fields) {
    READS(R0 "\0\0\10" ZEROS, TRACK, TAKE(READ_R0));
    READS(R0 "\0\0\10" ZEROS, TRACK, TAKE(READ_HA), TAKE(READ_R0));
    READS(R0 "\0\0\10" ZEROS, TRACK, FIND(R2), TAKE(READ_R0));
    READS(R1 "\2\0\3", TRACK, TAKE(READ_COUNT));
    READS("one", TRACK, TAKE(READ_DATA));
    READS("kkone", TRACK, TAKE(READ_KD));
    READS(R1 "\2\0\3kkone", TRACK, TAKE(READ_CKD));
}

TEST(a_read_starts_from_where_the_last_command_ended) {
    READS(ZEROS, TRACK, FIND(R0), TAKE(READ_DATA));
    READS("one", TRACK, TAKE(READ_HA), TAKE(READ_DATA));
    READS("mmtwo", TRACK, FIND(R2), TAKE(READ_KD));
    READS(R3 "\0\0\5three", TRACK, FIND(R2), TAKE(READ_CKD));
    READS("kkone", TRACK, TAKE(READ_COUNT), TAKE(READ_KD));
    READS("two", TRACK, TAKE(READ_DATA), TAKE(READ_DATA));
    READS("two", TRACK, SEARCH(SEARCH_KEY | EQUAL, "mm"), TAKE(READ_DATA));
    READS("three", TRACK, SEARCH(SEARCH_KEY | EQUAL, "mm"), TAKE(READ_KD));
    READS("three", TRACK, FIND(R2), TAKE(NO_OP), TAKE(READ_DATA));
    READS("mmtwo", TRACK, FIND(R1), SEND(SPACE_COUNT, "\2\0\3"), TAKE(READ_KD));
    READS(R1 "\2\0\3", TRACK, FIND(R4), TAKE(READ_COUNT));
}

TEST(a_record_with_no_data_ends_a_file) {
    GIVES(FILE_END, TRACK, FIND(R4), TAKE(READ_DATA), TAKE(NO_OP));
    GIVES(FILE_END, TRACK, FIND(R4), TAKE(READ_KD));
    assert_memory_equal(drive_input(*state), "pp", 2);
    GIVES(FILE_END, TRACK, FIND(R3), TAKE(READ_CKD));
    GIVES(FILE_END, TRACK, FIND(R4), SEND(WRITE_DATA, "x"));
    GIVES(FILE_END, TRACK, SEARCH(SEARCH_KD | EQUAL, "pp"));
    READS(R4 "\2\0\0", TRACK, FIND(R3), TAKE(READ_COUNT));
}

TEST(searches_compare_the_disk_with_the_argument) {
    READS("two", TRACK, SEARCH(SEARCH_ID | HIGH, R1), TAKE(READ_DATA));
    READS("one", TRACK, SEARCH(SEARCH_ID | HIGH | EQUAL, R1), TAKE(READ_DATA));
    READS("two", TRACK, SEARCH(SEARCH_KEY | HIGH, "kk"), TAKE(READ_DATA));
    READS("one", TRACK, SEARCH(SEARCH_KEY | HIGH | EQUAL, "kk"), TAKE(READ_DATA));
    READS("two", TRACK, SEARCH(SEARCH_KEY | HIGH | EQUAL, "l\xFF"), TAKE(READ_DATA));
    READS("two", TRACK, SEARCH(SEARCH_KEY | EQUAL, "m"), TAKE(READ_DATA));
    READS("two", TRACK, FIND(R2), SEARCH(SEARCH_KEY | HIGH, "aa"), TAKE(READ_DATA));
    READS(R0 "\0\0\10" ZEROS, TRACK, SEARCH(SEARCH_HA | EQUAL, "\0\1\0\2"), TAKE(READ_R0));
    GIVES(0x4C0000, TRACK, SEND(SEARCH_ID | EQUAL, R0));
    GIVES(CLEAN, TRACK, SEND(SEARCH_ID | EQUAL, R1));
}

TEST(a_file_scan_looks_at_key_and_data_and_passes_over_x_ff) {
    READS("two", TRACK, SEARCH(SEARCH_KD | EQUAL, "kkone"), TAKE(READ_DATA));
    READS("three", TRACK, SEARCH(SEARCH_KD | EQUAL, "\xFF\xFFt\xFFo"), TAKE(READ_DATA));
    READS("three", TRACK, SEARCH(SEARCH_KD | HIGH, "kkone"), TAKE(READ_DATA));
    READS("two", TRACK, SEARCH(SEARCH_KD | HIGH | EQUAL, "kkone"), TAKE(READ_DATA));
}

TEST(the_second_index_point_is_no_record_found) {
    GIVES(NO_RECORD, TRACK, FIND(NEXT_R1));
    GIVES(NO_RECORD, TRACK, SEARCH(SEARCH_KEY | EQUAL, "ss"));
    GIVES(NO_RECORD, TRACK, SEARCH(SEARCH_HA | EQUAL, "\0\1\0\3"));
    GIVES(NO_RECORD, SEEK_TO("\0", "\0"), TAKE(READ_DATA));
    GIVES(NO_RECORD, TRACK, FIND(R3), FIND(R2), FIND(R1));
    READS("one", TRACK, FIND(R3), FIND(R2), TAKE(READ_DATA), FIND(R1), TAKE(READ_DATA));
}

TEST(multitrack_commands_go_on_to_the_end_of_the_cylinder) {
    READS("four", SEEK_TO("\1", "\0"), SEARCH(SEARCH_ID | EQUAL | MT, NEXT_R1), TAKE(READ_DATA));
    READS("\0\0\1\0\3", TAKE(READ_HA));
    READS("four", TRACK, SEARCH(SEARCH_KEY | HIGH | MT, "q"), TAKE(READ_DATA));
    READS(NEXT_R1 "\2\0\4ssfour", TRACK, FIND(R4), TAKE(READ_CKD | MT));
    READS(ID("\1", "\3", "\0") "\0\0\10" ZEROS, TRACK, TAKE(READ_HA | MT), TAKE(READ_R0 | MT));
    READS("four", TRACK, SEARCH(SEARCH_HA | EQUAL | MT, "\0\1\0\3"), TAKE(READ_DATA));
    GIVES(END_OF_CYLINDER, TRACK, SEARCH(SEARCH_KEY | EQUAL | MT, "zz"));
    assert_memory_equal(((DriveRig *)*state)->sense, "\0\x20\0\x44\0\0", 6);
}

TEST(read_ipl_finds_record_1_of_the_first_track) {
    GIVES(NO_RECORD, TRACK, TAKE(READ_IPL));
    GIVES(CLEAN, FIND(ID("\0", "\0", "\0")), SEND(WRITE_CKD, ID("\0", "\0", "\1") "\1\0\4Kboot"));
    READS("boot", TRACK, TAKE(READ_IPL));
}

static unsigned status_without_sli(DriveRig *fixture, uint8_t command, uint16_t count) {
    Csw csw = {0};
    channel_rig_load(&fixture->rig, CCWS({command, INPUT_AREA, 0, count}));
    assert_true(channels_run(fixture->rig.channels, DRIVE_ADDRESS, RIG_PROGRAM, 1, &csw));
    return status_of(csw);
}

TEST(lengths_are_checked_except_for_immediate_commands) {
    GIVES(CLEAN, TRACK);
    assert_int_equal(status_without_sli(*state, READ_CKD, 13), 0x0C00);
    assert_int_equal(status_without_sli(*state, READ_CKD, 12), 0x0C40);
    assert_int_equal(status_without_sli(*state, SEARCH_ID | EQUAL, 5), 0x0C00);
    assert_int_equal(status_without_sli(*state, NO_OP, 1), 0x0C00);
    assert_int_equal(status_without_sli(*state, RECALIBRATE, 1), 0x0C00);
    assert_int_equal(status_without_sli(*state, READ_DATA, 80), 0x0E40);
    // Sense survives a no-op.
    assert_int_equal(RUN(*state, TAKE(NO_OP)), 0x0C0008);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        TRACK_TEST(each_seek_moves_what_it_should),
        TRACK_TEST(a_bad_seek_address_leaves_the_arm_where_it_was),
        TRACK_TEST(the_file_mask_restricts_seeks_for_one_chain),
        TRACK_TEST(unknown_commands_are_rejected),
        TRACK_TEST(each_read_gives_its_fields),
        TRACK_TEST(a_read_starts_from_where_the_last_command_ended),
        TRACK_TEST(a_record_with_no_data_ends_a_file),
        TRACK_TEST(searches_compare_the_disk_with_the_argument),
        TRACK_TEST(a_file_scan_looks_at_key_and_data_and_passes_over_x_ff),
        TRACK_TEST(the_second_index_point_is_no_record_found),
        TRACK_TEST(multitrack_commands_go_on_to_the_end_of_the_cylinder),
        TRACK_TEST(read_ipl_finds_record_1_of_the_first_track),
        TRACK_TEST(lengths_are_checked_except_for_immediate_commands),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
