#include "cms/link/decks.h"

#include "cms/object/plain.h"

#include <stdio.h>

bool decks_read_file(Cms *cms, const Found *found, InputDeck *deck, Error *error) {
    *deck = (InputDeck){.name = found->status.name, .found = *found, .first = 1};
    return deck_read_all(cms, found, &deck->run, error);
}

DeckPlace decks_place(const InputDeck *deck, uint32_t card) {
    DeckPlace place;
    size_t size = sizeof place.text;
    size_t used = (size_t)snprintf(place.text, size, "%s", deck_name(&deck->found).text);
    if (deck->library)
        used +=
            (size_t)snprintf(place.text + used, size - used, " (%s)", name_text(deck->name).text);
    if (card)
        snprintf(place.text + used, size - used, ", CARD %u", card);
    return place;
}

static void finish(Reader *reader, Modules *modules, bool knows_tss) {
    ObjectModule module = reader_finish(reader);
    uint32_t card;
    Error fault;
    if (!knows_tss && !module_make_plain(&module, &card, &fault))
        reader->complain(reader->context, card, &fault);
    modules->items =
        arena_grow(reader->arena, modules->items, modules->count + 1, sizeof *modules->items);
    modules->items[modules->count++] = module;
}

static bool is_outside_modules(CardKind kind) {
    return kind == CARD_STATEMENT || kind == CARD_SLC || kind == CARD_ICS || kind == CARD_LDT;
}

Modules decks_modules(Cms *cms, const InputDeck *deck, DeckListener listener) {
    cms_poll(cms);
    Reader reader = {.arena = cms->scratch,
                     .complain = listener.complain,
                     .warn = listener.warn,
                     .keeps_test_data = listener.knows_tss,
                     .text_in_commons = listener.knows_tss,
                     .context = listener.context};
    Modules modules = {0};
    CardKind kind = CARD_UNKNOWN;
    for (uint32_t number = 1; number <= deck->run.count && kind != CARD_LDT; number++) {
        const uint8_t *card = deck->run.cards[number - 1];
        kind = reader_take(&reader, card, number);
        if (kind == CARD_END)
            finish(&reader, &modules, listener.knows_tss);
        else if (is_outside_modules(kind) && listener.other)
            listener.other(listener.context, card, number);
    }
    if (reader.open) {
        Error fault;
        error_set(&fault, "THE DECK STOPS HERE WITH NO END CARD");
        listener.complain(listener.context, reader.card, &fault);
        finish(&reader, &modules, listener.knows_tss);
    }
    return modules;
}
