// The spooler's input side: what a reader reads, and what its user is told of it.
#include "cp/spool/spooled.h"

#include "base/log.h"
#include "cp/vm.h"
#include "cpu360/ebcdic.h"

#include <stdlib.h>

static SpoolList waiting_files(const Spooler *spooler) {
    return spool_list(spooler->config->spool, spooler->session->id);
}

static void report(Spooled *reader, const Error *error) {
    Session *session = reader->spooler->session;
    if (session->terminal)
        typewriter_say(session->terminal, "READER %03X: %s", reader->unit.address, error->text);
    else
        log_line("the reader of %s: %s", session->id, error->text);
}

bool spoolin_close(Spooled *reader, bool hold) {
    const Spooler *spooler = reader->spooler;
    Error error;
    if (reader->number && !hold &&
        !spool_remove(spooler->config->spool, spooler->session->id, reader->number, &error)) {
        report(reader, &error);
        return false;
    }
    spool_file_free(&reader->file);
    reader->number = reader->position = 0;
    reader->at_end = false;
    return true;
}

static bool is_open(const Spooler *spooler, uint64_t number) {
    for (size_t i = 0; i < spooler->device_count; i++)
        if (spooler->devices[i]->number == number)
            return true;
    return false;
}

bool spoolin_open(Spooled *reader) {
    const Spooler *spooler = reader->spooler;
    if (reader->at_end && !spoolin_close(reader, false))
        return false;
    if (reader->number)
        return true;
    SpoolList list = waiting_files(spooler);
    for (size_t i = 0; i < list.count && !reader->number; i++) {
        Error error;
        if (is_open(spooler, list.numbers[i]))
            continue;
        if (spool_load(spooler->config->spool, spooler->session->id, list.numbers[i], &reader->file,
                       &error))
            reader->number = list.numbers[i];
        else
            report(reader, &error);
    }
    free(list.numbers);
    return reader->number != 0;
}

// The files behind the open one are other users' jobs, which no channel program may reach.
static bool is_shared(const Spooled *reader) {
    return vm_is_restricted(reader->spooler->session->vm);
}

static uint8_t take(void *context, const uint8_t **record, size_t *length) {
    Spooled *reader = context;
    if (is_shared(reader) ? !reader->number : !spoolin_open(reader))
        return UNIT_CHECK;
    reader->at_end = !spool_file_next(&reader->file, &reader->position, record, length);
    reader->spooler->session->vm->cards_read += !reader->at_end;
    return reader->at_end ? UNIT_EXCEPTION : UNIT_DONE;
}

static void close_by_command(void *context) {
    if (!is_shared(context))
        spoolin_close(context, false);
}

Hopper spoolin_hopper(Spooled *reader) {
    return (Hopper){.take = take, .close = close_by_command, .context = reader};
}

typedef struct Description {
    char sender[EBCDIC_TEXT_SIZE(8)], name[EBCDIC_TEXT_SIZE(8)], type[EBCDIC_TEXT_SIZE(8)];
    uint32_t records;
    bool more;
} Description;

static bool describe(const Spooler *spooler, uint64_t number, Description *file) {
    uint8_t tag[TAG_SIZE];
    if (!spool_read_tag(spooler->config->spool, spooler->session->id, number, tag))
        return false;
    *file = (Description){
        .sender = "THE HOST", .records = get32(tag + TAG_COUNT), .more = tag[TAG_FLAGS] & TAG_MORE};
    if (ebcdic_trimmed(tag + TAG_SENDER, 8))
        ebcdic_to_text(file->sender, tag + TAG_SENDER, ebcdic_trimmed(tag + TAG_SENDER, 8));
    ebcdic_to_text(file->name, tag + TAG_NAME, ebcdic_trimmed(tag + TAG_NAME, 8));
    ebcdic_to_text(file->type, tag + TAG_TYPE, ebcdic_trimmed(tag + TAG_TYPE, 8));
    return true;
}

size_t spooler_overlook(Spooler *spooler) {
    free(spooler->announced.numbers);
    spooler->announced = waiting_files(spooler);
    return spooler->announced.count;
}

void spooler_announce(Spooler *spooler) {
    SpoolList old = spooler->announced, now = waiting_files(spooler);
    spooler->announced = now;
    bool any = false;
    for (size_t i = 0, known = 0; i < now.count; i++) {
        while (known < old.count && old.numbers[known] < now.numbers[i])
            known++;
        if (known < old.count && old.numbers[known] == now.numbers[i])
            continue;
        any = true;
        Description file;
        Terminal *terminal = spooler->session->terminal;
        if (terminal && typewriter_has_room(terminal) && describe(spooler, now.numbers[i], &file) &&
            !file.more)
            typewriter_say(terminal, "** CARDS XFERED BY %s **", file.sender);
    }
    free(old.numbers);
    for (size_t i = 0; any && i < spooler->device_count; i++)
        if (spooler->devices[i]->unit.kind == UNIT_READER && spooler->devices[i]->device)
            reader_make_ready(spooler->devices[i]->device);
}

static void say_counts(Spooler *spooler, size_t reader_files) {
    size_t open[UNIT_PRINTER + 1] = {0};
    for (size_t i = 0; i < spooler->device_count; i++)
        open[spooler->devices[i]->unit.kind] += spool_file_count(&spooler->devices[i]->file) > 0;
    SESSION_SAY(spooler->session, "FILES:- %02zu RDR, %02zu PRT, %02zu PUN", reader_files,
                open[UNIT_PRINTER], open[UNIT_PUNCH]);
}

void spooler_recall(Spooler *spooler) {
    if (spooler_overlook(spooler))
        say_counts(spooler, spooler->announced.count);
}

void spooler_list(Spooler *spooler) {
    SpoolList list = waiting_files(spooler);
    say_counts(spooler, list.count);
    Description file;
    for (size_t i = 0; i < list.count; i++)
        if (describe(spooler, list.numbers[i], &file))
            SESSION_SAY(spooler->session, "%-8s %-8s %6u RECORDS FROM %s", file.name, file.type,
                        file.records, file.sender);
    free(list.numbers);
}
