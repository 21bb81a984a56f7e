// A file's time is kept only to the minute, and not at all by a host. So a module tells whether it
// is newer than the deck of its name by that deck's checksum.
#include "cms/library/modulefile.h"

#include "cms/nucleus/lookup.h"

bool modulefile_checksum(Cms *cms, const Found *deck, uint32_t *checksum) {
    CardRun run;
    Error ignored;
    bool read = deck_read_all(cms, deck, &run, &ignored);
    *checksum = stored_checksum(modulefile_bytes(run));
    arena_free(cms->scratch, run.cards);
    return read;
}

static bool read_header(Deck *file, StoredHeader *header) {
    uint8_t record[CARD_SIZE];
    Error ignored;
    return deck_card(file, 1, record, &ignored) && stored_read_header(record, header, &ignored);
}

// False if the file is not a module at all, for anybody may use its filetype.
static bool read_mark(Cms *cms, const Found *found, Namesake *namesake) {
    Deck file;
    Error ignored;
    uint8_t record[CARD_SIZE];
    StoredHeader header = {0};
    bool marked = deck_open(cms, found, &file, &ignored) && deck_card(&file, 1, record, &ignored) &&
                  stored_is_module(record);
    deck_close(&file);
    if (marked)
        stored_read_header(record, &header, &ignored);
    *namesake = header.namesake;
    return marked;
}

bool modulefile_find(Cms *cms, Name name, Found *found) {
    Namesake ignored;
    return disks_find(cms, name, name_of(MODULE_FILETYPE), MODE_ANY, found) &&
           read_mark(cms, found, &ignored);
}

Namesakes modulefile_namesakes(Cms *cms, Name name) {
    Namesakes files = {0};
    Namesake then = {0};
    uint32_t now;
    if (!disks_find(cms, name, name_of("TEXT"), MODE_ANY, &files.deck))
        files.deck = (Found){0};
    if (!disks_find(cms, name, name_of(MODULE_FILETYPE), MODE_ANY, &files.module) ||
        !read_mark(cms, &files.module, &then))
        files.module = (Found){0};
    if (files.deck.disk && then.kinship && modulefile_checksum(cms, &files.deck, &now) &&
        now == then.checksum)
        files.kinship = then.kinship;
    return files;
}

static bool is_searched_before(Cms *cms, const Disk *one, const Disk *other) {
    while (one && (one = disks_next(cms, one)))
        if (one == other)
            return true;
    return false;
}

bool modulefile_find_to_load(Cms *cms, Name name, Found *found) {
    Namesakes files = modulefile_namesakes(cms, name);
    bool module = !files.deck.disk || files.kinship ||
                  is_searched_before(cms, files.module.disk, files.deck.disk);
    *found = module ? files.module : files.deck;
    return found->disk;
}

bool modulefile_find_to_edit(Cms *cms, Name name, Found *found) {
    Namesakes files = modulefile_namesakes(cms, name);
    *found = !files.deck.disk || files.kinship == KIN_OWN_DECK ? files.module : files.deck;
    return found->disk;
}

// The list is last in the file, and the rest need not be read.
static bool read_names(Deck *file, Arena *arena, TssNames *names) {
    StoredHeader header;
    Error ignored;
    if (!read_header(file, &header))
        return false;
    size_t start = CARD_SIZE + (size_t)header.pmd_size + header.text_size + header.isd_size;
    size_t first = start / CARD_SIZE, count = header.records - first;
    CardRun run;
    if (!deck_cards(file, (uint32_t)first + 1, count, arena, &run, &ignored))
        return false;
    return tss_read_names(
        (TssBytes){modulefile_bytes(run).data + start % CARD_SIZE, header.names_size}, arena, names,
        &ignored);
}

// A damaged file is told of only if it is asked for by its name.
static void index_file(ModuleIndex *index, uint32_t number) {
    Arena *arena = arena_child(index->arena);
    Deck file;
    TssNames names;
    Error ignored;
    if (deck_open(index->cms, &index->files[number], &file, &ignored) &&
        read_names(&file, arena, &names)) {
        table_add(&index->names, names.module, number);
        for (size_t i = 0; i < names.count; i++)
            table_add(&index->names, names.items[i], number);
    }
    deck_close(&file);
    arena_destroy(arena);
}

static void fill_index(ModuleIndex *index) {
    Matches files = lookup_type_everywhere(index->cms, name_of(MODULE_FILETYPE));
    index->filled = true;
    index->names.arena = index->arena;
    index->files = arena_new(index->arena, files.count * sizeof(Found));
    for (uint32_t i = 0; i < files.count; i++) {
        index->files[i] = files.items[i];
        index_file(index, i);
    }
    arena_free(index->cms->scratch, files.items);
}

const Found *modulefile_defining(ModuleIndex *index, Name name) {
    if (!index->filled)
        fill_index(index);
    uint32_t number = table_find(&index->names, name);
    return number == NO_INDEX ? NULL : &index->files[number];
}

bool modulefile_read_member(Deck *deck, uint32_t first, uint32_t count, Arena *arena,
                            TssModule *module, Error *error) {
    CardRun run;
    if (!deck_cards(deck, first, count, arena, &run, error))
        return false;
    if (stored_decode(modulefile_bytes(run), arena, module, error))
        return true;
    return first == 1 ? error_prefix(error, "%s", deck->name.text)
                      : error_prefix(error, "%s, THE MEMBER AT CARD %u", deck->name.text, first);
}
