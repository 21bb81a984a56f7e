// Conversion in memory. paths_test.c has names and files.
#include "cli/convert.h"

#include "cpu360/ebcdic.h"
#include "tests/support/test.h"

#include <stdio.h>
#include <string.h>

typedef struct Fixture {
    Conversion conversion;
    Buffer host, back;
    Dataset dataset;
    Error error;
} Fixture;

static int setup(void **state) {
    *state = test_calloc(1, sizeof(Fixture));
    return 0;
}

static int teardown(void **state) {
    Fixture *fixture = *state;
    buffer_free(&fixture->host);
    buffer_free(&fixture->back);
    dataset_free(&fixture->dataset);
    test_free(fixture);
    return 0;
}

#define CONVERT_TEST(name) cmocka_unit_test_setup_teardown(name, setup, teardown)

static const char *export(Fixture *fixture) {
    buffer_truncate(&fixture->back, 0);
    if (!convert_out(&fixture->dataset, &fixture->conversion, &fixture->back, &fixture->error))
        return fixture->error.text;
    return buffer_text(&fixture->back);
}

// Brings in the host bytes. Returns the error, or the format, length and number of the records.
static const char *import(Fixture *fixture, const char *type) {
    Dataset *dataset = &fixture->dataset;
    dataset_free(dataset);
    dataset->name = name_of("A");
    dataset->type = name_of(type);
    if (convert_in(dataset, "a", fixture->host.data, fixture->host.size, &fixture->conversion,
                   &fixture->error))
        error_set(&fixture->error, "%c %u %u", dataset->format, dataset->record_length,
                  dataset->count);
    return fixture->error.text;
}

static void clear(Fixture *fixture) {
    buffer_truncate(&fixture->host, 0);
}

static const char *import_text(Fixture *fixture, const char *type, const char *text) {
    clear(fixture);
    buffer_format(&fixture->host, "%s", text);
    return import(fixture, type);
}

static const char *import_run(Fixture *fixture, const char *type, const char *part, size_t count,
                              const char *ending) {
    clear(fixture);
    for (size_t i = 0; i < count; i++)
        buffer_add(&fixture->host, part, strlen(part));
    buffer_format(&fixture->host, "%s", ending);
    return import(fixture, type);
}

static const char *round_trip(Fixture *fixture, const char *type, const char *text) {
    assert_matches(import_text(fixture, type, text), "F 80 ~");
    return export(fixture);
}

static void assert_comes_back(Fixture *fixture) {
    export(fixture);
    assert_int_equal(fixture->back.size, fixture->host.size);
    assert_memory_equal(fixture->back.data, fixture->host.data, fixture->host.size);
}

// A loader card holds the bytes that text-mode transfers change.
static void add_card(Fixture *fixture, const char *text, const char *ending) {
    uint8_t *card = buffer_extend(&fixture->host, CARD_SIZE);
    ebcdic_field(card, CARD_SIZE, text);
    if (card[0] == 2 && !strstr(text, "END"))
        memcpy(card + 16, (uint8_t[]){0, 0x0A, 0x0D, 0x0A, 0x1A, 0xFF}, 6);
    buffer_format(&fixture->host, "%s", ending);
}

static void make_deck(Fixture *fixture, size_t cards, const char *ending) {
    clear(fixture);
    add_card(fixture, " ENTRY A", ending);
    for (size_t i = 2; i < cards; i++)
        add_card(fixture, i == 2 ? "\2ESD" : "\2TXT", ending);
    add_card(fixture, "\2END", ending);
}

static void assert_is_deck(Fixture *fixture, size_t cards) {
    assert_matches(import(fixture, "TEXT"), "F 80 ~");
    make_deck(fixture, cards, "");
    assert_comes_back(fixture);
}

// pitfall 1
TEST(every_character_survives) {
    Fixture *fixture = *state;
    for (unsigned code = ' '; code <= 0xFF; code++)
        if (code < 0x7F)
            buffer_format(&fixture->host, "%c", code);
        else if (code >= 0xA0)
            buffer_format(&fixture->host, "%c%c", 0xC0 | code >> 6, 0x80 | (code & 0x3F));
    buffer_format(&fixture->host, "\n");
    assert_string_equal(import(fixture, "DATA"), "V 191 1");
    assert_comes_back(fixture);
    import_text(fixture, "DATA", "|¬¢![]^");
    assert_memory_equal(fixture->dataset.records.data + 2, "\x4F\x5F\x4A\x5A\xBA\xBB\xB0\x40", 8);
    assert_string_equal(import_text(fixture, "DATA", "a\né\t€\n"),
                        "a: line 2, column 3: € (U+20AC) is not in EBCDIC");
}

TEST(the_not_sign_can_be_another_character) {
    Fixture *fixture = *state;
    fixture->conversion.not_sign = '^';
    assert_string_equal(round_trip(fixture, "PLI", "^=\n"), "^=\n");
    fixture->conversion.not_sign = 0;
    assert_string_equal(export(fixture), "¬=\n");
}

TEST(long_lines_make_v_files_but_never_cut_cards) {
    assert_string_equal(import_run(*state, "SYSIN", "x", 80, "   \t\r\n"), "F 80 1");
    assert_string_equal(import_run(*state, "DATA", "x", 81, "\n\nz"), "V 81 3");
    assert_matches(export(*state), "x~x\n\nz\n");
    assert_string_equal(import(*state, "FORTRAN"),
                        "a: line 1 is too long: 81 columns, and a card holds 80");
    assert_contains(import_run(*state, "SYSIN", "\t", 40, "xx"), "with its tabs expanded");
    assert_string_equal(import_run(*state, "DATA", "x", 65535, ""), "V 65535 1");
    assert_contains(import_run(*state, "DATA", "x", 65536, ""), "line 1 is longer than any");
    assert_string_equal(import_run(*state, "DATA", "\n", 65533, ""), "F 80 65533");
    assert_contains(import_run(*state, "DATA", "\n", 65534, ""), "too large");
}

TEST(an_empty_file_is_refused) {
    assert_string_equal(import(*state, "DATA"), "a is empty, and CMS has no empty files");
    assert_contains(import_text(*state, "DATA", "\uFEFF"), "is empty");
    assert_string_equal(round_trip(*state, "DATA", "\n"), "\n");
}

TEST(options_choose_the_records_except_of_decks) {
    Fixture *fixture = *state;
    fixture->conversion = (Conversion){.record_length = 100};
    assert_string_equal(import_run(fixture, "SYSIN", "x", 90, "\n"), "F 100 1");
    assert_contains(import_run(fixture, "DATA", "x", 101, "\n"), "a record holds 100");
    fixture->conversion = (Conversion){.record_length = 65535};
    assert_contains(import_run(fixture, "DATA", "\n", 200, ""), "too large");
    fixture->conversion = (Conversion){.format = 'F'};
    assert_contains(import_run(fixture, "DATA", "x", 81, "\n"), "line 1 is too long");
    fixture->conversion = (Conversion){.format = 'V', .record_length = 40};
    assert_string_equal(import_text(fixture, "SYSIN", "ab\nabc\n"), "V 3 2");
    make_deck(fixture, 3, "");
    assert_is_deck(fixture, 3);
}

TEST(tabs_lead_to_the_stops_of_the_filetype) {
    assert_string_equal(round_trip(*state, "DATA", "a\tb\t\tc"), "a       b               c\n");
    assert_string_equal(round_trip(*state, "SYSIN", "L\tLR\t1,2\tremark\n\t\tMORE"),
                        "L        LR    1,2            remark\n               MORE\n");
    assert_string_equal(round_trip(*state, "FORTRAN", "10\tA=1\n\t1+2\n\tEND"),
                        "10    A=1\n     1+2\n      END\n");
    assert_string_equal(round_trip(*state, "COBOL", "\tA.\n\t\tB."), "       A.\n           B.\n");
    assert_string_equal(round_trip(*state, "PLI", "\tA:\tB;"), " A:      B;\n");
    // As `unexpand` leaves a file.
    assert_string_equal(round_trip(*state, "SYSIN", "L\t LR    1,2\n\t       MORE"),
                        "L        LR    1,2\n               MORE\n");
}

TEST(a_tab_reaches_column_72_only_for_a_continuation_mark) {
    import_run(*state, "SYSIN", "A", 60, "\tX\n\t\tB");
    assert_int_equal(strcspn(export(*state), "\n"), 72);
    import_run(*state, "SYSIN", "A", 60, "\tremark");
    assert_matches(export(*state), "A~A remark\n");
    assert_string_equal(import_run(*state, "SYSIN", "A", 70, "\tZ00010000\n"), "F 80 1");
    assert_comes_back(*state);
}

TEST(text_is_text_even_if_it_is_80_bytes_long) {
    static const struct {
        const char *part, *ending, *back;
    } texts[] = {
        {"x", "", "x~x\n"},       {"@", "\n", "@~@\n"},
        {" ", "\r\n", "\n"},      {"\xE9", "\n", "é~é\n"},
        {"é", "", "é~é\n"},       {"K", "\r", "K~K\n"},
        {"a@b.c", "", "a@~.c\n"}, {"\xC9t\xE9 ", "", "Été ~ Été\n"},
    };
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        size_t count = (CARD_SIZE - strlen(texts[i].ending)) / strlen(texts[i].part);
        assert_string_equal(import_run(*state, "DATA", texts[i].part, count, texts[i].ending),
                            "F 80 1");
        assert_matches(export(*state), texts[i].back);
    }
    import_run(*state, "DATA", "\xE9", 80, "\n");
    assert_matches(export(*state), "é~é\n");
    Fixture *fixture = *state;
    clear(fixture);
    for (size_t i = 0; i < 20; i++)
        buffer_add(&fixture->host, "z\0\n", 4);
    assert_string_equal(import(fixture, "DATA"), "F 80 20");
}

TEST(ebcdic_cards_are_not_translated_again) {
    const char *cards[] = {"", "/*", "Hi", " PHASE A,*", "lower case", "12345678"};
    const char *endings[] = {"", "\n", "\r\n", "\x15", "\r\x25"};
    for (size_t i = 0; i < COUNT_OF(cards); i++)
        for (size_t j = 0; j < (i < 3 ? 1 : COUNT_OF(endings)); j++) {
            clear(*state);
            add_card(*state, cards[i], endings[j]);
            add_card(*state, cards[i], endings[j]);
            assert_string_equal(import(*state, "DATA"), "F 80 2");
            char wanted[CARD_SIZE];
            snprintf(wanted, sizeof wanted, "%s\n%s\n", cards[i], cards[i]);
            assert_string_equal(export(*state), wanted);
        }
    assert_string_equal(round_trip(*state, "DATA", "\xC1\x40\xC2\x15\xC3\xF1\x15"), "A B\nC1\n");
    assert_string_equal(round_trip(*state, "DATA", "\x40\xC5\xD5\xC4\x40\xE7"), " END X\n");
}

TEST(random_cards_come_back_byte_for_byte) {
    Fixture *fixture = *state;
    uint64_t seed = 3;
    for (int round = 0; round < 2000; round++) {
        clear(fixture);
        for (size_t left = (1 + random_below(&seed, 4)) * CARD_SIZE; left; left--)
            *buffer_extend(&fixture->host, 1) = (uint8_t)random_next(&seed);
        assert_matches(import(fixture, "DATA"), "F 80 ~");
        assert_comes_back(fixture);
    }
}

TEST(decks_lose_what_was_added_between_and_after_their_cards) {
    Fixture *fixture = *state;
    const char *endings[] = {"", "\n", "\r\n", "\r", "\x15"};
    const size_t sizes[] = {3, 40, 80, 81};
    for (size_t i = 0; i < COUNT_OF(endings) * COUNT_OF(sizes); i++) {
        const char *ending = endings[i % COUNT_OF(endings)];
        size_t cards = sizes[i / COUNT_OF(endings)];
        make_deck(fixture, cards, ending);
        assert_is_deck(fixture, cards);
        make_deck(fixture, cards, ending);
        buffer_truncate(&fixture->host, fixture->host.size - strlen(ending));
        assert_is_deck(fixture, cards);
        make_deck(fixture, cards, ending);
        buffer_format(&fixture->host, "\x1A");
        assert_is_deck(fixture, cards);
        buffer_format(&fixture->host, "%s", ending);
        assert_is_deck(fixture, cards);
        buffer_truncate(&fixture->host, fixture->host.size - 70);
        assert_is_deck(fixture, cards);
    }
    make_deck(fixture, 5, "");
    memset(buffer_extend(&fixture->host, 112), 0x1A, 112); // to a whole block of 128
    assert_is_deck(fixture, 5);
}

// Puts the deck through a transfer that changes each byte, or drops it.
static const char *transfer(Fixture *fixture, size_t cards, void (*send)(Buffer *, uint8_t)) {
    make_deck(fixture, cards, "");
    Buffer sent = {0};
    for (size_t i = 0; i < fixture->host.size; i++)
        send(&sent, fixture->host.data[i]);
    buffer_free(&fixture->host);
    fixture->host = sent;
    return import(fixture, "TEXT");
}

static void add_returns(Buffer *sent, uint8_t byte) {
    buffer_format(sent, "%s%c", byte == '\n' ? "\r" : "", byte);
}

static void drop_returns(Buffer *sent, uint8_t byte) {
    buffer_add(sent, &byte, byte != '\r');
}

static void to_ascii(Buffer *sent, uint8_t byte) {
    buffer_add(sent, &ebcdic_to_latin1[byte], 1);
}

static void to_utf8(Buffer *sent, uint8_t byte) {
    if (byte >= 0x80)
        buffer_format(sent, "%c", 0xC0 | byte >> 6);
    buffer_format(sent, "%c", byte < 0x80 ? byte : 0x80 | (byte & 0x3F));
}

TEST(a_damaged_deck_is_called_that) {
    void (*const ways[])(Buffer *, uint8_t) = {add_returns, drop_returns, to_ascii, to_utf8};
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        assert_contains(transfer(*state, 3, ways[i]), "damaged by a text-mode transfer");
        // This one is a multiple of 80 long afterwards too.
        assert_contains(transfer(*state, 82, ways[i]), "damaged by a text-mode transfer");
    }
    Fixture *fixture = *state;
    make_deck(fixture, 5, "");
    buffer_truncate(&fixture->host, 3 * CARD_SIZE + 30);
    assert_contains(import(fixture, "TEXT"), "card 4 has only 30 of its 80 bytes");
}

TEST(a_library_is_cards_whatever_its_dictionary_spells) {
    Fixture *fixture = *state;
    fixture->conversion.format = 'V';
    memset(buffer_extend(&fixture->host, CARD_SIZE), 0, CARD_SIZE);
    add_card(fixture, "\2ESD", "");
    add_card(fixture, "\2END", "");
    add_card(fixture, "A       ...\2END", "");
    add_card(fixture, "B       ...\2TXT", "");
    assert_string_equal(import(fixture, "TXTLIB"), "F 80 5");
    assert_comes_back(fixture);
    buffer_truncate(&fixture->host, CARD_SIZE);
    add_card(fixture, "         MACRO", "");
    assert_string_equal(import(fixture, "MACLIB"), "F 80 2");
}

TEST(a_module_keeps_its_record_lengths) {
    Fixture *fixture = *state;
    buffer_add(&fixture->host, "\211CMSV\r\n\n\0\2\xC1\x40\xFF\xFF", 14);
    memset(buffer_extend(&fixture->host, 65535), EBCDIC_BLANK, 65535);
    fixture->conversion = (Conversion){.format = 'F', .record_length = 80};
    assert_string_equal(import(fixture, "MODULE"), "V 65535 2");
    assert_comes_back(fixture);
    fixture->conversion = (Conversion){.binary = true};
    assert_comes_back(fixture);
    buffer_truncate(&fixture->host, 1000);
    assert_contains(import(fixture, "MODULE"), "record 2 has a wrong length");
    fixture->host.data[5] = '\n';
    assert_contains(import(fixture, "MODULE"), "damaged by a text-mode transfer");
}

TEST(other_binary_files_need_whole_records_or_an_option) {
    Fixture *fixture = *state;
    for (int i = 0; i < 256; i++)
        *buffer_extend(&fixture->host, 1) = (uint8_t)i;
    assert_contains(import(fixture, "DATA"), "not text, and its 256 bytes are not whole records");
    fixture->conversion = (Conversion){.record_length = 128};
    assert_string_equal(import(fixture, "DATA"), "F 128 2");
    assert_comes_back(fixture);
    fixture->conversion = (Conversion){.text = true};
    assert_string_equal(export(fixture),
                        "A DATA cannot be text: record 1 has the line end X'0D' in column 14");
    fixture->conversion = (Conversion){.binary = true};
    assert_contains(import(fixture, "SYSIN"), "not whole records");
    assert_string_equal(import(fixture, "DATA"), "V 80 4");
    assert_comes_back(fixture);
    assert_string_equal(import_run(fixture, "DATA", "text\n", 16, ""), "F 80 1");
    assert_comes_back(fixture);
}

TEST(a_listing_keeps_its_carriage_control) {
    const char *listing = "1TITLE\n0A\n+_\n\xC2\x8DMACHINE\n\x11\n";
    assert_string_equal(round_trip(*state, "LISTING", listing), listing);
}

TEST(mangled_decks_come_in_whole_or_not_at_all) {
    Fixture *fixture = *state;
    uint64_t seed = 4;
    for (int round = 0; round < 5000; round++) {
        make_deck(fixture, 3, round % 2 ? "" : "\r\n");
        buffer_drop_front(&fixture->host, random_below(&seed, 2) * random_below(&seed, 90));
        buffer_truncate(&fixture->host, 1 + random_below(&seed, (uint32_t)fixture->host.size));
        fixture->host.data[random_below(&seed, (uint32_t)fixture->host.size)] ^= (uint8_t)round;
        const char *result = import(fixture, "TEXT");
        assert_matches(result, fixture->dataset.count ? "F 80 ~" : "a~");
        assert_int_equal(fixture->dataset.records.size, fixture->dataset.count * (2 + CARD_SIZE));
    }
}

int main(void) {
    const struct CMUnitTest tests[] = {
        CONVERT_TEST(every_character_survives),
        CONVERT_TEST(the_not_sign_can_be_another_character),
        CONVERT_TEST(long_lines_make_v_files_but_never_cut_cards),
        CONVERT_TEST(an_empty_file_is_refused),
        CONVERT_TEST(options_choose_the_records_except_of_decks),
        CONVERT_TEST(tabs_lead_to_the_stops_of_the_filetype),
        CONVERT_TEST(a_tab_reaches_column_72_only_for_a_continuation_mark),
        CONVERT_TEST(text_is_text_even_if_it_is_80_bytes_long),
        CONVERT_TEST(ebcdic_cards_are_not_translated_again),
        CONVERT_TEST(random_cards_come_back_byte_for_byte),
        CONVERT_TEST(decks_lose_what_was_added_between_and_after_their_cards),
        CONVERT_TEST(a_damaged_deck_is_called_that),
        CONVERT_TEST(a_library_is_cards_whatever_its_dictionary_spells),
        CONVERT_TEST(a_module_keeps_its_record_lengths),
        CONVERT_TEST(other_binary_files_need_whole_records_or_an_option),
        CONVERT_TEST(a_listing_keeps_its_carriage_control),
        CONVERT_TEST(mangled_decks_come_in_whole_or_not_at_all),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
