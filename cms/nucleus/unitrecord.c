#include "cms/nucleus/unitrecord.h"

#include "cms/checkpoint/snapshot.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/carriage.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/freestorage.h"
#include "cms/nucleus/io.h"
#include "cms/nucleus/layout.h"
#include "cpu360/ebcdic.h"

#include <string.h>

enum { READ_CARD = 0x02, PUNCH_CARD = 0x41 };

typedef struct Output {
    bool suspended;
} Output;

struct UnitRecord {
    Output punch, printer;
    uint32_t cards_read; // of the reader's present file
    // ASA spacing comes before a line, so the paper stays where that line is until the next.
    bool on_printed_line;
    uint8_t text[PRINT_LINE_SIZE]; // console output that has no line end yet
    size_t text_length;
};

void unitrecord_start(Cms *cms) {
    cms->unit_record = arena_new(cms->arena, sizeof *cms->unit_record);
}

static Output *output_of(Cms *cms, uint16_t device) {
    return device == PUNCH_DEVICE ? &cms->unit_record->punch : &cms->unit_record->printer;
}

static UnitResult result_of(bool exists, Csw csw) {
    if (!exists)
        return UNIT_MISSING;
    if (csw.channel_status & ~CHANNEL_INCORRECT_LENGTH)
        return UNIT_FAILED;
    if (csw.unit_status & UNIT_CHECK)
        return UNIT_NOT_READY;
    return csw.unit_status & UNIT_EXCEPTION ? UNIT_AT_END : UNIT_OK;
}

// The reader

bool unitrecord_peek(Cms *cms, uint8_t tag[TAG_SIZE]) {
    if (guest_diagnose(cms->guest, DIAGNOSE_READER_FILE, READER_DEVICE, UNIT_BUFFER).condition)
        return false;
    cms_fetch(cms, UNIT_BUFFER, tag, TAG_SIZE);
    return true;
}

UnitResult unitrecord_read_into(Cms *cms, uint32_t address, size_t capacity, size_t *length,
                                bool *wrong_length) {
    uint8_t ccw[CCW_SIZE];
    ccw_pack(ccw, READ_CARD, address, 0, (uint16_t)capacity);
    cms_store(cms, UNIT_PROGRAM, ccw, sizeof ccw);
    Csw csw;
    bool exists = io_run(cms, READER_DEVICE, UNIT_PROGRAM, &csw);
    *length = capacity - csw.count;
    *wrong_length = csw.channel_status & CHANNEL_INCORRECT_LENGTH;
    UnitResult result = result_of(exists, csw);
    cms->unit_record->cards_read = result == UNIT_OK ? cms->unit_record->cards_read + 1 : 0;
    return result;
}

UnitResult unitrecord_read(Cms *cms, uint8_t *record, size_t capacity, size_t *length) {
    uint32_t doublewords = capacity > UNIT_BUFFER_SIZE ? align_up((uint32_t)capacity, 8) / 8 : 0;
    uint32_t buffer = doublewords ? freestorage_get(cms, doublewords) : UNIT_BUFFER;
    if (!buffer)
        return UNIT_FAILED;
    bool wrong_length;
    UnitResult result = unitrecord_read_into(cms, buffer, capacity, length, &wrong_length);
    if (result == UNIT_OK)
        cms_fetch(cms, buffer, record, *length);
    if (doublewords)
        freestorage_release(cms, buffer, doublewords);
    return result;
}

void unitrecord_close_reader(Cms *cms, bool hold) {
    cms->unit_record->cards_read = 0;
    io_ask_cp(cms, "CLOSE %03X %s", READER_DEVICE, hold ? "HOLD" : "");
}

static bool peek_without_flags(Cms *cms, uint8_t tag[TAG_SIZE]) {
    bool found = unitrecord_peek(cms, tag);
    tag[TAG_FLAGS] = 0;
    return found;
}

static void pass_cards(Snapshot *snapshot, uint32_t count) {
    uint8_t card[1];
    for (size_t length; count; count--) {
        if (unitrecord_read(snapshot->cms, card, sizeof card, &length) != UNIT_OK)
            snapshot_refuse(snapshot, "THE READER'S FILE ENDS TOO SOON");
        cms_poll(snapshot->cms);
    }
}

void unitrecord_keep(Snapshot *snapshot) {
    Cms *cms = snapshot->cms;
    snapshot->subject = "THE READER";
    uint8_t tag[TAG_SIZE] = {0}, present[TAG_SIZE];
    uint32_t count = cms->unit_record->cards_read;
    if (snapshot_saves(snapshot) && count && !peek_without_flags(cms, tag))
        count = 0;
    if (!KEEP(snapshot, count))
        return;
    snapshot_bytes(snapshot, tag, sizeof tag);
    if (snapshot->passage == RESTORING)
        unitrecord_close_reader(cms, true);
    if (!peek_without_flags(cms, present) || memcmp(present, tag, sizeof tag) != 0)
        snapshot_refuse(snapshot,
                        "THE FILE THAT THE PROGRAM WAS READING IS NOT NEXT IN THE READER");
    if (snapshot->passage == RESTORING)
        pass_cards(snapshot, count);
}

// The punch and the printer

Error unitrecord_cause(uint16_t device, UnitResult result) {
    Error cause;
    error_set(&cause, "DEVICE %03X %s", device,
              result == UNIT_MISSING ? "IS NOT ATTACHED" : "CAN HOLD NO MORE");
    return cause;
}

static UnitResult send(Cms *cms, uint16_t device, unsigned command, const uint8_t *data,
                       size_t length) {
    static const uint8_t blank[] = {EBCDIC_BLANK};
    cms_store(cms, UNIT_BUFFER, length ? data : blank, max_size(length, 1));
    Csw csw;
    bool exists = io_command(cms, device, (uint8_t)command, UNIT_BUFFER, max_size(length, 1), &csw);
    return result_of(exists, csw);
}

UnitResult unitrecord_punch(Cms *cms, const uint8_t *card, size_t length) {
    return send(cms, PUNCH_DEVICE, PUNCH_CARD, card, length);
}

static void move_paper(Cms *cms, Motion motion) {
    if (motion.lines || motion.channel)
        send(cms, PRINTER_DEVICE, carriage_command(motion, false), NULL, 0);
}

static UnitResult print(Cms *cms, const uint8_t *line, size_t length) {
    struct UnitRecord *unit = cms->unit_record;
    // X'C1' and X'C3' are both commands and letters; as in the original, they are commands.
    bool command = carriage_is_command(line[0]);
    Motion before = command ? (Motion){.lines = 1} : carriage_motion(CONTROL_ASA, line[0]);
    if (before.lines && !unit->on_printed_line)
        before.lines--;
    move_paper(cms, before);
    unit->on_printed_line = !command;
    return send(cms, PRINTER_DEVICE, command ? line[0] : carriage_command((Motion){0}, true),
                line + 1, length - 1);
}

static void end_text_line(Cms *cms) {
    struct UnitRecord *unit = cms->unit_record;
    size_t length = 1 + unit->text_length;
    unit->text_length = 0;
    unit->text[0] = EBCDIC_BLANK;
    print(cms, unit->text, length);
}

UnitResult unitrecord_print(Cms *cms, const uint8_t *line, size_t length) {
    if (cms->unit_record->text_length)
        console_end_line(cms);
    return print(cms, line, length);
}

UnitResult unitrecord_print_string(Cms *cms, const char *text) {
    uint8_t line[PRINT_LINE_SIZE];
    return unitrecord_print(cms, line, ebcdic_from_text(line, sizeof line, text));
}

void unitrecord_print_text(Cms *cms, const uint8_t *text, size_t length, bool new_line) {
    struct UnitRecord *unit = cms->unit_record;
    for (size_t i = 0; i < length; i++) {
        if (text[i] == EBCDIC_NEW_LINE || unit->text_length == PRINT_LINE_SIZE - 1)
            end_text_line(cms);
        if (text[i] != EBCDIC_NEW_LINE)
            unit->text[1 + unit->text_length++] = text[i];
    }
    if (new_line)
        end_text_line(cms);
}

// Whether CP will take the name for one word: to it, control codes are blanks.
static bool is_word(Name name) {
    return name != NAME_BLANK && !strchr(name_text(name).text, ' ');
}

bool unitrecord_close(Cms *cms, uint16_t device, Name name, Name type) {
    Output *output = output_of(cms, device);
    if (output->suspended)
        return true;
    if (device == PRINTER_DEVICE)
        cms->unit_record->on_printed_line = false;
    Diagnose answer =
        is_word(name) && is_word(type)
            ? io_ask_cp(cms, "CLOSE %03X %s %s", device, name_text(name).text, name_text(type).text)
            : io_ask_cp(cms, "CLOSE %03X", device);
    return answer.ry != CP_HOST_FAILED;
}

void unitrecord_suspend_closing(Cms *cms, uint16_t device, bool suspended) {
    output_of(cms, device)->suspended = suspended;
}
