#include "base/text.h"

#include "base/bytes.h"
#include "base/utf8.h"
#include "tests/support/test.h"

#include <iconv.h>
#include <string.h>

static void check(const char *data, size_t size, const char *wanted) {
    Buffer text = {0};
    text_decode((const uint8_t *)data, size, &text);
    assert_string_equal(buffer_text(&text), wanted);
    buffer_free(&text);
}

#define DECODES(data, wanted) check(data, sizeof(data) - 1, wanted)

TEST(each_line_end_gives_one_line_feed) {
    DECODES("", "");
    DECODES("a\n\nb", "a\n\nb\n");
    DECODES("a\r\n\r\nb\r\n", "a\n\nb\n");
    DECODES("a\r\rb\r", "a\n\nb\n");
    DECODES("a\r\r\nb\r\r\n", "a\nb\n");
    DECODES("a\nb\r\nc\rd", "a\nb\nc\nd\n");
}

TEST(marks_go) {
    DECODES("\uFEFF", "");
    DECODES("\uFEFFa\n\uFEFFb\n", "a\nb\n");
    DECODES("a\r\n\x1A", "a\n");
    DECODES("a\x1A\x1A\x1A", "a\n");
    DECODES("a\n\x1A\n", "a\n");
    DECODES("a\x1Az\n", "a\x1Az\n");
    DECODES("\xFF\xFEz\0\n\0\x1A", "z\n");
}

// The C library's converter saves the sample.
TEST(every_encoding_gives_the_same_lines) {
    static const char *const encodings[] = {"UTF-8",    "UTF-16LE", "UTF-16BE",
                                            "UTF-32LE", "UTF-32BE", "ISO-8859-1"};
    for (size_t i = 0; i < 2 * COUNT_OF(encodings) - 1; i++) {
        char sample[] = "\uFEFFÉté ¬¢\r\n\tz", saved[128];
        char *in = i % 2 ? sample : sample + 3, *out = saved;
        size_t left = strlen(in), room = sizeof saved;
        iconv_t converter = iconv_open(encodings[i / 2], "UTF-8");
        assert_int_equal(iconv(converter, &in, &left, &out, &room), 0);
        iconv_close(converter);
        check(saved, sizeof saved - room, "Été ¬¢\n\tz\n");
    }
}

TEST(the_majority_decides_between_utf8_and_latin1) {
    DECODES("\xAB\xC9T\xC9\xBB", "«ÉTÉ»\n");
    DECODES("é è \xAC", "é è ¬\n");
    DECODES("\x93q\x94 \x80 \x9F", "“q” € Ÿ\n");
}

TEST(accents_join_their_letters) {
    DECODES("e\u0301 C\u0327 y\u0308 n\u0303", "é Ç ÿ ñ\n");
    DECODES("\u0301q\u0301", "\u0301q\u0301\n");
}

TEST(surrogates_pair_or_are_replaced) {
    DECODES("\xFE\xFF\xD8\x3D\xDE\x00", "\U0001F600\n");
    DECODES("\xFE\xFF\xD8\x3D\0z", "\uFFFDz\n");
    DECODES("\xFE\xFF\0z\0", "z\uFFFD\n");
}

TEST(any_bytes_decode_to_lines_of_utf8) {
    static const uint8_t common[] = {0, 0, '\r', '\n', 0x1A, 'e', 0xFF, 0xFE, 0xCC, 0x81, 0xD8};
    uint64_t seed = 1;
    for (int round = 0; round < 20000; round++) {
        uint8_t data[12];
        for (size_t i = 0; i < sizeof data; i++)
            data[i] = common[random_below(&seed, sizeof common)];
        Buffer text = {0};
        text_decode(data, random_below(&seed, sizeof data), &text);
        size_t size = 0;
        for (TextLine line = {0}; text_next_line(&text, &line); size++)
            for (const char *at = line.start; at < line.end;)
                size += utf8_encode((char[4]){0}, utf8_decode(&at, line.end));
        assert_int_equal(size, text.size);
        buffer_free(&text);
    }
}

TEST(control_characters_are_made_visible) {
    const char *text = "é\x1B[2J\n\x9B";
    Buffer shown = {0};
    text_add_visible(&shown, text, text + strlen(text));
    assert_string_equal(buffer_text(&shown), "é\\x1B[2J\\x0A\\x9B");
    buffer_free(&shown);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_line_end_gives_one_line_feed),
        cmocka_unit_test(marks_go),
        cmocka_unit_test(every_encoding_gives_the_same_lines),
        cmocka_unit_test(the_majority_decides_between_utf8_and_latin1),
        cmocka_unit_test(accents_join_their_letters),
        cmocka_unit_test(surrogates_pair_or_are_replaced),
        cmocka_unit_test(any_bytes_decode_to_lines_of_utf8),
        cmocka_unit_test(control_characters_are_made_visible),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
