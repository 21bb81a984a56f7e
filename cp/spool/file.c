// A spool file's records. Those on disk are read through a window, so that no file needs much
// memory however long it is.
#include "base/hostfile.h"
#include "base/memory.h"
#include "cp/spool/stored.h"

#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

enum { LENGTH_SIZE = 2 };

typedef struct Backing {
    int descriptor;
    off_t start;
    size_t size;
    Buffer window;
    size_t window_position;
} Backing;

Word tag_word(const uint8_t *tag, size_t field) {
    Word word;
    ebcdic_to_text(word.text, tag + field, ebcdic_trimmed(tag + field, FIELD_SIZE));
    return word;
}

Title tag_title(const uint8_t *tag) {
    Title title = {"A FILE WITH NO NAME"};
    if (*tag_word(tag, TAG_NAME).text)
        snprintf(title.text, sizeof title.text, "%s %s", tag_word(tag, TAG_NAME).text,
                 tag_word(tag, TAG_TYPE).text);
    return title;
}

void spool_file_init(SpoolFile *file, const char *sender) {
    *file = (SpoolFile){0};
    ebcdic_field(file->tag + TAG_SENDER, TAG_FORMAT - TAG_SENDER, sender);
    snprintf(file->payer, sizeof file->payer, "%s", sender);
}

void spool_file_free(SpoolFile *file) {
    if (file->backing) {
        close(file->backing->descriptor);
        buffer_free(&file->backing->window);
        free(file->backing);
        file->backing = NULL;
    }
    buffer_free(&file->records);
}

uint32_t spool_file_count(const SpoolFile *file) {
    return get32(file->tag + TAG_COUNT);
}

static size_t size_on_disk(const SpoolFile *file) {
    return file->backing ? file->backing->size : 0;
}

size_t spool_file_size(const SpoolFile *file) {
    return size_on_disk(file) + file->records.size;
}

bool spool_file_add(SpoolFile *file, const uint8_t *record, size_t length) {
    if (length > UINT16_MAX ||
        HEADER_SIZE + spool_file_size(file) + LENGTH_SIZE + length > SPOOL_FILE_LIMIT)
        return false;
    put16(buffer_extend(&file->records, LENGTH_SIZE), (uint32_t)length);
    buffer_add(&file->records, record, length);
    put32(file->tag + TAG_COUNT, spool_file_count(file) + 1);
    put16(file->tag + TAG_LONGEST, (uint32_t)max_size(get16(file->tag + TAG_LONGEST), length));
    return true;
}

void spool_file_adopt(SpoolFile *file, int descriptor, off_t start, size_t size) {
    file->backing = memory_new(sizeof *file->backing);
    *file->backing = (Backing){.descriptor = descriptor, .start = start, .size = size};
}

static bool start_backing(SpoolFile *file, const char *folder) {
    char *path = memory_format("%s/open", folder);
    Draft draft;
    Error unused;
    int descriptor =
        draft_open(&draft, path, 0600, &unused) ? fcntl(draft.file, F_DUPFD_CLOEXEC, 0) : -1;
    if (descriptor >= 0)
        spool_file_adopt(file, descriptor, 0, 0);
    draft_discard(&draft);
    free(path);
    return descriptor >= 0;
}

bool spool_file_spill(SpoolFile *file, const char *folder, Error *error) {
    if ((!file->backing && !start_backing(file, folder)) ||
        !hostfile_write_at(file->backing->descriptor, file->records.data, file->records.size,
                           (off_t)file->backing->size))
        return error_system(error, "cannot write in %s", folder);
    file->backing->size += file->records.size;
    buffer_truncate(&file->records, 0);
    return true;
}

static const uint8_t *look_through_window(Backing *backing, size_t position, size_t length) {
    Buffer *window = &backing->window;
    if (position < backing->window_position ||
        position + length > backing->window_position + window->size) {
        size_t size = min_size(max_size(length, SPOOL_MEMORY), backing->size - position);
        backing->window_position = position;
        buffer_truncate(window, 0);
        if (size < length || !hostfile_read_at(backing->descriptor, buffer_extend(window, size),
                                               size, backing->start + (off_t)position)) {
            buffer_free(window);
            return NULL;
        }
    }
    return window->data + (position - backing->window_position);
}

// No record is partly on disk and partly in memory.
static const uint8_t *bytes_at(const SpoolFile *file, size_t position, size_t length) {
    size_t on_disk = size_on_disk(file);
    if (position < on_disk)
        return look_through_window(file->backing, position, length);
    position -= on_disk;
    return position + length <= file->records.size ? file->records.data + position : NULL;
}

bool spool_file_next(const SpoolFile *file, size_t *position, const uint8_t **record,
                     size_t *length) {
    const uint8_t *bytes = bytes_at(file, *position, LENGTH_SIZE);
    if (!bytes)
        return false;
    *length = get16(bytes);
    bytes = bytes_at(file, *position, LENGTH_SIZE + *length);
    if (!bytes)
        return false;
    *record = bytes + LENGTH_SIZE;
    *position += LENGTH_SIZE + *length;
    return true;
}

bool spool_file_copy(const SpoolFile *file, int descriptor, off_t start) {
    size_t on_disk = size_on_disk(file);
    for (size_t done = 0; done < on_disk; done += SPOOL_MEMORY) {
        size_t size = min_size(SPOOL_MEMORY, on_disk - done);
        const uint8_t *bytes = bytes_at(file, done, size);
        if (!bytes || !hostfile_write_at(descriptor, bytes, size, start + (off_t)done))
            return false;
    }
    return hostfile_write_at(descriptor, file->records.data, file->records.size,
                             start + (off_t)on_disk);
}
