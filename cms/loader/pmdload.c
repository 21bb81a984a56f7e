// Takes a TSS module into a load, where it counts as one card; and says which file was chosen, if a
// name has both a module and a deck.
#include "cms/library/modulefile.h"
#include "cms/loader/load.h"

static void set_cards(ObjectModule *module, uint32_t position) {
    for (size_t i = 0; i < module->symbol_count; i++)
        module->symbols[i].card = position;
    for (size_t i = 0; i < module->text_count; i++)
        module->texts[i].card = position;
    for (size_t i = 0; i < module->relocation_count; i++)
        module->relocations[i].card = position;
}

bool load_stored_module(Load *load, Deck *deck, uint32_t first, uint32_t count) {
    load->map.position = ++load->position;
    TssModule module;
    Error error;
    if (!modulefile_read_member(deck, first, count, load->arena, &module, &error))
        return load_fail(load, LOAD_UNREADABLE, "READ ERROR ON - %s", error.text);
    set_cards(&module.object, load->position);
    return load_declare_module(load, module.object);
}

void load_tell_choice(Load *load, const Found *chosen) {
    Found module_file;
    if (!modulefile_find(load->cms, chosen->status.name, &module_file))
        return;
    Namesakes files = modulefile_namesakes(load->cms, chosen->status.name);
    if (!files.deck.disk)
        return;
    DeckName deck = deck_name(&files.deck), module = deck_name(&files.module);
    load->map.position = load->position;
    if (chosen->status.type == files.module.status.type) {
        map_note(&load->map, "%s IS LOADED, AND NOT %s.", module.text, deck.text);
        if (files.kinship != KIN_OWN_DECK)
            load->stand_in = chosen->status.name;
    } else if (files.deck.disk == files.module.disk) {
        map_warn(&load->map, "%s IS NEWER THAN %s, AND IS THE ONE LOADED.", deck.text, module.text);
    } else {
        map_note(&load->map, "%s IS LOADED, AND NOT %s.", deck.text, module.text);
    }
}

// LOAD MAIN SUB once meant two decks, and SUB may have been assembled since MAIN was linked.
void load_tell_overruled(Load *load, size_t first_unit) {
    for (size_t i = first_unit; load->stand_in && i < load->unit_count; i++) {
        const Unit *unit = &load->units[i];
        for (size_t j = 0; j < unit->module.symbol_count; j++) {
            const Symbol *symbol = &unit->module.symbols[j];
            if (!unit->bindings[j].duplicate)
                continue;
            NameText module = name_text(load->stand_in);
            map_warn(&load->map,
                     "WARNING - %s (%s) IS LOADED ALREADY: %s MEANS %s PMD, NOT %s TEXT.",
                     name_text(symbol->name).text, load_source(load, symbol->card)->name.text,
                     module.text, module.text, module.text);
            return;
        }
    }
}
