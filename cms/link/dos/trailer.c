// What follows the map: names and constants that are unresolved, and whatever else looks wrong.
#include "cms/link/dos/editor.h"

static bool is_unresolved(const DosEditor *editor, uint32_t item) {
    return editor->items[item].kind == ITEM_REFERENCE && dos_resolve(editor, item) == NO_INDEX;
}

// Each name is given once. It is typed only if a constant needs it, and it is not weak.
static void list_unresolved(DosEditor *editor) {
    NameTable listed = {.arena = editor->arena};
    for (uint32_t i = 0; i < editor->item_count; i++) {
        cms_poll(editor->cms);
        const DosItem *item = &editor->items[i];
        if (is_unresolved(editor, i) && item->strong && item->used &&
            table_add(&listed, item->name, i))
            dos_warn(editor, (CardPlace){0}, "UNRESOLVED EXTRN %s, WHICH PHASE %s NEEDS IN %s%s",
                     name_text(item->name).text, name_text(editor->drafts[item->phase].name).text,
                     dos_place((CardPlace){item->place.deck, 0}).text,
                     dos_advice(editor, item->name).text);
    }
    for (uint32_t i = 0; i < editor->item_count; i++) {
        const DosItem *item = &editor->items[i];
        if (is_unresolved(editor, i) && table_add(&listed, item->name, i))
            listing_line(&editor->listing,
                         item->strong ? "UNRESOLVED EXTRN %s, WHICH NO CONSTANT NEEDS."
                                      : "UNRESOLVED WXTRN %s.",
                         name_text(item->name).text);
    }
}

static void list_notes(DosEditor *editor) {
    Listing *listing = &editor->listing;
    for (uint32_t i = 0; i < editor->item_count; i++) {
        const DosItem *item = &editor->items[i];
        if (item->kind == ITEM_SECTION && !item->length)
            listing_line(listing, "CONTROL SECTION OF ZERO LENGTH: \"%s\", FROM %s.",
                         name_text(item->name).text, dos_place(item->place).text);
    }
    if (editor->possible_duplicate)
        listing_line(listing, "POSSIBLE INVALID ENTRY POINT DUPLICATION IN INPUT.");
    const Phase *root = editor->phases;
    for (size_t i = 1; editor->drafts->is_root && i < editor->phase_count; i++) {
        const Phase *phase = &editor->phases[i];
        if (root->name == editor->drafts->name && phase->address < root->address + root->length &&
            root->address < phase->address + phase->length)
            listing_line(listing, "THE ROOT IS OVERLAID BY PHASE %s.", name_text(phase->name).text);
    }
}

static void list_counts(DosEditor *editor) {
    if (editor->nameless_constants)
        dos_warn(editor, (CardPlace){0}, "%03zu UNRESOLVED ADDRESS CONSTANTS",
                 editor->unresolved_constants);
    else if (editor->unresolved_constants)
        listing_line(&editor->listing, "%03zu UNRESOLVED ADDRESS CONSTANTS.",
                     editor->unresolved_constants);
    if (editor->outside_constants)
        dos_warn(editor, (CardPlace){0},
                 "%03zu ADDRESS CONSTANTS OUTSIDE THE LIMITS OF THEIR PHASE",
                 editor->outside_constants);
}

void dos_list_trailer(DosEditor *editor) {
    list_unresolved(editor);
    list_notes(editor);
    list_counts(editor);
}
