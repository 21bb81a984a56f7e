#include "tests/cms/loader/session.h"

#include "cli/content.h"
#include "cpu360/ebcdic.h"

#include <stdio.h>
#include <string.h>

enum { WORD_LIMIT = 250 };

void session_cards(Scratch *scratch, const char *name, const Cards *cards) {
    char path[64];
    snprintf(path, sizeof path, "in/%s.text", name);
    scratch_write(scratch, path, cards->bytes, cards->count * CARD_SIZE);
}

void session_deck(Scratch *scratch, const char *name, const char *cards) {
    Cards deck = {.arena = scratch->arena};
    cards_punch(&deck, "%s", cards);
    session_cards(scratch, name, &deck);
}

void session_expect(Scratch *scratch, int status, const char *typed, const char *const *commands,
                    const char *file, int line) {
    Outcome outcome = scratch_cms(scratch, commands);
    check_matches(outcome.err, "", file, line);
    check_matches(outcome.out, typed, file, line);
    _assert_int_equal((unsigned)outcome.status, (unsigned)status, file, line);
}

Contents session_file(Scratch *scratch, const char *name, const char *const *commands) {
    const char *words[WORD_LIMIT + 1] = {"run", "--in", "in", "--out", name};
    for (size_t count = 5; *commands; commands++) {
        assert_true(count + 2 <= WORD_LIMIT);
        words[count++] = "-c";
        words[count++] = *commands;
    }
    assert_string_equal(scratch_run(scratch, "", words).err, "");
    Contents contents;
    contents.bytes = (uint8_t *)scratch_read(scratch, name, &contents.size);
    return contents;
}

Contents session_record(Contents file, size_t number) {
    for (size_t at = VARIABLE_MARK_SIZE; at < file.size; at += 2U + get16(file.bytes + at))
        if (--number == 0)
            return (Contents){file.bytes + at + 2, get16(file.bytes + at)};
    return (Contents){file.bytes, 0};
}

void session_expect_storage(Scratch *scratch, const char *digits, const char *const *commands,
                            const char *file, int line) {
    Contents image = session_record(session_file(scratch, "a.module", commands), 2);
    uint8_t *expected = arena_new(scratch->arena, strlen(digits));
    check_matches(bytes_to_hex(scratch->arena, image.bytes, image.size),
                  bytes_to_hex(scratch->arena, expected, hex_to_bytes(expected, digits)), file,
                  line);
}
