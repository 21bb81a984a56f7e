// A MODULE's table of names. An entry does not say what it is, so that is inferred on loading: a
// value below the programs is a pseudo-register's, and otherwise only an entry point has no `info`.
// Its R is the section that it lies in; if it is not, a flag says so and the entry holds the R.
#include "cms/loader/image.h"

#include "cms/nucleus/layout.h"
#include "cpu360/storage.h"

#include <stdlib.h>

enum { ENTRY_FLAG = 8, ENTRY_INFO = 9, ENTRY_VALUE = 13, FLAG_UNDEFINED = 0x80 };
enum { ENTRY_HIGH_BYTE = 12, FLAG_OWN_R = 0x01 };

static uint8_t *entry_at(const Image *image, size_t index) {
    return image->table + (image->entries - 1 - index) * IMAGE_ENTRY_SIZE;
}

ImageEntry image_entry(const Image *image, size_t index) {
    const uint8_t *entry = entry_at(image, index);
    if (entry[ENTRY_FLAG] == FLAG_OWN_R)
        return (ImageEntry){get64(entry), .value = get32(entry + ENTRY_HIGH_BYTE),
                            .r = get24(entry + ENTRY_INFO)};
    return (ImageEntry){get64(entry), entry[ENTRY_FLAG], get24(entry + ENTRY_INFO),
                        .value = get24(entry + ENTRY_VALUE)};
}

static bool holds(const Image *image, uint32_t address) {
    return address >= image->first && address < image->end;
}

uint32_t image_entry_point(const Image *image, Name name) {
    uint32_t own = holds(image, image->start) ? image->start : image->first;
    for (size_t i = 0; i < image->entries; i++) {
        ImageEntry entry = image_entry(image, i);
        if (entry.name == name && holds(image, entry.value) && entry.value != image->first)
            return image->by_olink && entry.info ? own : entry.value;
    }
    return own;
}

void image_export_table(Image *image, Arena *arena, const Program *program) {
    image->entries = program->count;
    image->table = arena_new(arena, image->entries * IMAGE_ENTRY_SIZE);
    for (size_t i = 0; i < program->count; i++) {
        const Definition *definition = &program->definitions[i];
        uint8_t *entry = entry_at(image, i);
        put64(entry, definition->name);
        put24(entry + ENTRY_VALUE, definition->value);
        if (definition->role == ROLE_SECTION) {
            put24(entry + ENTRY_INFO, definition->value - definition->origin);
        } else if (definition->role != ROLE_LABEL) {
            put24(entry + ENTRY_INFO, definition->length);
        } else if (definition->has_own_r) {
            entry[ENTRY_FLAG] = FLAG_OWN_R;
            put24(entry + ENTRY_INFO, definition->value + definition->r_distance);
            put32(entry + ENTRY_HIGH_BYTE, definition->value);
        }
    }
}

static Role infer_role(ImageEntry entry, size_t index) {
    if (entry.name == PSEUDO_LENGTH_NAME)
        return ROLE_PSEUDO_LENGTH;
    if (entry.r)
        return ROLE_LABEL;
    // A section that has moved down may have the sign of its relocation in its flag.
    if ((entry.flag >= FLAG_UNDEFINED && entry.flag != UINT8_MAX) || (!entry.value && !entry.info))
        return ROLE_REFERENCE;
    if (!entry.info)
        return ROLE_LABEL;
    return index >= PREDEFINED_NAMES && entry.value < TRANSIENT_AREA ? ROLE_PSEUDO : ROLE_SECTION;
}

static void import_entry(Program *program, ImageEntry entry, Role role) {
    bool pseudo = role == ROLE_PSEUDO || role == ROLE_PSEUDO_LENGTH;
    uint32_t index = program_enter(program, entry.name, pseudo);
    if (index == NO_INDEX || role == ROLE_REFERENCE)
        return;
    Definition *definition = &program->definitions[index];
    *definition =
        (Definition){.name = entry.name, .role = role, .placed = true, .value = entry.value};
    if (entry.r) {
        definition->has_own_r = true;
        definition->r_distance = entry.r - entry.value;
    } else if (role == ROLE_SECTION) {
        definition->origin = (entry.value - entry.info) & ADDRESS_MASK;
        definition->unnamed = name_character(entry.name, 0) == '.';
    } else if (role == ROLE_PSEUDO) {
        definition->length = entry.info;
        program->pseudo_length =
            (uint32_t)max_size(program->pseudo_length, entry.value + entry.info);
    }
}

// By address; at one address sections come first, and then the order is the table's.
static int compare_places(const void *left, const void *right) {
    const Definition *a = *(Definition *const *)left, *b = *(Definition *const *)right;
    if (a->value != b->value)
        return a->value > b->value ? 1 : -1;
    if (a->role != b->role)
        return a->role == ROLE_SECTION ? -1 : 1;
    return (a > b) - (a < b);
}

// A section reaches to the next, or to the end of the program. One that was loaded where it was
// assembled looks like an entry point, so the lowest name of all is taken for a section.
static void infer_lengths(Program *program, Arena *arena, uint32_t first) {
    Definition **places = arena_new(arena, program->count * sizeof(Definition *));
    size_t count = 0;
    for (size_t i = 0; i < program->count; i++) {
        Definition *definition = &program->definitions[i];
        if ((definition->role == ROLE_SECTION || definition->role == ROLE_LABEL) &&
            !definition->has_own_r && definition->value >= first &&
            definition->value < program->end)
            places[count++] = definition;
    }
    if (!count)
        return;
    qsort(places, count, sizeof(Definition *), compare_places);
    if (places[0]->role == ROLE_LABEL)
        places[0]->origin = places[0]->value;
    places[0]->role = ROLE_SECTION;
    for (size_t i = 0, section = 0; i < count; i++) {
        section = places[i]->role == ROLE_SECTION ? i : section;
        places[i]->r_distance = places[section]->value - places[i]->value;
    }
    for (uint32_t end = program->end; count-- > 0;) {
        if (places[count]->role == ROLE_SECTION) {
            places[count]->length = end - places[count]->value;
            end = places[count]->value;
        }
    }
}

void image_import_table(const Image *image, Arena *arena, Program *program) {
    for (size_t i = 0; i < image->entries; i++) {
        ImageEntry entry = image_entry(image, i);
        import_entry(program, entry, infer_role(entry, i));
    }
    infer_lengths(program, arena, image->first);
}
