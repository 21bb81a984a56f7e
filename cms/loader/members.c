#include "cms/loader/members.h"

#include "cms/library/inputs.h"
#include "cms/library/modulefile.h"
#include "cms/nucleus/console.h"
#include "cms/object/reader.h"

typedef struct Intake {
    Cms *cms;
    NewLibrary *library;
    NameTable names; // all that the library has
    bool by_filename;
    Deck deck;
    Reader reader;
    bool faulty;
    Error fault; // the first
} Intake;

int members_read_error(Cms *cms, const Error *error) {
    return console_fail(cms, TXTLIB_READ_ERROR, " TXL003: ERROR WHILE READING %s", error->text);
}

static void note_fault(void *context, uint32_t card, const Error *fault) {
    Intake *intake = context;
    if (!intake->faulty)
        error_set(&intake->fault, "%s, CARD %u, %s", intake->deck.name.text, card, fault->text);
    intake->faulty = true;
}

// Only the first of a module's names that the library has already is told of.
static void note_name(Intake *intake, Name name, bool *told) {
    library_add_name(intake->library, name);
    if (table_add(&intake->names, name, 0) || *told)
        return;
    console_type(intake->cms, " %s: THE LIBRARY ALREADY HAS %s, AND THE FIRST IS THE ONE FOUND.",
                 intake->deck.name.text, name_text(name).text);
    *told = true;
}

static void take_names(Intake *intake, NameList names) {
    bool told = false;
    for (size_t i = 0; i < names.count; i++)
        if (!intake->by_filename || names.items[i] != intake->deck.found.status.name)
            note_name(intake, names.items[i], &told);
}

static void close_member(Intake *intake, uint32_t number) {
    uint8_t card[CARD_SIZE];
    card_begin(card, CARD_LDT);
    library_add_card(intake->library, card);
    if (!library_close_member(intake->library) && !intake->faulty)
        console_type(intake->cms,
                     " %s, CARD %u: THE MODULE THAT ENDS HERE HAS NO NAME, AND IS LEFT OUT.",
                     intake->deck.name.text, number);
}

static bool find_last_end(Deck *deck, uint32_t *number, Error *error) {
    for (*number = deck->found.status.records; *number; --*number) {
        uint8_t card[CARD_SIZE];
        if (!deck_card(deck, *number, card, error))
            return false;
        if (card_kind(card) == CARD_END)
            return true;
    }
    return error_set(error, "%s: IT HAS NO END CARD", deck->name.text);
}

// A member is the cards up to an END card; the last one also has those that follow. The file's own
// LDT cards are dropped.
static bool take_deck(Intake *intake) {
    Deck *deck = &intake->deck;
    uint32_t last_end = 0, count = deck->found.status.records;
    if (!intake->by_filename && !find_last_end(deck, &last_end, &intake->fault))
        return false;
    for (uint32_t number = 1; number <= count && !intake->faulty; number++) {
        uint8_t card[CARD_SIZE];
        if (!deck_card(deck, number, card, &intake->fault))
            return false;
        CardKind kind = reader_take(&intake->reader, card, number);
        if (kind != CARD_LDT)
            library_add_card(intake->library, card);
        if (kind == CARD_END) {
            ObjectModule module = reader_finish(&intake->reader);
            take_names(intake, module_names(&module));
        }
        if (kind == CARD_END && number < last_end)
            close_member(intake, number);
    }
    if (!intake->faulty && intake->reader.relocatable)
        return error_set(&intake->fault, "%s: ITS LAST MODULE HAS NO END CARD", deck->name.text);
    close_member(intake, last_end);
    return !intake->faulty;
}

static bool take_module(Intake *intake) {
    Deck *file = &intake->deck;
    Arena *arena = intake->reader.arena;
    TssModule module;
    if (!modulefile_read_member(file, 1, file->found.status.records, arena, &module,
                                &intake->fault))
        return false;
    take_names(intake, module_names(&module.object));
    for (uint32_t number = 1; number <= file->found.status.records; number++) {
        uint8_t card[CARD_SIZE];
        if (!deck_card(file, number, card, &intake->fault))
            return false;
        library_add_card(intake->library, card);
    }
    close_member(intake, 0);
    return true;
}

static bool take_file(Intake *intake) {
    uint8_t first[CARD_SIZE];
    if (!deck_card(&intake->deck, 1, first, &intake->fault))
        return false;
    if (intake->by_filename)
        note_name(intake, intake->deck.found.status.name, &(bool){false});
    return stored_is_module(first) ? take_module(intake) : take_deck(intake);
}

// What LOAD lets pass may be in a library, and LOAD will tell of it.
static int add_file(Intake *intake, const Found *found) {
    Cms *cms = intake->cms;
    Name name = found->status.name;
    if (!found->disk) {
        console_type(cms, "%s", name_text(name).text);
        return console_fail(cms, TXTLIB_NO_FILE, " TXL001: ABOVE FILE NOT FOUND");
    }
    if (found->status.record_length != CARD_SIZE)
        return console_fail(cms, TXTLIB_RECORD_LENGTH,
                            " TXL002: A FILE HAS WRONG RECORD LENGTH: %s TEXT HAS %u, NOT 80",
                            name_text(name).text, found->status.record_length);
    NewLibrary *library = intake->library;
    size_t cards = library->card_count, names = library->dictionary.count;
    intake->reader = (Reader){.arena = arena_child(library->arena),
                              .complain = note_fault,
                              .warn = reader_let_pass,
                              .context = intake};
    bool taken = deck_open(cms, found, &intake->deck, &intake->fault) && take_file(intake);
    deck_close(&intake->deck);
    arena_destroy(intake->reader.arena);
    if (!taken)
        return members_read_error(cms, &intake->fault);
    if (library_fits(library))
        return 0;
    library->card_count = library->closed_cards = cards;
    library->dictionary.count = library->closed_names = names;
    console_type(cms, "%s", name_text(name).text);
    return console_fail(cms, TXTLIB_OVERFLOW, " TXL006:  CAUSED OVERFLOW...OK UP TO THERE");
}

int members_add(Cms *cms, NewLibrary *library, Words files, bool by_filename) {
    Intake intake = {.cms = cms,
                     .library = library,
                     .names = {.arena = library->arena},
                     .by_filename = by_filename};
    for (size_t i = 0; i < library->dictionary.count; i++)
        table_add(&intake.names, library->dictionary.entries[i].name, 0);
    Matches inputs = inputs_find(cms, files, (const char *const[]){"TEXT", NULL});
    int outcome = 0;
    for (size_t i = 0; i < inputs.count && outcome <= TXTLIB_NO_FILE; i++) {
        Found found = inputs.items[i], module;
        if (!found.disk && modulefile_find(cms, found.status.name, &module))
            found = module;
        int code = add_file(&intake, &found);
        outcome = code ? code : outcome;
    }
    return outcome;
}
