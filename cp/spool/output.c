// The spooler's output side: where printed lines and punched cards go when their file is closed.
#include "cp/spool/spooled.h"

#include "base/clock.h"
#include "base/hostfile.h"
#include "base/log.h"
#include "base/memory.h"
#include "cp/devices/paper.h"
#include "cp/vm.h"
#include "cpu360/ebcdic.h"

#include <ctype.h>
#include <errno.h>
#include <stdlib.h>
#include <string.h>

static bool is_printer(const Spooled *output) {
    return output->unit.kind == UNIT_PRINTER;
}

static const char *kind_of(const Spooled *output) {
    return is_printer(output) ? "PRINTER" : "PUNCH";
}

void spoolout_discard(Spooled *output) {
    spool_file_free(&output->file);
    spool_file_init(&output->file, output->spooler->session->id);
    if (is_printer(output) && output->device)
        printer_start_file(output->device);
}

// Text from a printer; from a punch, the cards as they are.
static Buffer host_contents(const Spooled *output) {
    Buffer contents = {0};
    Paper paper = {0};
    const uint8_t *record;
    for (size_t position = 0, length;
         spool_file_next(&output->file, &position, &record, &length);) {
        if (is_printer(output))
            paper_print(&paper, record, length, &contents);
        else
            buffer_add(&contents, record, length);
    }
    paper_finish(&paper, &contents);
    return contents;
}

static void add_name(Buffer *path, const char *name) {
    if (!name)
        return;
    buffer_add(path, "-", 1);
    for (const unsigned char *next = (const unsigned char *)name; *next; next++)
        buffer_format(path, "%c", *next < 0x80 && isalnum(*next) ? tolower(*next) : '_');
}

// FOLDER/20261220-142205-name-type.txt, with a count if that is taken.
static Buffer host_path(const Spooled *output, const char *folder, Closing closing,
                        unsigned count) {
    struct tm now = clock_local_time();
    char stamp[32];
    strftime(stamp, sizeof stamp, "%Y%m%d-%H%M%S", &now);
    Buffer path = {0};
    buffer_format(&path, "%s/%s", folder, stamp);
    add_name(&path, closing.name);
    add_name(&path, closing.type);
    if (count > 1)
        buffer_format(&path, "_%u", count);
    buffer_format(&path, is_printer(output) ? ".txt" : ".cards");
    return path;
}

static bool send_to_host(Spooled *output, Closing closing, Error *error) {
    Session *session = output->spooler->session;
    const SystemConfig *config = output->spooler->config;
    const char *root = config->open_output(config->context, error);
    if (!root)
        return false;
    const char *payer = output->spooler->payer;
    char *folder = memory_format("%s/%s", root, *payer ? payer : session->id);
    Buffer contents = host_contents(output);
    bool sent = hostfile_make_folder(folder, error), taken = sent;
    for (unsigned count = 1; taken; count++) {
        Buffer path = host_path(output, folder, closing, count);
        sent = hostfile_create(buffer_text(&path), contents.data, contents.size, 0600, error);
        taken = !sent && errno == EEXIST;
        if (sent)
            SESSION_SAY(session, "%s OUTPUT IS IN %s", kind_of(output), buffer_text(&path));
        buffer_free(&path);
    }
    buffer_free(&contents);
    free(folder);
    return sent;
}

static bool send_to_reader(Spooled *output, Closing closing, Error *error) {
    uint8_t *tag = output->file.tag;
    ebcdic_field(tag + TAG_NAME, 8, closing.name ? closing.name : "");
    ebcdic_field(tag + TAG_TYPE, 8, closing.type ? closing.type : "");
    tag[TAG_FORMAT] = is_printer(output) ? ebcdic('V') : 0;
    tag[TAG_FLAGS] = closing.more ? TAG_MORE : 0;
    if (!spool_send(output->spooler->config->spool, output->receiver, &output->file, error))
        return false;
    system_reader_changed(output->spooler->session->system, output->receiver);
    return true;
}

bool spoolout_close(Spooled *output, Closing closing) {
    Session *session = output->spooler->session;
    Error error;
    // An automatic machine would take its own output for new work, for ever.
    bool to_itself = session->vm->user.automatic && strcmp(output->receiver, session->id) == 0;
    bool to_reader = *output->receiver && !to_itself;
    if (spool_file_count(&output->file) &&
        !(to_reader ? send_to_reader : send_to_host)(output, closing, &error)) {
        SESSION_SAY(session, "%s %03X CANNOT BE CLOSED: %s", kind_of(output), output->unit.address,
                    error.text);
        if (!session->terminal)
            log_line("the output of %s: %s", session->id, error.text);
        return false;
    }
    spoolout_discard(output);
    return true;
}

static bool put(void *context, const uint8_t *record, size_t length) {
    Spooled *output = context;
    Vm *vm = output->spooler->session->vm;
    if (!spool_file_add(&output->file, record, length))
        return false;
    ++*(is_printer(output) ? &vm->lines_printed : &vm->cards_punched);
    return true;
}

static void close_by_command(void *context) {
    spoolout_close(context, (Closing){0});
}

Hopper spoolout_hopper(Spooled *output) {
    return (Hopper){.put = put, .close = close_by_command, .context = output};
}
