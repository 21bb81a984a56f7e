// A virtual machine's devices: making it from its directory entry, and taking it apart.
#include "cp/vm.h"

#include "base/clock.h"
#include "cp/devices/keyboard.h"
#include "cp/livedirectory.h"
#include "cp/request.h"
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

static bool attach(Vm *vm, const Unit *unit, Error *error) {
    Device *device = make_device(vm, unit, error);
    if (!device)
        return error_prefix(error, "device %03X", unit->address);
    if (channels_attach(machine_channels(vm->machine), unit->address, device))
        return true;
    device->type->destroy(device);
    return error_set(error, "device %03X is on no channel", unit->address);
}

Vm *vm_create(Session *session, const User *user, Error *error) {
    Vm *vm = memory_new(sizeof *vm);
    vm->session = session;
    vm->user = *user;
    session->turn.favour = user->favour;
    vm->login_time = clock_now();
    vm->abandon_time = NEVER;
    vm->pager = pager_create(user->storage);
    vm->machine = machine_create(pager_storage(vm->pager));
    machine_set_s370(vm->machine, user->s370);
    machine_set_v67(vm->machine, user->v67);
    vm->spooler = spooler_create(session);
    for (size_t i = 0; i < user->unit_count; i++) {
        if (!attach(vm, &user->units[i], error)) {
            vm_destroy(vm);
            return NULL;
        }
    }
    keyboard_connect(vm->console, session->terminal);
    return vm;
}

void vm_destroy(Vm *vm) {
    spooler_destroy(vm->spooler);
    machine_destroy(vm->machine);
    pager_destroy(vm->pager);
    free(vm);
}

const Unit *vm_unit(const Vm *vm, uint32_t address) {
    for (size_t i = 0; i < vm->user.unit_count; i++)
        if (vm->user.units[i].address == address)
            return &vm->user.units[i];
    return NULL;
}

void vm_detach(Vm *vm, const Unit *unit) {
    spooler_remove_device(vm->spooler, unit->address);
    channels_detach(machine_channels(vm->machine), unit->address);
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

bool vm_is_restricted(const Vm *vm) {
    return vm->boot.kind == BOOT_NAMED && vm->boot.named->restricted;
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
