// Decks come into the queue, and leave it, as their files come and go.
#include "base/clock.h"
#include "cp/jobs/monitor.h"
#include "cp/jobs/queued.h"
#include "cp/jobs/ticket.h"
#include "cp/notice.h"
#include "cp/spool/service.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void report(const Queue *queue, const QueuedDeck *deck, TicketStage stage) {
    ticket_report(queue->logbook.spool, deck->tag,
                  (TicketState){stage, deck->progress.number, deck->progress.code});
}

void admission_record(Queue *queue, const QueuedDeck *deck) {
    Error error;
    if (!logbook_write(&queue->logbook, deck->reader, deck->file, deck->progress, &error))
        journal_error(queue->system, "job %u: %s", deck->progress.number, error.text);
}

void queue_read_tag(QueuedDeck *deck) {
    const uint8_t *name = deck->tag + TAG_NAME, *sender = deck->tag + TAG_SENDER;
    ebcdic_to_text(deck->name, name, ebcdic_trimmed(name, NAME_BYTES));
    JobName id;
    ebcdic_to_text(id, sender, ebcdic_trimmed(sender, NAME_BYTES));
    snprintf(deck->sender, sizeof deck->sender, "%s", id);
}

static void give_number(Queue *queue, QueuedDeck *deck) {
    deck->progress = (DeckProgress){.number = logbook_new_number(&queue->logbook)};
    admission_record(queue, deck);
    report(queue, deck, TICKET_QUEUED);
    char receipt[64];
    snprintf(receipt, sizeof receipt, "** JOB %u ACCEPTED BY %s **", deck->progress.number,
             deck->reader);
    if (*deck->sender)
        notice_send(queue->system, deck->sender, NOTICE_REPORT, receipt);
}

// A sender who has decks waiting keeps his place. Any other goes to the back.
static uint64_t turn_of(Queue *queue, const char *sender) {
    for (const QueueEntry *entry = TAILQ_FIRST(&queue->entries); entry;
         entry = TAILQ_NEXT(entry, link))
        if (strcmp(entry->deck.sender, sender) == 0)
            return entry->turn;
    return ++queue->turns;
}

static void admit(Queue *queue, const char *reader, uint64_t file) {
    QueuedDeck deck = {.file = file, .since = clock_now()};
    snprintf(deck.reader, sizeof deck.reader, "%s", reader);
    // A file with no tag is set aside by the machine that tries to load it.
    if (!spool_read_tag(queue->logbook.spool, reader, file, deck.tag))
        ebcdic_field(deck.tag, TAG_FORMAT, "");
    queue_read_tag(&deck);
    if (!logbook_read(&queue->logbook, reader, file, &deck.progress))
        give_number(queue, &deck);
    QueueEntry *entry = memory_new(sizeof *entry);
    *entry = (QueueEntry){.deck = deck, .turn = turn_of(queue, deck.sender)};
    TAILQ_INSERT_TAIL(&queue->entries, entry, link);
}

void admission_forget(Queue *queue, QueueEntry *entry, bool cancelled) {
    report(queue, &entry->deck, cancelled ? TICKET_CANCELLED : TICKET_DONE);
    logbook_erase(&queue->logbook, entry->deck.reader, entry->deck.file);
    TAILQ_REMOVE(&queue->entries, entry, link);
    free(entry);
}

void admission_cancel(Queue *queue, QueueEntry *entry, Canceller canceller) {
    if (!entry->seat) {
        admission_forget(queue, entry, true);
    } else if (!entry->seat->cancelled) {
        entry->seat->cancelled = canceller;
        bell_ring(entry->seat->bell);
    }
}

static int compare_files(const void *a, const void *b) {
    uint64_t first = *(const uint64_t *)a, second = *(const uint64_t *)b;
    return (first > second) - (first < second);
}

static void survey(Queue *queue, const char *reader) {
    SpoolList list = catalog_reader(queue->system->spool->catalog, reader);
    if (list.count)
        qsort(list.numbers, list.count, sizeof *list.numbers, compare_files);
    bool *known = memory_new(list.count + 1);
    for (QueueEntry *entry = TAILQ_FIRST(&queue->entries), *next; entry; entry = next) {
        next = TAILQ_NEXT(entry, link);
        if (strcmp(entry->deck.reader, reader) != 0)
            continue;
        const uint64_t *found = list.count ? bsearch(&entry->deck.file, list.numbers, list.count,
                                                     sizeof *list.numbers, compare_files)
                                           : NULL;
        if (found)
            known[found - list.numbers] = true;
        else if (logbook_deck_is_gone(&queue->logbook, reader, entry->deck.file))
            admission_cancel(queue, entry, ticket_is_named(entry->deck.tag) ? BY_SENDER : BY_PURGE);
    }
    for (size_t i = 0; i < list.count; i++)
        if (!known[i])
            admit(queue, reader, list.numbers[i]);
    free(known);
    free(list.numbers);
}

void admission_refresh(Queue *queue) {
    if (!atomic_exchange(&queue->changed, false))
        return;
    survey(queue, BATCH_NAME);
    for (const Seat *seat = LIST_FIRST(&queue->seats); seat; seat = LIST_NEXT(seat, link))
        if (strcmp(seat->id, BATCH_NAME) != 0)
            survey(queue, seat->id);
}
