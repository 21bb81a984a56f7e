#include "cms/link/tss/bring.h"

#include "cms/object/card.h"

Bringer bring_open(Cms *cms, Name output) {
    Finder *finder = finder_create(cms);
    finder_keep_modules(finder);
    finder_put_last(finder, output);
    return (Bringer){cms, finder, output, .modules = {cms, cms->scratch}, .read = {cms->scratch}};
}

bool bring_is_loose(Name library) {
    return name_is(library, "TEXT") || name_is(library, MODULE_FILETYPE);
}

bool bring_is_system(Name library) {
    return name_is(library, "SYSLIB") || name_is(library, "CMSLIB");
}

bool bring_has_library(const Bringer *bringer, Name library) {
    Found found;
    return bring_is_loose(library) ||
           disks_find(bringer->cms, library, name_of("TXTLIB"), MODE_ANY, &found);
}

bool bring_has_file(const Bringer *bringer, Name name) {
    Found found;
    return name_is_plain(name) && modulefile_find_to_edit(bringer->cms, name, &found);
}

bool bring_is_product(const InputDeck *deck) {
    return deck->run.count &&
           (stored_is_module(deck->run.cards[0]) ||
            name_is(name_from_bytes(deck->run.cards[0] + CARD_SEQUENCE, strlen(DECK_LABEL)),
                    DECK_LABEL));
}

static bool is_settled(const Input *input) {
    return input->deck || input->error.text[0];
}

static Input module_file(Bringer *bringer, const Found *found) {
    Arena *arena = bringer->cms->scratch;
    uint32_t index = table_find(&bringer->read, found->status.name);
    if (index != NO_INDEX)
        return (Input){.deck = bringer->files[index]};
    Input input = {0};
    InputDeck *deck = arena_keep(arena, sizeof *deck);
    if (!decks_read_file(bringer->cms, found, deck, &input.error))
        return input;
    table_add(&bringer->read, deck->name, (uint32_t)bringer->file_count);
    bringer->files = arena_grow(arena, bringer->files, bringer->file_count + 1, sizeof(void *));
    bringer->files[bringer->file_count++] = deck;
    return (Input){.deck = deck};
}

static Input from_finder(Bringer *bringer, Name library, Name name, Naming naming) {
    Input input = {0};
    Finding finding =
        library ? finder_find_in(bringer->finder, library, name, naming, &input.deck, &input.error)
                : finder_find_loose(bringer->finder, name, naming, &input.deck, &input.error);
    if (finding != DECK_FOUND)
        input.deck = NULL;
    return input;
}

static Input loose_file(Bringer *bringer, const Found *found) {
    return name_is(found->status.type, MODULE_FILETYPE)
               ? module_file(bringer, found)
               : from_finder(bringer, 0, found->status.name, BY_MEMBER);
}

// A deck that an earlier link has punched gives way to a later module.
static Input loose_by_filename(Bringer *bringer, Name library, Name name) {
    Cms *cms = bringer->cms;
    Found found;
    if (!name_is(library, "TEXT"))
        return disks_find(cms, name, library, MODE_ANY, &found) ? module_file(bringer, &found)
                                                                : (Input){0};
    if (!modulefile_find_to_edit(cms, name, &found))
        return (Input){0};
    Input input = loose_file(bringer, &found);
    bool may_be_stale = input.deck && found.status.type == library && bring_is_product(input.deck);
    return may_be_stale && modulefile_find_to_load(cms, name, &found) ? loose_file(bringer, &found)
                                                                      : input;
}

// A deck that was punched from a module stands for that module.
static Input loose_by_symbol(Bringer *bringer, Name library, Name name) {
    Input input = name_is(library, "TEXT") ? from_finder(bringer, 0, name, BY_SYMBOL) : (Input){0};
    if (input.deck)
        return loose_by_filename(bringer, library, input.deck->name);
    const Found *found = modulefile_defining(&bringer->modules, name);
    return found ? module_file(bringer, found) : input;
}

Input bring_named(Bringer *bringer, Name library, Name name) {
    bool loose = bring_is_loose(library);
    if (!name_is_plain(name))
        return (Input){0};
    Input input = loose ? loose_by_filename(bringer, library, name)
                        : from_finder(bringer, library, name, BY_MEMBER);
    if (is_settled(&input))
        return input;
    return loose ? loose_by_symbol(bringer, library, name)
                 : from_finder(bringer, library, name, BY_SYMBOL);
}

static Input unless_earlier_output(const Bringer *bringer, Input input) {
    bool earlier =
        input.deck && input.deck->name == bringer->output && bring_is_product(input.deck);
    return earlier ? (Input){0} : input;
}

Input bring_defining(Bringer *bringer, Name library, Name name) {
    return unless_earlier_output(bringer, bring_is_loose(library)
                                              ? bring_named(bringer, library, name)
                                              : from_finder(bringer, library, name, BY_SYMBOL));
}

static Input unless_linked(Input input, const NameTable *linked) {
    return input.deck && table_find(linked, bring_key(input.deck)) != NO_INDEX ? (Input){0} : input;
}

Input bring_search(Bringer *bringer, Name name, const NameTable *linked) {
    Input input = {0};
    Words libraries = finder_libraries(bringer->finder);
    for (size_t i = 0; i < libraries.count && !is_settled(&input); i++)
        input = unless_linked(bring_defining(bringer, libraries.items[i], name), linked);
    return input;
}

bool bring_system_has(Bringer *bringer, Name name) {
    return from_finder(bringer, name_of("SYSLIB"), name, BY_SYMBOL).deck ||
           from_finder(bringer, name_of("CMSLIB"), name, BY_SYMBOL).deck;
}
