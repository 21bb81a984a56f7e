// From a deck to members: System/360 object modules with the loader's control cards, or System/3's.
#include "cms/link/olink/link.h"
#include "cms/nucleus/lookup.h"
#include "cms/object/control.h"

typedef struct Adding {
    Olink *link;
    const InputDeck *deck;
    bool autolinked;
    NameTable excused;
    ObjectModule reserved; // the sections of its ICS cards
    size_t controls;
} Adding;

static void complain(void *context, uint32_t card, const Error *fault) {
    const Adding *adding = context;
    olink_say(adding->link, BAD_DECK, 'T', olink_place((Origin){adding->deck, card}).text, "%s.",
              fault->text);
}

// An object card of no known kind is a damaged one, and the program would lack what it held.
static void remark(void *context, uint32_t card, const Error *fault) {
    const Adding *adding = context;
    const uint8_t *image = adding->deck->run.cards[card - 1];
    char severity = adding->autolinked ? 'I' : 'W';
    if (image[0] == CARD_MARK && card_kind(image) == CARD_UNKNOWN)
        severity = 'T';
    olink_say(adding->link, BAD_DECK, severity, olink_place((Origin){adding->deck, card}).text,
              "%s.", fault->text);
}

static void aim(Adding *adding, Spot *spot, Name name, uint32_t card) {
    *spot = (Spot){olink_enter(adding->link, name), 0};
    olink_need(adding->link, spot->global, (Origin){adding->deck, card});
}

// As for LOAD, LIBRARY in a deck that autolink has found excuses only that deck's references.
static void excuse(Adding *adding, Name name) {
    if (adding->autolinked) {
        table_add(&adding->excused, name, 0);
        return;
    }
    uint32_t index = olink_enter(adding->link, name);
    adding->link->globals[index].excused = true;
}

static void take_control(void *context, const uint8_t *card, uint32_t number) {
    Adding *adding = context;
    Olink *link = adding->link;
    Control control;
    Error fault;
    if (!control_read(card, &control, &fault)) {
        complain(adding, number, &fault);
        return;
    }
    adding->controls += control.kind != CONTROL_NONE;
    if (control.kind == CONTROL_SLC) {
        olink_say(link, IGNORED, 'W', olink_place((Origin){adding->deck, number}).text,
                  "THE SLC CARD IS IGNORED; LINKADD SAYS WHERE A PROGRAM GOES.");
        return;
    }
    for (size_t i = 0; i < control.name_count; i++) {
        Name name = control.names[i];
        if (control.kind == CONTROL_LIBRARY)
            excuse(adding, name);
        else if (control.kind == CONTROL_ICS)
            module_add_symbol(&adding->reserved,
                              (Symbol){.name = name, .length = control.number, .card = number});
        else
            aim(adding, control.kind == CONTROL_LDT ? &link->by_ldt_card : &link->by_entry_card,
                name, number);
    }
}

static void add(Adding *adding, ObjectModule object, uint8_t category) {
    Member member = {.module.category = category,
                     .object = object,
                     .deck = adding->deck,
                     .autolinked = adding->autolinked};
    olink_declare(adding->link, member, &adding->excused);
}

// As for LOAD, an ICS card for a name that is defined does nothing.
static void add_reserved(Adding *adding) {
    Olink *link = adding->link;
    ObjectModule object = {.arena = link->arena};
    for (size_t i = 0; i < adding->reserved.symbol_count; i++) {
        uint32_t index = olink_enter(link, adding->reserved.symbols[i].name);
        if (!global_is_in_member(&link->globals[index]))
            module_add_symbol(&object, adding->reserved.symbols[i]);
    }
    add(adding, object, CATEGORY_ROOT);
}

static bool has_absolute_text(const ObjectModule *object) {
    return object->text_count && object->texts[0].section == NO_INDEX;
}

static void add_system360(Adding *adding) {
    Olink *link = adding->link;
    Modules modules = decks_modules(
        link->cms, adding->deck, (DeckListener){complain, remark, take_control, .context = adding});
    for (size_t i = 0; i < modules.count; i++) {
        const ObjectModule *object = &modules.items[i];
        if (has_absolute_text(object))
            olink_say(link, BAD_DECK, 'T',
                      olink_place((Origin){adding->deck, object->texts[0].card}).text,
                      "THIS TEXT IS IN NO SECTION, SO IT CANNOT BE MOVED.");
        else
            add(adding, *object, CATEGORY_USER);
    }
    if (adding->reserved.symbol_count)
        add_reserved(adding);
    if (!modules.count && !adding->controls)
        olink_say(link, BAD_DECK, 'T',
                  olink_place((Origin){adding->deck, !adding->deck->name}).text,
                  "THIS IS NOT AN OBJECT DECK.");
}

static void add_system3(Adding *adding, const uint8_t *bytes, size_t size) {
    Olink *link = adding->link;
    RFile file;
    Error error;
    if (!rfile_read(link->arena, bytes, size, &file, &error)) {
        complain(adding, !adding->deck->name, &error);
        return;
    }
    if (file.out_of_sequence)
        olink_say(link, BAD_DECK, 'W',
                  olink_place((Origin){adding->deck, !adding->deck->name}).text,
                  "RECORD %u: THE TEXT IS OUT OF SEQUENCE.", file.out_of_sequence);
    if (!link->options_record.given)
        link->options_record = file.options;
    for (size_t i = 0; i < file.count; i++)
        add(adding, file.modules[i].object, file.modules[i].category);
}

// The finder gives one pointer for a deck, but a file that is found on a unit is read anew.
static bool is_new(Olink *link, const InputDeck *deck) {
    uint32_t first = (uint32_t)link->member_count, same = table_find(&link->deck_names, deck->name);
    if (!deck->library && same < first &&
        lookup_is_same_file(&link->members[same].deck->found, &deck->found))
        return false;
    if (deck->name) // one among the statements has none
        table_add(&link->deck_names, deck->name, first);
    return table_add(&link->decks_added, (uintptr_t)deck, first);
}

void olink_add_deck(Olink *link, const InputDeck *deck, bool autolinked) {
    Adding adding = {link, deck, autolinked, .excused.arena = link->arena,
                     .reserved.arena = link->arena};
    const uint8_t *bytes = (const uint8_t *)deck->run.cards;
    size_t size = deck->run.count * CARD_SIZE;
    if (!is_new(link, deck))
        return;
    bool is_system3 = rfile_recognize(bytes, size);
    if (!link->member_count)
        link->is_system3 = is_system3;
    if (is_system3 != link->is_system3)
        olink_say(link, BAD_DECK, 'T', olink_place((Origin){deck, !deck->name}).text,
                  "SYSTEM/3 MODULES AND SYSTEM/360 DECKS CANNOT BE LINKED TOGETHER.");
    else if (is_system3)
        add_system3(&adding, bytes, size);
    else
        add_system360(&adding);
}
