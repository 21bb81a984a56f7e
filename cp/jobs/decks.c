// The deck that a batch machine has in hand: from the queue, from an attended machine's own reader,
// or from the monitor, which has read it from tape.
#include "base/clock.h"
#include "cp/jobs/server.h"

#include <stdlib.h>
#include <string.h>

#define RETRY_DELAY (30 * SECOND)

static const JobLimits ordinary_limits = {.seconds = 1200, .lines = 100000, .cards = 100000};
static const JobLimits staff_limits = {.seconds = 86400, .lines = 200000, .cards = 200000};

bool user_is_batch_machine(const User *user) {
    return user->automatic && strcmp(user->system, BATCH_NAME) == 0;
}

static void clear_cards(JobServer *server) {
    buffer_free(&server->cards);
    server->deck = (JobDeck){0};
    server->tape_file = 0;
}

void jobs_add_card(JobServer *server, const uint8_t *card, size_t length) {
    JobDeck *deck = &server->deck;
    if (deck->count > DECK_LIMIT)
        return;
    if (length > CARD_SIZE && !deck->overlong)
        deck->overlong = deck->count + 1;
    uint8_t *place = memset(buffer_extend(&server->cards, CARD_SIZE), EBCDIC_BLANK, CARD_SIZE);
    memcpy(place, card, min_size(length, CARD_SIZE));
    deck->cards = (const CardImage *)server->cards.data;
    deck->count++;
}

bool decks_is_own(const JobServer *server) {
    const char *id = server->origin.sender;
    return !*id || strcmp(id, server->host->user.id) == 0;
}

// The directory is asked for each job, so a change to it applies to the rest of a deck.
static void identify_sender(JobServer *server) {
    server->sender = server->host->user;
    server->sender_is_known = decks_is_own(server);
    Error error;
    if (!server->sender_is_known &&
        !system_find_user(server->system, server->origin.sender, &server->sender,
                          &server->sender_is_known, &error))
        journal_error(server->system, "%s", error.text);
}

static const JobDeck *present(JobServer *server) {
    bool from_host =
        !*server->origin.sender && (server->queue || server->system->config.single_run);
    server->deck.most =
        from_host || server->sender.privilege != 'D' ? staff_limits : ordinary_limits;
    server->deck.next = server->origin.progress.next;
    return &server->deck;
}

const JobDeck *jobs_new_deck(JobServer *server) {
    clear_cards(server);
    server->origin = (QueuedDeck){0};
    identify_sender(server);
    return present(server);
}

static bool load(JobServer *server, const char *reader, uint64_t number, uint8_t tag[TAG_SIZE]) {
    SpoolFile file;
    Error error;
    clear_cards(server);
    bool interactive = vm_give_up_core(server->host);
    bool loaded = spool_load(server->system->config.spool, reader, number, &file, &error);
    vm_take_core(server->host, interactive);
    if (!loaded) {
        if (!server->seat.cancelled)
            journal_error(server->system, "the reader of %s: %s", reader, error.text);
        return false;
    }
    memcpy(tag, file.tag, TAG_SIZE);
    const uint8_t *record;
    for (size_t position = 0, length; spool_file_next(&file, &position, &record, &length);)
        jobs_add_card(server, record, length);
    spool_file_free(&file);
    return true;
}

// The cards are still there if the last job was of the same deck.
static bool take_from_queue(JobServer *server) {
    QueuedDeck next;
    while (queue_take(server->queue, &server->seat, &next, &server->retry)) {
        bool in_hand = server->deck.count && next.file == server->origin.file &&
                       next.progress.number == server->origin.progress.number;
        server->origin = next;
        if (!in_hand)
            clear_cards(server);
        identify_sender(server);
        Error error;
        if (!delivery_has_room(server, &error))
            queue_hold(server->queue, &server->seat, error.text);
        else if (!in_hand && !load(server, next.reader, next.file, next.tag))
            queue_put_back(server->queue, &server->seat, next.progress, RETRY_DELAY);
        else if (next.progress.next && next.progress.next >= server->deck.count)
            queue_finish(server->queue, &server->seat, next.progress);
        else
            return true;
    }
    clear_cards(server);
    return false;
}

static bool take_from_own_reader(JobServer *server) {
    const char *id = server->host->user.id;
    SpoolList list = spool_list(server->system->config.spool, id);
    QueuedDeck *origin = &server->origin;
    *origin = (QueuedDeck){0};
    for (size_t i = 0; i < list.count && !origin->file; i++) {
        if (list.numbers[i] <= server->passed)
            continue;
        server->passed = list.numbers[i];
        if (load(server, id, list.numbers[i], origin->tag) && !chain_is_too_long(origin->tag))
            origin->file = list.numbers[i];
    }
    free(list.numbers);
    queue_read_tag(origin);
    identify_sender(server);
    return origin->file != 0;
}

const JobDeck *jobs_take_deck(JobServer *server) {
    return (server->queue ? take_from_queue : take_from_own_reader)(server) ? present(server)
                                                                            : NULL;
}

void jobs_await_deck(JobServer *server) {
    guest_wait(server->host, server->retry);
}

static void remove_own_file(JobServer *server) {
    Error error;
    if (!spool_remove(server->system->config.spool, server->host->user.id, server->origin.file,
                      &error))
        journal_error(server->system, "%s", error.text);
}

bool decks_advance(JobServer *server, size_t next, int code) {
    DeckProgress *progress = &server->origin.progress;
    progress->next = (uint32_t)next;
    progress->starts = 0;
    progress->code = (uint32_t)max_size(progress->code, (uint32_t)code);
    bookmark_record(server, false);
    server->deck.next = next;
    bool more = next < server->deck.count, is_queued = server->seat.entry != NULL;
    if (is_queued && more)
        queue_put_back(server->queue, &server->seat, *progress, 0);
    else if (is_queued)
        queue_finish(server->queue, &server->seat, *progress);
    else if (server->origin.file && !more)
        remove_own_file(server);
    return more && !is_queued;
}

// The progress is as it was before the job began, so an orderly stop does not count as a crash.
void decks_put_back(JobServer *server) {
    if (server->seat.entry)
        queue_put_back(server->queue, &server->seat, server->origin.progress, 0);
    bookmark_record(server, false);
    clear_cards(server);
}
