#include "cli/joboutput.h"

#include "base/hostfile.h"
#include "base/log.h"
#include "cli/arguments.h"
#include "cp/devices/paper.h"
#include "cp/jobs/monitor.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

enum { FILE_MODE = 0666 };

// main reports a failure to write.
static void print_listing(const SpoolFile *file) {
    Buffer text = {0};
    Paper paper = {0};
    const uint8_t *record;
    for (size_t position = 0, length; spool_file_next(file, &position, &record, &length);)
        paper_print(&paper, record, length, &text);
    paper_finish(&paper, &text);
    fwrite(buffer_text(&text), 1, text.size, stdout);
    fflush(stdout);
    buffer_free(&text);
}

// Nothing is replaced: after a.text come a.text.2 and so on.
static bool create_file(const char *folder, const Dataset *deck, const Buffer *contents,
                        Error *error) {
    bool made = hostfile_make_folder(folder, error), taken = made;
    for (unsigned count = 1; taken; count++) {
        Buffer path = {0};
        buffer_format(&path, "%s/", folder);
        convert_host_name(deck->name, deck->type, &path);
        if (count > 1)
            buffer_format(&path, ".%u", count);
        made =
            hostfile_create(buffer_text(&path), contents->data, contents->size, FILE_MODE, error);
        taken = !made && errno == EEXIST;
        if (made)
            log_line("the punched cards are in %s", buffer_text(&path));
        buffer_free(&path);
    }
    return made;
}

static Name or_else(Name name, const char *other) {
    return name == NAME_BLANK ? name_of(other) : name;
}

// If the folder that was asked for will not do, the usual one may.
static bool save_deck(JobOutput *output, const SpoolFile *file, Error *error) {
    Dataset deck = {or_else(get64(file->tag + TAG_NAME), "NONAME"),
                    or_else(get64(file->tag + TAG_TYPE), "PUNCH"), 'F', .record_length = CARD_SIZE};
    const uint8_t *card;
    for (size_t position = 0, length; spool_file_next(file, &position, &card, &length);)
        dataset_add(&deck, card, length);
    Buffer contents = {0};
    char *usual = memory_format("%s/" BATCH_NAME "/job-%u", output->data->output,
                                ticket_state(output->ticket).number);
    bool converted = convert_out(&deck, &(Conversion){0}, &contents, error);
    bool saved =
        converted && output->folder && create_file(output->folder, &deck, &contents, error);
    if (converted && output->folder && !saved) {
        cli_fail("%s", error->text);
        output->failed = true;
    }
    saved = saved || (converted && create_file(usual, &deck, &contents, error));
    free(usual);
    buffer_free(&contents);
    dataset_free(&deck);
    return saved;
}

static bool take(JobOutput *output, uint64_t number, Error *error) {
    SpoolFile file;
    if (!spool_load(output->ticket->folder, TICKET_HOLDER, number, &file, error))
        return false;
    bool is_listing = file.tag[TAG_FORMAT];
    if (is_listing)
        print_listing(&file);
    bool taken = is_listing || save_deck(output, &file, error);
    spool_file_free(&file);
    return taken && spool_remove(output->ticket->folder, TICKET_HOLDER, number, error);
}

bool joboutput_collect(JobOutput *output) {
    SpoolList list = spool_list(output->ticket->folder, TICKET_HOLDER);
    bool any = false;
    for (size_t i = 0; i < list.count; i++) {
        if (list.numbers[i] <= output->last_refused)
            continue;
        any = true;
        Error error;
        if (take(output, list.numbers[i], &error))
            continue;
        cli_fail("%s; the spool file stays in %s", error.text, output->ticket->folder);
        output->failed = true;
        output->last_refused = list.numbers[i];
    }
    free(list.numbers);
    return any;
}
