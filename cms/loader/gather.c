// Reads the cards of a file or a member, and hands on its modules and control cards.
#include "cms/loader/load.h"
#include "cms/nucleus/lookup.h"
#include "cms/object/tss/stored.h"

typedef struct CardText {
    char text[EBCDIC_TEXT_SIZE(CARD_SIZE)];
} CardText;

static CardText card_text(const uint8_t *card, size_t from) {
    CardText image;
    ebcdic_to_text(image.text, card + from, CARD_SIZE - from);
    return image;
}

// Patches and absolute text need no END card.
static bool end_without_card(Load *load, Reader *reader) {
    if (!reader->open)
        return true;
    if (reader->relocatable) {
        Error fault;
        error_set(&fault, "THE DECK STOPS HERE WITH NO END CARD");
        load_bad_card(load, load->position, &fault);
    }
    return load_declare_module(load, reader_finish(reader));
}

static bool take_control(Load *load, Reader *reader, const uint8_t *card, CardKind kind) {
    Control control;
    Error fault;
    if (!control_read(card, &control, &fault)) {
        load_bad_card(load, load->position, &fault);
        return true;
    }
    // Within a module, ICS takes its turn among the sections, which are declared at the END card.
    if (control.kind == CONTROL_ICS && reader->open) {
        module_add_symbol(&reader->module, (Symbol){.name = control.names[0],
                                                    .kind = SYMBOL_SECTION,
                                                    .length = control.number,
                                                    .card = load->position});
        return true;
    }
    if (control.kind == CONTROL_NONE)
        load_foreign_card(load, card_text(card, 0).text);
    else if (kind == CARD_STATEMENT)
        map_note(&load->map, "CONTROL CARD - %s", card_text(card, 0).text);
    return load_declare_control(load, &control);
}

static bool take_card(Load *load, Reader *reader, const uint8_t *card, CardKind *kind) {
    load->map.position = ++load->position;
    *kind = reader_take(reader, card, load->position);
    switch (*kind) {
    case CARD_END:
        return load_declare_module(load, reader_finish(reader));
    case CARD_REP:
        if (load->options.list_patches)
            map_note(&load->map, "%s", card_text(card, 1).text);
        return true;
    case CARD_SLC:
    case CARD_ICS:
    case CARD_LDT:
    case CARD_STATEMENT:
        return take_control(load, reader, card, *kind);
    case CARD_UNKNOWN:
        load->foreign_cards++;
        return true;
    default:
        return true;
    }
}

bool load_cards(Load *load, Deck *deck, uint32_t first, uint32_t count, bool searched) {
    load->sources = arena_grow(load->arena, load->sources, load->source_count + 1, sizeof(Source));
    load->sources[load->source_count++] = (Source){deck->name, load->position + 1, first, searched};
    load->program->decks_read++;
    Reader reader = {
        .arena = load->arena, .complain = load_bad_card, .warn = load_odd_card, .context = load};
    size_t foreign_before = load->foreign_cards;
    CardKind kind = CARD_UNKNOWN;
    uint32_t taken = 0;
    for (; taken < count && kind != CARD_LDT; taken++) {
        uint8_t card[CARD_SIZE];
        Error error;
        if (!deck_card(deck, first + taken, card, &error))
            return load_fail(load, LOAD_UNREADABLE, "READ ERROR ON - %s", error.text);
        if (!taken && stored_is_module(card))
            return load_stored_module(load, deck, first, count);
        if (!take_card(load, &reader, card, &kind))
            return false;
    }
    if (taken < count)
        map_warn(&load->map, "WARNING - %s: LDT ENDS THE DECK, AND %u MORE CARDS ARE NOT READ.",
                 load_place(load, load->position).text, count - taken);
    if (load->foreign_cards - foreign_before == count)
        load_fail(load, LOAD_INCOMPLETE, "%s IS NOT AN OBJECT DECK.", deck->name.text);
    return end_without_card(load, &reader);
}

bool load_file(Load *load, const Found *found, bool searched) {
    table_add(&load->files_read, found->status.name, 0);
    load_tell_choice(load, found);
    Deck deck;
    Error error;
    bool loaded = deck_open(load->cms, found, &deck, &error)
                      ? load_cards(load, &deck, 1, found->status.records, searched)
                      : load_fail(load, LOAD_UNREADABLE, "READ ERROR ON - %s", error.text);
    deck_close(&deck);
    if (loaded)
        lookup_finish_reading(load->cms, found);
    return loaded;
}
