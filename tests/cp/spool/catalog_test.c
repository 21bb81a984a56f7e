// The catalog against the folder, which others change behind its back.
#include "cp/spool/catalog.h"

#include "base/hostfile.h"
#include "tests/support/scratch.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char *const users[] = {"ANN", "BOB", "BOBBY"};

enum { USERS = COUNT_OF(users), STEPS = 120, STORED_SIZE = 40 + 2 };

typedef struct Known {
    size_t owner, payer, size;
    uint64_t number;
} Known;

// As the first format has it, without the syncs.
static void plant(const char *folder, Known known) {
    SpoolFile file;
    spool_file_init(&file, users[known.payer]);
    char path[512];
    snprintf(path, sizeof path, "%s/%s.%019llu", folder, users[known.owner],
             (unsigned long long)known.number);
    FILE *stream = fopen(path, "w");
    assert_non_null(stream);
    fputs("CP67SPL1", stream);
    fwrite(file.tag, 1, TAG_SIZE, stream);
    fprintf(stream, "%*s", (int)known.size - 40, "");
    fclose(stream);
}

static void check(Catalog *catalog, const Known *known, size_t count) {
    for (size_t user = 0; user < USERS; user++) {
        Entries entries = catalog_select(catalog, (Selection){.owner = users[user]});
        Usage paid = {0};
        size_t owned = 0;
        for (size_t i = 0; i < count; i++) {
            if (known[i].payer == user)
                paid = (Usage){paid.bytes + known[i].size, paid.files + 1};
            if (known[i].owner == user) {
                assert_true(owned < entries.count);
                assert_int_equal(entries.items[owned++].number, known[i].number);
            }
        }
        assert_int_equal(entries.count, owned);
        assert_int_equal(catalog_usage(catalog, users[user], PLACE_READER).bytes, paid.bytes);
        assert_int_equal(catalog_usage(catalog, users[user], PLACE_READER).files, paid.files);
        free(entries.items);
    }
}

static void follow_random_changes(Scratch *scratch, bool lasting) {
    const char *folder = scratch_path(scratch, "in");
    Catalog *catalog = catalog_create(folder, lasting);
    Known known[STEPS];
    size_t count = 0;
    uint64_t seed = 67;
    for (uint64_t step = 1; step <= STEPS; step++) {
        if (!count || random_below(&seed, 3)) {
            known[count] = (Known){random_below(&seed, USERS), random_below(&seed, USERS),
                                   STORED_SIZE + random_below(&seed, 500), step};
            plant(folder, known[count++]);
        } else {
            Known *gone = &known[random_below(&seed, (uint32_t)count)];
            Error error;
            assert_true(spool_remove(folder, users[gone->owner], gone->number, &error));
            memmove(gone, gone + 1, (size_t)(known + --count - gone) * sizeof *gone);
        }
        if (random_below(&seed, 2))
            check(catalog, known, count);
    }
    catalog_destroy(catalog);
    catalog = catalog_create(folder, lasting);
    check(catalog, known, count);
    catalog_destroy(catalog);
}

TEST(a_server_follows_each_change) {
    follow_random_changes(*state, true);
}

TEST(so_does_a_single_run) {
    follow_random_changes(*state, false);
}

TEST(changes_beyond_what_the_host_can_queue_are_not_missed) {
    Scratch *scratch = *state;
    const char *folder = scratch_path(scratch, "in");
    const char *names[] = {scratch_path(scratch, "in/x"), scratch_path(scratch, "in/y")};
    scratch_write_text(scratch, "in/x", "");
    Catalog *catalog = catalog_create(folder, true);
    check(catalog, NULL, 0);
    for (size_t i = 0; i < 9000; i++) // two events each, and Linux usually keeps 16,384
        assert_int_equal(rename(names[i % 2], names[1 - i % 2]), 0);
    Known known = {0, 1, STORED_SIZE, 1};
    plant(folder, known);
    check(catalog, &known, 1);
    catalog_destroy(catalog);
}

TEST(the_folder_may_be_replaced) {
    Scratch *scratch = *state;
    const char *folder = scratch_path(scratch, "in");
    Catalog *catalog = catalog_create(folder, true);
    Known known[] = {{0, 1, STORED_SIZE, 1}, {1, 2, STORED_SIZE, 2}, {1, 0, STORED_SIZE, 3}};
    plant(folder, known[0]);
    check(catalog, known, 1);
    assert_int_equal(rename(folder, scratch_path(scratch, "old")), 0);
    check(catalog, NULL, 0);
    Error error;
    assert_true(hostfile_make_folder(folder, &error));
    plant(folder, known[1]);
    check(catalog, known + 1, 1);
    plant(folder, known[2]);
    check(catalog, known + 1, 2);
    catalog_destroy(catalog);
}

TEST(a_file_keeps_its_payer_and_its_place_though_the_clock_is_behind) {
    const char *folder = scratch_path(*state, "in");
    plant(folder, (Known){1, 1, STORED_SIZE, UINT64_C(9000000000000000000)});
    Catalog *catalog = catalog_create(folder, true);
    SpoolFile file;
    spool_file_init(&file, "BATCH");
    strcpy(file.payer, "ANN");
    Error error;
    assert_true(catalog_store(catalog, "BOB", IN_READER, &file, &error));
    assert_true(catalog_store(catalog, "BOB", 0x00E, &file, &error));
    catalog_destroy(catalog);

    catalog = catalog_create(folder, true);
    Entry entry;
    assert_true(catalog_first(catalog, (Selection){.payer = "ANN", .sender = "BATCH"}, &entry));
    assert_int_equal(entry.number, UINT64_C(9000000000000000001));
    assert_int_equal(catalog_usage(catalog, "ANN", PLACE_READER).files, 1);
    assert_int_equal(catalog_usage(catalog, "BATCH", PLACE_READER).files, 0);
    assert_int_equal(catalog_usage(catalog, "BOB", PLACE_OUTPUT).files, 1);
    catalog_destroy(catalog);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(a_server_follows_each_change),
        SCRATCH_TEST(so_does_a_single_run),
        SCRATCH_TEST(changes_beyond_what_the_host_can_queue_are_not_missed),
        SCRATCH_TEST(the_folder_may_be_replaced),
        SCRATCH_TEST(a_file_keeps_its_payer_and_its_place_though_the_clock_is_behind),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
