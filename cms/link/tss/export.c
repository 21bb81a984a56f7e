#include "cms/link/tss/export.h"

#include "cms/library/modulestore.h"
#include "cms/link/punched.h"
#include "cms/link/tss/bring.h"
#include "cms/nucleus/console.h"
#include "cms/object/plain.h"
#include "cms/object/reader.h"

#define SAVED_FILETYPE "OLDTEXT"

// In a deck, the R of an entry point is the origin of the section that its V is in.
static void check_r(Export *export, const Output *output, Name name, Values values) {
    if (!(output->module.symbols[values.r_section].attributes & SECTION_PSECT) ||
        (!values.r_offset && output_locate(output, values.v).symbol == values.r_section))
        return;
    if (!export->changed_count++)
        export->first_changed = name;
}

static void check_r_values(Export *export, const Output *output) {
    const ObjectModule *module = &output->module;
    for (uint32_t i = 0; i < module->symbol_count; i++) {
        const Symbol *symbol = &module->symbols[i];
        if (symbol_is_definition(symbol))
            check_r(export, output, symbol->name,
                    (Values){{true, i, 0}, symbol->section, symbol->r_offset});
    }
    ModuleName title = module->title;
    if (!output_defines(output, title.name))
        check_r(export, output, title.name,
                (Values){module_standard_entry(module), title.r_section, title.r_offset});
}

static bool punch(Export *export, Output *output) {
    uint32_t card;
    Error fault;
    if (module_make_plain(&output->module, &card, &fault)) {
        if (punched_module(&output->module, name_of(DECK_LABEL), output->arena, &export->deck))
            return true;
        error_set(&fault, "MORE THAN %d SECTIONS AND REFERENCES, WHICH A DECK CANNOT NUMBER",
                  ESD_ID_LIMIT);
    }
    return notes_add(export->notes, NO_DECK, "NOTHING IS STORED. LEAVE OUT DECK: THE MODULE HAS %s",
                     fault.text);
}

// It may be the only copy of a routine.
static bool save_old_deck(Export *export, Name name) {
    Cms *cms = export->cms;
    Found found;
    if (!modulestore_find_old(cms, name, "TEXT", &found))
        return true;
    InputDeck old;
    Error error;
    if (!decks_read_file(cms, &found, &old, &error))
        return notes_add(export->notes, NOT_STORED,
                         "NOTHING IS STORED. DECK WOULD REPLACE A FILE THAT IT CANNOT SAVE: %s",
                         error.text);
    if (bring_is_product(&old))
        return true;
    export->saved = found;
    FileStatus status = {name,      name_of(SAVED_FILETYPE),           FS_ORDINARY_DIGIT, 'F',
                         CARD_SIZE, .records = (uint32_t)old.run.count};
    return deck_store(cms, found.disk, status, old.run.cards) == FS_OK ||
           notes_add(export->notes, NOT_STORED, "NOTHING IS STORED. %s %s: %s",
                     name_text(name).text, SAVED_FILETYPE, disks_cause(found.disk).text);
}

bool export_prepare(Export *export, Output *output) {
    check_r_values(export, output);
    return punch(export, output) && save_old_deck(export, output->name);
}

void export_tell(const Export *export) {
    Error others = {""};
    if (export->changed_count > 1)
        error_set(&others, " AND %zu MORE", export->changed_count - 1);
    if (export->changed_count)
        notes_add(export->notes, R_VALUE_LOST,
                  "IN THE DECK, THE R VALUE OF %s%s IS NO LONGER ITS PSECT: A CALLER WITH AN "
                  "R-CONSTANT MUST BE LINKED IN NOW, OR USE THE MODULE",
                  name_text(export->first_changed).text, others.text);
    if (export->saved.disk)
        console_type(export->cms, "THE OLD %s IS NOW %s %s.", deck_name(&export->saved).text,
                     name_text(export->saved.status.name).text, SAVED_FILETYPE);
}
