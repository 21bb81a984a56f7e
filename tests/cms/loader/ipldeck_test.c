// IPLDECK's cards, loaded by a bare machine.
#include "base/bytes.h"
#include "tests/cms/loader/session.h"

#include <string.h>

#define WAIT_PSW "00020000 00000ABC"

static const uint8_t *storage_after_ipl(Scratch *scratch) {
    assert_int_equal(CP67(scratch, "run", "--in", "in", "-c", "IPLDECK A", "--out", "a.ipl").status,
                     0);
    Outcome outcome = CP67(scratch, "bare", "--storage", "64K", "--device", "00C=2540R:a.ipl",
                           "--ipl", "00C", "--save", "core");
    assert_matches(outcome.err, "disabled wait, PSW 0002~ ~000ABC\n");
    return (const uint8_t *)scratch_read(scratch, "core", NULL);
}

// From no text but the PSW to several command cards' worth, and every number of cards on the last.
TEST(any_text_is_loaded_where_it_was_assembled) {
    enum { FIRST = 0x100, SIZE = 0x2000, MOST = 56 };
    Scratch *scratch = *state;
    uint64_t seed = 67;
    for (unsigned pieces = 0; pieces < 40; pieces += pieces < 18 ? 1 : 7) {
        uint8_t image[SIZE] = {0};
        Cards cards = {.arena = scratch->arena};
        cards_punch(&cards, "ESD 1 SD:A:0:%X; TXT 1 0 " WAIT_PSW, SIZE);
        for (unsigned i = 0; i < pieces; i++) {
            uint32_t length = 1 + random_below(&seed, MOST);
            uint32_t address = i ? FIRST + random_below(&seed, SIZE - FIRST - MOST) : SIZE - length;
            for (uint32_t byte = 0; byte < length; byte++)
                image[address + byte] = (uint8_t)random_next(&seed);
            cards_punch(&cards, "TXT 1 %X %s", address,
                        bytes_to_hex(scratch->arena, image + address, length));
        }
        cards_punch(&cards, "END");
        session_cards(scratch, "a", &cards);
        assert_memory_equal(storage_after_ipl(scratch) + FIRST, image + FIRST, SIZE - FIRST);
    }
}

TEST(it_starts_at_the_end_cards_address_with_its_own_names_resolved) {
    DECK("a", "ESD 1 SD:A:200:20 ER:B WX:NONE; ESD 4 SD:B:300:8;"
              "TXT 1 200 0000 82000208 0000 " WAIT_PSW " 00000004 00000000 00000300;"
              "RLD 00020001 1C000210 00030001 1C000214 00040001 0C000218; END 1 202");
    assert_memory_equal(storage_after_ipl(*state) + 0x210, "\0\0\3\4\0\0\0\0\0\0\3\0", 12);
}

static void check_refusal(void **state, const char *deck, const char *pattern) {
    DECK("a", deck);
    EXPECT(3, pattern, "IPLDECK A");
}

TEST(what_cannot_stand_alone_is_refused_with_the_cause) {
    check_refusal(state,
                  "ESD 1 SD:A:200:8 ER:B; TXT 1 200 00000000; RLD 00020001 1C000200; END 1 200",
                  "A TEXT P1: B IS NOT DEFINED IN IT.\n");
    check_refusal(state, "ESD 1 SD:A:200:8 CM:C:0:4; RLD 00020001 0C000200; END 1 200",
                  "~ A COMMON ~\n");
    check_refusal(state, "ESD 1 SD:A:200:8; TXT 1 200 07FE; END", "~ NEITHER A PSW AT 0 NOR ~\n");
    check_refusal(state, "ESD 1 SD:A:0:8; TXT 1 0 90ECD00C 18CF07FE; END 1 0",
                  "~ AT 0 IS NO PSW ~\n");
    check_refusal(state, "ESD 1 SD:A:200:8; END 1 200; ESD 1 SD:B:0:8; END",
                  "~ CARD 3: ~ ONE ASSEMBLY~\n");
    check_refusal(state, "ESD 1 SD:A:200:8; TXT 1 200 07FE", "~ NO END CARD.\n");
    check_refusal(state, "ESD 1 SD:A:200:8; TXT 2 200 07FE; END 1 200", "~ CARD 2: ESDID ~\n");
    check_refusal(state, "ESD 1 SD:A:FFFF80:8; END 1 FFFF80", "~ NO ROOM BELOW 16M ~\n");
    EXPECT(2, "FILE NOT FOUND\n~\n", "IPLDECK NONE");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(any_text_is_loaded_where_it_was_assembled),
        SCRATCH_TEST(it_starts_at_the_end_cards_address_with_its_own_names_resolved),
        SCRATCH_TEST(what_cannot_stand_alone_is_refused_with_the_cause),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
