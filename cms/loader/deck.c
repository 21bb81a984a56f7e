#include "cms/loader/deck.h"

#include "cms/nucleus/lookup.h"
#include "cpu360/ebcdic.h"

#include <stdio.h>
#include <string.h>

bool deck_open(Cms *cms, const Found *found, Deck *deck, Error *error) {
    const FileStatus *status = &found->status;
    *deck = (Deck){.cms = cms, .found = *found};
    snprintf(deck->name.text, sizeof deck->name.text, "%s %s %s", name_text(status->name).text,
             name_text(status->type).text, lookup_mode_text(found).text);
    File *file;
    if (file_open(found->disk->volume, status->name, status->type, &file) != FS_OK)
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
    cms_poll(deck->cms);
    Record record;
    if (file_read(deck->file, number, &record) != FS_OK)
        return error_set(error, "%s, CARD %u: %s", deck->name.text, number,
                         disks_cause(deck->found.disk).text);
    if (record.length > CARD_SIZE)
        return error_set(error, "%s, CARD %u: IT HAS %zu COLUMNS, NOT %d", deck->name.text, number,
                         record.length, CARD_SIZE);
    memset(card, EBCDIC_BLANK, CARD_SIZE);
    memcpy(card, record.data, record.length);
    return true;
}
