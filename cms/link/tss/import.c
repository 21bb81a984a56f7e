// Makes units of a deck or of a stored module.
#include "cms/library/modulefile.h"
#include "cms/link/tss/unit.h"
#include "cms/object/control.h"
#include "cms/object/tss/isd.h"

typedef struct Import {
    Arena *arena;
    const InputDeck *deck;
    Notes *notes;
    Name entry_card, ldt_card;
    NameTable excused;  // by LIBRARY cards
    ObjectModule extra; // the sections of ICS cards
    bool complained;
} Import;

static void bad_card(void *context, uint32_t card, const Error *fault) {
    Import *import = context;
    import->complained = true;
    notes_add(import->notes, BAD_INPUT, "%s, %s", decks_place(import->deck, card).text,
              fault->text);
}

static void odd_card(void *context, uint32_t card, const Error *fault) {
    const Import *import = context;
    notes_add(import->notes, ODD_CARD, "%s, %s", decks_place(import->deck, card).text, fault->text);
}

static void control_card(void *context, const uint8_t *card, uint32_t number) {
    Import *import = context;
    Control control;
    Error fault;
    if (!control_read(card, &control, &fault)) {
        bad_card(import, number, &fault);
    } else if (control.kind == CONTROL_SLC) {
        error_set(&fault, "SLC IS IGNORED, SINCE ONLY THE LOADER ASSIGNS ADDRESSES");
        odd_card(import, number, &fault);
    } else if (control.kind == CONTROL_ICS) {
        module_add_symbol(&import->extra, (Symbol){control.names[0], .length = control.number});
    } else if (control.kind == CONTROL_LIBRARY) {
        for (size_t i = 0; i < control.name_count; i++)
            table_add(&import->excused, control.names[i], 0);
    } else if (control.name_count) {
        *(control.kind == CONTROL_ENTRY ? &import->entry_card : &import->ldt_card) =
            control.names[0];
    }
}

static bool mentions(const ObjectModule *module, Name name) {
    for (size_t i = 0; i < module->symbol_count; i++)
        if (module->symbols[i].name == name && module->symbols[i].kind != SYMBOL_PSEUDO)
            return true;
    return false;
}

// A main program has an entry point, and starts FORTRAN's library by BAL 14,64(15) to IBCOM#.
static uint8_t language_flags(const ObjectModule *module) {
    static const uint8_t calls[][4] = {{0x45, 0xEF, 0x00, 0x40}, {0x45, 0xE0, 0xF0, 0x40}};
    if (!module->entry.given || !mentions(module, name_of("IBCOM#")))
        return 0;
    for (size_t at = 0; at + sizeof calls[0] <= module->byte_count; at++)
        for (size_t i = 0; i < COUNT_OF(calls); i++)
            if (memcmp(module->bytes + at, calls[i], sizeof calls[i]) == 0)
                return TSS_FORTRAN | TSS_FORTRAN_MAIN;
    return 0;
}

static bool is_relocatable(const Import *import, const ObjectModule *module) {
    return !module->text_count || module->texts[0].section != NO_INDEX ||
           notes_add(import->notes, BAD_INPUT,
                     "%s: TEXT THAT IS IN NO SECTION HAS AN ABSOLUTE ADDRESS, AND IS LEFT OUT",
                     decks_place(import->deck, module->texts[0].card).text);
}

static void add_deck(const Import *import, Units *units, ObjectModule module) {
    if (!is_relocatable(import, &module) || !module.symbol_count)
        return;
    for (size_t i = 0; i < module.symbol_count; i++)
        if (module.symbols[i].kind == SYMBOL_EXTERNAL &&
            table_find(&import->excused, module.symbols[i].name) != NO_INDEX)
            module.symbols[i].kind = SYMBOL_WEAK;
    units->items[units->count++] = (Unit){import->arena,
                                          import->deck,
                                          .is_deck = true,
                                          .name = import->deck->name,
                                          .module = module,
                                          .flags = language_flags(&module),
                                          .isd = isd_of_deck(&module, module.arena)};
}

// A filename is a name of its own only if the deck has no other use for it.
static Units import_deck(Cms *cms, Import *import) {
    Modules modules =
        decks_modules(cms, import->deck,
                      (DeckListener){bad_card, odd_card, control_card, import, .knows_tss = true});
    Units units = {arena_new(import->arena, (modules.count + 1) * sizeof(Unit)), 0};
    Name title = import->deck->name;
    for (size_t i = 0; i < modules.count; i++) {
        title = mentions(&modules.items[i], title) ? 0 : title;
        add_deck(import, &units, modules.items[i]);
    }
    add_deck(import, &units, import->extra);
    if (units.count) {
        units.items[0].title = title;
        units.items[0].entry_card = import->entry_card ? import->entry_card : import->ldt_card;
    } else if (!import->complained) {
        notes_add(import->notes, BAD_INPUT, "%s HOLDS NO OBJECT MODULE",
                  decks_place(import->deck, 0).text);
    }
    return units;
}

static bool defines(const ObjectModule *module, Name name) {
    for (size_t i = 0; i < module->symbol_count; i++)
        if (module->symbols[i].name == name &&
            (symbol_defines(&module->symbols[i]) || module->symbols[i].kind == SYMBOL_COMMON))
            return true;
    return false;
}

static Units import_module(Cms *cms, const Import *import) {
    TssModule stored;
    Error error;
    cms_poll(cms);
    if (!stored_decode(modulefile_bytes(import->deck->run), cms->scratch, &stored, &error)) {
        notes_add(import->notes, BAD_INPUT, "%s: %s", decks_place(import->deck, 0).text,
                  error.text);
        return (Units){0};
    }
    Name name = stored.object.title.name;
    Unit *unit = arena_new(import->arena, sizeof *unit);
    *unit = (Unit){import->arena,
                   import->deck,
                   .name = name,
                   .title = defines(&stored.object, name) ? 0 : name,
                   .module = stored.object,
                   .severity = stored.severity,
                   .flags = stored.flags,
                   .isd = stored.isd};
    return (Units){unit, 1};
}

Units unit_import(Cms *cms, Arena *arena, const InputDeck *deck, Notes *notes) {
    Import import = {arena, deck, notes, .excused = {arena}, .extra = {.arena = arena}};
    return deck->run.count && stored_is_module(deck->run.cards[0]) ? import_module(cms, &import)
                                                                   : import_deck(cms, &import);
}
