// cmocka, with the headers that it needs before it.
#pragma once

#include <setjmp.h>
#include <stdarg.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include <cmocka.h>

// Defines a test; its fixture, if it has one, is in *state.
#define TEST(name) static void name(void **state __attribute__((unused)))

// A seeded generator for property tests (SplitMix64).
static inline uint64_t random_next(uint64_t *seed) {
    uint64_t mixed = *seed += UINT64_C(0x9E3779B97F4A7C15);
    mixed = (mixed ^ mixed >> 30) * UINT64_C(0xBF58476D1CE4E5B9);
    mixed = (mixed ^ mixed >> 27) * UINT64_C(0x94D049BB133111EB);
    return mixed ^ mixed >> 31;
}

static inline uint32_t random_below(uint64_t *seed, uint32_t limit) {
    return (uint32_t)(random_next(seed) % limit);
}

// Fails unless `text` holds `part`, or does not.
#define assert_contains(text, part) check_contains(text, part, true, __FILE__, __LINE__)
#define assert_lacks(text, part) check_contains(text, part, false, __FILE__, __LINE__)
void check_contains(const char *text, const char *part, bool wanted, const char *file, int line);

// Fails unless all of `text` matches. In the pattern, `~` is any run of characters within a line.
#define assert_matches(text, pattern) check_matches(text, pattern, __FILE__, __LINE__)
void check_matches(const char *text, const char *pattern, const char *file, int line);
bool text_matches(const char *text, const char *pattern);
