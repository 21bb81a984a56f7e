#include "base/memory.h"

#include "tests/support/test.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

enum { STACK_SIZE = 4 << 20, DEPTH = 256 << 10 };

TEST(a_block_is_zero_whatever_had_its_place) {
    for (size_t size = 1; size < 3000; size += 7) {
        uint8_t *block = memory_new(size);
        assert_true(!block[0] && memcmp(block, block + 1, size - 1) == 0);
        for (size_t i = 0; i < size; i++)
            ((volatile uint8_t *)block)[i] = 0xFF;
        free(block);
    }
}

typedef struct Probe {
    bool resident_before, resident_after, frame_is_whole;
} Probe;

static bool is_resident(char *address) {
    size_t page = (size_t)sysconf(_SC_PAGESIZE);
    unsigned char resident = 0;
    return mincore(address - (uintptr_t)address % page, page, &resident) == 0 && resident & 1;
}

static __attribute__((noinline, no_sanitize_address)) void go_deep(void) {
    volatile char room[2 * DEPTH];
    for (size_t i = 0; i < sizeof room; i += 512)
        room[i] = 1;
}

static void *trim_after_a_deep_call(void *context) {
    Probe *probe = context;
    volatile char kept[] = "KEPT";
    char *deep = (char *)__builtin_frame_address(0) - DEPTH;
    go_deep();
    probe->resident_before = is_resident(deep);
    memory_trim_stack();
    probe->resident_after = is_resident(deep);
    probe->frame_is_whole = kept[0] == 'K' && kept[3] == 'T';
    return NULL;
}

TEST(only_the_stack_beyond_the_call_goes_back_to_the_host) {
    Probe probe = {0};
    pthread_attr_t attributes;
    pthread_attr_init(&attributes);
    pthread_attr_setstacksize(&attributes, STACK_SIZE);
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, &attributes, trim_after_a_deep_call, &probe), 0);
    pthread_join(thread, NULL);
    pthread_attr_destroy(&attributes);
    assert_true(probe.resident_before && probe.frame_is_whole);
    assert_false(probe.resident_after);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_block_is_zero_whatever_had_its_place),
        cmocka_unit_test(only_the_stack_beyond_the_call_goes_back_to_the_host),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
