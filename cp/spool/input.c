// The spooler's input side: what a reader reads.
//
// Under CARDSAVE a file that has been read stays, and is passed over until there is no other and
// the reader has been closed. So a program that reads on meets each file once.
#include "cp/spool/spooled.h"
#include "cp/vm.h"

#include <stdlib.h>
#include <string.h>

static const char *queue_of(const Spooled *reader) {
    return reader->spooler->session->id;
}

static void report(Spooled *reader, const Error *error) {
    Session *session = reader->spooler->session;
    if (session->terminal)
        spool_say(session, "READER %03X: %s", reader->unit.address, error->text);
    else
        spooler_log(reader->spooler, "reader", error);
}

// Closing

static bool remove_read_files(Spooled *reader) {
    const char *folder = reader->spooler->spool->folder;
    const Buffer *passed = &reader->reading.passed;
    Error error;
    bool removed = true;
    for (size_t at = 0; removed && at < passed->size; at += sizeof(uint64_t))
        removed = spool_remove(folder, queue_of(reader), get64(passed->data + at), &error);
    removed = removed && spool_remove(folder, queue_of(reader), reader->number, &error);
    if (!removed)
        report(reader, &error);
    return removed;
}

static bool end_reading(Spooled *reader, bool hold) {
    Spooler *spooler = reader->spooler;
    if (reader->number && !hold) {
        if (spooler->saving.on)
            spooler->saving.up_to = reader->number;
        else if (!remove_read_files(reader))
            return false;
    }
    spool_file_free(&reader->file);
    buffer_free(&reader->reading.passed);
    reader->reading = (Reading){0};
    reader->number = 0;
    return true;
}

bool spoolin_close(Spooled *reader, bool hold) {
    reader->spooler->saving.may_go_back = true;
    return end_reading(reader, hold);
}

// Opening

static bool is_another_readers(const Spooled *reader, uint64_t number) {
    const Spooler *spooler = reader->spooler;
    for (size_t i = 0; i < spooler->device_count; i++) {
        const Spooled *other = spooler->devices[i];
        if (other != reader && other->reading.first <= number && number <= other->reading.last)
            return true;
    }
    return false;
}

static Selection waiting_after(const Spooled *reader, uint64_t number) {
    return (Selection){.owner = queue_of(reader), .place = PLACE_READER, .after_number = number};
}

// Changes to the first file that can be read, of those after `after` and up to `last`.
static bool load_next(Spooled *reader, uint64_t after, uint64_t last) {
    Spool *spool = reader->spooler->spool;
    for (Entry entry; catalog_first(spool->catalog, waiting_after(reader, after), &entry) &&
                      entry.number <= last;
         after = entry.number) {
        SpoolFile file;
        Error error;
        if (is_another_readers(reader, entry.number))
            continue;
        if (spool_load(spool->folder, queue_of(reader), entry.number, &file, &error)) {
            spool_file_free(&reader->file);
            reader->file = file;
            reader->number = entry.number;
            reader->reading.position = 0;
            return true;
        }
        report(reader, &error);
    }
    return false;
}

static void join_tag(uint8_t *whole, const uint8_t *part) {
    uint32_t longest = get16(whole + TAG_LONGEST), count = get32(whole + TAG_COUNT);
    if (part[TAG_FORMAT] == ebcdic('V') || get16(part + TAG_LONGEST) != longest)
        whole[TAG_FORMAT] = ebcdic('V');
    put16(whole + TAG_LONGEST, (uint32_t)max_size(longest, get16(part + TAG_LONGEST)));
    put32(whole + TAG_COUNT,
          (uint32_t)min_size((size_t)count + get32(part + TAG_COUNT), UINT32_MAX));
}

static void join_the_rest(Spooled *reader) {
    Entries rest =
        catalog_select(reader->spooler->spool->catalog, waiting_after(reader, reader->number));
    for (size_t i = 0; i < rest.count && !is_another_readers(reader, rest.items[i].number); i++) {
        join_tag(reader->reading.tag, rest.items[i].tag);
        reader->reading.last = rest.items[i].number;
    }
    free(rest.items);
}

bool spoolin_open(Spooled *reader) {
    Spooler *spooler = reader->spooler;
    Reading *reading = &reader->reading;
    if (reading->at_end && !end_reading(reader, false))
        return false;
    if (reader->number)
        return true;
    bool again = false;
    if (!load_next(reader, spooler->saving.up_to, UINT64_MAX)) {
        again = spooler->saving.up_to && spooler->saving.may_go_back &&
                load_next(reader, 0, UINT64_MAX);
        if (!again)
            return false;
        spooler->saving.up_to = 0;
    }
    spooler->saving.may_go_back = false;
    reading->first = reading->last = reader->number;
    memcpy(reading->tag, reader->file.tag, TAG_SIZE);
    reading->tag[TAG_FLAGS] |= again ? TAG_AGAIN : 0;
    if (reader->settings.continuous)
        join_the_rest(reader);
    return true;
}

// Reading

static bool go_on_to_next_file(Spooled *reader) {
    uint64_t number = reader->number;
    if (number == reader->reading.last || !load_next(reader, number, reader->reading.last))
        return false;
    put64(buffer_extend(&reader->reading.passed, sizeof number), number);
    return true;
}

static uint8_t take(void *context, const uint8_t **record, size_t *length) {
    Spooled *reader = context;
    Reading *reading = &reader->reading;
    if (!spoolin_open(reader))
        return UNIT_CHECK;
    while (!spool_file_next(&reader->file, &reading->position, record, length)) {
        if (reading->position != spool_file_size(&reader->file)) {
            report(reader, &(Error){"the host cannot read the rest of the file"});
            return UNIT_CHECK;
        }
        if (!go_on_to_next_file(reader)) {
            reading->at_end = true;
            return UNIT_EXCEPTION;
        }
    }
    reader->spooler->session->vm->cards_read++;
    return UNIT_DONE;
}

static bool is_ready(void *context) {
    const Spooled *reader = context;
    const Spooler *spooler = reader->spooler;
    if (reader->number && !reader->reading.at_end)
        return true;
    uint64_t passed = spooler->saving.may_go_back ? 0 : spooler->saving.up_to;
    Entry entry;
    return catalog_first(spooler->spool->catalog,
                         waiting_after(reader, reader->number ? reader->number : passed), &entry);
}

static void close_by_command(void *context) {
    spoolin_close(context, false);
}

Hopper spoolin_hopper(Spooled *reader) {
    return (Hopper){
        .take = take, .is_ready = is_ready, .close = close_by_command, .context = reader};
}
