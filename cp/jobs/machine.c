// The machine that is made for one job. It is laid out as the batch machine is, with no more
// storage than the sender has.
#include "cp/devices/keyboard.h"
#include "cp/jobs/server.h"
#include "dasd/drive.h"

static uint8_t take_card(void *context, const uint8_t **record, size_t *length) {
    const JobPlan *plan = &((JobServer *)context)->job.plan;
    *record = plan->next_card(plan->context);
    *length = CARD_SIZE;
    return *record ? UNIT_DONE : UNIT_EXCEPTION;
}

static void attach(Vm *vm, uint16_t address, Device *device) {
    if (!channels_attach(machine_channels(vm->machine), address, device))
        device->type->destroy(device);
}

static bool attach_media(JobServer *server, Vm *vm, Error *error) {
    const User *owner = &server->host->user;
    // What a batch machine has is there for all senders, but a user's own is not.
    bool is_trusted = server->queue || decks_is_own(server);
    for (const Unit *unit = owner->units; unit < owner->units + owner->unit_count; unit++) {
        if (!is_trusted && unit->address != USER_DISK_ADDRESS)
            continue;
        if (unit->kind == UNIT_TAPE &&
            (unit->address < JOB_INPUT_TAPE || unit->address > JOB_PUNCH_TAPE))
            attach(vm, unit->address, jobmedia_create_tape(server, unit));
        if (unit->kind != UNIT_DISK)
            continue;
        Pack *pack = jobmedia_open_disk(server, *unit, error);
        if (!pack)
            return error_prefix(error, "device %03X", unit->address);
        Unit listed = *unit;
        listed.read_only = !pack_is_writable(pack);
        if (vm->user.unit_count < UNIT_LIMIT)
            vm->user.units[vm->user.unit_count++] = listed;
        attach(vm, unit->address, drive_create(pack));
    }
    return true;
}

static void attach_unit_record(JobServer *server, Vm *vm, const Unit *unit) {
    if (unit->kind == UNIT_READER)
        attach(vm, unit->address, reader_create((Hopper){.take = take_card, .context = server}));
    else if (unit->kind == UNIT_PUNCH)
        attach(vm, unit->address, punch_create(output_punch(server)));
    else if (unit->kind == UNIT_PRINTER)
        attach(vm, unit->address, printer_create(output_printer(server)));
}

// It starts from a new user's entry, so that no option or class comes with it unasked, and has a
// name that no user can, so that nothing of a user's is released with it.
Vm *jobmachine_create(JobServer *server, Error *error) {
    const User *owner = &server->host->user, standard = directory_standard_user("(JOB)");
    User user = standard;
    user.storage = (uint32_t)min_size(owner->storage, server->sender.storage);
    user.s370 = owner->s370 || server->job.plan.s370;
    user.v67 = (owner->v67 && server->sender.v67) || server->job.plan.v67;
    user.favour = owner->favour < server->sender.favour ? owner->favour : server->sender.favour;
    user.unit_count = 0;
    for (const Unit *unit = standard.units; unit < standard.units + standard.unit_count; unit++)
        if (unit->kind == UNIT_CONSOLE || unit->kind == UNIT_CLOCK ||
            unit->kind == UNIT_SYSTEM_DISK)
            user.units[user.unit_count++] = *unit;
    Vm *vm = vm_create(server->host->session, &user, error);
    if (!vm)
        return NULL;
    vm->job = server;
    keyboard_connect(vm->console, NULL);
    for (size_t i = 0; i < standard.unit_count; i++)
        attach_unit_record(server, vm, &standard.units[i]);
    if (attach_media(server, vm, error))
        return vm;
    vm_destroy(vm);
    return NULL;
}
