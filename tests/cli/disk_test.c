// cp67 disk, on users' disks and on images.
#include "cli/minidisk.h"
#include "cms/fs/file.h"
#include "tests/cms/files/owner.h"

#include <glob.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>

#define IMAGE(scratch, action, ...) CP67(scratch, "disk", action, "--image", __VA_ARGS__)

enum { HEADER_SIZE = 512 }; // of a CKD image

static Scratch *with_image(void **state, unsigned model, unsigned cylinders) {
    Error error;
    assert_true(
        minidisk_create_image(scratch_path(*state, "x.ckd"), model, cylinders, "LABEL", &error));
    scratch_write_text(*state, "in/b.data", "bee\n");
    scratch_write_text(*state, "in/a.memo", "one\n\ntwo\n");
    return *state;
}

static void assert_fails(Outcome outcome, int status, const char *cause) {
    assert_contains(outcome.err, cause);
    assert_int_equal(outcome.status, status);
}

// Opens x.ckd for writing in this process.
static Volume *mount_image(Scratch *scratch, Pack **pack) {
    Error error;
    *pack = minidisk_open_image(scratch_path(scratch, "x.ckd"), 0, true, &error);
    assert_non_null(*pack);
    return minidisk_mount(scratch->arena, *pack, &error);
}

TEST(files_go_in_are_listed_come_out_and_are_erased) {
    for (unsigned model = 2311; model <= 2314; model += 3) {
        Scratch *scratch = with_image(state, model, 2);
        assert_outcome(IMAGE(scratch, "put", "x.ckd", "in"), 0, "");
        assert_outcome(IMAGE(scratch, "ls", "x.ckd"), 0,
                       "A        MEMO     P1 F    80     3 records     1 blocks  20~-~-~ ~:~\nB    "
                       "    DATA ~\n");
        assert_outcome(IMAGE(scratch, "ls", "x.ckd", "b.data"), 0, "B        DATA ~\n");
        assert_outcome(IMAGE(scratch, "get", "x.ckd", "a.memo", "all/"), 0, "");
        assert_string_equal(scratch_read(scratch, "a.memo", NULL), "one\n\ntwo\n");
        assert_string_equal(scratch_read(scratch, "all/b.data", NULL), "bee\n");
        assert_outcome(IMAGE(scratch, "rm", "x.ckd", "a.memo"), 0, "");
        assert_outcome(IMAGE(scratch, "check", "x.ckd"), 0,
                       "LABEL: 1 file, 7 of ~ blocks in use, 2 cylinders of a 231~; sound\n");
        assert_int_equal(remove(scratch_path(scratch, "x.ckd")), 0);
    }
}

TEST(a_users_disk_is_shared_with_cms) {
    Scratch *scratch = *state;
    owner_create(scratch);
    owner_put(scratch, "ann", "a.data", "hello\n");
    assert_outcome(ANN(scratch, "COMBINE B DATA P1 A DATA P1 A DATA P1"), 0, "");
    assert_outcome(CP67(scratch, "disk", "get", "--user", "ANN", "b.data"), 0, "");
    assert_string_equal(scratch_read(scratch, "b.data", NULL), "hello\nhello\n");
    assert_fails(CP67(scratch, "disk", "ls", "--user", "NOBODY"), 1, "NOBODY");
}

TEST(put_and_rm_do_all_or_nothing) {
    Scratch *scratch = with_image(state, 2311, 1);
    assert_outcome(IMAGE(scratch, "put", "x.ckd", "in/b.data"), 0, "");
    char lines[801] = "";
    for (size_t i = 0; i < 400; i++)
        memcpy(lines + 2 * i, "x\n", 3);
    scratch_write_text(scratch, "in/big.data", lines);
    assert_fails(IMAGE(scratch, "put", "x.ckd", "in"), 1, "BIG DATA: the disk is full");
    assert_fails(IMAGE(scratch, "rm", "x.ckd", "b.data", "no.such"), 1,
                 "NO SUCH: there is no such file");
    assert_outcome(IMAGE(scratch, "ls", "x.ckd"), 0, "B        DATA ~\n");
}

TEST(a_missing_file_is_an_error_and_the_rest_are_copied) {
    Scratch *scratch = with_image(state, 2314, 1);
    assert_outcome(IMAGE(scratch, "put", "x.ckd", "in"), 0, "");
    assert_fails(IMAGE(scratch, "get", "x.ckd", "no.such", "b.data"), 1,
                 "NO SUCH: there is no such file");
    assert_true(scratch_exists(scratch, "b.data") && !scratch_exists(scratch, "no.such"));
    assert_fails(IMAGE(scratch, "ls", "x.ckd", "no.such"), 1, "NO SUCH: there is no such file");
}

TEST(wrong_calls_exit_2) {
    Scratch *scratch = *state;
    assert_fails(CP67(scratch, "disk", "--user", "DEMO"), 2, "ls, get, put");
    assert_fails(CP67(scratch, "disk", "ls"), 2, "--user or --image");
    assert_fails(IMAGE(scratch, "ls", "x.ckd", "--user", "DEMO"), 2, "--user or --image");
    assert_fails(CP67(scratch, "disk", "ls", "--user", "DEMO", "--cylinder", "1"), 2, "--cylinder");
    assert_fails(IMAGE(scratch, "get", "x.ckd"), 2, "needs a path");
    assert_fails(IMAGE(scratch, "check", "x.ckd", "a.b"), 2, "takes no path");
}

TEST(writing_is_refused_while_another_has_the_disk) {
    Scratch *scratch = with_image(state, 2314, 1);
    Pack *pack;
    mount_image(scratch, &pack);
    assert_fails(IMAGE(scratch, "put", "x.ckd", "in"), 1, "x.ckd");
    assert_outcome(IMAGE(scratch, "ls", "x.ckd"), 0, "");
    pack_close(pack);
    assert_outcome(IMAGE(scratch, "put", "x.ckd", "in"), 0, "");
}

TEST(an_image_is_never_replaced_and_no_draft_is_left) {
    Scratch *scratch = with_image(state, 2314, 1);
    assert_outcome(IMAGE(scratch, "put", "x.ckd", "in"), 0, "");
    Error error;
    assert_false(minidisk_create_image(scratch_path(scratch, "x.ckd"), 2314, 1, "OTHER", &error));
    assert_outcome(IMAGE(scratch, "check", "x.ckd"), 0, "LABEL: 2 files, ~\n");
    glob_t drafts;
    assert_int_equal(glob(scratch_path(scratch, ".draft*"), 0, NULL, &drafts), GLOB_NOMATCH);
}

TEST(names_on_a_disk_cannot_lead_out_of_the_folder) {
    Scratch *scratch = with_image(state, 2314, 1);
    assert_outcome(IMAGE(scratch, "put", "x.ckd", "in"), 0, "");
    Pack *pack;
    Volume *volume = mount_image(scratch, &pack);
    assert_int_equal(
        volume_rename(volume, name_of("B"), name_of("DATA"), name_of("../x"), name_of("A\033B"), 1),
        FS_OK);
    pack_close(pack);
    assert_outcome(IMAGE(scratch, "get", "x.ckd", "all/"), 0, "");
    glob_t copies;
    assert_int_equal(glob(scratch_path(scratch, "all/*"), 0, NULL, &copies), 0);
    assert_int_equal(copies.gl_pathc, 2);
    assert_lacks(copies.gl_pathv[0], "\033");
    assert_lacks(copies.gl_pathv[1], "\033");
    globfree(&copies);
    assert_lacks(IMAGE(scratch, "ls", "x.ckd").out, "\033");
}

// One cylinder of a 2311, and after it the same again as another minidisk.
static Scratch *with_two_minidisks(void **state) {
    Scratch *scratch = with_image(state, 2311, 1);
    size_t size;
    const char *one = scratch_read(scratch, "x.ckd", &size);
    Buffer two = {0};
    buffer_add(&two, one, size);
    buffer_add(&two, one + HEADER_SIZE, size - HEADER_SIZE);
    for (size_t at = size; at < two.size; at += (size - HEADER_SIZE) / 10)
        two.data[at + 2] = 1; // the cylinder in each home address
    scratch_write(scratch, "x.ckd", two.data, two.size);
    buffer_free(&two);
    return scratch;
}

TEST(a_minidisk_of_an_image_has_the_size_in_its_master_directory) {
    Scratch *scratch = with_two_minidisks(state);
    Pack *first;
    mount_image(scratch, &first);
    assert_int_equal(pack_cylinders(first), 1);
    assert_outcome(IMAGE(scratch, "put", "x.ckd", "--cylinder", "1", "in"), 0, "");
    uint8_t master[FS_BLOCK_SIZE];
    Error error;
    assert_true(pack_read_record(first, (RecordAddress){0, 0, 4}, master, sizeof master, &error));
    put32(master + 364, 80);
    assert_true(pack_write_record(first, (RecordAddress){0, 0, 4}, master, sizeof master, &error));
    pack_close(first);
    assert_fails(IMAGE(scratch, "put", "x.ckd", "in"), 1,
                 "the size of the disk at cylinder 0 is in doubt");
    assert_contains(IMAGE(scratch, "check", "x.ckd").out, "80 blocks on 1 cylinders");
    assert_outcome(IMAGE(scratch, "check", "x.ckd", "--cylinder", "1"), 0,
                   "LABEL: 2 files, ~; sound\n");
    assert_fails(IMAGE(scratch, "ls", "x.ckd", "--cylinder", "2"), 1, "no cylinder 2");
}

TEST(damage_is_explained_and_sound_files_still_come_out) {
    Scratch *scratch = *state;
    owner_create(scratch);
    owner_put(scratch, "ANN", "a.data", "1\n");
    owner_put(scratch, "ANN", "b.data", "2\n");
    owner_poke_entry(scratch, "ANN.191", 36, 7);
    assert_outcome(CP67(scratch, "disk", "check", "--user", "ANN"), 1,
                   "A DATA: the file is damaged: ~\nANN: 2 files, ~; damaged\n");
    assert_fails(CP67(scratch, "disk", "get", "--user", "ANN", "all/"), 1,
                 "A DATA: the file is damaged");
    assert_string_equal(scratch_read(scratch, "all/b.data", NULL), "2\n");
    owner_poke(scratch, "ANN.191", 4, 0, 0);
    assert_fails(CP67(scratch, "disk", "check", "--user", "ANN"), 1, "no CMS file directory");
}

typedef struct Owner {
    Volume *volume;
    atomic_bool stop, failed;
} Owner;

enum { CHURNED_RECORDS = 2000 };

// Every record of one version has the same letter.
static bool write_version(Volume *volume, unsigned version) {
    FileStatus status = {name_of("A"), name_of("DATA"), 1, 'F', .record_length = 80};
    uint8_t record[80];
    memset(record, 0xC1 + (int)(version % 9), sizeof record);
    File *file;
    FsResult result = file_create(volume, &status, &file);
    for (unsigned i = 0; i < CHURNED_RECORDS && !result; i++)
        result = file_write(file, FILE_NEXT, record, sizeof record);
    return !result && !file_close(file);
}

static void *keep_replacing(void *context) {
    Owner *owner = context;
    for (unsigned version = 1; !owner->stop && !owner->failed; version++)
        owner->failed = !write_version(owner->volume, version);
    return NULL;
}

TEST(a_reader_gets_whole_versions_while_the_owner_writes) {
    Scratch *scratch = with_image(state, 2314, 3);
    Pack *pack;
    Scratch apart = {.folder = scratch->folder, .arena = arena_create()}; // for the other thread
    Owner owner = {.volume = mount_image(&apart, &pack)};
    assert_true(write_version(owner.volume, 0));
    pthread_t thread;
    assert_int_equal(pthread_create(&thread, NULL, keep_replacing, &owner), 0);
    unsigned mixed = 0;
    for (unsigned round = 0; round < 10; round++) {
        Outcome got = IMAGE(scratch, "get", "x.ckd", "a.data"),
                checked = IMAGE(scratch, "check", "x.ckd");
        // A slow reader may give up, and say so; it may never be wrong.
        mixed += checked.status && !strstr(checked.err, "kept changing");
        if (got.status) {
            mixed += !strstr(got.err, "kept changing");
            continue;
        }
        const char *text = scratch_read(scratch, "a.data", NULL);
        mixed += strspn(text, (const char[]){*text, '\n', 0}) != CHURNED_RECORDS * 81;
    }
    owner.stop = true;
    pthread_join(thread, NULL);
    arena_destroy(apart.arena);
    pack_close(pack);
    assert_false(owner.failed);
    assert_int_equal(mixed, 0);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(files_go_in_are_listed_come_out_and_are_erased),
        SCRATCH_TEST(a_users_disk_is_shared_with_cms),
        SCRATCH_TEST(put_and_rm_do_all_or_nothing),
        SCRATCH_TEST(a_missing_file_is_an_error_and_the_rest_are_copied),
        SCRATCH_TEST(wrong_calls_exit_2),
        SCRATCH_TEST(writing_is_refused_while_another_has_the_disk),
        SCRATCH_TEST(an_image_is_never_replaced_and_no_draft_is_left),
        SCRATCH_TEST(names_on_a_disk_cannot_lead_out_of_the_folder),
        SCRATCH_TEST(a_minidisk_of_an_image_has_the_size_in_its_master_directory),
        SCRATCH_TEST(damage_is_explained_and_sound_files_still_come_out),
        SCRATCH_TEST(a_reader_gets_whole_versions_while_the_owner_writes),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
