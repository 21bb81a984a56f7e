// Spool files on the host: their names, their headers, and storing and loading them.
#include "base/clock.h"
#include "base/hostfile.h"
#include "base/memory.h"
#include "cp/spool/stored.h"

#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static const char plain_signature[] = "CP67SPL1", charged_signature[] = "CP67SPL2";

enum { NUMBER_DIGITS = 19, ADDRESS_DIGITS = 3, CHARGED_HEADER_SIZE = HEADER_SIZE + FIELD_SIZE };

// Names

static char *path_of(const char *folder, const char *queue, uint64_t number) {
    return memory_format("%s/%s.%0*" PRIu64, folder, queue, NUMBER_DIGITS, number);
}

Word entry_queue(const Entry *entry) {
    Word queue;
    if (entry->device == IN_READER)
        snprintf(queue.text, sizeof queue.text, "%s", entry->owner);
    else
        snprintf(queue.text, sizeof queue.text, "%s.%03X", entry->owner, entry->device);
    return queue;
}

char *entry_path(const Entry *entry, const char *folder) {
    return path_of(folder, entry_queue(entry).text, entry->number);
}

bool entry_parse_name(Entry *entry, const char *name) {
    size_t length = strcspn(name, ".");
    if (!length || length >= USERID_SIZE || !name[length])
        return false;
    *entry = (Entry){0};
    memcpy(entry->owner, name, length);
    const char *rest = name + length + 1;
    if (strspn(rest, "0123456789ABCDEF") == ADDRESS_DIGITS && rest[ADDRESS_DIGITS] == '.') {
        entry->device = (uint16_t)strtoul(rest, NULL, 16);
        rest += entry->device == IN_READER ? 0 : ADDRESS_DIGITS + 1;
    }
    entry->number = strtoull(rest, NULL, 10);
    return entry->number && strspn(rest, "0123456789") == NUMBER_DIGITS && !rest[NUMBER_DIGITS];
}

static int compare_numbers(const void *a, const void *b) {
    uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

SpoolList spool_list(const char *folder, const char *queue) {
    Buffer numbers = {0};
    DIR *names = opendir(folder);
    Entry entry;
    for (const struct dirent *name; names && (name = readdir(names));)
        if (entry_parse_name(&entry, name->d_name) && strcmp(entry_queue(&entry).text, queue) == 0)
            buffer_add(&numbers, &entry.number, sizeof entry.number);
    if (names)
        closedir(names);
    SpoolList list = {(uint64_t *)numbers.data, numbers.size / sizeof(uint64_t)};
    if (list.count)
        qsort(list.numbers, list.count, sizeof *list.numbers, compare_numbers);
    return list;
}

// The time, so that a number is not used twice; but files stay in order if the clock is set back.
uint64_t spool_next_number(const char *folder, const char *queue) {
    uint64_t number = (uint64_t)clock_read(CLOCK_REALTIME);
    SpoolList list = spool_list(folder, queue);
    if (list.count && list.numbers[list.count - 1] >= number)
        number = list.numbers[list.count - 1] + 1;
    free(list.numbers);
    return number;
}

// Storing

static bool write_contents(const SpoolFile *file, int descriptor) {
    bool plain = strcmp(file->payer, tag_word(file->tag, TAG_SENDER).text) == 0;
    uint8_t header[CHARGED_HEADER_SIZE];
    memcpy(header, plain ? plain_signature : charged_signature, SIGNATURE_SIZE);
    memcpy(header + SIGNATURE_SIZE, file->tag, TAG_SIZE);
    ebcdic_field(header + HEADER_SIZE, FIELD_SIZE, file->payer);
    size_t size = plain ? HEADER_SIZE : CHARGED_HEADER_SIZE;
    return hostfile_write_at(descriptor, header, size, 0) &&
           spool_file_copy(file, descriptor, (off_t)size);
}

bool spool_store(const char *folder, const char *queue, const SpoolFile *file, uint64_t *number,
                 Error *error) {
    char *path = path_of(folder, queue, *number);
    Draft draft = {.file = -1};
    bool stored =
        hostfile_make_folder(folder, error) && draft_open(&draft, path, 0600, error) &&
        (write_contents(file, draft.file) || error_system(error, "cannot write %s", path));
    while (stored && !draft_publish(&draft, path, false, error)) {
        stored = draft.path != NULL; // only the name was taken
        free(path);
        path = path_of(folder, queue, ++*number);
    }
    draft_discard(&draft);
    free(path);
    return stored;
}

bool spool_send(const char *folder, const char *queue, const SpoolFile *file, Error *error) {
    uint64_t number = spool_next_number(folder, queue);
    return spool_store(folder, queue, file, &number, error);
}

bool spool_remove(const char *folder, const char *queue, uint64_t number, Error *error) {
    char *path = path_of(folder, queue, number);
    bool removed = hostfile_remove(path, error) || errno == ENOENT;
    free(path);
    return removed;
}

// Loading

// Gives the size of the header, or 0 if there is none.
static size_t read_header(int descriptor, SpoolFile *file) {
    uint8_t header[CHARGED_HEADER_SIZE];
    if (!hostfile_read_at(descriptor, header, HEADER_SIZE, 0))
        return 0;
    bool plain = memcmp(header, plain_signature, SIGNATURE_SIZE) == 0;
    if (!plain && (memcmp(header, charged_signature, SIGNATURE_SIZE) != 0 ||
                   !hostfile_read_at(descriptor, header + HEADER_SIZE, FIELD_SIZE, HEADER_SIZE)))
        return 0;
    memcpy(file->tag, header + SIGNATURE_SIZE, TAG_SIZE);
    snprintf(file->payer, sizeof file->payer, "%s",
             tag_word(header, plain ? SIGNATURE_SIZE + TAG_SENDER : HEADER_SIZE).text);
    return plain ? HEADER_SIZE : CHARGED_HEADER_SIZE;
}

// A file that cannot be opened is still there: its reader will say what is wrong with it.
static bool read_front(const char *path, SpoolFile *file, struct stat *status) {
    spool_file_init(file, "");
    if (stat(path, status) != 0 || !S_ISREG(status->st_mode))
        return false;
    int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor >= 0) {
        read_header(descriptor, file);
        close(descriptor);
    }
    return true;
}

bool entry_read(Entry *entry, const char *folder) {
    char *path = entry_path(entry, folder);
    SpoolFile file;
    struct stat status;
    bool found = read_front(path, &file, &status);
    free(path);
    memcpy(entry->tag, file.tag, TAG_SIZE);
    memcpy(entry->payer, file.payer, USERID_SIZE);
    entry->size = found ? (uint32_t)min_size((size_t)status.st_size, UINT32_MAX) : 0;
    return found;
}

bool spool_read_tag(const char *folder, const char *queue, uint64_t number, uint8_t tag[TAG_SIZE]) {
    char *path = path_of(folder, queue, number);
    SpoolFile file;
    struct stat status;
    bool found = read_front(path, &file, &status);
    free(path);
    memcpy(tag, file.tag, TAG_SIZE);
    return found;
}

// The file takes over the descriptor.
static bool is_sound(SpoolFile *file, int descriptor, size_t size) {
    size_t header = read_header(descriptor, file), position = 0, length = 0, longest = 0, count = 0;
    spool_file_adopt(file, descriptor, (off_t)header, size - min_size(header, size));
    if (!header || size > SPOOL_FILE_LIMIT + FIELD_SIZE)
        return false;
    for (const uint8_t *record; spool_file_next(file, &position, &record, &length); count++)
        longest = max_size(longest, length);
    return position == spool_file_size(file) && count == spool_file_count(file) &&
           longest == get16(file->tag + TAG_LONGEST);
}

static bool set_aside(const char *path, Error *error) {
    char *aside = memory_format("%s.damaged", path);
    if (rename(path, aside) == 0)
        error_set(error, "a damaged spool file was set aside as %s", aside);
    else
        error_system(error, "cannot set aside the damaged spool file %s", path);
    free(aside);
    return false;
}

bool spool_load(const char *folder, const char *queue, uint64_t number, SpoolFile *file,
                Error *error) {
    *file = (SpoolFile){0};
    char *path = path_of(folder, queue, number);
    struct stat status;
    int descriptor = stat(path, &status) == 0 ? open(path, O_RDONLY | O_CLOEXEC) : -1;
    bool loaded = descriptor < 0 ? error_system(error, "cannot open %s", path)
                                 : is_sound(file, descriptor, (size_t)status.st_size) ||
                                       set_aside(path, error);
    if (!loaded)
        spool_file_free(file);
    free(path);
    return loaded;
}
