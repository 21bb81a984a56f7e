#include "cp/devices/keyboard.h"

#include "base/memory.h"
#include "base/utf8.h"
#include "cp/devices/unit.h"
#include "cpu360/ebcdic.h"

enum { WRITE = 0x01, WRITE_LINE = 0x09, READ = 0x0A, ALARM = 0x0B };
enum { PIECE_SIZE = 256, WRITE_LIMIT = 65536, COMBINING_LOW_LINE = 0x332, CENT_SIGN = 0x4A };

typedef struct Keyboard {
    UnitDevice unit;
    Terminal *terminal;
    bool reports_end, requested, lent;
    bool answer_due; // the next line is the answer to REQUEST, and goes before any that are held
    bool occupied;   // a command is in progress
    bool cancels;    // a cent sign at the end of a line is the CANCEL key
    bool cancelled;  // that key has been pressed for the read in progress
    bool asked;      // REQUEST has been pressed for the line that waits
    bool backspaced; // and what follows has not come yet
    // The last line typed since a line was read, and the new lines after it.
    uint8_t last[PIECE_SIZE];
    size_t last_length;
} Keyboard;

// At most PIECE_SIZE bytes. Of the control codes, only the new line and the tab do anything, and a
// backspace before an underscore.
static void print(Keyboard *keyboard, const uint8_t *bytes, size_t length) {
    char text[1 + EBCDIC_TEXT_SIZE(PIECE_SIZE)];
    size_t size = 0;
    for (size_t i = 0; i < length; i++) {
        bool underlines = keyboard->backspaced && bytes[i] == ebcdic('_');
        if (keyboard->backspaced && !underlines)
            text[size++] = ' ';
        keyboard->backspaced = bytes[i] == EBCDIC_BACKSPACE;
        if (underlines)
            size += utf8_encode(text + size, COMBINING_LOW_LINE);
        else if (bytes[i] == EBCDIC_NEW_LINE || bytes[i] == EBCDIC_TAB)
            text[size++] = bytes[i] == EBCDIC_TAB ? '\t' : TERMINAL_NEW_LINE;
        else if (!keyboard->backspaced)
            size += ebcdic_to_text(text + size, &bytes[i], 1);
    }
    if (keyboard->terminal)
        typewriter_write(keyboard->terminal, text, size);
}

static void remember(Keyboard *keyboard, uint8_t byte) {
    size_t length = keyboard->last_length;
    bool starts_line =
        length && keyboard->last[length - 1] == EBCDIC_NEW_LINE && byte != EBCDIC_NEW_LINE;
    if (starts_line || length == sizeof keyboard->last)
        keyboard->last_length = 0;
    keyboard->last[keyboard->last_length++] = byte;
}

static uint8_t type_out(Keyboard *keyboard, Transfer *transfer) {
    if (keyboard->terminal && !typewriter_has_room(keyboard->terminal))
        return UNIT_WORKING;
    bool more = true;
    for (size_t total = 0; more && total < WRITE_LIMIT; total += PIECE_SIZE) {
        uint8_t piece[PIECE_SIZE];
        size_t length = transfer_up_to(transfer, piece, sizeof piece);
        more = length == PIECE_SIZE;
        if (!more && transfer_command(transfer) == WRITE_LINE)
            piece[length++] = EBCDIC_NEW_LINE;
        print(keyboard, piece, length);
        for (size_t i = 0; i < length; i++)
            remember(keyboard, piece[i]);
    }
    return UNIT_DONE;
}

static uint8_t poll(Device *device) {
    Keyboard *keyboard = (Keyboard *)device;
    uint8_t status = keyboard->requested ? UNIT_ATTENTION : 0;
    keyboard->requested = false;
    return status;
}

static uint8_t read_in(Keyboard *keyboard, Transfer *transfer) {
    if (keyboard->lent)
        return UNIT_WORKING;
    if (keyboard->cancelled) {
        transfer_up_to(transfer, NULL, 0);
        return UNIT_DONE | UNIT_EXCEPTION;
    }
    TypedLine line;
    // Not as soon as the answer is read: that may be an order to load the system afresh.
    if (keyboard->terminal && !keyboard->answer_due)
        typewriter_release_held(keyboard->terminal);
    Input input = keyboard->terminal ? typewriter_read_line(keyboard->terminal, line) : INPUT_NONE;
    if (input == INPUT_NONE || (input == INPUT_END && !keyboard->reports_end))
        return UNIT_WORKING;
    keyboard->answer_due = keyboard->asked = false;
    keyboard->last_length = 0;
    if (input == INPUT_TOO_LONG) {
        unit_refuse(&keyboard->unit, SENSE_EQUIPMENT_CHECK);
        return UNIT_DONE | UNIT_CHECK;
    }
    uint8_t bytes[TERMINAL_LINE_LIMIT];
    size_t length = ebcdic_from_text(bytes, sizeof bytes, line);
    bool cancelled = keyboard->cancels && length && bytes[length - 1] == CENT_SIGN;
    transfer_to_storage(transfer, bytes, length - cancelled);
    return UNIT_DONE |
           (input == INPUT_END || cancelled ? UNIT_EXCEPTION : poll((Device *)keyboard));
}

static uint8_t sound_alarm(Keyboard *keyboard) {
    if (keyboard->terminal && !typewriter_has_room(keyboard->terminal))
        return UNIT_WORKING;
    if (keyboard->terminal)
        typewriter_ring(keyboard->terminal);
    return UNIT_DONE;
}

static uint8_t perform(Keyboard *keyboard, Transfer *transfer) {
    switch (transfer_command(transfer)) {
    case WRITE:
    case WRITE_LINE:
        return type_out(keyboard, transfer);
    case READ:
        return read_in(keyboard, transfer);
    case ALARM:
        return sound_alarm(keyboard);
    default:
        return unit_other_command(&keyboard->unit, transfer);
    }
}

static uint8_t execute(Device *device, Transfer *transfer) {
    Keyboard *keyboard = (Keyboard *)device;
    if (transfer_command(transfer) != COMMAND_SENSE && transfer_command(transfer) != COMMAND_NOP)
        keyboard->unit.sense = 0;
    uint8_t status = perform(keyboard, transfer);
    keyboard->occupied = status == UNIT_WORKING;
    keyboard->cancelled = false;
    return status;
}

static void halt(Device *device) {
    Keyboard *keyboard = (Keyboard *)device;
    keyboard->requested = keyboard->occupied = keyboard->asked = keyboard->cancelled = false;
}

static const DeviceType keyboard_type = {
    .model = 1052,
    .execute = execute,
    .poll = poll,
    .halt = halt,
    .destroy = unit_destroy,
};

Device *keyboard_create(bool reports_end) {
    Keyboard *keyboard = memory_new(sizeof *keyboard);
    *keyboard = (Keyboard){.unit = {{&keyboard_type}, 0}, .reports_end = reports_end};
    return (Device *)keyboard;
}

void keyboard_connect(Device *device, Terminal *terminal) {
    ((Keyboard *)device)->terminal = terminal;
}

void keyboard_lend(Device *device, bool lent) {
    ((Keyboard *)device)->lent = lent;
}

void keyboard_retype(Device *device) {
    Keyboard *keyboard = (Keyboard *)device;
    print(keyboard, keyboard->last, keyboard->last_length);
}

void keyboard_request(Device *device) {
    Keyboard *keyboard = (Keyboard *)device;
    keyboard->requested = keyboard->answer_due = true;
}

bool keyboard_request_for_line(Device *device) {
    Keyboard *keyboard = (Keyboard *)device;
    if (!keyboard->terminal || keyboard->occupied || keyboard->lent || keyboard->asked)
        return false;
    Input next = typewriter_peek(keyboard->terminal);
    keyboard->asked = next == INPUT_LINE || next == INPUT_TOO_LONG;
    keyboard->requested |= keyboard->asked;
    return keyboard->asked;
}

bool keyboard_is_occupied(const Device *device) {
    return ((const Keyboard *)device)->occupied;
}

bool keyboard_cancel(Device *device) {
    Keyboard *keyboard = (Keyboard *)device;
    return keyboard->cancelled = keyboard->occupied;
}

void keyboard_allow_cancel(Device *device, bool allowed) {
    ((Keyboard *)device)->cancels = allowed;
}
