#include "cms/nucleus/diskio.h"

#include "cms/nucleus/access.h"
#include "cms/nucleus/io.h"
#include "cms/nucleus/layout.h"

#include <string.h>

enum {
    WRITE_OVERFLOWING_RECORD = 0x01,
    WRITE_DATA = 0x05,
    READ_DATA = 0x06,
    SEEK = 0x07,
    WRITE_RECORD_ZERO = 0x15,
    READ_RECORD_ZERO = 0x16,
    WRITE_HOME_ADDRESS = 0x19,
    WRITE_RECORD = 0x1D,
    SET_FILE_MASK = 0x1F,
    SEARCH_ID_EQUAL = 0x31,
};

enum { SEEK_SIZE = 6, HOME_ADDRESS_SIZE = 5, ID_SIZE = 5, COUNT_SIZE = 8, RECORD_ZERO_SIZE = 8 };
enum { PERMIT_ALL_WRITES = 0xC0 };
enum { DONE, READ_ONLY, FAILED, NO_DISK }; // the condition codes of DIAGNOSE

typedef struct Port {
    Cms *cms;
    uint16_t address;
    unsigned model;
    unsigned serial;
} Port;

// What was meant for one disk must not reach another that has been given its address.
static bool is_attached(const Port *port) {
    return guest_attachment(port->cms->guest, port->address).serial == port->serial;
}

// A channel program as it will lie at DISK_PROGRAM: commands, then their arguments.
enum { COMMAND_LIMIT = BLOCK_SHAPE_LIMIT + 4, ARGUMENT_SIZE = 8, TRANSFER = 3 };

typedef struct Program {
    uint8_t commands[COMMAND_LIMIT][CCW_SIZE];
    uint8_t arguments[COMMAND_LIMIT][ARGUMENT_SIZE];
} Program;

static uint32_t argument_address(size_t index) {
    return (uint32_t)(DISK_PROGRAM + offsetof(Program, arguments) + index * ARGUMENT_SIZE);
}

// The argument is the first `size` bytes of a doubleword. A device that wants more gets zeros.
static void set_command(Program *program, size_t index, uint8_t command, uint64_t argument,
                        uint16_t size) {
    put64(program->arguments[index], argument);
    ccw_pack(program->commands[index], command, argument_address(index),
             CCW_CHAIN_COMMAND | CCW_SUPPRESS_LENGTH, size);
}

// Cylinder, head, record, key length and data length.
static uint64_t count_field(BlockAddress at, uint16_t length) {
    return (uint64_t)at.cylinder << 48 | (uint64_t)at.head << 32 | (uint64_t)at.record << 24 |
           length;
}

static void set_seek(Program *program, BlockAddress at) {
    set_command(program, 0, SEEK, count_field(at, 0) >> 16, SEEK_SIZE);
}

// Finds a record. The next command, number TRANSFER, is to move its data.
static Program search_for(BlockAddress at) {
    Program program = {0};
    set_seek(&program, at);
    set_command(&program, 1, SEARCH_ID_EQUAL, count_field(at, 0), ID_SIZE);
    ccw_pack(program.commands[2], COMMAND_TIC, DISK_PROGRAM + CCW_SIZE, 0, 1);
    return program;
}

// Moves a block to or from DISK_BUFFER; or the whole of its record, whose length must be right.
static void place_transfer(const Port *port, unsigned block, uint8_t command, uint16_t length) {
    Program program = search_for(blocks_address(port->model, block));
    ccw_pack(program.commands[TRANSFER], command, DISK_BUFFER,
             length < FS_PHYSICAL_SIZE ? CCW_SUPPRESS_LENGTH : 0, length);
    cms_store(port->cms, DISK_PROGRAM, &program, sizeof program);
}

static bool not_attached(const Port *port, Error *error) {
    return error_set(error, "disk %03X is not attached", port->address);
}

static bool bad_status(const Port *port, Csw csw, Error *error) {
    return error_set(error, "disk %03X gave status %02X%02X", port->address, csw.unit_status,
                     csw.channel_status);
}

static bool transfer(const Port *port, unsigned block, uint8_t command, Error *error) {
    if (!is_attached(port))
        return not_attached(port, error);
    place_transfer(port, block, command, FS_BLOCK_SIZE);
    Diagnose answer = guest_diagnose(port->cms->guest, DIAGNOSE_DISK, port->address, DISK_PROGRAM);
    if (answer.condition == DONE)
        return true;
    if (answer.condition == NO_DISK)
        return not_attached(port, error);
    uint8_t csw[8];
    cms_fetch(port->cms, CSW_ADDRESS, csw, sizeof csw);
    return bad_status(port, csw_unpack(csw), error);
}

static bool read_block(void *context, unsigned block, uint8_t *data, Error *error) {
    const Port *port = context;
    if (!transfer(port, block, READ_DATA, error))
        return false;
    cms_fetch(port->cms, DISK_BUFFER, data, FS_BLOCK_SIZE);
    return true;
}

static bool write_block(void *context, unsigned block, const uint8_t *data, Error *error) {
    const Port *port = context;
    cms_store(port->cms, DISK_BUFFER, data, FS_BLOCK_SIZE);
    return transfer(port, block, WRITE_DATA, error);
}

static bool sync_disk(void *context, Error *error) {
    const Port *port = context;
    Diagnose answer = guest_diagnose(port->cms->guest, DIAGNOSE_DISK_SYNC, port->address, 0);
    if (answer.condition == NO_DISK || !is_attached(port))
        return not_attached(port, error);
    return answer.condition == DONE ||
           error_set(error, "disk %03X could not keep what was written", port->address);
}

bool diskio_open(Cms *cms, Arena *arena, uint16_t address, BlockDevice *device) {
    Diagnose info = guest_diagnose(cms->guest, DIAGNOSE_DISK_INFO, address, 0);
    if (info.condition == NO_DISK)
        return false;
    Port *port = arena_new(arena, sizeof *port);
    Attachment attachment = guest_attachment(cms->guest, address);
    *port = (Port){cms, address, info.rx, attachment.serial};
    *device = (BlockDevice){.model = info.rx,
                            .cylinders = (unsigned)min_size(info.ry, FS_CYLINDER_LIMIT),
                            .read_only = info.condition == READ_ONLY,
                            .shared = attachment.shared,
                            .read = read_block,
                            .write = write_block,
                            .sync = sync_disk,
                            .context = port};
    return true;
}

static bool run_program(const Port *port, Error *error) {
    Csw csw;
    if (!is_attached(port) || !io_run(port->cms, port->address, DISK_PROGRAM, &csw))
        return not_attached(port, error);
    return (csw.unit_status == UNIT_DONE && !csw.channel_status) || bad_status(port, csw, error);
}

bool diskio_read_record(const BlockDevice *device, BlockAddress at, uint32_t buffer,
                        uint16_t capacity, Csw *csw) {
    const Port *port = device->context;
    Program program = search_for(at);
    ccw_pack(program.commands[TRANSFER], READ_DATA, buffer, CCW_SUPPRESS_LENGTH, capacity);
    cms_store(port->cms, DISK_PROGRAM, &program, sizeof program);
    // A unit exception is only a record with no data, which ends one of OS/360's data sets.
    if (io_run(port->cms, port->address, DISK_PROGRAM, csw) &&
        (csw->unit_status & ~UNIT_EXCEPTION) == UNIT_DONE && !csw->channel_status)
        return true;
    Csw ignored;
    cms_clear(port->cms, buffer, DISK_SENSE_SIZE);
    io_command(port->cms, port->address, COMMAND_SENSE, buffer, DISK_SENSE_SIZE, &ignored);
    return false;
}

static bool is_prepared(const Port *port, unsigned cylinder, Preparation preparation) {
    static const uint8_t zeros[FS_PHYSICAL_SIZE];
    unsigned count = blocks_per_cylinder(port->model);
    for (unsigned block = cylinder * count + 1; block <= (cylinder + 1) * count; block++) {
        Error ignored;
        place_transfer(port, block, READ_DATA, FS_PHYSICAL_SIZE);
        if (!run_program(port, &ignored))
            return false;
        uint8_t data[FS_PHYSICAL_SIZE];
        cms_fetch(port->cms, DISK_BUFFER, data, sizeof data);
        if (preparation == PREPARE_ZEROS && memcmp(data, zeros, sizeof data) != 0)
            return false;
    }
    return true;
}

static bool format_track(const Port *port, BlockAddress at, unsigned recorded_as, Error *error) {
    Program program = {0};
    size_t next = 1;
    set_seek(&program, at);
    set_command(&program, next++, SET_FILE_MASK, (uint64_t)PERMIT_ALL_WRITES << 56, 1);
    set_command(&program, next++, WRITE_HOME_ADDRESS, count_field(at, 0) >> 8, HOME_ADDRESS_SIZE);
    unsigned cylinder = at.cylinder;
    at.cylinder = recorded_as;
    set_command(&program, next++, WRITE_RECORD_ZERO, count_field(at, RECORD_ZERO_SIZE), COUNT_SIZE);
    BlockShape shapes[BLOCK_SHAPE_LIMIT];
    size_t count = blocks_track(port->model, at.head, shapes);
    for (size_t i = 0; i < count; i++) {
        at.record = shapes[i].number;
        set_command(&program, next++, shapes[i].overflows ? WRITE_OVERFLOWING_RECORD : WRITE_RECORD,
                    count_field(at, shapes[i].length), COUNT_SIZE);
    }
    enum { FLAGS = 4 };
    program.commands[next - 1][FLAGS] = CCW_SUPPRESS_LENGTH;
    cms_store(port->cms, DISK_PROGRAM, &program, sizeof program);
    return run_program(port, error) ||
           error_prefix(error, "cannot format cylinder %u head %u", cylinder, at.head);
}

static bool format_cylinder(Port *port, unsigned cylinder, unsigned recorded_as, Error *error) {
    for (unsigned head = 0; head < blocks_heads(port->model); head++)
        if (!format_track(port, (BlockAddress){cylinder, head, 0}, recorded_as, error))
            return false;
    // The old master directory must be gone before anything else that it reaches.
    return cylinder || sync_disk(port, error);
}

bool diskio_prepare(const BlockDevice *device, unsigned first, Preparation preparation,
                    Error *error) {
    Port *port = device->context;
    for (unsigned cylinder = first; cylinder < device->cylinders; cylinder++) {
        if (!is_prepared(port, cylinder, preparation) &&
            !format_cylinder(port, cylinder, cylinder, error))
            return false;
        cms_poll(port->cms);
    }
    return true;
}

// Moves the whole of a cylinder's record, counted from 0, to or from DISK_BUFFER.
static bool move_record(const Port *port, unsigned cylinder, unsigned recorded_as, unsigned index,
                        uint8_t command, Error *error) {
    unsigned block = cylinder * blocks_per_cylinder(port->model) + index + 1;
    place_transfer(port, block, command, FS_PHYSICAL_SIZE);
    cms_put(port->cms, argument_address(1), 2, recorded_as);
    return run_program(port, error) ||
           error_prefix(error, "cylinder %u does not have the records of CMS", cylinder);
}

bool diskio_read_cylinder(const BlockDevice *device, unsigned cylinder, PhysicalRecord *records,
                          Error *error) {
    const Port *port = device->context;
    Program program = {0};
    set_seek(&program, (BlockAddress){.cylinder = cylinder});
    ccw_pack(program.commands[1], READ_RECORD_ZERO, DISK_BUFFER, CCW_SUPPRESS_LENGTH, COUNT_SIZE);
    cms_store(port->cms, DISK_PROGRAM, &program, sizeof program);
    if (!run_program(port, error))
        return error_prefix(error, "cannot read cylinder %u", cylinder);
    unsigned recorded_as = cms_get(port->cms, DISK_BUFFER, 2);
    for (unsigned i = 0; i < blocks_per_cylinder(port->model); i++) {
        if (!move_record(port, cylinder, recorded_as, i, READ_DATA, error))
            return false;
        cms_fetch(port->cms, DISK_BUFFER, records[i], sizeof *records);
    }
    return true;
}

bool diskio_write_cylinder(const BlockDevice *device, unsigned cylinder, unsigned recorded_as,
                           PhysicalRecord *records, Error *error) {
    Port *port = device->context;
    bool done = format_cylinder(port, cylinder, recorded_as, error);
    for (unsigned i = 0; i < blocks_per_cylinder(port->model) && done; i++) {
        cms_store(port->cms, DISK_BUFFER, records[i], sizeof *records);
        done = move_record(port, cylinder, recorded_as, i, WRITE_DATA, error);
    }
    return done;
}
