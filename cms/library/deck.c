#include "cms/library/deck.h"

#include "cms/nucleus/lookup.h"

#include <stdio.h>
#include <string.h>

enum { CARDS_PER_POLL = 16 };

DeckName deck_name(const Found *found) {
    DeckName name;
    snprintf(name.text, sizeof name.text, "%s %s %s", name_text(found->status.name).text,
             name_text(found->status.type).text, lookup_mode_text(found).text);
    return name;
}

bool deck_open(Cms *cms, const Found *found, Deck *deck, Error *error) {
    *deck = (Deck){.cms = cms, .found = *found, .name = deck_name(found)};
    File *file;
    if (lookup_open(found, &file) != FS_OK)
        return error_set(error, "%s: %s", deck->name.text, disks_cause(found->disk).text);
    deck->file = file;
    return true;
}

void deck_close(Deck *deck) {
    if (deck->file)
        file_abandon(deck->file);
    deck->file = NULL;
}

bool deck_card(Deck *deck, uint32_t number, uint8_t *card, Error *error) {
    if (number % CARDS_PER_POLL == 1)
        cms_poll(deck->cms);
    Record record;
    if (file_read(deck->file, number, &record) != FS_OK)
        return error_set(error, "%s, CARD %u: %s", deck->name.text, number,
                         disks_cause(deck->found.disk).text);
    if (record.length > CARD_SIZE)
        record.length = ebcdic_trimmed(record.data, record.length);
    if (record.length > CARD_SIZE)
        return error_set(error, "%s, CARD %u: IT HAS %zu COLUMNS, NOT %d", deck->name.text, number,
                         record.length, CARD_SIZE);
    memset(card, EBCDIC_BLANK, CARD_SIZE);
    memcpy(card, record.data, record.length);
    return true;
}

void cardrun_add(CardRun *run, Arena *arena, const uint8_t *card) {
    run->cards = arena_grow(arena, run->cards, run->count + 1, CARD_SIZE);
    memcpy(run->cards[run->count++], card, CARD_SIZE);
}

bool deck_cards(Deck *deck, uint32_t first, size_t count, Arena *arena, CardRun *run,
                Error *error) {
    *run = (CardRun){arena_new(arena, count * CARD_SIZE), count};
    for (uint32_t i = 0; i < count; i++)
        if (!deck_card(deck, first + i, run->cards[i], error))
            return false;
    return true;
}

bool deck_read_all(Cms *cms, const Found *found, CardRun *run, Error *error) {
    *run = (CardRun){0};
    Deck deck;
    bool read = deck_open(cms, found, &deck, error) &&
                deck_cards(&deck, 1, found->status.records, cms->scratch, run, error);
    deck_close(&deck);
    return read;
}

FsResult deck_store(Cms *cms, Disk *disk, FileStatus status, const void *records) {
    status.format = 'F';
    File *file;
    FsResult result = file_create(disk->volume, &status, &file);
    for (size_t i = 0; i < status.records && result == FS_OK; i++) {
        cms_poll(cms);
        result = file_write(file, FILE_NEXT, (const uint8_t *)records + i * status.record_length,
                            status.record_length);
    }
    return file_finish(file, result);
}
