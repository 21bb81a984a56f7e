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

#define FIRST_PAUSE (100 * MILLISECOND)
#define LONGEST_PAUSE (30 * SECOND)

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

// A batch machine is no payer: output beyond its quota would go to its reader, and be run.
static const char *payer_of(const JobServer *server) {
    bool is_hosts =
        !server->sender_is_known || (server->queue && user_is_batch_machine(&server->sender));
    return is_hosts ? "" : server->sender.id;
}

bool delivery_has_room(JobServer *server, Error *error) {
    spooler_charge(server->spooler, payer_of(server));
    return room_to_begin(server->spooler, error);
}

// While the host cannot take a file, the machine waits: other jobs' output would fare no better.
// False if the job has been cancelled.
static bool await_retry(JobServer *server, int64_t *pause) {
    for (int64_t retry = clock_now() + *pause; clock_now() < retry && !server->seat.cancelled;) {
        guest_wait(server->host, retry);
        if (server->queue)
            queue_refresh(server->queue);
    }
    *pause = *pause * 2 < LONGEST_PAUSE ? *pause * 2 : LONGEST_PAUSE;
    return !server->seat.cancelled;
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

// Puts all the records in the spooler's open file. A quota refuses only a file's first record, and
// has been looked at before; so that one is put as the host's.
static bool hand_over(JobServer *server, const Output *output) {
    uint16_t address = address_of(server, output);
    const uint8_t *record;
    int64_t pause = FIRST_PAUSE;
    bool going = true;
    spooler_charge(server->spooler, "");
    for (size_t position = 0, length, count = 0;
         going && spool_file_next(&output->file, &position, &record, &length);) {
        while (going && !spooler_put(server->spooler, address, record, length))
            going = await_retry(server, &pause);
        if (!count++)
            spooler_charge(server->spooler, payer_of(server));
    }
    return going;
}

// The cards are announced with the listing, which comes last. A stranger is told whose job it was
// that has sent him something, and a job from the host sends its jobs as the host.
static Closing closing_of(const JobServer *server, const Output *output) {
    bool is_deck = !is_listing(server, output);
    return (Closing){.name = *output->name ? output->name : NULL,
                     .type = *output->name ? output->type : NULL,
                     .sender = output->is_job       ? payer_of(server)
                               : output->redirected ? server->sender.id
                                                    : NULL,
                     .more = is_deck && !output->redirected && !server->job.listing.redirected,
                     .generation = is_deck ? chain_next_generation(server) : 0};
}

static void send_to_spool(JobServer *server, const Output *output) {
    uint16_t address = address_of(server, output);
    spooler_set(server->spooler, address, route(server, output));
    int64_t pause = FIRST_PAUSE;
    for (bool going = hand_over(server, output);
         going && !spooler_close(server->spooler, address, closing_of(server, output));)
        going = await_retry(server, &pause);
    spooler_discard(server->spooler, address);
}

static bool store_for_ticket(JobServer *server, const char *folder, const Output *output) {
    Error error;
    bool interactive = vm_give_up_core(server->host);
    bool sent = spool_send(folder, TICKET_HOLDER, &output->file, &error);
    vm_take_core(server->host, interactive);
    if (!sent)
        journal_error(server->system, "job %u waits to deliver its output: %s",
                      server->origin.progress.number, error.text);
    return sent;
}

// False if nobody waits for it.
static bool send_to_ticket(JobServer *server, Output *output) {
    uint8_t *tag = output->file.tag;
    ebcdic_field(tag + TAG_NAME, NAME_BYTES, output->name);
    ebcdic_field(tag + TAG_TYPE, NAME_BYTES, output->type);
    tag[TAG_FORMAT] = is_listing(server, output) ? ebcdic('V') : 0;
    for (int64_t pause = FIRST_PAUSE;;) {
        char *folder = ticket_folder(server->system->config.spool, server->origin.tag);
        if (!folder)
            return false;
        bool sent = store_for_ticket(server, folder, output);
        free(folder);
        if (sent || !await_retry(server, &pause))
            return true;
    }
}

static bool send_directly(JobServer *server, Output *output, JobDiverter *divert, void *context) {
    JobFile file = {is_listing(server, output), output->file.records.data,
                    output->file.records.size};
    return !output->redirected &&
           (send_to_ticket(server, output) || (decks_is_own(server) && divert(context, file)));
}

static void send_deck(JobServer *server, Output *deck, JobDiverter *divert, void *context) {
    if (!spool_file_count(&deck->file) || send_directly(server, deck, divert, context))
        return;
    Error error;
    if (!delivery_has_room(server, &error))
        jobs_list(server, "THERE IS NO ROOM IN THE SPOOL FOR %s %s. DECK NOT PUNCHED.", deck->name,
                  deck->type);
    else if (!deck->is_job || chain_admit(server))
        send_to_spool(server, deck);
}

// The listing had room when the job began, and is sent whatever has filled the quota since.
void delivery_send(JobServer *server, JobDiverter *divert, void *context) {
    RunningJob *job = &server->job;
    for (size_t at = 0; at < job->decks.size; at += sizeof(Output))
        send_deck(server, (Output *)(job->decks.data + at), divert, context);
    send_deck(server, &job->punch, divert, context);
    if (!send_directly(server, &job->listing, divert, context))
        send_to_spool(server, &job->listing);
}
