// DIAGNOSE: a virtual machine's calls on CP. docs/interfaces.md gives the operands of each.
#include "base/clock.h"
#include "cp/devices/tape/drive.h"
#include "cp/jobs/hooks.h"
#include "cp/vm.h"
#include "cpu360/ebcdic.h"
#include "dasd/drive.h"

enum { COMMAND_LIMIT = 132, DISK_COMMAND_LIMIT = 1000, ADDRESS_BITS = 0xFFF };
enum { CONDITION_DONE, CONDITION_OTHERWISE, CONDITION_ERROR, CONDITION_NO_DEVICE };
// The reasons that DIAGNOSE_DISK leaves in R15.
enum { REASON_NO_DISK = 1, REASON_BUSY = 2, REASON_ERROR = 13 };

static bool command(Vm *vm, Diagnose *operands) {
    uint8_t bytes[COMMAND_LIMIT];
    char text[EBCDIC_TEXT_SIZE(COMMAND_LIMIT)];
    size_t length = operands->ry;
    if (length > sizeof bytes ||
        !storage_read(pager_storage(vm->pager), operands->rx & ADDRESS_MASK, bytes, length))
        return false;
    ebcdic_to_text(text, bytes, length);
    // A guest must not pile up answers that its terminal is not taking.
    while (!vm->job && vm->session->terminal && !typewriter_has_room(vm->session->terminal))
        vm_sleep(vm, NEVER);
    unsigned argument = 0;
    operands->ry = (vm->job ? jobs_perform : functions_perform)(vm, text, &argument);
    if (operands->ry == FUNCTION_BAD_ARGUMENT)
        operands->r15 = (uint32_t)ebcdic('0') * 0x101 | argument / 10 << 8 | argument % 10;
    return true;
}

static bool release(Vm *vm, const Diagnose *operands) {
    uint32_t first = operands->rx & ADDRESS_MASK, last = operands->ry & ADDRESS_MASK;
    if (first % PAGE_SIZE || last % PAGE_SIZE || first > last || last >= vm->user.storage)
        return false;
    pager_release(vm->pager, first, last);
    return true;
}

static void disk_io(Vm *vm, Device *drive, Diagnose *operands) {
    Csw csw;
    uint16_t address = operands->rx & ADDRESS_BITS;
    if (!channels_run(machine_channels(vm->machine), address, operands->ry & ADDRESS_MASK,
                      DISK_COMMAND_LIMIT, &csw)) {
        operands->condition = CONDITION_NO_DEVICE;
        operands->r15 = REASON_BUSY;
    } else if (csw.channel_status || csw.unit_status & (UNIT_CHECK | UNIT_EXCEPTION)) {
        uint8_t bytes[8];
        csw_pack(bytes, csw);
        storage_write(pager_storage(vm->pager), CSW_ADDRESS, bytes, sizeof bytes);
        operands->condition = CONDITION_ERROR;
        operands->r15 = REASON_ERROR;
        if (*drive_host_error(drive))
            session_say(vm->session, "DISK %03X: %s", address, drive_host_error(drive));
    } else {
        operands->r15 = 0;
    }
}

static void disk_sync(Vm *vm, Pack *pack, Diagnose *operands) {
    Error error;
    bool slow = pack_is_writable(pack), interactive = slow && vm_give_up_core(vm);
    bool synced = pack_sync(pack, &error);
    if (slow)
        vm_take_core(vm, interactive);
    if (!synced) {
        session_say(vm->session, "DISK %03X: %s", operands->rx & ADDRESS_BITS, error.text);
        operands->condition = CONDITION_ERROR;
    }
}

static void disk(Vm *vm, unsigned code, Diagnose *operands) {
    Device *drive = channels_device(machine_channels(vm->machine), operands->rx & ADDRESS_BITS);
    Pack *pack = drive ? drive_pack(drive) : NULL;
    operands->condition = pack ? CONDITION_DONE : CONDITION_NO_DEVICE;
    if (!pack) {
        operands->r15 = REASON_NO_DISK;
    } else if (code == DIAGNOSE_DISK) {
        disk_io(vm, drive, operands);
    } else if (code == DIAGNOSE_DISK_SYNC) {
        disk_sync(vm, pack, operands);
    } else {
        operands->rx = pack_model(pack);
        operands->ry = pack_cylinders(pack);
        operands->condition = pack_is_writable(pack) ? CONDITION_DONE : CONDITION_OTHERWISE;
    }
}

static void tape(Vm *vm, unsigned code, Diagnose *operands) {
    Device *drive = channels_device(machine_channels(vm->machine), operands->rx & ADDRESS_BITS);
    bool exists = drive && tape_is_drive(drive);
    operands->condition = exists ? CONDITION_OTHERWISE : CONDITION_NO_DEVICE;
    if (!exists || !tape_drive_reel(drive))
        return;
    TapePlace place = tape_drive_place(drive);
    bool done = code == DIAGNOSE_TAPE_PLACE ? tape_drive_sync(drive)
                                            : tape_drive_digest(drive, operands->ry, &operands->ry);
    operands->condition = done ? CONDITION_DONE : CONDITION_ERROR;
    if (code != DIAGNOSE_TAPE_PLACE)
        return;
    operands->rx = (uint32_t)min_size(place.offset, HEAD_OFFSET) |
                   (place.has_read ? HEAD_HAS_READ : 0) |
                   (place.has_written ? HEAD_HAS_WRITTEN : 0);
    operands->ry = (uint32_t)min_size(place.size, HEAD_OFFSET);
}

static bool reader_file(Vm *vm, Diagnose *operands) {
    const Unit *unit = vm_unit(vm, operands->rx & ADDRESS_BITS);
    operands->condition = CONDITION_NO_DEVICE;
    if (!unit || unit->kind != UNIT_READER)
        return true;
    const uint8_t *tag = spooler_reader_tag(vm->spooler, unit->address);
    operands->condition = tag ? CONDITION_DONE : CONDITION_OTHERWISE;
    return !tag ||
           storage_write(pager_storage(vm->pager), operands->ry & ADDRESS_MASK, tag, TAG_SIZE);
}

static bool perform(Vm *vm, unsigned code, Diagnose *operands) {
    switch (code) {
    case DIAGNOSE_COMMAND:
        return command(vm, operands);
    case DIAGNOSE_RELEASE:
        return release(vm, operands);
    case DIAGNOSE_DISK:
    case DIAGNOSE_DISK_INFO:
    case DIAGNOSE_DISK_SYNC:
        disk(vm, code, operands);
        return true;
    case DIAGNOSE_READER_FILE:
        return reader_file(vm, operands);
    case DIAGNOSE_TAPE_PLACE:
    case DIAGNOSE_TAPE_DIGEST:
        tape(vm, code, operands);
        return true;
    default:
        return false;
    }
}

// The host takes longer to read a thread's clock than to move a block, so disk I/O, which never
// sleeps, is timed by the common one.
bool diagnose_perform(Vm *vm, unsigned code, Diagnose *operands) {
    int64_t (*now)(void) = code == DIAGNOSE_DISK ? clock_now : clock_thread_time;
    int64_t start = now();
    bool valid = perform(vm, code, operands);
    vm->cp_time += now() - start;
    return valid;
}
