// The telnet protocol and the line editor, with no socket. Every input is tried whole, and cut in
// two at each place.
#include "net/protocol.h"

#include "tests/support/test.h"

#include <string.h>

#include <libtelnet.h> // needs size_t before it

#define IAC "\xFF"
#define DONT IAC "\xFE"
#define DO IAC "\xFD"
#define WONT IAC "\xFC"
#define WILL IAC "\xFB"
#define SB IAC "\xFA"
#define ERASE_LINE IAC "\xF8"
#define ERASE_CHARACTER IAC "\xF7"
#define ARE_YOU_THERE IAC "\xF6"
#define INTERRUPT IAC "\xF4"
#define BREAK IAC "\xF3"
#define DATA_MARK IAC "\xF2"
#define SE IAC "\xF0"
#define OPTION_ECHO "\x01"
#define TIMING_MARK "\x06"
#define END_OF_RECORD "\x19"
#define TERMINAL_TYPE "\x18"

#define BYTES(text) (const uint8_t *)(text), sizeof(text) - 1

// `typed` has each line in brackets, ! for an attention and [...] for an overlong line.
typedef struct Client {
    Protocol *protocol;
    Buffer typed, wire;
} Client;

static void on_line(void *context, const char *text, size_t length) {
    bool overlong = length > TERMINAL_LINE_LIMIT;
    buffer_add(context, "[", 1);
    buffer_add(context, overlong ? "..." : text, overlong ? 3 : length);
    buffer_add(context, "]", 1);
}

static void on_attention(void *context) {
    buffer_add(context, "!", 1);
}

static void begin(Client *client) {
    *client = (Client){0};
    client->protocol =
        protocol_create((Typing){on_line, on_attention, &client->typed}, &client->wire);
}

static void end(Client *client) {
    protocol_destroy(client->protocol);
    buffer_free(&client->typed);
    buffer_free(&client->wire);
}

static void check(const uint8_t *bytes, size_t size, const char *typed, const char *answer) {
    for (size_t cut = 0; cut <= size; cut += 1 + size / 200) {
        Client client;
        begin(&client);
        protocol_receive(client.protocol, bytes, cut);
        bool open = protocol_receive(client.protocol, bytes + cut, size - cut);
        protocol_end_input(client.protocol);
        assert_string_equal(buffer_text(&client.typed), typed);
        assert_matches(buffer_text(&client.wire), answer);
        assert_int_equal(open, !strstr(answer, "SUBNEGOTIATION"));
        end(&client);
    }
}

#define TYPES(bytes, typed) check(BYTES(bytes), typed, "")
#define ANSWERS(bytes, typed, answer) check(BYTES(bytes), typed, answer)

// pitfall 2, libtelnet 1
TEST(each_line_end_ends_one_line) {
    TYPES("a\r\nb\r\0c\nd\re\r\n", "[a][b][c][d][e]");
    TYPES("\r\n\r\n", "[][]");
    TYPES("\n\n\r\r", "[][][][]");
    TYPES("a\r\0\n", "[a][]");
    TYPES("a\r" DATA_MARK "\nb\n", "[a][b]");
    TYPES("a\nno end", "[a][no end]");
}

// pitfall 5
TEST(erasing_takes_whole_characters) {
    TYPES("AB\bC\n", "[AC]");
    TYPES("AB\177C" ERASE_CHARACTER "D\n", "[AD]");
    TYPES("a\n\b\bb\n", "[a][b]");
    TYPES("a¬\b€\b😀\b¢\n", "[a¢]");
    TYPES("a\xAC\xAC\b\n", "[a\xAC]");
    TYPES("wrong\025a" ERASE_LINE "right\n", "[right]");
}

// pitfall 5, libtelnet 6
TEST(each_way_to_interrupt_gives_one_attention_and_drops_the_line) {
    TYPES("a\003b" INTERRUPT "c" BREAK "d\n", "!!![d]");
    TYPES("\033[1\003a\n", "![a]");
    ANSWERS(INTERRUPT DO TIMING_MARK INTERRUPT DO TIMING_MARK, "!!",
            WONT TIMING_MARK WONT TIMING_MARK);
}

TEST(controls_and_escape_sequences_are_dropped_but_not_tabs) {
    TYPES("a\0\001\007\016\017\032\tb\n", "[a\tb]");
    TYPES("a\033[Ab\033OPc\033[15;2~d\033(Be\033xf\033[[Ag\n", "[abcdefg]");
    TYPES("\033[200~pasted\033[201~\n", "[pasted]");
    TYPES("a\033]0;title\007b\033P1$r\033\\c\n", "[abc]");
    TYPES("a\033\nb\033[\nc\033¬\n", "[a][b][c¬]");
    TYPES("a\xC2\x9B-\x9B€\n", "[a-€]");
    TYPES("\xE9" IAC IAC "\n", "[\xE9\xFF]");
}

TEST(an_overlong_line_is_reported_once_and_never_cut) {
    Buffer input = {0};
    Buffer typed = {0};
    buffer_format(&input, "%01024d\n%01025d\n%05000d\b\b\n%02000d\025ok\n", 0, 0, 0, 0);
    buffer_format(&typed, "[%01024d][...][...][ok]", 0);
    check(input.data, input.size, buffer_text(&typed), "");
    buffer_free(&input);
    buffer_free(&typed);
}

TEST(other_options_are_refused_and_no_refusal_is_answered) {
    ANSWERS(WILL TERMINAL_TYPE DO OPTION_ECHO "a\n", "[a]", DONT TERMINAL_TYPE WONT OPTION_ECHO);
    ANSWERS(WONT TERMINAL_TYPE DONT OPTION_ECHO, "", "");
    ANSWERS(WILL "\xFA" DO "\xFF\xFA\n", "[\xFA]", DONT "\xFA" WONT "\xFF");
    ANSWERS("a" ARE_YOU_THERE "b\n", "[ab]", "\r\n[CP-67 IS HERE]\r\n");
}

#define REFUSAL "\r\n~SUBNEGOTIATION~\r\n"

// pitfall 4, libtelnet 3, libtelnet 8
TEST(a_subnegotiation_ends_the_line_with_one_sentence) {
    ANSWERS("a\nb" SB TERMINAL_TYPE "\0IBM-3477-FC" SE "c\n", "[a]", REFUSAL);
    ANSWERS(SB "\x56" SE "\x78\x9C\n", "", REFUSAL); // compression
    ANSWERS(SB "\x46\1" SE SB "\x27\0\0" SE, "", REFUSAL);
    ANSWERS(WILL "\xFF" SB "\x56" SE "a\n", "", DONT "\xFF" REFUSAL);
    TYPES(IAC IAC "\xFA\n", "[\xFF\xFA]");
}

// pitfall 3
TEST(output_has_cr_lf_and_no_bare_iac) {
    Client client;
    begin(&client);
    protocol_send(client.protocol, BYTES("one\n\n\xFF\ttwo ¬\nprompt "));
    protocol_send(client.protocol, NULL, 0);
    assert_string_equal(buffer_text(&client.wire), "one\r\n\r\n" IAC IAC "\ttwo ¬\r\nprompt ");
    end(&client);
}

// libtelnet 5
TEST(a_password_is_hidden_whether_or_not_the_client_answers) {
    for (size_t answers = 0; answers < 2; answers++) {
        Client client;
        begin(&client);
        for (int round = 0; round < 2; round++) {
            buffer_truncate(&client.wire, 0);
            protocol_send(client.protocol, BYTES("\x0F\x0E\x0EWORD:"));
            protocol_receive(client.protocol, (const uint8_t *)DO OPTION_ECHO, 3 * answers);
            protocol_send(client.protocol, BYTES("\n\x0F"));
            protocol_receive(client.protocol, (const uint8_t *)DONT OPTION_ECHO, 3 * answers);
            assert_string_equal(buffer_text(&client.wire),
                                WILL OPTION_ECHO "WORD:\r\n" WONT OPTION_ECHO);
        }
        end(&client);
    }
}

TEST(random_bytes_type_no_control_characters_however_they_are_cut) {
    static const uint8_t likely[] = "\xFF\xFF\xFD\xFB\xF4\xF7\r\n\b\033[O]\xC2\x9B\xE2";
    uint64_t seed = 854;
    for (unsigned round = 0; round < 2000; round++) {
        uint8_t bytes[200];
        for (size_t i = 0; i < sizeof bytes; i++)
            bytes[i] = random_below(&seed, 2) ? likely[random_below(&seed, sizeof likely)]
                                              : (uint8_t)random_next(&seed);
        Client whole;
        Client single;
        begin(&whole);
        begin(&single);
        protocol_receive(whole.protocol, bytes, sizeof bytes);
        for (size_t i = 0; i < sizeof bytes; i++)
            protocol_receive(single.protocol, bytes + i, 1);
        assert_string_equal(buffer_text(&whole.typed), buffer_text(&single.typed));
        assert_int_equal(whole.wire.size, single.wire.size);
        for (size_t i = 0; i < whole.typed.size; i++) {
            uint8_t byte = whole.typed.data[i];
            assert_true(byte == '\t' || (byte >= ' ' && byte != 0x7F));
        }
        end(&whole);
        end(&single);
    }
}

// libtelnet 4, libtelnet 8
TEST(nothing_of_a_long_or_nested_subnegotiation_is_typed) {
    Buffer input = {0};
    buffer_format(&input, SB TERMINAL_TYPE "%020000d\n" SE "a\n", 0);
    check(input.data, input.size, "", REFUSAL);
    buffer_truncate(&input, 0);
    for (int i = 0; i < 5000; i++)
        buffer_format(&input, SB "\x27\1" SE); // NEW-ENVIRON
    check(input.data, input.size, "", REFUSAL);
    buffer_free(&input);
}

// libtelnet 2, libtelnet 9
TEST(long_output_is_sent_whole_and_outlives_its_source) {
    Client client;
    begin(&client);
    Buffer output = {0}, wanted = {0};
    buffer_format(&output, "%02000d%%s\xFF\n", 1);
    buffer_format(&wanted, "%02000d%%s" IAC IAC "\r\n", 1);
    protocol_send(client.protocol, output.data, output.size);
    memset(output.data, 0, output.size);
    assert_string_equal(buffer_text(&client.wire), buffer_text(&wanted));
    buffer_free(&output);
    buffer_free(&wanted);
    end(&client);
}

// libtelnet 7: the header is included above as it has to be. The codes are those of the RFCs.
TEST(the_library_agrees_on_the_codes) {
    assert_int_equal(TELNET_IP, (uint8_t)INTERRUPT[1]);
    assert_int_equal(TELNET_TELOPT_EOR, END_OF_RECORD[0]);
}

TEST(end_of_record_is_agreed_to_once) {
    ANSWERS(DO END_OF_RECORD DO END_OF_RECORD, "", WILL END_OF_RECORD);
    ANSWERS(DO END_OF_RECORD DONT END_OF_RECORD DONT END_OF_RECORD, "",
            WILL END_OF_RECORD WONT END_OF_RECORD);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(each_line_end_ends_one_line),
        cmocka_unit_test(erasing_takes_whole_characters),
        cmocka_unit_test(each_way_to_interrupt_gives_one_attention_and_drops_the_line),
        cmocka_unit_test(controls_and_escape_sequences_are_dropped_but_not_tabs),
        cmocka_unit_test(an_overlong_line_is_reported_once_and_never_cut),
        cmocka_unit_test(other_options_are_refused_and_no_refusal_is_answered),
        cmocka_unit_test(a_subnegotiation_ends_the_line_with_one_sentence),
        cmocka_unit_test(output_has_cr_lf_and_no_bare_iac),
        cmocka_unit_test(nothing_of_a_long_or_nested_subnegotiation_is_typed),
        cmocka_unit_test(long_output_is_sent_whole_and_outlives_its_source),
        cmocka_unit_test(the_library_agrees_on_the_codes),
        cmocka_unit_test(end_of_record_is_agreed_to_once),
        cmocka_unit_test(a_password_is_hidden_whether_or_not_the_client_answers),
        cmocka_unit_test(random_bytes_type_no_control_characters_however_they_are_cut),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
