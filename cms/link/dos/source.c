// What the command names: `fn DOSLNK`, or else the member fn.
#include "cms/link/dos/editor.h"

#include "cms/nucleus/console.h"

// A statement's operands must end well within a card, so all that a longer line loses is comment.
static bool read_card(Deck *file, uint32_t number, uint8_t *card, Error *error) {
    if (deck_card(file, number, card, error))
        return true;
    Record record;
    if (file_read(file->file, number, &record) != FS_OK || record.length < CARD_SIZE)
        return false;
    memcpy(card, record.data, CARD_SIZE);
    return card_kind(card) == CARD_STATEMENT;
}

static Finding read_file(DosEditor *editor, const Found *found, const InputDeck **deck,
                         Error *error) {
    size_t count = found->status.records;
    InputDeck *input = arena_new(editor->arena, sizeof *input);
    *input = (InputDeck){found->status.name, .found = *found, .first = 1,
                         .run = {arena_new(editor->arena, count * CARD_SIZE), count}};
    Deck file;
    bool read = deck_open(editor->cms, found, &file, error);
    for (uint32_t i = 0; read && i < count; i++)
        read = read_card(&file, i + 1, input->run.cards[i], error);
    deck_close(&file);
    *deck = input;
    return read ? DECK_FOUND : DECK_UNREADABLE;
}

const InputDeck *dos_find_source(DosEditor *editor, Name name) {
    const InputDeck *deck;
    Found found;
    Error error;
    Finding finding = disks_find(editor->cms, name, name_of("DOSLNK"), MODE_ANY, &found)
                          ? read_file(editor, &found, &deck, &error)
                          : finder_find(editor->finder, name, BY_MEMBER, &deck, &error);
    if (finding == DECK_ABSENT)
        console_type(editor->cms, "%dI THERE IS NO FILE %s DOSLNK OR %s TEXT.", DOS_NO_MEMBER,
                     name_text(name).text, name_text(name).text);
    else if (finding == DECK_UNREADABLE)
        console_type(editor->cms, "%dI %s.", DOS_DISK_ERROR, error.text);
    return finding == DECK_FOUND ? deck : NULL;
}
