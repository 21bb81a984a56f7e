// Formatting and updating, the rules that guard them, and overflow records.
#include "tests/dasd/drive_rig.h"

#define R0 ID("\0", "\0", "\0")
#define R1 ID("\0", "\0", "\1")
#define R2 ID("\0", "\0", "\2")
#define TRACK SEEK_TO("\0", "\0")
#define PERMIT_ALL SEND(SET_FILE_MASK, "\xC0")
#define TWO_RECORDS \
    TRACK, FIND(R0), SEND(WRITE_CKD, R1 "\2\0\3kkone"), SEND(WRITE_CKD, R2 "\2\0\3mmtwo")

TEST(an_update_changes_one_record_and_pads_with_zeros) {
    GIVES(CLEAN, TWO_RECORDS, FIND(R1), SEND(WRITE_DATA, "X"));
    READS("kkX\0\0", FIND(R1), TAKE(READ_KD));
    GIVES(CLEAN, FIND(R1), SEND(WRITE_KD, "KKtoo long"));
    GIVES(CLEAN, SEARCH(SEARCH_KEY | EQUAL, "mm"), SEND(WRITE_DATA, "TWO"));
    READS(R1 "\2\0\3KKtoo", TAKE(READ_CKD));
    READS(R2 "\2\0\3mmTWO", FIND(R1), TAKE(READ_CKD));
    READS("capacity", FIND(R0), SEND(WRITE_DATA, "capacity"), FIND(R0), TAKE(READ_DATA));
}

TEST(a_format_write_erases_the_rest_of_the_track) {
    GIVES(NO_RECORD, TWO_RECORDS, FIND(R0), SEND(WRITE_CKD, R1 "\0\0\4ab"), FIND(R2));
    READS("ab\0\0", TAKE(READ_DATA));
    GIVES(NO_RECORD, TWO_RECORDS, FIND(R1), SEND(ERASE, R2 "\0\0\1x"), FIND(R2));
    READS("one", TAKE(READ_DATA));
}

TEST(a_track_is_formatted_from_its_home_address) {
    GIVES(NO_RECORD, TWO_RECORDS, PERMIT_ALL, SEND(WRITE_HA, "\0\0\0\0\0"), TAKE(READ_R0));
    GIVES(CLEAN, PERMIT_ALL, SEARCH(SEARCH_HA | EQUAL, "\0\0\0\0"),
          SEND(WRITE_R0, "\xFF\xFF\0\0\0\0\0\2r0"), SEND(WRITE_CKD, "\x12\x34\x56\x78\x9A\0\0\1x"));
    READS("\xFF\xFF\0\0\0\0\0\2r0", TAKE(READ_R0));
    READS("\x12\x34\x56\x78\x9A\0\0\1x", TAKE(READ_CKD));
    GIVES(0x0E8000, FIND("\x12\x34\x56\x78\x9A"), SEND(WRITE_CKD, "\x80\0\0\0\2\0\0\1x"));
}

TEST(a_write_must_follow_a_command_that_found_its_place) {
    GIVES(CLEAN, TWO_RECORDS);
    GIVES(OUT_OF_SEQUENCE, SEND(WRITE_DATA, "x"));
    GIVES(OUT_OF_SEQUENCE, TRACK, SEND(WRITE_CKD, R1));
    GIVES(OUT_OF_SEQUENCE, TRACK, SEND(ERASE, R1));
    GIVES(OUT_OF_SEQUENCE, PERMIT_ALL, TAKE(READ_HA), SEND(WRITE_R0, R0));
    GIVES(OUT_OF_SEQUENCE, TAKE(READ_COUNT), SEND(WRITE_DATA, "x"));
    GIVES(OUT_OF_SEQUENCE, SEND(SEARCH_ID | EQUAL, R2), SEND(WRITE_DATA, "x"));
    GIVES(OUT_OF_SEQUENCE, SEARCH(SEARCH_ID | EQUAL | HIGH, R1), SEND(WRITE_DATA, "x"));
    GIVES(OUT_OF_SEQUENCE, SEARCH(SEARCH_KEY | EQUAL, "k"), SEND(WRITE_DATA, "x"));
    GIVES(OUT_OF_SEQUENCE, SEARCH(SEARCH_KEY | EQUAL, "kk"), SEND(WRITE_KD, "x"));
    GIVES(OUT_OF_SEQUENCE, FIND(R1), TAKE(NO_OP), SEND(WRITE_DATA, "x"));
    GIVES(OUT_OF_SEQUENCE, FIND(R1), TAKE(READ_DATA), SEND(WRITE_DATA, "x"));
    GIVES(OUT_OF_SEQUENCE, FIND(R1), TAKE(READ_CKD), SEND(WRITE_CKD, R2));
    GIVES(OUT_OF_SEQUENCE, FIND(R1), TAKE(READ_DATA), TAKE(READ_DATA), SEND(WRITE_CKD, R2));
    READS("mmtwo", TAKE(READ_KD), TAKE(READ_KD));
    // One read may come between the search and a format write.
    GIVES(CLEAN, FIND(R1), TAKE(READ_DATA), SEND(WRITE_CKD, R2 "\0\0\3new"));
    READS("new", TAKE(READ_KD), TAKE(READ_KD));
}

TEST(the_file_mask_restricts_writes) {
    GIVES(WRITE_PROTECTED, TWO_RECORDS, SEND(WRITE_HA, "\0\0\0\0\0"));
    GIVES(WRITE_PROTECTED, SEARCH(SEARCH_HA | EQUAL, "\0\0\0\0"), SEND(WRITE_R0, R0));
    GIVES(WRITE_PROTECTED, SEND(SET_FILE_MASK, "\x40"), FIND(R1), SEND(WRITE_DATA, "x"));
    GIVES(WRITE_PROTECTED, SEND(SET_FILE_MASK, "\x80"), FIND(R1), SEND(WRITE_CKD, R2));
    GIVES(WRITE_PROTECTED, SEND(SET_FILE_MASK, "\x80"), FIND(R1), SEND(ERASE, R2));
    GIVES(CLEAN, SEND(SET_FILE_MASK, "\x80"), FIND(R2), SEND(WRITE_DATA, "x"));
    READS("one", TAKE(READ_DATA));
}

TEST(no_file_mask_opens_a_read_only_pack) {
    Pack *owner = pack_create_in_memory(2314, 1, fifteen_to_a_pair);
    drive_mount(*state, pack_share(owner, false));
    GIVES(WRITE_PROTECTED, PERMIT_ALL, FIND(R1), SEND(WRITE_DATA, "x"));
    GIVES(WRITE_PROTECTED, PERMIT_ALL, FIND(R1), SEND(WRITE_CKD, R2));
    GIVES(WRITE_PROTECTED, PERMIT_ALL, SEND(WRITE_HA, "\0\0\0\0\0"));
    GIVES(CLEAN, FIND(R2), TAKE(READ_DATA));
    drive_mount(*state, owner);
}

static unsigned records_that_fit(DriveRig *fixture, uint8_t key_length, uint16_t data_length) {
    uint8_t count[8] = {[4] = 1, key_length};
    put16(count + 6, data_length);
    Step steps[128] = {TRACK, FIND(R0)};
    for (size_t i = 2; i < COUNT_OF(steps); i++)
        steps[i] = (Step){WRITE_CKD, false, sizeof count, (const char *)count};
    assert_int_equal(drive_run(fixture, steps, COUNT_OF(steps)), TRACK_OVERRUN);
    return (fixture->csw.address - CCW_AT(4)) / CCW_SIZE;
}

// From IBM's reference cards: the longest key and data of which so many fit on a track.
TEST(tracks_hold_what_the_real_ones_do) {
    static const struct {
        unsigned model, records;
        uint8_t key;
        uint16_t longest;
    } rows[] = {{2311, 1, 0, 3625}, {2311, 2, 0, 1740}, {2311, 3, 0, 1131}, {2311, 4, 0, 830},
                {2311, 1, 8, 3605}, {2311, 2, 8, 1720}, {2314, 1, 0, 7294}, {2314, 2, 0, 3520},
                {2314, 3, 0, 2298}, {2314, 4, 0, 1693}, {2314, 1, 8, 7249}, {2314, 2, 8, 3476}};
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        drive_mount(*state, pack_create_in_memory(rows[i].model, 1, NULL));
        uint16_t data = (uint16_t)(rows[i].longest - rows[i].key);
        assert_int_equal(records_that_fit(*state, rows[i].key, data), rows[i].records);
        assert_int_equal(records_that_fit(*state, rows[i].key, data + 1), rows[i].records - 1);
    }
    assert_int_equal(records_that_fit(*state, 0, 80), 40);
    assert_int_equal(records_that_fit(*state, 44, 96), 25); // the entries of a VTOC
    assert_int_equal(records_that_fit(*state, 255, 65535), 0);
}

#define ON_HEAD(head) SEEK_TO("\0", head), FIND(ID("\0", head, "\0"))

TEST(an_overflow_record_is_one_record_over_several_tracks) {
    GIVES(CLEAN, ON_HEAD("\0"), SEND(WRITE_SPECIAL, R1 "\1\0\2Kab"), ON_HEAD("\1"),
          SEND(WRITE_SPECIAL, ID("\0", "\1", "\1") "\1\0\2Lcd"), ON_HEAD("\2"),
          SEND(WRITE_CKD, ID("\0", "\2", "\1") "\0\0\2ef"),
          SEND(WRITE_CKD, ID("\0", "\2", "\2") "\0\0\4next"));
    READS(R1 "\1\0\2Kabcdef", TRACK, TAKE(READ_CKD));
    READS("next", TRACK, FIND(R1), TAKE(READ_DATA), TAKE(READ_DATA));
    READS("next", TRACK, SEARCH(SEARCH_KD | EQUAL, "Kabcdef"), TAKE(READ_DATA));
    READS("UVWXY\0", TRACK, FIND(R1), SEND(WRITE_DATA, "UVWXY"), TRACK, TAKE(READ_DATA));
    READS("LWXY\0", SEEK_TO("\0", "\1"), TAKE(READ_KD));
}

TEST(an_overflow_that_cannot_go_on_says_how_to_resume) {
    const uint8_t *sense = ((DriveRig *)*state)->sense;
    GIVES(0x0E0009, ON_HEAD("\0"), SEND(WRITE_SPECIAL, R1 "\0\0\2ab"), TAKE(READ_DATA));
    assert_int_equal(sense[5], READ_DATA);
    GIVES(0x0E0005, TRACK, SEND(SET_FILE_MASK, "\x18"), FIND(R1), SEND(WRITE_DATA, "x"));
    assert_int_equal(sense[5], WRITE_DATA);
    GIVES(0x0E0021, ON_HEAD("\23"), SEND(WRITE_SPECIAL, R1 "\0\0\2ab"), TAKE(READ_DATA));
}

TEST(the_drive_and_the_host_see_the_same_records) {
    DriveRig *fixture = *state;
    drive_mount(fixture, pack_create_in_memory(2314, 2, fifteen_to_a_pair));
    assert_ptr_equal(drive_pack(fixture->drive), fixture->pack);
    uint8_t block[829] = {0};
    for (size_t i = 0; i < 800; i++)
        block[i] = (uint8_t)(i % 251);
    Error error;
    assert_true(pack_write_record(fixture->pack, (RecordAddress){1, 4, 8}, block, 800, &error));
    GIVES(CLEAN, SEEK_TO("\1", "\4"), FIND(ID("\1", "\4", "\10")), TAKE(READ_DATA));
    assert_int_equal(fixture->csw.count, INPUT_SIZE - sizeof block);
    assert_memory_equal(drive_input(fixture), block, sizeof block);
    GIVES(CLEAN, FIND(ID("\1", "\5", "\17")), SEND(WRITE_DATA, "last"));
    assert_true(pack_read_record(fixture->pack, (RecordAddress){1, 5, 15}, block, 5, &error));
    assert_string_equal((const char *)block, "last");
}

// Random chains that mostly make sense. Whatever they do, every track must stay readable.
TEST(random_chains_leave_sound_tracks) {
    static const uint8_t commands[] = {WRITE_CKD,     WRITE_CKD,
                                       WRITE_SPECIAL, WRITE_DATA,
                                       WRITE_KD,      WRITE_HA,
                                       WRITE_R0,      ERASE,
                                       READ_DATA,     READ_KD | MT,
                                       READ_R0,       READ_CKD,
                                       SPACE_COUNT,   SEARCH_KD | HIGH | EQUAL};
    uint64_t seed = 2841;
    unsigned clean = 0;
    for (unsigned round = 0; round < 20000; round++) {
        char id[5] = {[4] = (char)random_below(&seed, 3)};
        char place[6] = {[5] = (char)(17 + random_below(&seed, 3))};
        char count[8] = {[4] = id[4], (char)random_below(&seed, 3), (char)random_below(&seed, 16)};
        Step steps[7] = {{SEEK, false, 6, place}, PERMIT_ALL, {SEARCH_ID | EQUAL, true, 5, id}};
        if (round % 8 == 0) {
            steps[2] = (Step)SEND(WRITE_HA, "\0");
            steps[3] = (Step)SEND(WRITE_R0, R0 "\0\0\10");
        }
        size_t length = 4 + random_below(&seed, 4);
        for (size_t i = round % 8 ? 3 : 4; i < length; i++)
            steps[i] = (Step){commands[random_below(&seed, COUNT_OF(commands))], false, 8, count};
        for (size_t i = 3; i + 1 < length; i++)
            steps[i].loops = (steps[i].command & EQUAL) != 0;
        unsigned outcome = drive_run(*state, steps, length);
        assert_false(outcome & SENSE_EQUIPMENT_CHECK << 8);
        clean += outcome == CLEAN;
    }
    assert_true(clean > 1000);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        DRIVE_TEST(an_update_changes_one_record_and_pads_with_zeros),
        DRIVE_TEST(a_format_write_erases_the_rest_of_the_track),
        DRIVE_TEST(a_track_is_formatted_from_its_home_address),
        DRIVE_TEST(a_write_must_follow_a_command_that_found_its_place),
        DRIVE_TEST(the_file_mask_restricts_writes),
        DRIVE_TEST(no_file_mask_opens_a_read_only_pack),
        DRIVE_TEST(tracks_hold_what_the_real_ones_do),
        DRIVE_TEST(an_overflow_record_is_one_record_over_several_tracks),
        DRIVE_TEST(an_overflow_that_cannot_go_on_says_how_to_resume),
        DRIVE_TEST(the_drive_and_the_host_see_the_same_records),
        DRIVE_TEST(random_chains_leave_sound_tracks),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
