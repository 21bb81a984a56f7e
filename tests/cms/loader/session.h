// Commands of the loader, run by the real program on decks in the notation of cards.h. The macros
// are for a SCRATCH_TEST, whose fixture they take from *state.
#pragma once

#include "tests/cms/object/cards.h"
#include "tests/support/scratch.h"

// Code that returns a code of two hexadecimal digits: LA 15,code; BR 14.
#define RETURNS(code) "41F000" #code "07FE"

// Commands that leave the files on a read-only disk, and none that can be written.
#define READ_ONLY "RELEASE 191 P", "LOGIN 191 A,P"

// DECK("a", "ESD ...") makes A TEXT.
#define DECK(name, cards) session_deck(*state, name, cards)
void session_deck(Scratch *scratch, const char *name, const char *cards);
void session_cards(Scratch *scratch, const char *name, const Cards *cards);

// The commands end with this status, having typed what matches the pattern.
#define EXPECT(status, typed, ...) \
    session_expect(*state, status, typed, WORDS(__VA_ARGS__), __FILE__, __LINE__)
void session_expect(Scratch *scratch, int status, const char *typed, const char *const *commands,
                    const char *file, int line);

typedef struct Contents {
    uint8_t *bytes;
    size_t size;
} Contents;

// A file as the commands leave it, such as "lib.txtlib".
#define FILE_AFTER(name, ...) session_file(*state, name, WORDS(__VA_ARGS__))
#define MAP_AFTER(...) ((const char *)FILE_AFTER("load.map", __VA_ARGS__).bytes)
Contents session_file(Scratch *scratch, const char *name, const char *const *commands);

// One record of a V file in its host form, counted from 1. Its size is 0 if there is none.
Contents session_record(Contents file, size_t number);

// After the commands, storage from the section A to the end of the program holds these digits.
#define EXPECT_STORAGE(digits, ...) \
    session_expect_storage(*state, digits, WORDS(__VA_ARGS__, "GENMOD A"), __FILE__, __LINE__)
void session_expect_storage(Scratch *scratch, const char *digits, const char *const *commands,
                            const char *file, int line);
