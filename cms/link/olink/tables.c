// The names that a MODULE keeps, for MODMAP, DEBUG and the report of a failure. Those in overlays
// are not in the loader's table, since they are no place to START at or to LINK to.
#include "cms/link/olink/link.h"

#include <stdio.h>

static const OverlayCopy *home_of(const Olink *link, const Global *global) {
    return &link->design.copies[link->design.homes[global->member]];
}

uint32_t olink_root_address(const Olink *link, const Global *global) {
    return home_of(link, global)->address + global->offset;
}

static void add(Program *table, Definition definition) {
    table->definitions[table->count++] = definition;
}

// Private code is called .000001, .000002 and so on, as by LOAD.
static Name name_in_table(Program *table, const Global *global) {
    char text[sizeof ".4294967295"];
    if (global->name != NAME_BLANK)
        return global->name;
    snprintf(text, sizeof text, ".%06u", ++table->private_count);
    return name_of(text);
}

static void add_section(Program *table, Name name, uint32_t address) {
    add(table, (Definition){name, ROLE_SECTION, .value = address});
}

static void add_global(const Olink *link, Program *table, const Global *global) {
    const OverlayDesign *design = &link->design;
    if (global_is_in_member(global) && home_of(link, global)->overlay != OVERLAY_ROOT)
        return;
    if (global->kind == GLOBAL_SECTION)
        add_section(table, name_in_table(table, global), olink_root_address(link, global));
    else if (global->kind == GLOBAL_LABEL)
        add(table,
            (Definition){global->name, ROLE_LABEL, .value = olink_root_address(link, global)});
    else if (global->kind == GLOBAL_FIXED)
        add_section(table, global->name, global->offset);
    else if (global->kind == GLOBAL_COMMON)
        add(table, (Definition){global->name, ROLE_COMMON, .length = global->length,
                                .value = design->common_addresses[global->index]});
    else if (global->kind == GLOBAL_PSEUDO)
        add(table, (Definition){global->name, ROLE_PSEUDO, .length = global->length,
                                .value = global->offset});
}

static void list_copy(const Olink *link, const OverlayCopy *copy, OverlayNames *names) {
    const Member *member = &link->members[copy->module];
    for (size_t i = 0; i < member->object.symbol_count; i++) {
        const Global *global = &link->globals[member->globals[i]];
        SymbolKind kind = member->object.symbols[i].kind;
        if (kind == SYMBOL_EXTERNAL || kind == SYMBOL_WEAK || !global_is_in_member(global) ||
            global->member != copy->module)
            continue;
        overlays_add_name(names, link->arena,
                          (OverlayName){global->name, copy->overlay, copy->address + global->offset,
                                        global->kind == GLOBAL_SECTION ? global->length : 0});
    }
}

void olink_list_names(const Olink *link, Image *image) {
    const OverlayDesign *design = &link->design;
    Program table = {.definitions =
                         arena_new(link->arena, (link->global_count + 1) * sizeof(Definition))};
    for (size_t i = 0; i < link->global_count; i++)
        add_global(link, &table, &link->globals[i]);
    if (design->overlay_count) {
        add_section(&table, name_of("OVLFRTN"), design->fetch_address);
        add_section(&table, name_of("OVLAREA"), image->end);
    }
    image_export_table(image, link->arena, &table);
    for (size_t i = design->overlays[OVERLAY_ROOT].copy_count; i < design->copy_count; i++)
        list_copy(link, &design->copies[i], &image->overlays);
}
