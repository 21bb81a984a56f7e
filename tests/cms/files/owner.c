#include "tests/cms/files/owner.h"

#include "cms/fs/blocks.h"
#include "dasd/pack.h"

#include <stdio.h>

#define MACHINE                                                                          \
    " IPL CMS\n UNIT 009,1052\n UNIT 00C,2540R\n UNIT 00D,2540P\n UNIT 00E,1403\n UNIT " \
    "0FF,TIMR\n UNIT 190,SYSTEM\n"

void owner_create(Scratch *scratch) {
    assert_int_equal(CP67(scratch, "user", "list").status, 0);
    scratch_write_text(scratch, "cp67/directory",
                       "ANN USER LOCKED\n" MACHINE " UNIT 191,2314,ANN.191,0,1\n"
                       " UNIT 192,2311,ANN.192,0,2\n UNIT 193,2314,BOB.191,0,1,RDONLY\n"
                       " UNIT 194,2314,ANN.194,0,1\n UNIT 196,2314,ANN.191,0,1,RDONLY\n"
                       "BOB USER LOCKED\n" MACHINE " UNIT 191,2314,BOB.191,0,1\n");
}

Outcome owner_run(Scratch *scratch, const char *user, const char *input,
                  const char *const *commands) {
    const char *words[48] = {"run", "--user", user};
    for (size_t count = 3; *commands; count += 2) {
        assert_true(count + 2 < COUNT_OF(words));
        words[count] = "-c";
        words[count + 1] = *commands++;
    }
    return scratch_run(scratch, input, words);
}

void owner_put(Scratch *scratch, const char *user, const char *name, const char *text) {
    scratch_write_text(scratch, name, text);
    assert_outcome(CP67(scratch, "disk", "put", "--user", user, name), 0, "");
}

static const char *image_of(Scratch *scratch, const char *volume) {
    char name[64];
    snprintf(name, sizeof name, "cp67/disks/%s.ckd", volume);
    return scratch_path(scratch, name);
}

// Reads a block, and writes it back if there is a `value` for it.
static uint16_t reach_halfword(Scratch *scratch, const char *volume, unsigned block, size_t offset,
                               const uint16_t *value) {
    Error error;
    Pack *pack = pack_open(image_of(scratch, volume), (PackExtent){0}, true, &error);
    assert_non_null(pack);
    BlockAddress at = blocks_address(pack_model(pack), block);
    RecordAddress record = {at.cylinder, at.head, at.record};
    uint8_t data[FS_BLOCK_SIZE];
    assert_true(pack_read_record(pack, record, data, sizeof data, &error));
    if (value) {
        put16(data + offset, *value);
        assert_true(pack_write_record(pack, record, data, sizeof data, &error));
    }
    pack_close(pack);
    return get16(data + offset);
}

void owner_poke(Scratch *scratch, const char *volume, unsigned block, size_t offset,
                uint16_t value) {
    reach_halfword(scratch, volume, block, offset, &value);
}

void owner_poke_entry(Scratch *scratch, const char *volume, size_t offset, uint16_t value) {
    owner_poke(scratch, volume, reach_halfword(scratch, volume, FS_MASTER_BLOCK, 0, NULL), offset,
               value);
}

void owner_create_blank(Scratch *scratch, const char *volume, unsigned model, unsigned cylinders) {
    Error error;
    assert_true(pack_create_image(image_of(scratch, volume), model, cylinders, NULL, &error));
}

void check_outcome(Outcome outcome, int status, const char *output, const char *file, int line) {
    fputs(outcome.status == status ? "" : outcome.err, stderr);
    check_matches(outcome.out, output, file, line);
    _assert_int_equal((uintmax_t)outcome.status, (uintmax_t)status, file, line);
}

Scratch *with_users(void **state) {
    Scratch *scratch = *state;
    owner_create(scratch);
    owner_put(scratch, "ANN", "a.data", "ann's\n");
    owner_put(scratch, "BOB", "a.data", "bob's\n");
    assert_outcome(BOB(scratch, "COMBINE B = P2 A DATA P1", "COMBINE SECRET = P0 A DATA P1"), 0,
                   "");
    return scratch;
}

void assert_sound(Scratch *scratch, const char *image) {
    assert_outcome(CP67(scratch, "disk", "check", "--image", image), 0, "~; sound\n");
}
