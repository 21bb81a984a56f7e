#include "cp/spool.h"

#include "base/clock.h"
#include "base/hostfile.h"
#include "cpu360/ebcdic.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static const char signature[] = "CP67SPL1";

enum {
    SIGNATURE_SIZE = sizeof signature - 1,
    HEADER_SIZE = SIGNATURE_SIZE + TAG_SIZE,
    NUMBER_DIGITS = 19
};

void spool_file_init(SpoolFile *file, const char *sender) {
    *file = (SpoolFile){0};
    ebcdic_field(file->tag + TAG_SENDER, TAG_FORMAT - TAG_SENDER, sender);
}

void spool_file_free(SpoolFile *file) {
    buffer_free(&file->records);
}

uint32_t spool_file_count(const SpoolFile *file) {
    return get32(file->tag + TAG_COUNT);
}

bool spool_file_add(SpoolFile *file, const uint8_t *record, size_t length) {
    if (length > UINT16_MAX || HEADER_SIZE + file->records.size + 2 + length > SPOOL_FILE_LIMIT)
        return false;
    put16(buffer_extend(&file->records, 2), (uint32_t)length);
    buffer_add(&file->records, record, length);
    put32(file->tag + TAG_COUNT, spool_file_count(file) + 1);
    put16(file->tag + TAG_LONGEST, (uint32_t)max_size(get16(file->tag + TAG_LONGEST), length));
    return true;
}

bool spool_file_next(const SpoolFile *file, size_t *position, const uint8_t **record,
                     size_t *length) {
    size_t left = file->records.size - *position;
    if (left < 2 || left - 2 < get16(file->records.data + *position))
        return false;
    *length = get16(file->records.data + *position);
    *record = file->records.data + *position + 2;
    *position += 2 + *length;
    return true;
}

static char *path_of(const char *folder, const char *user, uint64_t number) {
    return memory_format("%s/%s.%0*" PRIu64, folder, user, NUMBER_DIGITS, number);
}

static int compare_numbers(const void *a, const void *b) {
    uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

SpoolList spool_list(const char *folder, const char *user) {
    Buffer numbers = {0};
    size_t length = strlen(user);
    DIR *entries = opendir(folder);
    for (const struct dirent *entry; entries && (entry = readdir(entries));) {
        if (strncmp(entry->d_name, user, length) != 0 || entry->d_name[length] != '.')
            continue;
        const char *digits = entry->d_name + length + 1;
        uint64_t number = strtoull(digits, NULL, 10);
        if (strspn(digits, "0123456789") == NUMBER_DIGITS && !digits[NUMBER_DIGITS])
            buffer_add(&numbers, &number, sizeof number);
    }
    if (entries)
        closedir(entries);
    SpoolList list = {(uint64_t *)numbers.data, numbers.size / sizeof(uint64_t)};
    if (list.count)
        qsort(list.numbers, list.count, sizeof *list.numbers, compare_numbers);
    return list;
}

// The time, so that a number is not used twice; but files stay in order if the clock is set back.
static uint64_t next_number(const char *folder, const char *user) {
    uint64_t number = (uint64_t)clock_read(CLOCK_REALTIME);
    SpoolList list = spool_list(folder, user);
    if (list.count && list.numbers[list.count - 1] >= number)
        number = list.numbers[list.count - 1] + 1;
    free(list.numbers);
    return number;
}

bool spool_send(const char *folder, const char *user, const SpoolFile *file, Error *error) {
    Buffer contents = {0};
    buffer_add(&contents, signature, SIGNATURE_SIZE);
    buffer_add(&contents, file->tag, TAG_SIZE);
    buffer_add(&contents, file->records.data, file->records.size);
    bool sent = hostfile_make_folder(folder, error);
    for (bool taken = sent; taken;) {
        char *path = path_of(folder, user, next_number(folder, user));
        sent = hostfile_create(path, contents.data, contents.size, 0600, error);
        taken = !sent && errno == EEXIST;
        free(path);
    }
    buffer_free(&contents);
    return sent;
}

bool spool_read_tag(const char *folder, const char *user, uint64_t number, uint8_t tag[TAG_SIZE]) {
    char *path = path_of(folder, user, number);
    int file = open(path, O_RDONLY | O_CLOEXEC);
    free(path);
    if (file < 0)
        return false;
    bool found = hostfile_read_at(file, tag, TAG_SIZE, SIGNATURE_SIZE);
    close(file);
    return found;
}

// Turns a host file's contents, which are in file->records, into the spool file.
static bool unpack(SpoolFile *file) {
    Buffer *contents = &file->records;
    if (contents->size < HEADER_SIZE || memcmp(contents->data, signature, SIGNATURE_SIZE) != 0)
        return false;
    memcpy(file->tag, contents->data + SIGNATURE_SIZE, TAG_SIZE);
    buffer_drop_front(contents, HEADER_SIZE);
    size_t position = 0, length = 0, longest = 0, count = 0;
    for (const uint8_t *record; spool_file_next(file, &position, &record, &length); count++)
        longest = max_size(longest, length);
    return position == contents->size && count == spool_file_count(file) &&
           longest == get16(file->tag + TAG_LONGEST);
}

bool spool_load(const char *folder, const char *user, uint64_t number, SpoolFile *file,
                Error *error) {
    *file = (SpoolFile){0};
    char *path = path_of(folder, user, number);
    bool loaded = hostfile_read(path, SPOOL_FILE_LIMIT, &file->records, error);
    if (loaded && !unpack(file)) {
        char *aside = memory_format("%s.damaged", path);
        loaded = rename(path, aside) == 0
                     ? error_set(error, "a damaged spool file was set aside as %s", aside)
                     : error_system(error, "cannot set aside the damaged spool file %s", path);
        free(aside);
    }
    if (!loaded)
        spool_file_free(file);
    free(path);
    return loaded;
}

bool spool_remove(const char *folder, const char *user, uint64_t number, Error *error) {
    char *path = path_of(folder, user, number);
    bool removed = hostfile_remove(path, error) || errno == ENOENT;
    free(path);
    return removed;
}
