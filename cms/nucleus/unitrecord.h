// The card reader, the card punch and the printer, as CMS drives them.
#pragma once

#include "cms/nucleus/cms.h"

enum { PRINT_LINE_SIZE = 133 }; // with its carriage control

typedef enum UnitResult {
    UNIT_OK,
    UNIT_AT_END,
    UNIT_NOT_READY,
    UNIT_FAILED,
    UNIT_MISSING
} UnitResult;

// Why the punch or the printer did not take a record.
Error unitrecord_cause(uint16_t device, UnitResult result);

void unitrecord_start(Cms *cms);

// The tag of the file that the reader will read next; false if it has none.
bool unitrecord_peek(Cms *cms, uint8_t tag[TAG_SIZE]);
// Reads one record into storage, and gives the number of bytes that went there.
UnitResult unitrecord_read_into(Cms *cms, uint32_t address, size_t capacity, size_t *length,
                                bool *wrong_length);
// The same into the caller's memory.
UnitResult unitrecord_read(Cms *cms, uint8_t *record, size_t capacity, size_t *length);
// Ends the reader's file, which is gone unless it is to be held.
void unitrecord_close_reader(Cms *cms, bool hold);

// A short card is padded.
UnitResult unitrecord_punch(Cms *cms, const uint8_t *card, size_t length);

// The first byte is carriage control: an ASA character, or a printer command.
UnitResult unitrecord_print(Cms *cms, const uint8_t *line, size_t length);
// The same for a C string that is not empty, which is cut at the printer's width.
UnitResult unitrecord_print_string(Cms *cms, const char *text);
// Console output, folded at the printer's width.
void unitrecord_print_text(Cms *cms, const uint8_t *text, size_t length, bool new_line);

// Ends the file of PUNCH_DEVICE or PRINTER_DEVICE, unless closing is suspended. The name may be
// blank. False if the host could not take it; CP has said why.
bool unitrecord_close(Cms *cms, uint16_t device, Name name, Name type);
void unitrecord_suspend_closing(Cms *cms, uint16_t device, bool suspended);

// The reader's place in its file. What is punched or printed is not taken back.
void unitrecord_keep(struct Snapshot *snapshot);
