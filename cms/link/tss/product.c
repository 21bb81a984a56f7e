// Stores the output, with its ISD and perhaps its deck: all of it, or nothing.
#include "cms/library/modulestore.h"
#include "cms/link/tss/editor.h"
#include "cms/nucleus/console.h"
#include "cms/object/plain.h"
#include "cms/object/writer.h"

#define SAVED_FILETYPE "OLDTEXT"

enum { ISD_PAGE_LIMIT = 256 };

static TssBytes make_isd(Editor *editor) {
    const Output *output = &editor->output;
    CompositeIsd composite = {output->name, 0, output->inputs, output->input_count};
    TssBytes isd = isd_compose(&composite, output->arena);
    if (isd.size <= (size_t)ISD_PAGE_LIMIT * MODULE_PAGE_SIZE)
        return isd;
    notes_add(&editor->notes, ISD_OMITTED,
              "ISD OF OUTPUT MODULE EXCEEDS %d PAGES IN LENGTH. ISD NOT PRODUCED", ISD_PAGE_LIMIT);
    return (TssBytes){0};
}

static bool encode(Editor *editor, Product product, TssImage *image) {
    const Output *output = &editor->output;
    TssModule module = {output->module, product.severity,
                        output->flags | TSS_LINK_EDITED | (product.version ? 0 : TSS_TIME_STAMP),
                        product.version ? product.version : output->now,
                        product.has_isd ? make_isd(editor) : (TssBytes){0}};
    Error error;
    return tss_encode(&module, output->arena, image, &error) ||
           notes_add(
               &editor->notes, OUTPUT_TOO_BIG,
               "PMD OR TEXT OF OUTPUT MODULE EXCEEDS AVAILABLE VIRTUAL MEMORY. CANNOT CONTINUE: %s",
               error.text);
}

typedef struct Punched {
    Arena *arena;
    CardRun run;
} Punched;

static void punch(void *context, const uint8_t *card) {
    Punched *punched = context;
    CardRun *run = &punched->run;
    run->cards = arena_grow(punched->arena, run->cards, run->count + 1, CARD_SIZE);
    memcpy(run->cards[run->count++], card, CARD_SIZE);
}

// The output is of no further use.
static bool make_deck(Editor *editor, CardRun *deck) {
    Output *output = &editor->output;
    Punched punched = {.arena = output->arena};
    uint32_t card;
    Error fault;
    if (module_make_plain(&output->module, &card, &fault)) {
        if (module_write(&output->module, NAME_BLANK, punch, &punched)) {
            *deck = punched.run;
            return true;
        }
        error_set(&fault, "MORE THAN %d SECTIONS AND REFERENCES, WHICH A DECK CANNOT NUMBER",
                  ESD_ID_LIMIT);
    }
    return notes_add(&editor->notes, NO_DECK,
                     "NOTHING IS STORED. LEAVE OUT DECK: THE MODULE HAS %s", fault.text);
}

// The deck that DECK is about to replace, if it is one of the inputs.
static const InputDeck *endangered_input(Editor *editor) {
    const InputDeck *deck;
    Error error;
    bool linked = finder_find_loose(editor->bringer.finder, editor->output.name, BY_MEMBER, &deck,
                                    &error) == DECK_FOUND &&
                  table_find(&editor->output.linked, bring_key(deck)) != NO_INDEX;
    return linked && deck->found.disk == disks_first_writable(editor->cms) ? deck : NULL;
}

static bool save_input(Editor *editor, const InputDeck *deck) {
    Disk *disk = deck->found.disk;
    FileStatus status = {deck->name,        name_of(SAVED_FILETYPE),
                         FS_ORDINARY_DIGIT, 'F',
                         CARD_SIZE,         .records = (uint32_t)deck->run.count};
    return deck_store(editor->cms, disk, status, deck->run.cards) == FS_OK ||
           notes_add(&editor->notes, NOT_STORED, "NOTHING IS STORED. %s %s: %s",
                     name_text(deck->name).text, SAVED_FILETYPE, disks_cause(disk).text);
}

bool editor_store(Editor *editor, Product product, TssImage *image) {
    CardRun deck = {0};
    if (!encode(editor, product, image) || (product.has_deck && !make_deck(editor, &deck)))
        return false;
    const InputDeck *input = product.has_deck ? endangered_input(editor) : NULL;
    if (input && !save_input(editor, input))
        return false;
    finder_close(editor->bringer.finder);
    Error error;
    if (!modulestore_write(editor->cms, image, product.library, deck, &error))
        return notes_add(&editor->notes, NOT_STORED, "NOTHING IS STORED. %s", error.text);
    if (input)
        console_type(editor->cms, "THE INPUT %s IS NOW %s %s.", decks_place(input, 0).text,
                     name_text(input->name).text, SAVED_FILETYPE);
    return true;
}
