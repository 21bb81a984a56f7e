// A virtual machine's devices: making it from its directory entry, and taking it apart.
#include "cp/vm.h"

#include "base/clock.h"
#include "cp/devices/keyboard.h"
#include "cp/errand.h"
#include "cp/functions/request.h"
#include "cp/holdings.h"
#include "cp/livedirectory.h"
#include "dasd/drive.h"

#include <stdlib.h>
#include <string.h>

static Device *make_device(Vm *vm, const Unit *unit, Error *error) {
    const SystemConfig *config = &vm->session->system->config;
    switch (unit->kind) {
    case UNIT_CONSOLE: {
        Device *keyboard = keyboard_create(config->single_run);
        if (!vm->console)
            vm->console = keyboard;
        return keyboard;
    }
    case UNIT_CLOCK:
        return clock_device_create(vm_time_used, vm);
    case UNIT_SYSTEM_DISK:
        return drive_create(pack_share(config->system_disk, false));
    case UNIT_DISK: {
        Pack *pack = config->open_disk(config->context, unit, error);
        return pack ? drive_create(pack) : NULL;
    }
    case UNIT_TAPE:
        return tapes_create_drive(vm, unit, error);
    default:
        return spooler_add_device(vm->spooler, unit);
    }
}

static Holdings *holdings_of(const Vm *vm) {
    return vm->session->system->holdings;
}

// The unit is among the holdings already.
static bool install(Vm *vm, const Unit *unit, Error *error) {
    Device *device = make_device(vm, unit, error);
    if (device && channels_attach(machine_channels(vm->machine), unit->address, device)) {
        Unit *own = &vm->user.units[vm->user.unit_count++];
        *own = *unit;
        own->serial = ++vm->attachments;
        return true;
    }
    if (device) {
        device->type->destroy(device);
        error_set(error, "it is on no channel");
    }
    holdings_remove(holdings_of(vm), vm->user.id, unit);
    return false;
}

static bool name_rival(const Holding *rival, Error *error) {
    return error_set(error, "%s HAS IT FOR %s, AS %03X.", rival->id,
                     rival->unit.read_only ? "READING" : "WRITING", rival->unit.address);
}

// A user whose disk another is writing still gets in, and can read it. Nobody could tell an
// automatic machine so, and it waits its turn instead.
static bool attach_at_login(Vm *vm, Unit unit, Error *error) {
    Holding rival;
    bool is_disk = unit.kind == UNIT_DISK;
    if (!holdings_add(holdings_of(vm), vm->user.id, &unit, is_disk, &rival) && is_disk) {
        name_rival(&rival, error);
        if (vm->user.automatic)
            return false;
        session_say(vm->session, "DEV %03X IS R/O: %s", unit.address, error->text);
        unit.read_only = true;
        holdings_add(holdings_of(vm), vm->user.id, &unit, true, &rival);
    }
    return install(vm, &unit, error);
}

bool vm_attach(Vm *vm, const Unit *unit, Error *error) {
    if (vm_unit(vm, unit->address))
        return error_set(error, "%s HAS ANOTHER DEVICE AT %03X.", vm->user.id, unit->address);
    if (vm->user.unit_count == UNIT_LIMIT)
        return error_set(error, "A MACHINE HAS AT MOST %d DEVICES.", UNIT_LIMIT);
    Unit added = *unit;
    added.added = true;
    Holding rival;
    if (!holdings_add(holdings_of(vm), vm->user.id, &added, true, &rival))
        return name_rival(&rival, error);
    return install(vm, &added, error);
}

Vm *vm_create(Session *session, const User *user, Error *error) {
    Vm *vm = memory_new(sizeof *vm);
    vm->session = session;
    vm->user = *user;
    vm->user.unit_count = 0;
    if (session->system->config.single_run)
        vm->first_entry = memcpy(memory_new(sizeof *user), user, sizeof *user);
    session->turn.favour = user->favour;
    vm->login_time = clock_now();
    vm->abandon_time = NEVER;
    vm->pager = pager_create(user->storage);
    vm->machine = machine_create(pager_storage(vm->pager));
    machine_set_s370(vm->machine, user->s370);
    machine_set_v67(vm->machine, user->v67);
    vm->spooler = spooler_create(session);
    for (size_t i = 0; i < user->unit_count; i++) {
        if (!attach_at_login(vm, user->units[i], error)) {
            error_prefix(error, "device %03X", user->units[i].address);
            vm_destroy(vm);
            return NULL;
        }
    }
    keyboard_connect(vm->console, session->terminal);
    return vm;
}

void vm_destroy(Vm *vm) {
    errands_withdraw(vm);
    spooler_destroy(vm->spooler);
    machine_destroy(vm->machine);
    holdings_remove(holdings_of(vm), vm->user.id, NULL);
    pager_destroy(vm->pager);
    free(vm->first_entry);
    free(vm);
}

const Unit *vm_unit(const Vm *vm, uint32_t address) {
    for (size_t i = 0; i < vm->user.unit_count; i++)
        if (vm->user.units[i].address == address)
            return &vm->user.units[i];
    return NULL;
}

Attachment guest_attachment(Guest *guest, uint16_t device) {
    const Unit *unit = vm_unit(guest, device);
    return unit ? (Attachment){unit->serial, unit->kind == UNIT_DISK && unit->read_only}
                : (Attachment){0};
}

void vm_detach(Vm *vm, const Unit *unit) {
    spooler_remove_device(vm->spooler, unit->address);
    channels_detach(machine_channels(vm->machine), unit->address);
    holdings_remove(holdings_of(vm), vm->user.id, unit);
    size_t index = (size_t)(unit - vm->user.units);
    memmove(&vm->user.units[index], unit + 1, (--vm->user.unit_count - index) * sizeof *unit);
}

Boot vm_named_boot(const Vm *vm, const char *name) {
    const SystemConfig *config = &vm->session->system->config;
    for (size_t i = 0; i < config->named_count; i++)
        if (strcmp(config->named[i].name, name) == 0)
            return (Boot){.kind = BOOT_NAMED, .named = &config->named[i]};
    uint32_t address;
    if (request_hex(name, 4, &address) && vm_unit(vm, address))
        return (Boot){.kind = BOOT_DEVICE, .device = (uint16_t)address};
    return (Boot){.kind = BOOT_NOTHING};
}

char vm_privilege(Vm *vm) {
    Session *session = vm->session;
    if (!session->system->config.directory)
        return vm->user.privilege;
    const User *user = directory_find(livedirectory_hold(session->system->directory), vm->user.id);
    vm->user.privilege = (char)(user ? user->privilege : 'D');
    session->is_operator = vm->user.privilege == 'A';
    livedirectory_release(session->system->directory);
    return vm->user.privilege;
}
