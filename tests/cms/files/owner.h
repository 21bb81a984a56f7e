// A user with several small disks, for the tests of the file commands and functions.
//
//   ANN   191 and 194 (2314, 2 cylinders), 192 (2311, 3 cylinders); and read-only, BOB's 191 as 193
//         and her own as 196
//   BOB   191
#pragma once

#include "base/bytes.h"
#include "tests/support/scratch.h"

void owner_create(Scratch *scratch);
// The same, with files. ANN has A DATA. BOB has A DATA, B DATA and SECRET DATA, of mode 0.
Scratch *with_users(void **state);
void assert_sound(Scratch *scratch, const char *image);

// `cp67 run --user ANN`, with each command as a -c and with this standard input.
Outcome owner_run(Scratch *scratch, const char *user, const char *input,
                  const char *const *commands);
#define ANN(scratch, ...) owner_run(scratch, "ANN", "", WORDS(__VA_ARGS__))
#define ANN_ANSWERS(scratch, input, ...) owner_run(scratch, "ANN", input, WORDS(__VA_ARGS__))
#define BOB(scratch, ...) owner_run(scratch, "BOB", "", WORDS(__VA_ARGS__))

// Puts a host text file on a user's 191.
void owner_put(Scratch *scratch, const char *user, const char *name, const char *text);

// Changes one halfword of a block of a volume such as ANN.191.
void owner_poke(Scratch *scratch, const char *volume, unsigned block, size_t offset,
                uint16_t value);
// The same for the first entry of its directory.
void owner_poke_entry(Scratch *scratch, const char *volume, size_t offset, uint16_t value);
// Makes a volume whose tracks have no records.
void owner_create_blank(Scratch *scratch, const char *volume, unsigned model, unsigned cylinders);

// The output is a pattern for assert_matches.
#define assert_outcome(outcome, expected_status, output) \
    check_outcome(outcome, expected_status, output, __FILE__, __LINE__)
void check_outcome(Outcome outcome, int status, const char *output, const char *file, int line);
