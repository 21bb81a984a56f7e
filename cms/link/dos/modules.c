#include "cms/link/dos/modules.h"

#include "cms/object/plain.h"

typedef struct Intake {
    DosEditor *editor;
    const InputDeck *deck;
    Reader reader;
} Intake;

static void complain(void *context, uint32_t card, const Error *fault) {
    const Intake *intake = context;
    dos_card_fault(intake->editor, (CardPlace){intake->deck, card}, fault);
}

// Text and constants may lie outside their section. It is the phase that they must lie in.
static void begin(Intake *intake, DosEditor *editor, const InputDeck *deck) {
    *intake = (Intake){editor, deck,
                       (Reader){.arena = editor->arena,
                                .complain = complain,
                                .warn = reader_let_pass,
                                .labels_in_commons = true,
                                .context = intake}};
}

bool dos_starts_module(const uint8_t *card) {
    CardKind kind = card_object_kind(card);
    return kind == CARD_ESD || kind == CARD_TXT || kind == CARD_RLD || kind == CARD_END ||
           kind == CARD_SYM || kind == CARD_TSS;
}

void dos_refuse_card(DosEditor *editor, CardPlace place) {
    CardKind kind = card_kind(dos_card(place));
    if (kind == CARD_UNKNOWN)
        dos_error(editor, DOS_UNKNOWN_CARD, place,
                  "A CARD THAT STARTS X'%08X' IS NEITHER AN OBJECT CARD NOR A STATEMENT",
                  get32(dos_card(place)));
    else if (kind != CARD_LDT)
        dos_error(editor, DOS_UNKNOWN_CARD, place, "SLC AND ICS CARDS ARE FOR LOAD ONLY");
}

DosText dos_read_patch(DosEditor *editor, const uint8_t *card, CardPlace place) {
    Intake intake;
    begin(&intake, editor, place.deck);
    reader_take(&intake.reader, card, place.card);
    const ObjectModule *read = &intake.reader.module;
    if (!read->text_count)
        return (DosText){0};
    return (DosText){
        {read->texts->section, read->texts->address}, read->bytes, read->texts->length, place};
}

static void take_statement(Intake *intake, CardPlace place) {
    DosStatement statement;
    statement_read(dos_card(place), &statement, &(Actions){0});
    if (statement.verb == VERB_NONE)
        return;
    if (statement.verb != VERB_REP) {
        dos_error(intake->editor, DOS_INSIDE_MODULE, place,
                  "A CONTROL CARD CANNOT STAND INSIDE A MODULE, BEFORE ITS END CARD");
        dos_show(intake->editor, place, SIZE_MAX);
    } else if (statement.fault) {
        dos_statement_fault(intake->editor, place, &statement);
    } else {
        reader_take(&intake->reader, statement.patch, place.card);
    }
}

// Returns the number of the END card, or 0.
static uint32_t take_cards(Intake *intake, CardPlace place) {
    for (; place.card <= place.deck->run.count; place.card++) {
        cms_poll(intake->editor->cms);
        CardKind kind = card_kind(dos_card(place));
        if (kind == CARD_STATEMENT)
            take_statement(intake, place);
        else if (kind == CARD_REP || dos_starts_module(dos_card(place)))
            reader_take(&intake->reader, dos_card(place), place.card);
        else
            dos_refuse_card(intake->editor, place);
        if (kind == CARD_END)
            return place.card;
    }
    return 0;
}

// The reader goes on to measure such a section by its text.
static void check_lengths(const Intake *intake, uint32_t end_card) {
    const Reader *reader = &intake->reader;
    for (size_t i = 0; !reader->end_length && i < reader->module.text_count; i++) {
        uint32_t index = table_find(&reader->identifiers, reader->module.texts[i].section);
        const Symbol *section = index == NO_INDEX ? NULL : &reader->module.symbols[index];
        if (section && symbol_is_section(section) && !section->length) {
            dos_error(intake->editor, DOS_NO_LENGTH, (CardPlace){intake->deck, end_card},
                      "NEITHER THE ESD NOR THE END CARD GIVES THE LENGTH OF SECTION \"%s\"",
                      name_text(section->name).text);
            return;
        }
    }
}

// What other systems' decks may hold, and DOS's may not.
static void check_kinds(DosEditor *editor, DosModule *module) {
    ObjectModule *object = &module->object;
    CardPlace place = {module->deck, module->end_card};
    Error fault;
    if (!module_is_plain(object))
        module->code = module_standard_entry(object);
    if (!module_make_plain(object, &place.card, &fault)) {
        dos_error(editor, DOS_BAD_ESD, place, "THE MODULE IS LEFT OUT: IT HAS %s", fault.text);
        *object = (ObjectModule){.arena = editor->arena};
        module->identifiers = (NameTable){.arena = editor->arena};
    }
    if (object->text_count && object->texts->section == NO_INDEX) {
        dos_error(editor, DOS_UNDEFINED_ESDID, (CardPlace){module->deck, object->texts->card},
                  "THE MODULE HAS TEXT, BUT NO ESD CARD DEFINES A SECTION FOR IT");
        object->text_count = 0;
    }
    for (size_t i = 0; i < object->symbol_count; i++) {
        const Symbol *symbol = &object->symbols[i];
        place.card = symbol->card;
        if (symbol->kind == SYMBOL_PSEUDO)
            dos_error(editor, DOS_BAD_ESD, place, "%s IS A PSEUDO-REGISTER, AND DOS HAS NONE",
                      name_text(symbol->name).text);
        else if (symbol->kind == SYMBOL_PRIVATE && symbol->name != NAME_BLANK)
            dos_error(editor, DOS_BAD_ESD, place, "PRIVATE CODE CANNOT HAVE A NAME, AS %s HAS",
                      name_text(symbol->name).text);
    }
    for (size_t i = 0; i < object->relocation_count; i++)
        if (object->relocations[i].kind == RELOCATION_CXD)
            dos_error(editor, DOS_BAD_RLD, (CardPlace){module->deck, object->relocations[i].card},
                      "A CXD CONSTANT IS FOR PSEUDO-REGISTERS, AND DOS HAS NONE");
}

static void index_parts(Arena *arena, DosModule *module) {
    const ObjectModule *object = &module->object;
    size_t count = object->symbol_count;
    module->bindings = arena_keep(arena, count * sizeof *module->bindings);
    module->outsiders = arena_keep(arena, count * sizeof *module->outsiders);
    module->labels = grouping_begin(arena, count, count);
    module->texts = grouping_begin(arena, count, object->text_count);
    module->relocations = grouping_begin(arena, count, object->relocation_count);
    for (size_t i = count; i-- > 0;)
        if (object->symbols[i].kind == SYMBOL_LABEL)
            grouping_prepend(&module->labels, object->symbols[i].section, i);
    for (size_t i = object->text_count; i-- > 0;)
        grouping_prepend(&module->texts, object->texts[i].section, i);
    for (size_t i = object->relocation_count; i-- > 0;)
        grouping_prepend(&module->relocations, object->relocations[i].section, i);
    for (uint32_t i = 0; i < count; i++) {
        SymbolKind kind = object->symbols[i].kind;
        if (kind == SYMBOL_SECTION)
            table_add(&module->section_names, object->symbols[i].name, i);
        else if (kind == SYMBOL_EXTERNAL || kind == SYMBOL_WEAK || kind == SYMBOL_COMMON)
            module->outsiders[module->outsider_count++] = i;
    }
}

static DosModule *read_module(DosEditor *editor, CardPlace start) {
    Intake intake;
    begin(&intake, editor, start.deck);
    uint32_t end_card = take_cards(&intake, start);
    if (!end_card) {
        dos_fail(editor, DOS_NO_END, start, "THE MODULE THAT STARTS HERE HAS NO END CARD");
        return NULL;
    }
    check_lengths(&intake, end_card);
    DosModule *module = arena_keep(editor->arena, sizeof *module);
    *module = (DosModule){.deck = start.deck,
                          .end_card = end_card,
                          .identifiers = table_copy(&intake.reader.identifiers, editor->arena),
                          .section_names.arena = editor->arena};
    module->object = reader_finish(&intake.reader);
    check_kinds(editor, module);
    index_parts(editor->arena, module);
    return module;
}

DosModule *dos_module_at(DosEditor *editor, CardPlace start) {
    Name key = (uintptr_t)dos_card(start);
    if (table_add(&editor->module_starts, key, (uint32_t)editor->module_count)) {
        editor->modules =
            arena_grow(editor->arena, editor->modules, editor->module_count + 1, sizeof(void *));
        editor->modules[editor->module_count++] = read_module(editor, start);
    }
    return editor->modules[table_find(&editor->module_starts, key)];
}
