#include "cms/link/phases/doslib.h"

#include <stdlib.h>

enum { RECORDS_PER_POLL = 256 };

bool doslib_exists(Cms *cms, Name name, Found *found) {
    return disks_find(cms, name, name_of(DOSLIB_TYPE), MODE_ANY, found);
}

static bool read_bytes(Doslib *library, size_t offset, uint8_t *bytes, size_t size, Error *error) {
    Deck *deck = &library->deck;
    size_t width = deck->found.status.record_length;
    for (size_t done = 0, piece; done < size; done += piece) {
        size_t index = (offset + done) / width, start = (offset + done) % width;
        if (index % RECORDS_PER_POLL == RECORDS_PER_POLL - 1)
            cms_poll(deck->cms);
        Record record;
        if (file_read(deck->file, (uint32_t)index + 1, &record) != FS_OK)
            return error_set(error, "%s", disks_cause(deck->found.disk).text);
        piece = min_size(size - done, width - start);
        memcpy(bytes + done, record.data + start, piece);
    }
    return true;
}

static size_t entry_offset(const Doslib *library, size_t index) {
    return doslib_offset(library->header.directory) + index * DOSLIB_ENTRY_SIZE;
}

static bool read_header(Doslib *library, Error *error) {
    const FileStatus *status = &library->deck.found.status;
    size_t size = (size_t)status->records * status->record_length;
    uint8_t bytes[DOSLIB_HEADER_SIZE] = {0};
    if (status->format == 'F' && size >= sizeof bytes &&
        !read_bytes(library, 0, bytes, sizeof bytes, error))
        return false;
    if (!doslib_unpack_header(bytes, &library->header, error))
        return false;
    size_t end = entry_offset(library, library->header.count);
    if (end > size)
        return error_set(error, "IT HAS BEEN CUT SHORT, TO %zu OF ITS %zu BYTES", size, end);
    return size - end < status->record_length ||
           error_set(error, "IT GOES ON BEYOND ITS DIRECTORY");
}

bool doslib_open(Cms *cms, const Found *found, Doslib *library, Error *error) {
    *library = (Doslib){0};
    return deck_open(cms, found, &library->deck, error) &&
           (read_header(library, error) || error_prefix(error, "%s", library->deck.name.text));
}

void doslib_close(Doslib *library) {
    deck_close(&library->deck);
}

static bool check_place(const Doslib *library, const Phase *phase, Error *error) {
    return (phase->disk_address >= DOSLIB_FIRST_PHASE &&
            doslib_offset(phase->disk_address) + doslib_phase_size(phase) <=
                entry_offset(library, 0)) ||
           error_set(error, "ITS BLOCKS ARE NOT IN THE LIBRARY");
}

static bool blame_entry(const Doslib *library, size_t index, Error *error) {
    return error_prefix(error, "%s, DIRECTORY ENTRY %zu", library->deck.name.text, index + 1);
}

static bool read_entry(Doslib *library, size_t index, DoslibEntry *entry, Error *error) {
    uint8_t bytes[DOSLIB_ENTRY_SIZE];
    if (read_bytes(library, entry_offset(library, index), bytes, sizeof bytes, error) &&
        doslib_unpack_entry(bytes, entry, error) && check_place(library, &entry->phase, error))
        return true;
    blame_entry(library, index, error);
    return false;
}

PhaseFinding doslib_find(Doslib *library, Name name, DoslibEntry *entry, Error *error) {
    for (size_t low = 0, high = library->header.count; low < high;) {
        size_t middle = (low + high) / 2;
        if (!read_entry(library, middle, entry, error))
            return PHASE_UNREADABLE;
        if (entry->phase.name == name)
            return PHASE_FOUND;
        if (entry->phase.name < name)
            low = middle + 1;
        else
            high = middle;
    }
    return PHASE_ABSENT;
}

static int by_disk_address(const void *a, const void *b) {
    uint32_t first = ((const DoslibEntry *)a)->phase.disk_address;
    uint32_t second = ((const DoslibEntry *)b)->phase.disk_address;
    return (first > second) - (first < second);
}

static bool read_entries(Doslib *library, DoslibEntry *entries, Error *error) {
    for (size_t i = 0; i < library->header.count; i++) {
        if (!read_entry(library, i, &entries[i], error))
            return false;
        if (i && entries[i].phase.name <= entries[i - 1].phase.name) {
            error_set(error, "ITS NAME IS OUT OF ORDER");
            return blame_entry(library, i, error);
        }
    }
    return true;
}

static bool check_apart(const Doslib *library, const DoslibEntry *entries, Error *error) {
    for (size_t i = 1; i < library->header.count; i++) {
        const Phase *before = &entries[i - 1].phase, *phase = &entries[i].phase;
        if (doslib_offset(before->disk_address) + doslib_phase_size(before) >
            doslib_offset(phase->disk_address))
            return error_set(error, "%s: THE PHASES %s AND %s SHARE A BLOCK",
                             library->deck.name.text, name_text(before->name).text,
                             name_text(phase->name).text);
    }
    return true;
}

DoslibEntry *doslib_directory(Doslib *library, Arena *arena, Error *error) {
    DoslibEntry *entries = arena_new(arena, library->header.count * sizeof *entries);
    if (!read_entries(library, entries, error))
        return NULL;
    qsort(entries, library->header.count, sizeof *entries, by_disk_address);
    return check_apart(library, entries, error) ? entries : NULL;
}

bool doslib_read(Doslib *library, const DoslibEntry *entry, Arena *arena, Phase *phase,
                 Error *error) {
    size_t size = doslib_phase_size(&entry->phase);
    uint8_t *blocks = arena_new(arena, size);
    if (read_bytes(library, doslib_offset(entry->phase.disk_address), blocks, size, error) &&
        doslib_unpack_phase(blocks, entry, arena, phase, error))
        return true;
    error_prefix(error, "%s, PHASE %s", library->deck.name.text, name_text(entry->phase.name).text);
    return false;
}
