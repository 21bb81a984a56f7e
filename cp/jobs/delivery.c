// Where a job's output goes: to whom the job has XFERed it; else to the `cp67 batch` that waits for
// it; else, if the deck is the machine's own, to the monitor's tapes; else to the sender's reader;
// and with no sender, to the machine's own printer and punch.
#include "base/clock.h"
#include "cp/jobs/server.h"
#include "cp/jobs/ticket.h"
#include "cp/spool/room.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define RETRY_DELAY (30 * SECOND)

static bool is_listing(const JobServer *server, const Output *output) {
    return output == &server->job.listing;
}

static uint16_t address_of(const JobServer *server, const Output *output) {
    return is_listing(server, output) ? PRINTER_ADDRESS : PUNCH_ADDRESS;
}

void delivery_open(JobServer *server) {
    server->spooler = spooler_create(server->host->session);
    server->printer = spooler_add_device(server->spooler,
                                         &(Unit){.address = PRINTER_ADDRESS, .kind = UNIT_PRINTER});
    server->punch =
        spooler_add_device(server->spooler, &(Unit){.address = PUNCH_ADDRESS, .kind = UNIT_PUNCH});
}

void delivery_close(JobServer *server) {
    spooler_destroy(server->spooler);
    server->printer->type->destroy(server->printer);
    server->punch->type->destroy(server->punch);
}

bool delivery_has_room(JobServer *server, Error *error) {
    const char *payer = server->queue ? server->origin.sender : server->sender.id;
    spooler_charge(server->spooler, server->sender_is_known ? payer : "");
    return room_to_begin(server->spooler, error);
}

static Spooling route(const JobServer *server, const Output *output) {
    Spooling settings = {0};
    const char *sender = server->origin.sender;
    const Unit *unit = server->queue ? NULL : vm_unit(server->host, address_of(server, output));
    // An automatic machine would take the output for work.
    bool goes_back = *sender && server->sender_is_known && !server->sender.automatic;
    if (output->redirected || goes_back)
        snprintf(settings.receiver, sizeof settings.receiver, "%s",
                 output->redirected ? output->receiver : sender);
    else if (!*sender && unit && (unit->kind == UNIT_PUNCH || unit->kind == UNIT_PRINTER))
        settings = spooler_settings(server->host->spooler, unit->address);
    settings.continuous = false;
    return settings;
}

// Puts the records from *position on in the spooler's open file.
static bool hand_over(JobServer *server, const Output *output, size_t *position) {
    bool fits = true;
    const uint8_t *record;
    for (size_t length; fits && spool_file_next(&output->file, position, &record, &length);)
        fits = spooler_put(server->spooler, address_of(server, output), record, length);
    return fits;
}

// While the host cannot take it, the machine waits: other jobs' output would fare no better.
static void close_file(JobServer *server, const Output *output) {
    uint16_t address = address_of(server, output);
    // The cards are announced with the listing, which comes last. A stranger is told whose job it
    // was that has sent him something.
    Closing closing = {.name = *output->name ? output->name : NULL,
                       .type = *output->name ? output->type : NULL,
                       .sender = output->redirected ? server->sender.id : NULL,
                       .more = !is_listing(server, output) && !output->redirected &&
                               !server->job.listing.redirected};
    spooler_set(server->spooler, address, route(server, output));
    while (!spooler_close(server->spooler, address, closing) && !server->seat.cancelled)
        for (int64_t retry = clock_now() + RETRY_DELAY;
             clock_now() < retry && !server->seat.cancelled;)
            guest_wait(server->host, retry);
    spooler_discard(server->spooler, address);
}

static bool send_to_ticket(JobServer *server, Output *output) {
    char *folder = ticket_folder(server->system->config.spool, server->origin.tag);
    if (!folder)
        return false;
    uint8_t *tag = output->file.tag;
    ebcdic_field(tag + TAG_NAME, NAME_BYTES, output->name);
    ebcdic_field(tag + TAG_TYPE, NAME_BYTES, output->type);
    tag[TAG_FORMAT] = is_listing(server, output) ? ebcdic('V') : 0;
    Error error;
    bool interactive = vm_give_up_core(server->host);
    bool sent = spool_send(folder, TICKET_HOLDER, &output->file, &error);
    vm_take_core(server->host, interactive);
    if (!sent)
        journal_error(server->system, "job %u: %s", server->origin.progress.number, error.text);
    free(folder);
    return sent;
}

static bool send_directly(JobServer *server, Output *output, JobDiverter *divert, void *context) {
    JobFile file = {is_listing(server, output), output->file.records.data,
                    output->file.records.size};
    return !output->redirected &&
           (send_to_ticket(server, output) || (decks_is_own(server) && divert(context, file)));
}

static void send_deck(JobServer *server, Output *deck, JobDiverter *divert, void *context) {
    size_t position = 0;
    if (!spool_file_count(&deck->file) || send_directly(server, deck, divert, context))
        return;
    if (hand_over(server, deck, &position)) {
        close_file(server, deck);
    } else {
        spooler_discard(server->spooler, PUNCH_ADDRESS);
        jobs_list(server, "THERE IS NO ROOM IN THE SPOOL FOR %s %s. DECK NOT PUNCHED.", deck->name,
                  deck->type);
    }
}

// The listing is begun first, since a quota refuses only a new file, and the decks may fill it.
void delivery_send(JobServer *server, JobDiverter *divert, void *context) {
    RunningJob *job = &server->job;
    size_t position = 0, length;
    const uint8_t *first;
    if (!spool_file_next(&job->listing.file, &position, &first, &length) ||
        !spooler_put(server->spooler, PRINTER_ADDRESS, first, length))
        position = 0;
    for (size_t at = 0; at < job->decks.size; at += sizeof(Output))
        send_deck(server, (Output *)(job->decks.data + at), divert, context);
    send_deck(server, &job->punch, divert, context);
    if (send_directly(server, &job->listing, divert, context)) {
        spooler_discard(server->spooler, PRINTER_ADDRESS);
        return;
    }
    hand_over(server, &job->listing, &position);
    close_file(server, &job->listing);
}
