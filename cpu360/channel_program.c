// Fetching and checking CCWs, moving data, and chaining. Every CCW moves at least one byte and a
// TIC cannot lead to another, so even an endless data chain ends with the device's record.
#include "cpu360/channel_program.h"

enum {
    CAW_RESERVED = 0x0F000000,
    CCW_RESERVED_FLAGS = 0x07,
    COMMAND_CLASS = 0x0F, // the bits that the channel itself looks at
    COMMAND_READ_BACKWARD = 0x0C,
    COMMAND_READ_IPL = 0x02,
    IPL_RECORD_SIZE = 24,
    CHANNEL_CHECKS = CHANNEL_PROGRAM_CHECK | CHANNEL_PROTECTION_CHECK,
};

static bool program_check(Transfer *program) {
    program->csw.channel_status |= CHANNEL_PROGRAM_CHECK;
    return false;
}

// The byte at `address` could not be reached: it is either protected or not there.
static bool access_check(Transfer *program, uint32_t address) {
    if (address >= storage_size(program->storage))
        return program_check(program);
    program->csw.channel_status |= CHANNEL_PROTECTION_CHECK;
    return false;
}

static bool has_check(const Transfer *program) {
    return program->csw.channel_status & CHANNEL_CHECKS;
}

// ---- CCWs

static bool is_tic(const uint8_t *ccw) {
    return (ccw[0] & COMMAND_CLASS) == COMMAND_TIC;
}

static bool read_ccw(Transfer *program, uint32_t address, uint8_t *ccw) {
    program->csw.address = address + CCW_SIZE;
    if (address % CCW_SIZE)
        return program_check(program);
    return storage_read_keyed(program->storage, program->csw.key, address, ccw, CCW_SIZE) ==
               CCW_SIZE ||
           access_check(program, address);
}

static bool read_next_ccw(Transfer *program, uint8_t *ccw) {
    if (!read_ccw(program, program->csw.address, ccw))
        return false;
    if (!is_tic(ccw))
        return true;
    uint32_t target = get24(ccw + 1);
    if (target % CCW_SIZE || target >= storage_size(program->storage))
        return program_check(program); // the CSW points past the TIC
    return read_ccw(program, target, ccw);
}

// Takes all of a CCW but its command.
static bool load_area(Transfer *program, const uint8_t *ccw) {
    if (is_tic(ccw))
        return program_check(program);
    program->data_address = get24(ccw + 1);
    program->flags = ccw[4];
    program->csw.count = get16(ccw + 6);
    if (!program->csw.count || program->flags & CCW_RESERVED_FLAGS)
        return program_check(program);
    if (program->flags & CCW_PCI && !program->ignores_pci)
        program->csw.channel_status |= CHANNEL_PCI;
    return true;
}

static void load_command(Transfer *program, const uint8_t *ccw) {
    program->command = ccw[0];
    program->has_record = program->overrun = false;
    if (load_area(program, ccw) && !(ccw[0] & COMMAND_CLASS))
        program_check(program);
}

Transfer channel_program_begin(Storage *storage, Device *device, uint32_t caw) {
    Transfer program = {.storage = storage, .device = device, .csw.key = (uint8_t)(caw >> 28)};
    uint8_t ccw[CCW_SIZE];
    if (caw & CAW_RESERVED)
        program_check(&program);
    else if (read_ccw(&program, caw & ADDRESS_MASK, ccw))
        load_command(&program, ccw);
    return program;
}

Transfer channel_program_begin_ipl(Storage *storage, Device *device) {
    return (Transfer){.storage = storage,
                      .device = device,
                      .csw = {.address = CCW_SIZE, .count = IPL_RECORD_SIZE},
                      .command = COMMAND_READ_IPL,
                      .flags = CCW_CHAIN_COMMAND | CCW_SUPPRESS_LENGTH,
                      .ignores_pci = true};
}

// ---- Data

uint8_t transfer_command(const Transfer *transfer) {
    return transfer->command;
}

bool transfer_is_chained(const Transfer *transfer) {
    return transfer->chained;
}

// How many of `wanted` bytes the current CCW has room for.
static size_t next_piece(const Transfer *transfer, size_t wanted) {
    return has_check(transfer) ? 0 : min_size(wanted, transfer->csw.count);
}

// Data chaining happens as soon as the count runs out, whether or not the device has more.
static void count_piece(Transfer *transfer, size_t moved, size_t piece) {
    uint8_t ccw[CCW_SIZE];
    transfer->csw.count -= (uint16_t)moved;
    if (moved < piece)
        access_check(transfer, transfer->data_address);
    else if (!transfer->csw.count && transfer->flags & CCW_CHAIN_DATA &&
             read_next_ccw(transfer, ccw))
        load_area(transfer, ccw);
}

static size_t store_forward(Transfer *transfer, const uint8_t *data, size_t length) {
    size_t moved = storage_write_keyed(transfer->storage, transfer->csw.key, transfer->data_address,
                                       data, length);
    transfer->data_address += (uint32_t)moved;
    return moved;
}

static size_t store_backward(Transfer *transfer, const uint8_t *end, size_t length) {
    size_t moved = 0;
    for (; moved < length; moved++, transfer->data_address--)
        if (transfer->data_address >= storage_size(transfer->storage) ||
            !storage_write_keyed(transfer->storage, transfer->csw.key, transfer->data_address,
                                 end - moved - 1, 1))
            break;
    return moved;
}

size_t transfer_to_storage(Transfer *transfer, const uint8_t *data, size_t length) {
    bool backward = (transfer->command & COMMAND_CLASS) == COMMAND_READ_BACKWARD;
    size_t done = 0;
    for (size_t piece; (piece = next_piece(transfer, length - done));) {
        size_t moved = transfer->flags & CCW_SKIP ? piece
                       : backward ? store_backward(transfer, data + length - done, piece)
                                  : store_forward(transfer, data + done, piece);
        done += moved;
        count_piece(transfer, moved, piece);
    }
    transfer->has_record = true;
    transfer->overrun |= done < length;
    return done;
}

size_t transfer_up_to(Transfer *transfer, uint8_t *data, size_t capacity) {
    size_t done = 0;
    for (size_t piece; (piece = next_piece(transfer, capacity - done));) {
        size_t moved = storage_read_keyed(transfer->storage, transfer->csw.key,
                                          transfer->data_address, data + done, piece);
        transfer->data_address += (uint32_t)moved;
        done += moved;
        count_piece(transfer, moved, piece);
    }
    transfer->has_record = true;
    return done;
}

size_t transfer_from_storage(Transfer *transfer, uint8_t *data, size_t length) {
    size_t done = transfer_up_to(transfer, data, length);
    transfer->overrun |= done < length;
    return done;
}

// ---- Commands

// The chain-data flag overrides both of the flags that this is asked about.
static bool flag_counts(const Transfer *program, uint8_t flag) {
    return (program->flags & (CCW_CHAIN_DATA | flag)) == flag;
}

bool transfer_chains_on(const Transfer *transfer) {
    return flag_counts(transfer, CCW_CHAIN_COMMAND);
}

static bool length_is_incorrect(const Transfer *program) {
    return program->has_record && (program->overrun || program->csw.count) && !has_check(program) &&
           !flag_counts(program, CCW_SUPPRESS_LENGTH);
}

static bool may_chain(const Transfer *program) {
    return flag_counts(program, CCW_CHAIN_COMMAND) &&
           !(program->csw.channel_status & ~CHANNEL_PCI) &&
           !(program->csw.unit_status & ~(UNIT_DONE | UNIT_MODIFIER));
}

// The status that led to chaining is never shown to the program, even if the next CCW is bad.
static void chain_command(Transfer *program) {
    if (program->csw.unit_status & UNIT_MODIFIER)
        program->csw.address += CCW_SIZE;
    program->csw.unit_status = 0;
    program->chained = true;
    uint8_t ccw[CCW_SIZE];
    if (read_next_ccw(program, ccw))
        load_command(program, ccw);
}

static Progress step(Transfer *program) {
    Device *device = program->device;
    uint8_t status = device_end_is_due(program->csw.unit_status)
                         ? device_poll(device)
                         : device->type->execute(device, program);
    if (status == UNIT_WORKING) {
        program->delayed = true;
        return PROGRAM_WAITS;
    }
    program->csw.unit_status |= status;
    if (length_is_incorrect(program))
        program->csw.channel_status |= CHANNEL_INCORRECT_LENGTH;
    if (!may_chain(program))
        return PROGRAM_ENDED;
    if (!device_end_is_due(program->csw.unit_status))
        chain_command(program);
    return PROGRAM_RUNS;
}

Progress channel_program_advance(Transfer *program, unsigned limit) {
    Progress progress = PROGRAM_RUNS;
    for (; limit && progress == PROGRAM_RUNS && !has_check(program); limit--)
        progress = step(program);
    return has_check(program) ? PROGRAM_ENDED : progress;
}

void channel_program_halt(Transfer *program) {
    device_halt(program->device);
    program->csw.unit_status = UNIT_DONE;
}
