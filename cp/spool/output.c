// The spooler's output side: how printed lines and punched cards gather in an open file.
// delivery.c takes it from there.
#include "base/clock.h"
#include "cp/notice.h"
#include "cp/spool/room.h"
#include "cp/vm.h"

#include <stdlib.h>

// Some programs take no notice of a unit check, and go on printing.
#define COMPLAINT_INTERVAL (10 * SECOND)

static void start_paper(Spooled *output) {
    if (output->unit.kind == UNIT_PRINTER && output->device)
        printer_start_file(output->device);
}

void spoolout_discard(Spooled *output) {
    spool_file_free(&output->file);
    spool_file_init(&output->file, output->spooler->session->id);
    output->close_due = false;
    output->next_complaint = 0;
    start_paper(output);
}

// A continuous file keeps its first name, and one that stayed open its last.
static void give_name(Spooled *output, Closing closing) {
    uint8_t *tag = output->file.tag;
    if (closing.name && !(output->settings.continuous && *tag_word(tag, TAG_NAME).text)) {
        ebcdic_field(tag + TAG_NAME, FIELD_SIZE, closing.name);
        ebcdic_field(tag + TAG_TYPE, FIELD_SIZE, closing.type);
    }
    if (closing.sender)
        ebcdic_field(tag + TAG_SENDER, FIELD_SIZE, closing.sender);
    tag[TAG_FORMAT] = output->unit.kind == UNIT_PRINTER ? ebcdic('V') : 0;
    tag[TAG_FLAGS] = (closing.more ? TAG_MORE : 0) | closing.generation;
}

bool spoolout_close(Spooled *output, Closing closing) {
    if (!spool_file_count(&output->file)) {
        spoolout_discard(output);
        return true;
    }
    give_name(output, closing);
    if (!output->settings.continuous)
        return spoolout_send(output);
    output->close_due = true;
    start_paper(output);
    return true;
}

// The scratch machine of `cp67 run` has a process to itself, and perhaps no disk to spare.
static bool make_room(Spooled *output, Error *error) {
    Spooler *spooler = output->spooler;
    SpoolFile *file = &output->file;
    if (!spool_file_count(file))
        return room_to_begin(spooler, error);
    return file->records.size < SPOOL_MEMORY || !spooler->spool->limited ||
           (room_to_grow(spooler, file->records.size, error) &&
            spool_file_spill(file, spooler->spool->folder, error));
}

static void complain(Spooled *output, const Error *error) {
    Spooler *spooler = output->spooler;
    Session *session = spooler->session;
    if (clock_now() < output->next_complaint)
        return;
    output->next_complaint = clock_now() + COMPLAINT_INTERVAL;
    char *text = memory_format(
        "%s %03X%s%s CAN TAKE NO MORE: %s", real_kind_name(output->unit.kind), output->unit.address,
        spooler->for_others ? " OF " : "", spooler->for_others ? session->id : "", error->text);
    if (session->terminal && typewriter_has_room(session->terminal))
        spool_say(session, "%s", text);
    if (spooler->for_others)
        spooler_log(spooler, "output", error);
    spool_hide_paths(spooler->spool, text);
    if (*spooler->payer)
        notice_send(session->system, spooler->payer, NOTICE_REPORT, text);
    free(text);
}

static bool put(void *context, const uint8_t *record, size_t length) {
    Spooled *output = context;
    Vm *vm = output->spooler->session->vm;
    Error error;
    bool kept = make_room(output, &error) &&
                (spool_file_add(&output->file, record, length) ||
                 error_set(&error, "A SPOOL FILE HOLDS AT MOST %s. CLOSE OR PURGE IT.",
                           size_text(SPOOL_FILE_LIMIT).text));
    if (kept)
        ++*(output->unit.kind == UNIT_PRINTER ? &vm->lines_printed : &vm->cards_punched);
    else
        complain(output, &error);
    return kept;
}

static void close_by_command(void *context) {
    spoolout_close(context, (Closing){0});
}

// Programs under CMS have no error recovery, and chain their lines with no thought of pages.
static bool runs_cms(void *context) {
    return ((Spooled *)context)->spooler->session->vm->boot.kind == BOOT_NAMED;
}

Hopper spoolout_hopper(Spooled *output) {
    return (Hopper){
        .put = put, .close = close_by_command, .hides_overflow = runs_cms, .context = output};
}
