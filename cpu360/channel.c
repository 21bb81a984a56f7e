// Subchannels, the four I/O instructions, and interruptions. A device's status waits in one of two
// places, which the instructions tell apart: the end of a program waits in its subchannel, and what
// the device raises by itself (attention, a late device end) waits in the device.
#include "base/memory.h"
#include "cpu360/channel_aside.h"
#include "cpu360/cpu.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

enum { COMMANDS_IN_A_TURN = 256, CSW_SIZE = 8, CSW_STATUS_OFFSET = 4 };

// Condition codes. To HALT I/O, 0 says that an interruption is pending, and to TEST CHANNEL 1 does.
enum { IO_AVAILABLE, IO_CSW_STORED, IO_BUSY, IO_NOT_OPERATIONAL };

typedef enum SubchannelState { IDLE, WORKING, ENDED } SubchannelState;

typedef struct Subchannel {
    Device *device;
    uint16_t address;
    SubchannelState state;
    uint8_t raised;   // status that waits in the device
    bool device_busy; // it has given channel end, and owes device end
    Transfer program;
} Subchannel;

struct Channels {
    Storage *storage;
    Subchannel *subchannels; // by rising address, which is falling priority
    size_t count;
    uint8_t pending;
};

static uint8_t channel_bit(uint16_t address) {
    unsigned channel = address >> 8U;
    return (uint8_t)(channel < CHANNEL_COUNT ? 0x80U >> channel : 0);
}

static Subchannel *find(const Channels *channels, uint16_t address) {
    for (size_t i = 0; i < channels->count; i++)
        if (channels->subchannels[i].address == address)
            return &channels->subchannels[i];
    return NULL;
}

static bool wants_interruption(const Subchannel *subchannel) {
    if (subchannel->state == WORKING)
        return subchannel->program.csw.channel_status & CHANNEL_PCI;
    return subchannel->state == ENDED || subchannel->raised;
}

static void update_pending(Channels *channels) {
    channels->pending = 0;
    for (size_t i = 0; i < channels->count; i++)
        if (wants_interruption(&channels->subchannels[i]))
            channels->pending |= channel_bit(channels->subchannels[i].address);
}

// ---- Configuration

Channels *channels_create(Storage *storage) {
    Channels *channels = memory_new(sizeof *channels);
    channels->storage = storage;
    return channels;
}

void channels_destroy(Channels *channels) {
    while (channels->count)
        channels_detach(channels, channels->subchannels[0].address);
    free(channels->subchannels);
    free(channels);
}

void channels_reset(Channels *channels) {
    for (size_t i = 0; i < channels->count; i++) {
        Subchannel *subchannel = &channels->subchannels[i];
        device_halt(subchannel->device);
        *subchannel = (Subchannel){.device = subchannel->device, .address = subchannel->address};
    }
    channels->pending = 0;
}

bool channels_attach(Channels *channels, uint16_t address, Device *device) {
    if (!channel_bit(address) || find(channels, address))
        return false;
    size_t at = channels->count++;
    Subchannel *all = memory_resize(channels->subchannels, channels->count * sizeof *all);
    for (; at && all[at - 1].address > address; at--)
        all[at] = all[at - 1];
    all[at] = (Subchannel){.device = device, .address = address};
    channels->subchannels = all;
    return true;
}

void channels_detach(Channels *channels, uint16_t address) {
    Subchannel *subchannel = find(channels, address);
    if (!subchannel)
        return;
    Device *device = subchannel->device;
    const Subchannel *last = &channels->subchannels[--channels->count];
    memmove(subchannel, subchannel + 1, (size_t)(last - subchannel) * sizeof *subchannel);
    update_pending(channels);
    device->type->destroy(device);
}

Device *channels_device(const Channels *channels, uint16_t address) {
    const Subchannel *subchannel = find(channels, address);
    return subchannel ? subchannel->device : NULL;
}

// ---- Work and status

static void listen_to_device(Subchannel *subchannel) {
    subchannel->raised |= device_poll(subchannel->device);
    if (subchannel->raised & UNIT_DEVICE_END)
        subchannel->device_busy = false;
}

static Progress run_a_turn(Subchannel *subchannel) {
    Progress progress = channel_program_advance(&subchannel->program, COMMANDS_IN_A_TURN);
    subchannel->state = progress == PROGRAM_ENDED ? ENDED : WORKING;
    if (progress == PROGRAM_ENDED)
        subchannel->device_busy = device_end_is_due(subchannel->program.csw.unit_status);
    return progress;
}

// True if the subchannel has more to do at once.
static inline bool serve(Channels *channels, Subchannel *subchannel) {
    bool more = false;
    if (subchannel->state == WORKING)
        more = run_a_turn(subchannel) == PROGRAM_RUNS;
    else if (subchannel->state == IDLE && subchannel->device->type->poll && !subchannel->raised)
        listen_to_device(subchannel);
    else
        return false;
    if (wants_interruption(subchannel))
        channels->pending |= channel_bit(subchannel->address);
    return more;
}

bool channels_work(Channels *channels) {
    bool more = false;
    for (size_t i = 0; i < channels->count; i++)
        more |= serve(channels, &channels->subchannels[i]);
    return more;
}

bool channels_are_working(const Channels *channels) {
    for (size_t i = 0; i < channels->count; i++)
        if (channels->subchannels[i].state == WORKING)
            return true;
    return false;
}

// Clears the condition that wants_interruption has found.
static Csw take_condition(Channels *channels, Subchannel *subchannel) {
    Csw csw = subchannel->program.csw;
    if (subchannel->state == WORKING) {
        csw.unit_status = 0;
        subchannel->program.csw.channel_status &= (uint8_t)~CHANNEL_PCI;
    } else if (subchannel->state == ENDED) {
        subchannel->state = IDLE;
    } else {
        csw = (Csw){.unit_status = subchannel->raised};
        subchannel->raised = 0;
    }
    update_pending(channels);
    return csw;
}

static void store_csw(Channels *channels, Csw csw) {
    uint8_t bytes[CSW_SIZE];
    csw_pack(bytes, csw);
    storage_write(channels->storage, CSW_ADDRESS, bytes, sizeof bytes);
}

// START I/O and HALT I/O leave the rest of the CSW as it was.
static unsigned store_status(Channels *channels, uint8_t unit_status, uint8_t channel_status) {
    const uint8_t bytes[] = {unit_status, channel_status};
    storage_write(channels->storage, CSW_ADDRESS + CSW_STATUS_OFFSET, bytes, sizeof bytes);
    return IO_CSW_STORED;
}

uint8_t channels_pending(const Channels *channels) {
    return channels->pending;
}

uint16_t channels_take_interruption(Channels *channels, uint8_t mask) {
    assert(channels->pending & mask);
    Subchannel *subchannel = channels->subchannels;
    while (!(channel_bit(subchannel->address) & mask && wants_interruption(subchannel)))
        subchannel++;
    store_csw(channels, take_condition(channels, subchannel));
    return subchannel->address;
}

bool channels_take_status(Channels *channels, uint16_t address, Csw *csw) {
    Subchannel *subchannel = find(channels, address);
    if (!subchannel || subchannel->state != ENDED)
        return false;
    *csw = take_condition(channels, subchannel);
    return true;
}

bool channels_make_ready(Channels *channels, uint16_t address) {
    Subchannel *subchannel = find(channels, address);
    if (!subchannel)
        return false;
    // What the device has to say itself goes with it, so that there is only one device end.
    if (subchannel->state != WORKING)
        listen_to_device(subchannel);
    subchannel->raised |= UNIT_DEVICE_END;
    update_pending(channels);
    return true;
}

SetAside channels_set_aside(Channels *channels, uint16_t address) {
    Subchannel *subchannel = find(channels, address);
    if (!subchannel || subchannel->state == IDLE)
        return (SetAside){0};
    SetAside aside = {subchannel->program, subchannel->state == WORKING};
    subchannel->state = IDLE;
    update_pending(channels);
    return aside;
}

void channels_take_back(Channels *channels, uint16_t address, const SetAside *aside) {
    Subchannel *subchannel = find(channels, address);
    if (!subchannel || subchannel->device != aside->program.device)
        return;
    subchannel->program = aside->program;
    subchannel->state = aside->working ? WORKING : ENDED;
    update_pending(channels);
}

// ---- Instructions

static void start(Channels *channels, Subchannel *subchannel, Transfer program) {
    subchannel->program = program;
    subchannel->state = WORKING;
    serve(channels, subchannel);
}

static bool intercepted(Channels *channels, Device *device, uint32_t program) {
    uint8_t ccw[CCW_SIZE];
    return device->type->intercept && storage_read(channels->storage, program, ccw, sizeof ccw) &&
           device->type->intercept(device, channels->storage, ccw);
}

unsigned channels_start_io(Channels *channels, uint16_t address) {
    Subchannel *subchannel = find(channels, address);
    if (!subchannel)
        return IO_NOT_OPERATIONAL;
    if (subchannel->state != IDLE)
        return IO_BUSY;
    if (subchannel->device_busy)
        serve(channels, subchannel);
    if (subchannel->raised)
        return store_status(channels, UNIT_BUSY | take_condition(channels, subchannel).unit_status,
                            0);
    if (subchannel->device_busy)
        return store_status(channels, UNIT_BUSY, 0);

    uint8_t caw[4] = {0};
    storage_read(channels->storage, CAW_ADDRESS, caw, sizeof caw);
    if (intercepted(channels, subchannel->device, get24(caw + 1)))
        return IO_AVAILABLE;
    start(channels, subchannel,
          channel_program_begin(channels->storage, subchannel->device, get32(caw)));
    if (subchannel->state == WORKING || !channel_program_ended_at_once(&subchannel->program))
        return IO_AVAILABLE;
    Csw csw = take_condition(channels, subchannel);
    return store_status(channels, csw.unit_status, csw.channel_status);
}

unsigned channels_test_status(Channels *channels, uint16_t address) {
    Subchannel *subchannel = find(channels, address);
    if (!subchannel)
        return IO_NOT_OPERATIONAL;
    serve(channels, subchannel);
    if (subchannel->state == WORKING)
        return IO_BUSY;
    if (wants_interruption(subchannel))
        store_csw(channels, take_condition(channels, subchannel));
    else if (subchannel->device_busy)
        store_csw(channels, (Csw){.unit_status = UNIT_BUSY});
    else
        return IO_AVAILABLE;
    return IO_CSW_STORED;
}

unsigned channels_test_io(Channels *channels, uint16_t address) {
    unsigned condition = channels_test_status(channels, address);
    const Device *device = condition == IO_AVAILABLE ? channels_device(channels, address) : NULL;
    if (!device || !device->type->is_ready || device->type->is_ready(device))
        return condition;
    store_csw(channels, (Csw){.unit_status = UNIT_CHECK});
    return IO_CSW_STORED;
}

unsigned channels_halt_io(Channels *channels, uint16_t address) {
    Subchannel *subchannel = find(channels, address);
    if (!subchannel)
        return IO_NOT_OPERATIONAL;
    if (subchannel->state == ENDED)
        return IO_AVAILABLE;
    if (subchannel->state == WORKING) {
        channel_program_halt(&subchannel->program);
        subchannel->state = ENDED;
        update_pending(channels);
    }
    return store_status(channels, 0, 0);
}

unsigned channels_test_channel(Channels *channels, uint16_t address) {
    for (size_t i = 0; i < channels->count; i++)
        if (channel_bit(channels->subchannels[i].address) == channel_bit(address))
            return channels->pending & channel_bit(address) ? IO_CSW_STORED : IO_AVAILABLE;
    return IO_NOT_OPERATIONAL;
}

// ---- Programs that no instruction starts

bool channels_start_ipl(Channels *channels, uint16_t address) {
    Subchannel *subchannel = find(channels, address);
    if (!subchannel)
        return false;
    subchannel->raised = 0;
    start(channels, subchannel, channel_program_begin_ipl(channels->storage, subchannel->device));
    update_pending(channels);
    return true;
}

bool channels_run(Channels *channels, uint16_t address, uint32_t program, unsigned limit,
                  Csw *csw) {
    Subchannel *subchannel = find(channels, address);
    if (!subchannel || subchannel->state != IDLE || subchannel->device_busy)
        return false;
    Transfer transfer =
        channel_program_begin(channels->storage, subchannel->device, program & ADDRESS_MASK);
    bool ended = channel_program_advance(&transfer, limit) == PROGRAM_ENDED;
    if (!ended)
        channel_program_halt(&transfer);
    subchannel->device_busy = device_end_is_due(transfer.csw.unit_status);
    *csw = transfer.csw;
    return ended;
}
