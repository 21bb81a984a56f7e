// The 2540 on a channel: feeds and stackers, the end of a file, an empty hopper, column binary.
#include "cp/devices/hollerith.h"
#include "cp/devices/unit.h"
#include "cpu360/cpu.h"
#include "cpu360/ebcdic.h"
#include "tests/cp/devices/bench.h"

// Each character of `left` is a card of that character, but a dot is the end of a file.
typedef struct Cards {
    const char *left;
    uint8_t card[CARD_SIZE];
    unsigned punched;
} Cards;

static uint8_t take(void *context, const uint8_t **record, size_t *length) {
    Cards *cards = context;
    if (!*cards->left)
        return UNIT_CHECK;
    char next = *cards->left++;
    *record = memset(cards->card, ebcdic(next), *length = CARD_SIZE);
    return next == '.' ? UNIT_EXCEPTION : UNIT_DONE;
}

static bool is_ready(void *context) {
    return *((Cards *)context)->left;
}

static bool put(void *context, const uint8_t *record, size_t length) {
    Cards *cards = context;
    assert_int_equal(length, CARD_SIZE);
    memcpy(cards->card, record, length);
    return ++cards->punched < 5;
}

static Device *open_reader(ChannelRig *rig, Cards *cards) {
    Device *reader = reader_create((Hopper){.take = take, .is_ready = is_ready, .context = cards});
    device_bench_open(rig, reader);
    return reader;
}

#define GIVES(code, outcome) assert_int_equal(device_bench_command(&rig, code, 160), outcome)
#define READS(code, letter) \
    (GIVES(code, 0x0C00), assert_int_equal(*channel_rig_view(&rig, RIG_DATA), ebcdic(letter)))

TEST(each_stacker_feeds_and_a_read_alone_does_not) {
    ChannelRig rig;
    open_reader(&rig, &(Cards){.left = "ABCDEFGHIJK"});
    READS(0x02, 'A');
    READS(0x42, 'B');
    READS(0x82, 'C');
    READS(0xD2, 'D');
    READS(0xC2, 'E');
    GIVES(0x23, 0x0C00);
    READS(0xC2, 'F');
    device_bench_put(&rig, "?");
    GIVES(0xC2, 0x0E02); // an unusual sequence, which gives the same card
    assert_int_equal(*channel_rig_view(&rig, RIG_DATA), ebcdic('F'));
    GIVES(0x63, 0x0C00);
    GIVES(0xA3, 0x0C00); // G is never read
    READS(0xC2, 'H');
    channels_reset(rig.channels);
    READS(0x02, 'I');
    static const uint8_t rejected[] = {0x01, 0x0A, 0x0C, 0x12, 0x43, 0xE3, 0x07};
    for (size_t i = 0; i < sizeof rejected; i++)
        GIVES(rejected[i], 0x0280);
    READS(0x02, 'J');
    channel_rig_close(&rig);
}

TEST(the_end_of_a_file_comes_once_and_then_the_reader_is_not_ready) {
    ChannelRig rig;
    Cards cards = {.left = "A.B."};
    Device *reader = open_reader(&rig, &cards);
    READS(0x02, 'A');
    GIVES(COMMAND_NOP, 0x0C00);
    GIVES(0x02, 0x0D00);
    READS(0x02, 'B');
    GIVES(0x23, 0x0C00);
    GIVES(0x02, 0x0D40); // a feed does not lose the end
    GIVES(0x02, 0x0240);
    GIVES(0x23, 0x0240);
    GIVES(COMMAND_NOP, 0x0240);
    assert_int_equal(device_bench_sense(&rig), 0x40);

    cards.left = "C";
    reader_make_ready(reader);
    channels_make_ready(rig.channels, BENCH_ADDRESS);
    assert_int_equal(channels_take_interruption(rig.channels, 0x80), BENCH_ADDRESS);
    assert_int_equal(status_of(device_bench_csw(&rig)), 0x0400);
    assert_int_equal(channels_test_io(rig.channels, BENCH_ADDRESS), 0);
    assert_int_equal(device_bench_sense(&rig), 0);
    assert_int_equal(device_bench_run(&rig, CCWS({0x02, RIG_DATA, 0, 79})), 0x0C40);
    channel_rig_close(&rig);
}

// The Principles of Operation, under "Unit check".
TEST(test_io_finds_an_empty_reader_not_ready) {
    ChannelRig rig;
    Cards cards = {.left = ""};
    open_reader(&rig, &cards);
    for (int i = 0; i < 2; i++) {
        assert_int_equal(channels_test_io(rig.channels, BENCH_ADDRESS), 1);
        assert_memory_equal(channel_rig_view(&rig, CSW_ADDRESS), "\0\0\0\0\2\0\0\0", 8);
    }
    assert_int_equal(device_bench_sense(&rig), 0x40);
    cards.left = "A.";
    assert_int_equal(channels_test_io(rig.channels, BENCH_ADDRESS), 0);
    READS(0x02, 'A');
    GIVES(0x02, 0x0D40);
    assert_int_equal(channels_test_io(rig.channels, BENCH_ADDRESS), 0); // as on Hercules
    GIVES(0x02, 0x0240);
    assert_int_equal(channels_test_io(rig.channels, BENCH_ADDRESS), 1);
    channel_rig_close(&rig);
}

// From the reference card. The bits are rows 12, 11, 0 and 1 to 9.
TEST(every_code_has_its_own_holes) {
    static const uint16_t known[][2] = {
        {0x00, 0xB03}, {0x02, 0x881}, {0x19, 0x503}, {0x40, 0x000}, {0x41, 0xB01}, {0x4B, 0x842},
        {0x50, 0x800}, {0x5C, 0x422}, {0x61, 0x300}, {0x6A, 0xC00}, {0x79, 0x102}, {0x7D, 0x012},
        {0x80, 0xB02}, {0x81, 0xB00}, {0xA9, 0x601}, {0xC1, 0x900}, {0xD9, 0x401}, {0xE0, 0x282},
        {0xE1, 0x701}, {0xE2, 0x280}, {0xF0, 0x200}, {0xF9, 0x001}, {0xFF, 0xE07}};
    uint8_t column[COLUMN_SIZE], code;
    for (size_t i = 0; i < COUNT_OF(known); i++) {
        hollerith_punch((uint8_t)known[i][0], column);
        assert_int_equal(column[0] << 6 | column[1], known[i][1]);
    }
    for (unsigned i = 0; i < 256; i++) {
        hollerith_punch((uint8_t)i, column);
        assert_true(hollerith_read(column, &code));
        assert_int_equal(code, i);
    }
}

TEST(column_binary_is_read_as_160_bytes) {
    ChannelRig rig;
    open_reader(&rig, &(Cards){.left = "R"});
    assert_int_equal(device_bench_run(&rig, CCWS({0x22, RIG_DATA, 0, 160})), 0x0C00);
    assert_memory_equal(channel_rig_view(&rig, RIG_DATA + 156), "\x10\x01\x10\x01", 4);
    channel_rig_close(&rig);
}

TEST(the_punch_takes_codes_or_holes) {
    ChannelRig rig;
    Cards cards = {0};
    device_bench_open(&rig, punch_create((Hopper){.put = put, .context = &cards}));
    channel_rig_put(&rig, RIG_DATA, "\x24\x00\x00\x01", 4);
    GIVES(0x01, 0x0C00);
    GIVES(0x41, 0x0C00);
    GIVES(0x81, 0x0C00);
    assert_memory_equal(cards.card, "\x24\x00\x00\x01", 4);
    GIVES(0xA1, 0x0C00);
    assert_memory_equal(cards.card, "\xC1\xF9\x40", 3);
    channel_rig_put(&rig, RIG_DATA, "\x3F\x3F", 2);
    GIVES(0x21, 0x0E08);
    GIVES(0xC1, 0x0280);
    GIVES(0xC2, 0x0280);
    GIVES(0x23, 0x0280);
    GIVES(COMMAND_NOP, 0x0C00);
    assert_int_equal(cards.punched, 4);
    GIVES(0x01, 0x0E10);
    channel_rig_close(&rig);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_stacker_feeds_and_a_read_alone_does_not),
        cmocka_unit_test(the_end_of_a_file_comes_once_and_then_the_reader_is_not_ready),
        cmocka_unit_test(test_io_finds_an_empty_reader_not_ready),
        cmocka_unit_test(every_code_has_its_own_holes),
        cmocka_unit_test(column_binary_is_read_as_160_bytes),
        cmocka_unit_test(the_punch_takes_codes_or_holes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
