// One pass over a module. Its sections are placed first, so that its references can reach them.
#include "cms/link/dos/modules.h"

#include <stdlib.h>

static CardPlace place_of(const DosModule *module, uint32_t card) {
    return (CardPlace){module->deck, card};
}

static void bind(DosModule *module, uint32_t symbol, uint32_t item, bool placed) {
    module->bindings[symbol] = (DosBinding){module->pass, item, placed};
}

static bool is_placed(const DosModule *module, uint32_t symbol) {
    return module->bindings[symbol].pass == module->pass && module->bindings[symbol].placed;
}

// An assembled address that moves with a symbol. A section that was left out becomes a reference.
static ItemOffset follow(DosEditor *editor, DosModule *module, uint32_t index, uint32_t address) {
    if (index == NO_INDEX)
        return (ItemOffset){NO_INDEX, 0};
    const Symbol *symbol = &module->object.symbols[index];
    if (module->bindings[index].pass != module->pass)
        bind(module, index,
             symbol->kind == SYMBOL_SECTION
                 ? dos_add_reference(editor, symbol, place_of(module, symbol->card))
                 : NO_INDEX,
             false);
    return (ItemOffset){module->bindings[index].item, address - symbol->address};
}

static void add_labels(DosEditor *editor, const DosModule *module, uint32_t owner) {
    for (uint32_t i = module->labels.first[owner]; i != NO_INDEX; i = module->labels.next[i]) {
        const Symbol *label = &module->object.symbols[i];
        dos_add_label(editor, label, place_of(module, label->card), module->bindings[owner].item);
    }
}

static void place_section(DosEditor *editor, DosModule *module, uint32_t index) {
    const Symbol *symbol = &module->object.symbols[index];
    CardPlace place = place_of(module, symbol->card);
    if (symbol->address % SECTION_BOUNDARY) {
        dos_error(editor, DOS_UNALIGNED, place,
                  "SECTION \"%s\" IS ASSEMBLED AT %06X, WHICH IS NOT ON A DOUBLEWORD",
                  name_text(symbol->name).text, symbol->address);
        return;
    }
    bool placed;
    uint32_t item = dos_add_section(editor, symbol, place, &placed);
    bind(module, index, item, placed);
    if (placed)
        add_labels(editor, module, index);
}

static void add_outsiders(DosEditor *editor, DosModule *module) {
    for (size_t i = 0; i < module->outsider_count; i++) {
        uint32_t index = module->outsiders[i];
        const Symbol *symbol = &module->object.symbols[index];
        CardPlace place = place_of(module, symbol->card);
        if (symbol->kind != SYMBOL_COMMON) {
            bind(module, index, dos_add_reference(editor, symbol, place), false);
            continue;
        }
        uint32_t item = dos_add_common(editor, symbol, place);
        bind(module, index, item, false);
        if (editor->items[item].kind == ITEM_COMMON)
            add_labels(editor, module, index);
    }
}

static void add_text(DosEditor *editor, DosText text) {
    PhaseDraft *draft = dos_draft(editor);
    draft->texts = arena_grow(editor->arena, draft->texts, draft->text_count + 1, sizeof text);
    draft->texts[draft->text_count++] = text;
}

static void add_constant(DosEditor *editor, DosModule *module, const Relocation *item) {
    DosConstant constant = {follow(editor, module, item->section, item->address),
                            follow(editor, module, item->target, 0), item->length, item->negative};
    PhaseDraft *draft = dos_draft(editor);
    draft->constants =
        arena_grow(editor->arena, draft->constants, draft->constant_count + 1, sizeof constant);
    draft->constants[draft->constant_count++] = constant;
}

static void add_contents(DosEditor *editor, DosModule *module, uint32_t section) {
    const ObjectModule *object = &module->object;
    for (uint32_t i = module->texts.first[section]; i != NO_INDEX; i = module->texts.next[i]) {
        const Text *text = &object->texts[i];
        add_text(editor, (DosText){follow(editor, module, section, text->address),
                                   object->bytes + text->offset, text->length,
                                   place_of(module, text->card)});
    }
    Grouping chains = module->relocations;
    for (uint32_t i = chains.first[section]; i != NO_INDEX; i = chains.next[i])
        add_constant(editor, module, &object->relocations[i]);
}

// An END card does not count if it points into a section that was left out.
static void take_transfer(DosEditor *editor, DosModule *module, bool whole) {
    EntryPoint entry = module->object.entry;
    if (!entry.given || entry.symbol == NO_INDEX || dos_draft(editor)->transfer.item != NO_INDEX)
        return;
    const Symbol *symbol = &module->object.symbols[entry.symbol];
    if (symbol_is_section(symbol)
            ? is_placed(module, entry.symbol)
            : whole || table_find(&dos_draft(editor)->definitions, symbol->name) != NO_INDEX)
        dos_draft(editor)->transfer = follow(editor, module, entry.symbol, entry.address);
}

static int by_index(const void *a, const void *b) {
    uint32_t left = *(const uint32_t *)a, right = *(const uint32_t *)b;
    return (left > right) - (left < right);
}

// Gives the sections that are wanted, in the order of the deck.
static size_t choose(const DosModule *module, Selection *selection, uint32_t *chosen) {
    size_t count = 0;
    for (uint32_t i = 0; !selection && i < module->object.symbol_count; i++)
        if (symbol_is_section(&module->object.symbols[i]))
            chosen[count++] = i;
    for (size_t i = 0; selection && i < selection->list.count; i++) {
        uint32_t index = table_find(&module->section_names, selection->list.names[i]);
        bool repeated = false;
        for (size_t j = 0; j < count; j++)
            repeated |= chosen[j] == index;
        selection->found[i] |= index != NO_INDEX;
        if (index != NO_INDEX && !repeated)
            chosen[count++] = index;
    }
    qsort(chosen, count, sizeof *chosen, by_index);
    return count;
}

void dos_include(DosEditor *editor, DosModule *module, Selection *selection) {
    const ObjectModule *object = &module->object;
    if (!object->symbol_count)
        return;
    if (!editor->draft_count)
        dos_imply_phase(editor, place_of(module, object->symbols->card));
    module->pass = ++editor->pass;
    editor->last_module = module;
    size_t most = selection ? SECTION_LIST_LIMIT : object->symbol_count;
    uint32_t *chosen = arena_new(editor->arena, most * sizeof *chosen);
    size_t count = choose(module, selection, chosen);
    bool begins_phase = !dos_draft(editor)->section_count;
    for (size_t i = 0; i < count; i++)
        place_section(editor, module, chosen[i]);
    add_outsiders(editor, module);
    for (size_t i = 0; i < count; i++)
        if (is_placed(module, chosen[i]))
            add_contents(editor, module, chosen[i]);
    take_transfer(editor, module, !selection);
    EntryPoint code = module->code;
    if (begins_phase && code.given && !object->entry.given && is_placed(module, code.symbol))
        dos_draft(editor)->code = follow(editor, module, code.symbol, code.address);
    arena_free(editor->arena, chosen);
}

void dos_patch(DosEditor *editor, const uint8_t *card, CardPlace place) {
    DosText text = dos_read_patch(editor, card, place);
    DosModule *module = editor->last_module;
    if (!text.length)
        return;
    if (!module) {
        dos_error(editor, DOS_BAD_REP, place, "NO MODULE COMES BEFORE THIS REP CARD IN ITS PHASE");
        return;
    }
    uint32_t section = table_find(&module->identifiers, text.at.item);
    if (section == NO_INDEX || !is_placed(module, section)) {
        dos_error(editor, DOS_UNDEFINED_ESDID, place,
                  "NO SECTION JUST INCLUDED FROM %s HAS THE ESDID %u",
                  dos_place(place_of(module, 0)).text, text.at.item);
        return;
    }
    text.at = follow(editor, module, section, text.at.offset);
    add_text(editor, text);
}
