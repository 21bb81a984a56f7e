// What earlier links have stored under the output's name: it is not lost to an output that lacks an
// input, and it is not taken for the new output without a word.
#include "cms/library/modulestore.h"
#include "cms/link/tss/editor.h"

// A search replaces nothing, for the earlier output may have been given another routine on purpose.
void editor_note_old_copies(Editor *editor, Name library) {
    const Output *output = &editor->output;
    for (uint32_t i = 0; output->has_earlier && i < output->module.symbol_count; i++) {
        Symbol symbol = output->module.symbols[i];
        if (symbol.kind != SYMBOL_SECTION || symbol.attributes & SECTION_COMMON ||
            !output_is_earlier(output, i) || table_find(&output->replaced, symbol.name) != NO_INDEX)
            continue;
        cms_poll(editor->cms);
        const InputDeck *deck = bring_defining(&editor->bringer, library, symbol.name).deck;
        if (deck && table_find(&output->linked, bring_key(deck)) == NO_INDEX)
            notes_add(&editor->notes, OLD_COPY_KEPT,
                      "WARNING - %s IS STILL THE COPY IN THE EARLIER OUTPUT. TO REPLACE THAT, "
                      "INCLUDE %s(%s)",
                      name_text(symbol.name).text, name_text(library).text,
                      name_text(deck->name).text);
    }
}

bool editor_may_replace(Editor *editor, Product product) {
    if (!product.is_incomplete || product.is_forced)
        return true;
    Cms *cms = editor->cms;
    Name name = editor->output.name;
    Found old;
    bool has_module = product.library ? modulestore_has_member(cms, product.library, name, &old)
                                      : modulestore_find_old(cms, name, MODULE_FILETYPE, &old);
    if (!has_module && !(product.has_deck && modulestore_find_old(cms, name, "TEXT", &old)))
        return true;
    return notes_add(&editor->notes, OLD_OUTPUT_SPARED,
                     "NOTHING IS STORED, SINCE AN ERROR MAY HAVE LEFT OUT AN INPUT OR PART OF ONE. "
                     "%s IS AS IT WAS. THE OPTION FORCE WOULD REPLACE %s",
                     deck_name(&old).text, name_text(name).text);
}

static bool is_own_deck(Cms *cms, const Found *found) {
    InputDeck deck;
    Error ignored;
    return found->disk && decks_read_file(cms, found, &deck, &ignored) && bring_is_product(&deck);
}

void editor_note_stale(Editor *editor, Product product) {
    Cms *cms = editor->cms;
    Namesakes files = modulefile_namesakes(cms, editor->output.name);
    Found loaded;
    bool loads_module = modulefile_find_to_load(cms, editor->output.name, &loaded) &&
                        name_is(loaded.status.type, MODULE_FILETYPE);
    bool is_current = product.library ? product.has_deck && files.kinship == KIN_OWN_DECK
                                      : loaded.disk == disks_first_writable(cms);
    if (loads_module && !is_current)
        notes_add(&editor->notes, STALE_FILE,
                  "%s IS AN OLDER MODULE, AND IS THE ONE THAT LOAD WILL FIND",
                  deck_name(&loaded).text);
    if (!product.has_deck && is_own_deck(cms, &files.deck))
        notes_add(&editor->notes, STALE_FILE,
                  "%s IS THE DECK OF AN EARLIER LINK, AND IS THE ONE THAT %sOLINK AND DOSLKED WILL "
                  "FIND. THE OPTION DECK WOULD REPLACE IT",
                  deck_name(&files.deck).text, loads_module ? "" : "LOAD, ");
}
