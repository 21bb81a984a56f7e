// What a user is told of his spool files without asking, and what the log is.
#include "base/clock.h"
#include "cp/spool/spooled.h"

#include <stdlib.h>
#include <string.h>

#define LOG_INTERVAL (60 * SECOND)

void spooler_log(Spooler *spooler, const char *what, const Error *error) {
    if (clock_now() < spooler->next_log_line)
        return;
    spooler->next_log_line = clock_now() + LOG_INTERVAL;
    journal_line(spooler->session->system, "the %s of %s: %.*s", what, spooler->session->id,
                 (int)strcspn(error->text, "\n"), error->text);
}

static Entries take_new_files(Spooler *spooler) {
    Entries files =
        catalog_select(spooler->spool->catalog, (Selection){.owner = spooler->session->id,
                                                            .place = PLACE_READER,
                                                            .after_arrival = spooler->announced});
    for (size_t i = 0; i < files.count; i++)
        if (files.items[i].arrival > spooler->announced)
            spooler->announced = files.items[i].arrival;
    return files;
}

void spooler_overlook(Spooler *spooler) {
    free(take_new_files(spooler).items);
}

void spooler_announce(Spooler *spooler) {
    Entries files = take_new_files(spooler);
    Terminal *terminal = spooler->session->terminal;
    for (size_t i = 0; i < files.count && terminal && typewriter_has_room(terminal); i++) {
        const uint8_t *tag = files.items[i].tag;
        Word sender = tag_word(tag, TAG_SENDER);
        if (!(tag[TAG_FLAGS] & TAG_MORE))
            typewriter_say(terminal, "** CARDS XFERED BY %s **",
                           *sender.text ? sender.text : "THE HOST");
    }
    free(files.items);
    for (size_t i = 0; files.count && i < spooler->device_count; i++)
        if (spooler->devices[i]->unit.kind == UNIT_READER && spooler->devices[i]->device)
            reader_make_ready(spooler->devices[i]->device);
}

void spooler_say_counts(Spooler *spooler, const char *id) {
    size_t counts[UNIT_PRINTER + 1] = {0};
    spool_count_files(spooler->spool, id, counts);
    for (size_t i = 0; i < spooler->device_count && strcmp(id, spooler->session->id) == 0; i++) {
        const Spooled *spooled = spooler->devices[i];
        if (spooled->unit.kind != UNIT_READER)
            counts[spooled->unit.kind] += spool_file_count(&spooled->file) > 0;
    }
    session_say(spooler->session, "FILES:- %02zu RDR, %02zu PRT, %02zu PUN", counts[UNIT_READER],
                counts[UNIT_PRINTER], counts[UNIT_PUNCH]);
}

void spooler_recall(Spooler *spooler) {
    spooler_overlook(spooler);
    Entry entry;
    if (catalog_first(spooler->spool->catalog, (Selection){.owner = spooler->session->id}, &entry))
        spooler_say_counts(spooler, spooler->session->id);
}
