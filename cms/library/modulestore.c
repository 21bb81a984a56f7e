#include "cms/library/modulestore.h"

#include "cms/library/modulefile.h"
#include "cms/library/txtformat.h"
#include "cms/object/card.h"

// A file that is to be replaced.
typedef struct Product {
    Found place;
    CardRun run;
    File *file;
} Product;

static Product new_product(Disk *disk, Name name, const char *type, CardRun run) {
    return (Product){{disk, {name, name_of(type), .mode = FS_ORDINARY_DIGIT}}, .run = run};
}

static bool product_fails(const Product *product, Error *error) {
    return error_set(error, "%s: %s", deck_name(&product->place).text,
                     disks_cause(product->place.disk).text);
}

static bool write_records(Cms *cms, Product *product, Error *error) {
    FileStatus status = {product->place.status.name, product->place.status.type,
                         product->place.status.mode, 'F', .record_length = CARD_SIZE};
    File *file = NULL;
    FsResult result = file_create(product->place.disk->volume, &status, &file);
    product->file = result == FS_OK ? file : NULL;
    for (size_t i = 0; i < product->run.count && result == FS_OK; i++) {
        cms_poll(cms);
        result = file_write(file, FILE_NEXT, product->run.cards[i], CARD_SIZE);
    }
    return result == FS_OK || product_fails(product, error);
}

static bool close_file(Product *product, Error *error) {
    File *file = product->file;
    product->file = NULL;
    return !file || file_close(file) == FS_OK || product_fails(product, error);
}

// A deck on another disk than its module has a step of its own, but both have their room by then.
static bool close_together(Product *module, Product *deck, Error *error) {
    Volume *own = module->place.disk->volume, *other = deck->place.disk->volume;
    volume_begin(own);
    if (other != own)
        volume_begin(other);
    bool stored = close_file(module, error) && close_file(deck, error);
    if (!stored)
        volume_rollback(own);
    else if (volume_commit(own) != FS_OK)
        stored = product_fails(module, error);
    if (other == own)
        return stored;
    if (!stored)
        volume_rollback(other);
    return stored && (volume_commit(other) == FS_OK || product_fails(deck, error));
}

static bool replace(Cms *cms, Product *module, Product *deck, Error *error) {
    bool stored = write_records(cms, module, error) &&
                  (!deck->run.count || write_records(cms, deck, error)) &&
                  close_together(module, deck, error);
    if (module->file)
        file_abandon(module->file);
    if (deck->file)
        file_abandon(deck->file);
    return stored;
}

static CardRun records_of(Cms *cms, const TssImage *image, Namesake namesake) {
    TssBytes bytes = stored_pack(image, namesake, cms->scratch);
    return (CardRun){(uint8_t(*)[CARD_SIZE])bytes.data, bytes.size / CARD_SIZE};
}

static bool store_file(Cms *cms, const TssImage *image, Product *deck, Error *error) {
    Name name = deck->place.status.name;
    Namesake namesake = {0};
    Found found;
    if (deck->run.count)
        namesake = (Namesake){KIN_OWN_DECK, stored_checksum(modulefile_bytes(deck->run))};
    else if (disks_find(cms, name, name_of("TEXT"), MODE_ANY, &found) &&
             modulefile_checksum(cms, &found, &namesake.checksum))
        namesake.kinship = KIN_OLDER_DECK;
    Product module =
        new_product(deck->place.disk, name, MODULE_FILETYPE, records_of(cms, image, namesake));
    return replace(cms, &module, deck, error);
}

typedef struct Member {
    TssNames names;
    CardRun run;
    bool added;
    size_t end; // of its entries in the dictionary
    Shadows *shadows;
} Member;

static void add_member(NewLibrary *library, Member *member) {
    NameTable earlier = {.arena = library->arena};
    for (size_t i = 0; i < library->dictionary.count; i++)
        table_add(&earlier, library->dictionary.entries[i].name, 0);
    for (size_t i = 0; i <= member->names.count; i++) {
        Name name = i ? member->names.items[i - 1] : member->names.module;
        if (!i || name != member->names.module)
            library_add_name(library, name);
        if (!member->shadows->hidden && table_find(&earlier, name) != NO_INDEX)
            member->shadows->hidden = name;
    }
    for (size_t i = 0; i < member->run.count; i++)
        library_add_card(library, member->run.cards[i]);
    uint8_t card[CARD_SIZE];
    card_begin(card, CARD_LDT);
    library_add_card(library, card);
    member->added = library_close_member(library);
    member->end = library->dictionary.count;
}

static Name first_hiding(const NewLibrary *library, const Member *member) {
    NameTable later = {.arena = library->arena};
    for (size_t i = member->end; i < library->dictionary.count; i++)
        table_add(&later, library->dictionary.entries[i].name, 0);
    for (size_t i = 0; i <= member->names.count; i++) {
        Name name = i ? member->names.items[i - 1] : member->names.module;
        if (table_find(&later, name) != NO_INDEX)
            return name;
    }
    return 0;
}

// The member takes the place of the first that has its name.
static bool copy_members(Cms *cms, const Found *found, NewLibrary *library, Member *member,
                         Error *error) {
    Deck old;
    LibraryDictionary dictionary = {0};
    bool sound = deck_open(cms, found, &old, error) &&
                 txtformat_read(&old, library->arena, &dictionary, error);
    for (size_t i = 0; sound && i < dictionary.count && library_fits(library); i++) {
        if (!txtformat_starts_member(&dictionary, i))
            continue;
        if (!member->added && dictionary.entries[i].name == member->names.module)
            add_member(library, member);
        else
            sound = txtformat_copy_member(&old, &dictionary, i, library, error);
    }
    deck_close(&old);
    return sound;
}

static bool store_member(Cms *cms, Name name, Member *member, Product *deck, Error *error) {
    NewLibrary library = {.format = &txtformat, .arena = cms->scratch};
    Product product = new_product(deck->place.disk, name, txtformat.type, (CardRun){0});
    Found found;
    if (disks_find(cms, name, name_of(txtformat.type), MODE_ANY, &found)) {
        product.place = found;
        if (!copy_members(cms, &found, &library, member, error))
            return false;
    }
    if (!member->added)
        add_member(&library, member);
    DeckName file = deck_name(&product.place);
    if (!library_fits(&library))
        return error_set(error, "%s: IT WOULD HAVE MORE THAN %d RECORDS", file.text,
                         FS_RECORD_LIMIT);
    product.run = library_records(&library);
    member->shadows->library = file;
    member->shadows->hiding = first_hiding(&library, member);
    return replace(cms, &product, deck, error);
}

bool modulestore_find_old(Cms *cms, Name name, const char *type, Found *found) {
    const Disk *disk = disks_first_writable(cms);
    return disk && disks_find(cms, name, name_of(type), (Mode){disk->letter, ANY_DIGIT}, found) &&
           found->disk == disk;
}

bool modulestore_has_member(Cms *cms, Name library, Name name, Found *found) {
    if (!disks_find(cms, library, name_of(txtformat.type), MODE_ANY, found))
        return false;
    Deck old;
    LibraryDictionary dictionary = {0};
    Error ignored;
    bool sound = deck_open(cms, found, &old, &ignored) &&
                 txtformat_read(&old, cms->scratch, &dictionary, &ignored);
    deck_close(&old);
    for (size_t i = 0; sound && i < dictionary.count; i++)
        if (dictionary.entries[i].name == name && txtformat_starts_member(&dictionary, i))
            return true;
    return false;
}

bool modulestore_write(Cms *cms, const TssImage *image, Name library, CardRun deck,
                       Shadows *shadows, Error *error) {
    Member member = {.shadows = shadows};
    *shadows = (Shadows){0};
    if (!tss_read_names(image->names, cms->scratch, &member.names, error))
        return false;
    Disk *disk = disks_first_writable(cms);
    if (!disk)
        return error_set(error, "THERE IS NO DISK THAT CAN BE WRITTEN");
    Product text = new_product(disk, member.names.module, "TEXT", deck);
    if (!library)
        return store_file(cms, image, &text, error);
    member.run = records_of(cms, image, (Namesake){0});
    return store_member(cms, library, &member, &text, error);
}
