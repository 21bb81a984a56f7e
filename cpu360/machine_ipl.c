// The initial program load.
#include "cpu360/machine_state.h"

bool machine_ipl(Machine *machine, uint16_t device) {
    if (!channels_device(machine->channels, device))
        return false;
    machine_reset(machine);
    if (!channels_start_ipl(machine->channels, device))
        return false;
    machine->ipl = IPL_READING;
    machine->ipl_device = device;
    return true;
}

bool machine_is_loading(const Machine *machine) {
    return machine->ipl == IPL_READING;
}

bool machine_ipl_failed(const Machine *machine, Csw *csw) {
    if (machine->ipl == IPL_FAILED)
        *csw = machine->ipl_status;
    return machine->ipl == IPL_FAILED;
}

void machine_finish_ipl(Machine *machine) {
    Csw *csw = &machine->ipl_status;
    if (!channels_take_status(machine->channels, machine->ipl_device, csw))
        return;
    if (csw->unit_status & (UNIT_CHECK | UNIT_EXCEPTION | UNIT_BUSY) ||
        csw->channel_status & ~CHANNEL_PCI) {
        machine->ipl = IPL_FAILED;
        machine->cpu->psw = (Psw){.state = PSW_WAIT};
        return;
    }
    uint8_t psw[8];
    put16(psw, machine->ipl_device);
    storage_write(machine->cpu->storage, 2, psw, 2);
    storage_read(machine->cpu->storage, 0, psw, sizeof psw);
    cpu_load_psw(machine->cpu, get64(psw));
    machine->ipl = IPL_NONE;
}
