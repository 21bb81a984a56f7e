// The last resort of a fetch. OS/360 kept a program's object modules bound together; here they may
// be loose TEXT files, which nothing names. By IBM's custom their names all start alike.
#include "cms/loader/load.h"
#include "cms/nucleus/lookup.h"

enum { FAMILY_LETTERS = 3 };

static size_t letters_shared(Name a, Name b) {
    size_t count = 0;
    while (count < NAME_SIZE && name_character(a, count) == name_character(b, count))
        count++;
    return count;
}

static bool lacks(const Program *program, Name name) {
    uint32_t index = table_find(&program->names, name);
    return index != NO_INDEX && definition_is_missing(&program->definitions[index]);
}

static bool lacks_any(const Program *program) {
    for (size_t i = 0; i < program->count; i++)
        if (definition_is_missing(&program->definitions[i]))
            return true;
    return false;
}

static bool module_supplies(const ObjectModule *module, const Program *program) {
    NameList names = module_names(module);
    for (size_t i = 0; i < names.count; i++)
        if (lacks(program, names.items[i]))
            return true;
    return false;
}

static void ignore(void *context, uint32_t position, const Error *fault) {
    (void)context, (void)position, (void)fault;
}

static bool file_supplies(Load *load, const Found *found) {
    Reader reader = {.arena = arena_child(load->arena), .complain = ignore, .warn = ignore};
    Deck deck;
    Error error;
    uint8_t card[CARD_SIZE];
    bool supplies = false, readable = deck_open(load->cms, found, &deck, &error);
    for (uint32_t i = 1; readable && !supplies && i <= found->status.records; i++) {
        readable = deck_card(&deck, i, card, &error);
        if (readable && reader_take(&reader, card, i) == CARD_END) {
            ObjectModule module = reader_finish(&reader);
            supplies = module_supplies(&module, load->program);
        }
    }
    deck_close(&deck);
    arena_destroy(reader.arena);
    return supplies;
}

// The nearest relation that defines a missing name, or NULL.
static const Found *find_supplier(Load *load, Matches files, Name program) {
    for (size_t shared = NAME_SIZE; shared >= FAMILY_LETTERS; shared--) {
        for (size_t i = 0; i < files.count; i++) {
            const Found *found = &files.items[i];
            if (letters_shared(found->status.name, program) == shared &&
                table_find(&load->files_read, found->status.name) == NO_INDEX &&
                file_supplies(load, found))
                return found;
        }
    }
    return NULL;
}

bool load_search_family(Load *load, Name program) {
    if (!lacks_any(load->program))
        return true;
    Cms *cms = load->cms;
    Matches files = lookup_type_everywhere(cms, name_of("TEXT"));
    bool going = true;
    for (const Found *found;
         going && lacks_any(load->program) && (found = find_supplier(load, files, program));)
        going = load_file(load, found, true) && load_search(load);
    arena_free(cms->scratch, files.items);
    return going;
}
