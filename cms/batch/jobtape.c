// The monitor's tapes (BATSCTL): jobs come from TAP5, in blocks of whole cards; listings go to
// TAP6, ten lines of 133 to a block; and punched decks to TAP7, a card to a block. A tape mark ends
// each.
#include "cms/batch/monitor.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/layout.h"
#include "cms/nucleus/tapeio.h"
#include "cms/nucleus/unitrecord.h"

enum { BUFFER = USER_AREA, BLOCK_LIMIT = 32760, LINES_IN_BLOCK = 10 };

static const Tape input = {.number = 5}, listings = {.number = 6}, decks = {.number = 7};

static bool is_ready(Cms *cms, Tape tape) {
    TapeResult result = tapeio_check_ring(cms, tape);
    return result == TAPE_OK || result == TAPE_PROTECTED;
}

static void add_block(Monitor *monitor, size_t length) {
    for (size_t at = 0; at < length; at += CARD_SIZE) {
        CardImage card;
        size_t size = min_size(length - at, CARD_SIZE);
        cms_fetch(monitor->cms, BUFFER + (uint32_t)at, card, size);
        jobs_add_card(monitor->server, card, size);
    }
}

// A file that cannot be read to its end is not run at all.
static const JobDeck *read_file(Monitor *monitor) {
    Cms *cms = monitor->cms;
    const JobDeck *deck = jobs_new_deck(monitor->server);
    TapeBlock block;
    TapeResult result;
    size_t number = 1;
    for (; (result = tapeio_read(cms, input, BUFFER, BLOCK_LIMIT, &block)) == TAPE_OK &&
           !block.truncated && (block.length < CARD_SIZE || block.length % CARD_SIZE == 0);
         number++) {
        add_block(monitor, block.length);
        cms_poll(cms);
    }
    bool is_whole = result == TAPE_AT_MARK || result == TAPE_BLANK;
    if (is_whole && deck->count)
        return deck;
    if (result == TAPE_OK)
        jobs_complain(monitor->server,
                      "PERMANENT READ ERROR ON SYSIN. BLOCK %zu OF A FILE ON TAP5 IS NOT 1 TO %d "
                      "WHOLE CARDS.",
                      number, BLOCK_LIMIT / CARD_SIZE);
    else if (!is_whole)
        jobs_complain(monitor->server, "PERMANENT READ ERROR ON SYSIN. %s.",
                      tapeio_cause(cms, input, result).text);
    tapeio_control(cms, input, TAPE_UNLOAD);
    return NULL;
}

const JobDeck *jobtape_read_deck(Monitor *monitor) {
    for (const JobDeck *deck; is_ready(monitor->cms, input) && (deck = read_file(monitor));)
        if (jobs_resume_tape(monitor->server, ++monitor->files_read, !monitor->tape_was_absent))
            return deck;
    monitor->files_read = 0;
    monitor->tape_was_absent = true;
    return NULL;
}

static bool has_written(TapeResult result) {
    return result == TAPE_OK || result == TAPE_NEAR_END;
}

static TapeResult write_records(Cms *cms, Tape tape, JobFile file) {
    size_t width = file.is_listing ? PRINT_LINE_SIZE : CARD_SIZE, size = 0;
    TapeResult result = TAPE_OK;
    for (size_t at = 0; at < file.size && has_written(result);) {
        uint8_t record[PRINT_LINE_SIZE];
        size_t length = get16(file.records + at);
        memset(record, EBCDIC_BLANK, sizeof record);
        memcpy(record, file.records + at + 2, min_size(length, width));
        if (file.is_listing && !at)
            record[0] = ebcdic('1');
        cms_store(cms, BUFFER + (uint32_t)size, record, width);
        at += 2 + length;
        size += width;
        if (!file.is_listing || size == LINES_IN_BLOCK * width || at == file.size) {
            result = tapeio_write(cms, tape, BUFFER, size);
            size = 0;
        }
    }
    return has_written(result) ? tapeio_control(cms, tape, TAPE_WRITE_MARK) : result;
}

// Nobody is there to place an automatic machine's tape, which is rewound whenever CP starts.
bool jobtape_write(void *context, JobFile file) {
    Monitor *monitor = context;
    Cms *cms = monitor->cms;
    Tape tape = file.is_listing ? listings : decks;
    if (tapeio_check_ring(cms, tape) != TAPE_OK)
        return false;
    while (!jobs_are_attended(monitor->server) &&
           tapeio_control(cms, tape, TAPE_FORWARD_FILE) == TAPE_OK)
        cms_poll(cms);
    TapeResult result = write_records(cms, tape, file);
    if (result == TAPE_OK)
        return true;
    jobs_complain(monitor->server, "%s. MOUNT NEW SYSOUT TAPE.",
                  tapeio_cause(cms, tape, result).text);
    tapeio_control(cms, tape, TAPE_UNLOAD);
    return has_written(result);
}
