// The 2540's reader. A card stays in its buffer from a read that does not feed until one that does.
#include "base/buffer.h"
#include "base/memory.h"
#include "cp/devices/hollerith.h"
#include "cp/devices/unit.h"
#include "cpu360/ebcdic.h"

#include <stdlib.h>

// The top two bits of a command choose one of three stackers, which makes no difference here.
enum { STACKER_BITS = 0xC0, NO_STACKER = 0xC0, COLUMN_BINARY = 0x20, FEED_ANYWAY = 0x10 };
enum { READ = 0x02, FEED = 0x23 };
enum { SENSE_UNUSUAL_SEQUENCE = 0x02 };

typedef struct Reader {
    RecordDevice device;
    bool became_ready;
    bool end_due;  // a feed has met the end of the file, which only a read can present
    bool has_card; // that has been read and not fed
    bool at_end;   // it has presented the end of a file, and refused nothing since
    Buffer card;
} Reader;

static bool is_ready(const Reader *reader) {
    const Hopper *hopper = &reader->device.hopper;
    return reader->has_card || reader->end_due || !hopper->is_ready ||
           hopper->is_ready(hopper->context);
}

// As Hopper.take, but the buffer comes first.
static uint8_t take(Reader *reader, const uint8_t **card, size_t *length) {
    const Hopper *hopper = &reader->device.hopper;
    uint8_t status = reader->has_card ? UNIT_DONE : UNIT_EXCEPTION;
    *card = reader->card.data;
    *length = reader->card.size;
    if (!reader->has_card && !reader->end_due)
        status = hopper->take(hopper->context, card, length);
    reader->has_card = reader->end_due = reader->became_ready = false;
    reader->at_end = status == UNIT_EXCEPTION;
    reader->device.unit.sense = status == UNIT_CHECK ? SENSE_INTERVENTION : 0;
    return status;
}

static void send_holes(Transfer *transfer, const uint8_t *card, size_t length) {
    uint8_t columns[CARD_SIZE * COLUMN_SIZE];
    for (size_t i = 0; i < CARD_SIZE; i++)
        hollerith_punch(i < length ? card[i] : EBCDIC_BLANK, &columns[i * COLUMN_SIZE]);
    transfer_to_storage(transfer, columns, sizeof columns);
}

static uint8_t read_card(Reader *reader, Transfer *transfer, bool feeds) {
    const uint8_t *card;
    size_t length;
    bool again = reader->has_card;
    uint8_t status = take(reader, &card, &length);
    if (status != UNIT_DONE)
        return status == UNIT_CHECK ? UNIT_CHECK : UNIT_DONE | status;
    if (transfer_command(transfer) & COLUMN_BINARY)
        send_holes(transfer, card, length);
    else
        transfer_to_storage(transfer, card, length);
    if (!feeds && !again) {
        buffer_truncate(&reader->card, 0);
        buffer_add(&reader->card, card, length);
    }
    reader->has_card = !feeds;
    return UNIT_DONE | (again ? unit_refuse(&reader->device.unit, SENSE_UNUSUAL_SEQUENCE) : 0);
}

static uint8_t feed(Reader *reader) {
    const uint8_t *card;
    size_t length;
    uint8_t status = take(reader, &card, &length);
    reader->end_due = status == UNIT_EXCEPTION;
    return status == UNIT_CHECK ? UNIT_CHECK : UNIT_DONE;
}

static uint8_t execute(Device *device, Transfer *transfer) {
    Reader *reader = (Reader *)device;
    UnitDevice *unit = &reader->device.unit;
    uint8_t command = transfer_command(transfer);
    bool selects = (command & STACKER_BITS) != NO_STACKER;
    int kind = command & ~STACKER_BITS;
    if ((kind & ~COLUMN_BINARY) == READ)
        return read_card(reader, transfer, selects);
    if ((kind & ~COLUMN_BINARY) == (READ | FEED_ANYWAY) && !selects)
        return read_card(reader, transfer, true);
    if (kind == FEED && selects)
        return feed(reader);
    if (command == COMMAND_NOP && !is_ready(reader)) {
        reader->at_end = false;
        return unit_refuse(unit, SENSE_INTERVENTION);
    }
    if (command == COMMAND_SENSE && is_ready(reader))
        unit->sense &= (uint8_t)~SENSE_INTERVENTION;
    else if (command == COMMAND_SENSE)
        unit->sense |= SENSE_INTERVENTION;
    return unit_other_command(unit, transfer);
}

static uint8_t poll(Device *device) {
    Reader *reader = (Reader *)device;
    uint8_t status = reader->became_ready ? UNIT_DEVICE_END : 0;
    reader->became_ready = false;
    return status;
}

// Programs that were written on emulators repeat TEST I/O until the device is available, and only
// then look for the end of the file in the CSW.
static bool seems_ready(const Device *device) {
    const Reader *reader = (const Reader *)device;
    return reader->at_end || is_ready(reader);
}

// A spooled file starts again at an IPL, so the card in the buffer is not the next.
static void halt(Device *device) {
    Reader *reader = (Reader *)device;
    reader->has_card = reader->end_due = reader->at_end = false;
}

static void destroy(Device *device) {
    buffer_free(&((Reader *)device)->card);
    free(device);
}

static const DeviceType reader_type = {
    .model = 2540,
    .execute = execute,
    .poll = poll,
    .is_ready = seems_ready,
    .halt = halt,
    .intercept = unit_intercept_close,
    .destroy = destroy,
};

Device *reader_create(Hopper hopper) {
    Reader *reader = memory_new(sizeof *reader);
    reader->device = (RecordDevice){{{&reader_type}, 0}, hopper};
    return (Device *)reader;
}

void reader_make_ready(Device *device) {
    ((Reader *)device)->became_ready = true;
}
