// CCKD images, built here in each of their forms.
#include "base/buffer.h"
#include "dasd/pack.h"
#include "tests/support/scratch.h"

#include <bzlib.h>
#include <string.h>
#include <zlib.h>

// Heads 0 to 2 of cylinder 0 are stored in the three ways. Cylinder 13 has no second table.
enum { PLAIN, ZLIB, BZIP2, NULL_WITH_END_OF_FILE, NULL_AND_EMPTY, CYLINDERS = 14 };
enum { SECOND_HEADER = 512, FIRST_TABLE = 1024, SECOND_TABLE = 1032, TRACKS = SECOND_TABLE + 2048 };

typedef struct Image {
    Buffer bytes;
    bool big_endian;
} Image;

static void put_number(Image *image, size_t offset, size_t size, size_t value) {
    for (size_t i = 0; i < size; i++, value >>= 8)
        image->bytes.data[offset + (image->big_endian ? size - 1 - i : i)] = (uint8_t)value;
}

static void store_track(Image *image, uint8_t head) {
    char records[] =
        "\0\0\0\0\0\0\0\10........\0\0\0\0\1\0\0\7head ?\0\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF";
    records[29] = (char)('0' + head);
    uint8_t stored[256] = {head, 0, 0, 0, head};
    uLongf size = sizeof records - 1;
    unsigned room = sizeof stored - 5;
    memcpy(stored + 5, records, size);
    if (head == ZLIB) {
        size = room;
        assert_int_equal(compress(stored + 5, &size, (uint8_t *)records, sizeof records - 1), Z_OK);
    } else if (head == BZIP2) {
        assert_int_equal(BZ2_bzBuffToBuffCompress((char *)stored + 5, &room, records,
                                                  sizeof records - 1, 1, 0, 0),
                         BZ_OK);
        size = room;
    }
    put_number(image, SECOND_TABLE + 8U * head, 4, image->bytes.size);
    put_number(image, SECOND_TABLE + 8U * head + 4, 2, 5 + size);
    buffer_add(&image->bytes, stored, 5 + size);
}

static Image build(bool big_endian, uint8_t null_format) {
    Image image = {.big_endian = big_endian};
    uint8_t *start = memset(buffer_extend(&image.bytes, TRACKS), 0, TRACKS);
    static const uint8_t header[] = "CKD_C370\x14\0\0\0\0\x1E\0\0\x14";
    memcpy(start, header, sizeof header);
    start[SECOND_HEADER + 3] = big_endian ? 0x43 : 0x41;
    start[SECOND_HEADER + 40] = CYLINDERS;
    start[SECOND_HEADER + 44] = null_format;
    put_number(&image, SECOND_HEADER + 4, 4, 2);
    put_number(&image, FIRST_TABLE, 4, SECOND_TABLE);
    put_number(&image, SECOND_TABLE + 8 * NULL_AND_EMPTY + 4, 2, 1);
    for (unsigned head = PLAIN; head <= BZIP2; head++)
        store_track(&image, (uint8_t)head);
    return image;
}

static Pack *open_image(Scratch *scratch, Image image, bool writable, Error *error) {
    scratch_write(scratch, "disk", image.bytes.data, image.bytes.size);
    buffer_free(&image.bytes);
    return pack_open(scratch_path(scratch, "disk"), (PackExtent){0}, writable, error);
}

static bool has_record_1(Pack *pack, unsigned cylinder, unsigned head) {
    uint8_t data[8];
    Error error;
    assert_true(pack_read_record(pack, (RecordAddress){cylinder, head, 0}, data, 8, &error));
    return pack_read_record(pack, (RecordAddress){cylinder, head, 1}, data, 0, &error);
}

TEST(every_compression_is_read_in_both_byte_orders) {
    for (unsigned form = 0; form < 4; form++) {
        Error error;
        Pack *pack = open_image(*state, build(form & 1, form >= 2), false, &error);
        assert_int_equal(pack_cylinders(pack), CYLINDERS);
        for (unsigned head = PLAIN; head <= BZIP2; head++) {
            uint8_t data[7];
            assert_true(pack_read_record(pack, (RecordAddress){0, head, 1}, data, 7, &error));
            assert_string_equal((const char *)data, WORDS("head 0", "head 1", "head 2")[head]);
        }
        assert_true(has_record_1(pack, 0, NULL_WITH_END_OF_FILE));
        assert_false(has_record_1(pack, 0, NULL_AND_EMPTY));
        assert_int_equal(has_record_1(pack, 13, 19), form / 2 == 0);
        pack_close(pack);
    }
}

TEST(it_cannot_be_written) {
    Error error;
    assert_null(open_image(*state, build(false, 0), true, &error));
    assert_contains(error.text, "/disk is a compressed image, which can only be read");
}

TEST(damage_is_named_and_spares_the_other_tracks) {
    Error error;
    Image image = build(false, 0);
    image.bytes.data[image.bytes.size - 20] ^= 1;
    put_number(&image, SECOND_TABLE, 4, 0xFFFFFFF0);
    Pack *pack = open_image(*state, image, false, &error);
    uint8_t data[1];
    assert_false(pack_read_record(pack, (RecordAddress){0, PLAIN, 1}, data, 1, &error));
    assert_contains(error.text, "/disk, cylinder 0 head 0: the image is damaged or cut short");
    assert_false(pack_read_record(pack, (RecordAddress){0, BZIP2, 1}, data, 1, &error));
    assert_contains(error.text, "/disk, cylinder 0 head 2: the compressed track is damaged");
    assert_true(has_record_1(pack, 0, ZLIB));
    pack_close(pack);

    image = build(false, 0);
    image.bytes.data[SECOND_HEADER + 40] = 26;
    assert_null(open_image(*state, image, false, &error));
    assert_contains(error.text, "its header claims 26 cylinders");
}

TEST(any_damage_gives_data_or_a_sentence) {
    static const size_t areas[][2] = {
        {0, 20}, {SECOND_HEADER, 48}, {FIRST_TABLE, 48}, {TRACKS, 150}};
    uint64_t seed = 370;
    for (unsigned round = 0; round < 600; round++) {
        Image image = build(round & 1, 0);
        for (unsigned hits = 0; hits < 2; hits++) {
            const size_t *area = areas[random_below(&seed, COUNT_OF(areas))];
            image.bytes.data[area[0] + random_next(&seed) % area[1]] = (uint8_t)random_next(&seed);
        }
        if (round % 8 == 0)
            buffer_truncate(&image.bytes, random_next(&seed) % image.bytes.size);
        Error error = {""};
        Pack *pack = open_image(*state, image, false, &error);
        for (unsigned head = 0; head <= NULL_AND_EMPTY; head++) {
            uint8_t data[7];
            if (!pack || !pack_read_record(pack, (RecordAddress){0, head, 1}, data, 7, &error))
                assert_contains(error.text, "/disk");
        }
        pack_close(pack);
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(every_compression_is_read_in_both_byte_orders),
        SCRATCH_TEST(it_cannot_be_written),
        SCRATCH_TEST(damage_is_named_and_spares_the_other_tracks),
        SCRATCH_TEST(any_damage_gives_data_or_a_sentence),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
