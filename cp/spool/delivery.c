// Where output goes when it is closed: to a reader, to a real device, or to wait for one. Other
// machines may compute while the host's disk works.
#include "cp/spool/room.h"
#include "cp/vm.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *kind_of(const Spooled *output) {
    return real_kind_name(output->unit.kind);
}

static bool store(Spooled *output, const char *owner, uint16_t device, uint64_t floor,
                  Error *error) {
    Spool *spool = output->spooler->spool;
    size_t size = spool_file_size(&output->file);
    bool stored = spool_will_write(spool, spool->folder, size, floor, error) &&
                  catalog_store(spool->catalog, owner, device, &output->file, error);
    spool_done_writing(spool, size);
    if (stored && device == IN_READER)
        system_reader_changed(spool->system, owner);
    return stored;
}

static bool send_to_reader(Spooled *output, const char *receiver, Error *error) {
    Spooler *spooler = output->spooler;
    return room_in_reader(spooler, &output->file, error) &&
           store(output, receiver, IN_READER,
                 room_floor(spooler, PLACE_READER, spool_file_size(&output->file)), error);
}

// Real devices

static const char *owner_of(const Spooled *output) {
    const char *payer = spooler_payer(output->spooler);
    return *payer ? payer : output->spooler->session->id;
}

static bool write_now(Spooled *output, RealDevice *device, size_t size, uint64_t floor,
                      Error *error) {
    RealTask task = {owner_of(output), &output->file, .closed = time(NULL), .size = size,
                     .floor = floor};
    char *path = real_write(device, &task, error);
    if (path)
        spool_say(output->spooler->session, "%s OUTPUT IS IN %s", kind_of(output), path);
    bool written = path != NULL;
    free(path);
    return written;
}

static bool leave_waiting(Spooled *output, RealDevice *device, uint64_t floor, Error *error) {
    if (!store(output, owner_of(output), device->model->address, floor, error))
        return false;
    session_say(output->spooler->session, "%s OUTPUT WAITS FOR %03X, WHICH IS DRAINED.",
                kind_of(output), device->model->address);
    real_catch_up(device); // in case it has been started meanwhile
    return true;
}

static bool send_to_device(Spooled *output, const char *folder, Error *error) {
    Spooler *spooler = output->spooler;
    uint16_t address = output->settings.real_device;
    RealDevice *device =
        address ? real_at(spooler->spool, address) : real_usual(spooler->spool, output->unit.kind);
    size_t size = real_measure(device, &output->file);
    size_t charge = device->drained ? max_size(size, spool_file_size(&output->file)) : size;
    // A job cannot wait for its sender to make room.
    if (!room_in_output(spooler, folder, charge, error))
        return spooler->for_others && send_to_reader(output, spooler->payer, error);
    uint64_t floor = room_floor(spooler, PLACE_OUTPUT, size);
    if (device->drained)
        return leave_waiting(output, device, floor, error);
    if (!write_now(output, device, size, floor, error))
        return false;
    room_note_written(spooler, folder, size);
    return true;
}

static bool send_to_host(Spooled *output, Error *error) {
    char *folder = spool_output_folder(output->spooler->spool, owner_of(output), error);
    bool sent = folder && send_to_device(output, folder, error);
    free(folder);
    return sent;
}

// An automatic machine would take its own output for new work, for ever. Jobs have their own limit.
static bool may_go_to(const Spooled *output, const char *receiver) {
    const Session *session = output->spooler->session;
    bool is_loop = session->vm->user.automatic && strcmp(receiver, session->id) == 0;
    return *receiver && (!is_loop || output->spooler->for_others);
}

bool spoolout_send(Spooled *output) {
    Session *session = output->spooler->session;
    const char *receiver = output->settings.receiver;
    snprintf(output->file.payer, sizeof output->file.payer, "%s", spooler_payer(output->spooler));
    Error error;
    bool interactive = vm_give_up_core(session->vm);
    bool sent = may_go_to(output, receiver) ? send_to_reader(output, receiver, &error)
                                            : send_to_host(output, &error);
    vm_take_core(session->vm, interactive);
    if (sent) {
        spoolout_discard(output);
        return true;
    }
    spool_say(session, "%s %03X CANNOT BE CLOSED: %s", kind_of(output), output->unit.address,
              error.text);
    spooler_log(output->spooler, "output", &error);
    return false;
}

// No quota or floor holds here; room.h says why that is safe.
static void keep_in_reader(Spooled *output) {
    Session *session = output->spooler->session;
    const char *receiver = output->settings.receiver;
    if (!may_go_to(output, receiver))
        receiver = owner_of(output);
    Error error = {"there is no reader to keep it in"};
    if (output->spooler->spool->limited && may_go_to(output, receiver) &&
        store(output, receiver, IN_READER, 0, &error)) {
        session_say(session, "THE FILE IS KEPT IN THE READER OF %s.", receiver);
    } else {
        session_say(session, "THE FILE IS LOST.");
        journal_line(session->system, "the output of %s is lost: %s", session->id, error.text);
    }
    spoolout_discard(output);
}

void spoolout_finish(Spooled *output) {
    output->settings.continuous = false;
    if (!spoolout_close(output, (Closing){0}))
        keep_in_reader(output);
}
