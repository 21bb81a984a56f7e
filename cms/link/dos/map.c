// The listing's heading, and the map.
#include "cms/link/dos/editor.h"

#include "cms/link/phases/format.h"
#include "cms/loader/map.h"
#include "cpu360/storage.h"

#include <stdio.h>

// A CKD address is that of a 1,024-byte block on a 3330.
enum { BLOCKS_PER_TRACK = 11, TRACKS_PER_CYLINDER = 19 };
enum { PHASE_WIDTH = 43, COLUMN_SIZE = 80 };

typedef struct Column {
    char text[COLUMN_SIZE];
} Column;

void dos_list_heading(DosEditor *editor) {
    Listing *listing = &editor->listing;
    Actions actions = editor->actions;
    if (actions.no_map)
        listing->destination = TO_NOWHERE;
    listing_line(listing, "JOB %s  %s  LINKAGE EDITOR DIAGNOSTIC OF INPUT",
                 name_text(listing->name).text, listing_date().text);
    listing_line(listing, "ACTION TAKEN  MAP %s%s%s%s %s", actions.no_relocation ? "NOREL" : "REL",
                 actions.no_autolink ? " NOAUTO" : "", actions.cancel ? " CANCEL" : "",
                 actions.clear ? " CLEAR" : "",
                 actions.partition ? name_text(actions.partition).text : "");
}

static Column phase_columns(const DosEditor *editor, const Phase *phase) {
    char disk[sizeof "FFFFFFFF FF FF"];
    uint32_t sectors = phase->disk_address - DOSLIB_FIRST_PHASE;
    uint32_t block = editor->first_block + sectors / (DOSLIB_BLOCK / DOSLIB_SECTOR);
    uint32_t track = block / BLOCKS_PER_TRACK;
    if (editor->ckd)
        snprintf(disk, sizeof disk, "%03X %02X %02X", track / TRACKS_PER_CYLINDER,
                 track % TRACKS_PER_CYLINDER, block % BLOCKS_PER_TRACK + 1);
    else
        snprintf(disk, sizeof disk, "%08u", editor->first_block + sectors);
    Column column;
    snprintf(column.text, sizeof column.text, "%.16s %06X  %06X  %06X  %-9s ",
             map_name(phase->name).text, phase->entry, phase->address,
             phase->address + phase->length - 1, disk);
    return column;
}

static void list_labels(DosEditor *editor, const DosItem *owner) {
    for (uint32_t i = owner->next_label; i != NO_INDEX; i = editor->items[i].next_label)
        listing_line(&editor->listing, "%*s%c ENTRY   %s  %06X", PHASE_WIDTH, "",
                     editor->items[i].used ? ' ' : '*', map_name(editor->items[i].name).text,
                     dos_address(editor, i) & ADDRESS_MASK);
}

static void list_phase(DosEditor *editor, const PhaseDraft *draft, const Phase *phase) {
    for (size_t i = 0; i < draft->section_count; i++) {
        const DosItem *section = &editor->items[draft->sections[i]];
        bool negative = section->address < section->assembled;
        uint32_t factor = section->address - section->assembled;
        listing_line(&editor->listing, "%-*sCSECT     %s  %06X %c%06X", PHASE_WIDTH,
                     i ? "" : phase_columns(editor, phase).text, map_name(section->name).text,
                     section->address, negative ? '-' : ' ', negative ? 0 - factor : factor);
        list_labels(editor, section);
    }
}

// A common's length stands in the last column.
static void list_commons(DosEditor *editor) {
    for (uint32_t i = 0; i < editor->item_count; i++) {
        const DosItem *common = &editor->items[i];
        if (common->kind != ITEM_COMMON)
            continue;
        listing_line(&editor->listing, "%-*sCOM       %s  %06X  %06X", PHASE_WIDTH, "COMMON",
                     map_name(common->name).text, dos_address(editor, i),
                     dos_home(editor, i)->length);
        list_labels(editor, common);
    }
}

static void mark_labels(DosEditor *editor) {
    for (uint32_t i = 0; i < editor->item_count; i++) {
        uint32_t target = dos_resolve(editor, i);
        if (target != i && target != NO_INDEX)
            editor->items[target].used = true;
    }
}

void dos_list_map(DosEditor *editor) {
    Listing *listing = &editor->listing;
    mark_labels(editor);
    listing_blank(listing);
    listing_line(listing, "PHASE    XFR-AD  LOCORE  HICORE  DSK-AD    ESD TYPE  LABEL     LOADED  "
                          "REL-FR");
    list_commons(editor);
    const Phase *phase = editor->phases;
    for (uint32_t i = 0; i < editor->draft_count; i++) {
        cms_poll(editor->cms);
        if (editor->drafts[i].length)
            list_phase(editor, &editor->drafts[i], phase++);
    }
    listing_blank(listing);
    dos_list_trailer(editor);
}
