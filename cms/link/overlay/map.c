#include "cms/link/overlay/map.h"

#include "cms/link/cell.h"
#include "cms/link/overlay/crossref.h"
#include "cms/link/overlay/system3.h"

#include <stdio.h>

#define COLUMNS "%-9s%-7s%-6s%-10s%-11s%-13s%-9s%s"

enum { REFERRERS_WIDTH = 54 };

typedef struct Map {
    Listing *listing;
    const OverlayProgram *program;
    const OverlayDesign *design;
    MapStyle style;
    int digits; // of an address or a length
    CrossReference crossref;
} Map;

typedef struct Row {
    Cell address, number, area, category, name, hexadecimal, decimal;
    char referrers[REFERRERS_WIDTH * sizeof(uint16_t) + sizeof(NameText)];
} Row;

static Row row_of(const Map *map, Cell name, uint32_t address, uint32_t length) {
    return (Row){.address = cell_hexadecimal(map->digits, address),
                 .name = name,
                 .hexadecimal = cell_hexadecimal(map->digits, length),
                 .decimal = cell_decimal(length)};
}

static void put_row(const Map *map, Row row) {
    listing_line(map->listing, COLUMNS, row.address.text, row.number.text, row.area.text,
                 row.category.text, row.name.text, row.hexadecimal.text, row.decimal.text,
                 row.referrers);
}

static void put_with_referrers(const Map *map, Row row, uint32_t line) {
    size_t used = 0;
    uint32_t last = NO_INDEX;
    EACH_EDGE (module, map->crossref.referrers, line) {
        if (*module == last || !map->style.cross_reference)
            continue;
        last = *module;
        Cell name = cell_name_or(map->program->modules[*module].name, "(NONE)");
        if (used + strlen(name.text) > REFERRERS_WIDTH) {
            put_row(map, row);
            row = (Row){0};
            used = 0;
        }
        used +=
            (size_t)snprintf(row.referrers + used, sizeof row.referrers - used, "%s ", name.text);
    }
    put_row(map, row);
}

static void list_copy(const Map *map, uint32_t index) {
    static const Cell areas[] = {
        [AREA_USER] = {"U"}, [AREA_SYSTEM] = {"S"}, [AREA_CORESIDENT] = {"C"}};
    const OverlayCopy *copy = &map->design->copies[index];
    const OverlayModule *module = &map->program->modules[copy->module];
    Row row = row_of(map, cell_name_or(module->name, "(NONE)"), copy->address, module->length);
    row.category = cell_decimal(module->category);
    if (copy->overlay != OVERLAY_ROOT) {
        row.number = cell_decimal(copy->overlay);
        row.area = areas[map->design->overlays[copy->overlay].area];
    }
    uint32_t line = map->crossref.first_lines[index];
    put_with_referrers(map, row, line);
    EACH_EDGE (other, map->crossref.entries, copy->module) {
        const OverlayEntry *entry = &map->program->entries[*other];
        row = (Row){.address = cell_hexadecimal(map->digits, copy->address + entry->offset),
                    .name = cell_name_or(entry->name, "(NONE)")};
        put_with_referrers(map, row, ++line);
    }
}

static void list_storage(const Map *map) {
    const OverlayDesign *design = map->design;
    for (size_t i = 0; i < map->program->common_count; i++) {
        const OverlayCommon *common = &map->program->commons[i];
        Row row = row_of(map, cell_name_or(common->name, "(BLANK)"), design->common_addresses[i],
                         common->length);
        row.category = (Cell){"COMMON"};
        put_row(map, row);
    }
    for (uint32_t i = 0; i < design->copy_count; i++) {
        if (i == design->overlays[OVERLAY_ROOT].copy_count)
            put_row(map,
                    row_of(map, (Cell){"OVLFRTN"}, design->fetch_address, design->fetch_length));
        cms_poll(map->listing->cms);
        list_copy(map, i);
    }
}

static void list_table(const Map *map) {
    const OverlayDesign *design = map->design;
    const System3Entry *table = system3_table(map->listing->cms->scratch, design);
    listing_blank(map->listing);
    listing_line(map->listing, "FETCH TABLE");
    uint32_t address = design->table_address;
    for (size_t i = 0; i < design->overlay_count; i++, address += SYSTEM3_ENTRY_SIZE) {
        const uint8_t *bytes = table[i].bytes;
        listing_line(map->listing, "  AT %04X: %04X %02X %04X %02X %02X", address, get16(bytes),
                     bytes[2], get16(bytes + 3), bytes[5], bytes[6]);
    }
    listing_line(map->listing, "  AT %04X: %02X", address, SYSTEM3_TABLE_END);
}

static void list_vector(const Map *map, const OverlayVector *vector) {
    if (!map->style.system3) {
        listing_line(map->listing, "  AT %06X: TO %06X IN OVERLAY %u", vector->address,
                     vector->destination, vector->overlay);
        return;
    }
    System3Vector code = system3_vector(map->design, vector);
    listing_line(map->listing, "  AT %04X: %04X %04X %04X %04X %02X %04X", vector->address,
                 get16(code.bytes), get16(code.bytes + 2), get16(code.bytes + 4),
                 get16(code.bytes + 6), code.bytes[8], get16(code.bytes + 9));
}

void overlay_map(Listing *listing, const OverlayProgram *program, const OverlayDesign *design,
                 MapStyle style) {
    Arena *arena = arena_child(listing->cms->scratch);
    Map map = {listing,
               program,
               design,
               style,
               style.system3 ? 4 : 6,
               crossref_make(arena, program, design)};
    bool crossed = style.cross_reference;
    listing_line(listing, "OVERLAY LINKAGE EDITOR CORE USAGE MAP%-31s%s",
                 crossed ? " AND CROSS REFERENCE LIST" : "", listing_date().text);
    listing_blank(listing);
    listing_line(listing, COLUMNS, "START", "OVERLAY", "", "CATEGORY", "NAME AND", "CODE LENGTH",
                 "", crossed ? "REFERENCED" : "");
    listing_line(listing, COLUMNS, "ADDRESS", "NUMBER", "AREA", "", "ENTRY", "HEXADECIMAL",
                 "DECIMAL", crossed ? "BY" : "");
    list_storage(&map);
    if (design->overlay_count && style.system3)
        list_table(&map);
    if (design->vector_count) {
        listing_blank(listing);
        listing_line(listing, "TRANSFER VECTORS");
    }
    for (size_t i = 0; i < design->vector_count; i++)
        list_vector(&map, &design->vectors[i]);
    listing_blank(listing);
    arena_destroy(arena);
}

void overlay_summary(Listing *listing, const OverlayDesign *design, MapOutput output) {
    NameText name = name_text(output.name);
    listing_line(listing, "OL100 I THE TOTAL CORE USED BY %s IS %u DECIMAL", name.text,
                 design->total);
    listing_line(listing, "OL101 I THE START CONTROL ADDRESS OF THIS MODULE IS %04X",
                 design->start);
    listing_line(listing, "OL102 I THE NON-OVERLAY CORE SIZE IS %u DECIMAL", design->plain_size);
    if (output.file)
        listing_line(listing, "OL103 I %s IS CATALOGED AS %s", name.text, output.file);
    listing_line(listing, "OL104 I TOTAL NUMBER OF LIBRARY SECTORS REQUIRED IS %u",
                 design->sectors);
    listing_line(listing, "        NAME-%s,PACK-%s,UNIT-%s,RETAIN-%s,LIBRARY-O", name.text,
                 output.pack ? output.pack : "P", output.unit ? output.unit : "F1",
                 output.retain ? output.retain : "T");
}
