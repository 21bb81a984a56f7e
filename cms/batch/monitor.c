// The batch monitor (BATCH): waits for a deck in its reader, and gives each job in it a fresh IPL.
// A deck leaves the reader only after its last job's output has been sent, so one that a shutdown
// or a crash cut short is run again.
#include "cms/batch/job.h"
#include "cms/cms.h"
#include "cms/nucleus/disks.h"
#include "cms/nucleus/io.h"
#include "cms/nucleus/supervisor.h"
#include "cms/nucleus/unitrecord.h"

#include <string.h>

static void read_deck(Cms *cms, Arena *arena, Deck *deck) {
    uint8_t tag[TAG_SIZE];
    while (!unitrecord_peek(cms, tag))
        io_await_status(cms, READER_DEVICE);
    *deck = (Deck){.sender = get64(tag + TAG_SENDER)};
    uint8_t record[CARD_SIZE + 1];
    for (size_t length; unitrecord_read(cms, record, sizeof record, &length) == UNIT_OK;) {
        if (length > CARD_SIZE && !deck->overlong)
            deck->overlong = deck->count + 1;
        if (deck->count == DECK_LIMIT + 1)
            continue;
        deck->cards = arena_grow(arena, deck->cards, deck->count + 1, sizeof(Card));
        memset(deck->cards[deck->count], EBCDIC_BLANK, CARD_SIZE);
        memcpy(deck->cards[deck->count++], record, min_size(length, CARD_SIZE));
    }
}

static int empty_the_disk(Cms *cms, void *context) {
    (void)context;
    disks_start(cms, true);
    return 0;
}

static void run(Guest *guest, Arena *arena, void *context) {
    (void)context;
    Deck deck = {0};
    for (;;) {
        Arena *job_arena = arena_child(arena);
        Cms *cms = boot_nucleus(guest, job_arena, IN_BATCH);
        bool abended;
        supervisor_protect(cms, empty_the_disk, NULL, &abended);
        if (deck.next == deck.count) {
            arena_free(arena, deck.cards);
            read_deck(cms, arena, &deck);
        }
        job_run(cms, &deck);
        if (deck.next == deck.count)
            unitrecord_close_reader(cms, false);
        arena_destroy(job_arena);
        guest_clear(guest);
    }
}

NamedSystem batch_system(void) {
    return (NamedSystem){.name = "BATCH", .restricted = true, .run = run};
}
