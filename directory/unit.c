// The UNIT card, which gives a machine one device:
//
//   UNIT address,type
//   UNIT address,2311 or 2314,volume,first cylinder,last cylinder[,RDONLY][,READ=key][,WRITE=key]
//   UNIT address,2311 or 2314,(TEMP),cylinders
//   UNIT address,2400,volume[,RDONLY]
#include "directory/card.h"

#include <stdlib.h>
#include <string.h>

enum {
    ADDRESS,
    TYPE,
    VOLUME,
    FIRST_CYLINDER,
    LAST_CYLINDER,
    DISK_OPTIONS,
    TAPE_OPTIONS = VOLUME + 1,
    TEMPORARY_SIZE = VOLUME + 1,
};
enum { HIGHEST_CYLINDER = 202 };

static const struct {
    const char *word;
    UnitKind kind;
    unsigned model;
} types[] = {
    {"1052", UNIT_CONSOLE, 0}, {"2540R", UNIT_READER, 0}, {"2540P", UNIT_PUNCH, 0},
    {"1403", UNIT_PRINTER, 0}, {"TIMR", UNIT_CLOCK, 0},   {"SYSTEM", UNIT_SYSTEM_DISK, 0},
    {"2311", UNIT_DISK, 2311}, {"2314", UNIT_DISK, 2314}, {"2400", UNIT_TAPE, 0},
};

static bool parse_type(const Card *card, Unit *unit, Error *error) {
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (field_is(card->operands[TYPE], types[i].word)) {
            unit->kind = types[i].kind;
            unit->model = types[i].model;
            return true;
        }
    return card_error(
        card, card->operands[TYPE], error,
        "the device type must be 1052, 2540R, 2540P, 1403, TIMR, SYSTEM, 2311, 2314 or 2400");
}

bool directory_parse_volume(const char *text, char volume[VOLUME_NAME_SIZE], Error *error) {
    return (card_fold_name(text, "$_-.", volume, VOLUME_NAME_SIZE) && !strchr(".-", volume[0])) ||
           error_set(error,
                     "a volume's name is 1 to %d of A-Z 0-9 $ _ - . and does not start with - or .",
                     VOLUME_NAME_SIZE - 1);
}

static bool parse_volume(const Card *card, Unit *unit, Error *error) {
    Field name = card->operands[VOLUME];
    return directory_parse_volume(field_text(name).text, unit->volume, error) ||
           card_blame(card, name, error);
}

static bool parse_options(const Card *card, size_t first, Unit *unit, Share *share, Error *error) {
    for (size_t i = first; i < card->operand_count; i++)
        unit->read_only |= field_is(card->operands[i], "RDONLY");
    for (size_t i = first; i < card->operand_count; i++) {
        Field option = card->operands[i];
        if (field_is(option, "RDONLY"))
            continue;
        if (unit->kind == UNIT_TAPE)
            return card_error(card, option, error, "the only option of a tape is RDONLY");
        if (!share_parse(card, option, unit, share, error))
            return false;
    }
    return true;
}

static bool parse_cylinders(const Card *card, Unit *unit, Error *error) {
    const Field *operands = card->operands;
    if (!field_number(operands[FIRST_CYLINDER], 10, HIGHEST_CYLINDER, &unit->first_cylinder))
        return card_error(card, operands[FIRST_CYLINDER], error,
                          "the first cylinder must be from 0 to %d", HIGHEST_CYLINDER);
    unsigned last;
    if (!field_number(operands[LAST_CYLINDER], 10, HIGHEST_CYLINDER, &last) ||
        last < unit->first_cylinder)
        return card_error(card, operands[LAST_CYLINDER], error,
                          "the last cylinder must be from %u to %d", unit->first_cylinder,
                          HIGHEST_CYLINDER);
    unit->cylinders = last - unit->first_cylinder + 1;
    return true;
}

static bool ends_at(const Card *card, size_t last, Error *error) {
    return card->operand_count == last + 1 ||
           card_error(card, card->operands[last + 1], error, "this device takes no more operands");
}

static bool parse_temporary(const Card *card, Unit *unit, Error *error) {
    Field size = card->operands[TEMPORARY_SIZE];
    if (unit->address == USER_DISK_ADDRESS)
        return card_error(card, card->operands[VOLUME], error, "191 is the permanent disk");
    if (!field_number(size, 10, HIGHEST_CYLINDER + 1, &unit->cylinders) || !unit->cylinders)
        return card_error(card, size, error, "a temporary disk has from 1 to %d cylinders",
                          HIGHEST_CYLINDER + 1);
    return ends_at(card, TEMPORARY_SIZE, error);
}

bool unit_parse(const Card *card, Unit *unit, Share *share, Error *error) {
    unsigned address;
    if (!field_number(card->operands[ADDRESS], 16, HIGHEST_UNIT_ADDRESS, &address))
        return card_error(card, card->operands[ADDRESS], error,
                          "a device address is hexadecimal, from 000 to %03X",
                          HIGHEST_UNIT_ADDRESS);
    *unit = (Unit){.address = (uint16_t)address, .line = card->line.number};
    *share = (Share){.line = unit->line};
    if (!parse_type(card, unit, error))
        return false;
    if (unit->kind == UNIT_DISK && field_is(card->operands[VOLUME], TEMPORARY_VOLUME))
        return parse_temporary(card, unit, error);
    if (unit->kind == UNIT_DISK)
        return parse_volume(card, unit, error) && parse_cylinders(card, unit, error) &&
               parse_options(card, DISK_OPTIONS, unit, share, error);
    if (unit->kind == UNIT_TAPE)
        return parse_volume(card, unit, error) &&
               parse_options(card, TAPE_OPTIONS, unit, share, error);
    return ends_at(card, TYPE, error);
}

static unsigned last_cylinder(const Unit *unit) {
    return unit->first_cylinder + unit->cylinders - 1;
}

void unit_format(const Unit *unit, Buffer *text) {
    for (size_t i = 0; i < COUNT_OF(types); i++)
        if (types[i].kind == unit->kind && types[i].model == unit->model)
            buffer_format(text, "         UNIT  %03X,%s", unit->address, types[i].word);
    if (unit->volume[0])
        buffer_format(text, ",%s", unit->volume);
    if (unit_is_temporary(unit))
        buffer_format(text, "," TEMPORARY_VOLUME ",%u", unit->cylinders);
    else if (unit->kind == UNIT_DISK)
        buffer_format(text, ",%u,%u", unit->first_cylinder, last_cylinder(unit));
    buffer_format(text, "%s\n", unit->volume[0] && unit->read_only ? ",RDONLY" : "");
}

const User *directory_sharer(const Directory *directory, const char *id, const Unit *unit) {
    for (size_t i = 0; i < directory->count; i++) {
        const User *other = &directory->users[i];
        for (size_t j = 0; j < other->unit_count; j++)
            if (other->units[j].kind == unit->kind &&
                strcmp(other->units[j].volume, unit->volume) == 0 && strcmp(other->id, id) != 0)
                return other;
    }
    return NULL;
}

static int by_place(const void *left, const void *right) {
    const Unit *a = left, *b = right;
    int order = strcmp(a->volume, b->volume);
    if (order == 0)
        order = (int)a->first_cylinder - (int)b->first_cylinder;
    return order ? order : (int)a->line - (int)b->line;
}

// Blames the later of two cards.
static bool conflict(const Unit *a, const Unit *b, size_t operand, const char *what,
                     const Buffer *text, const char *path, Error *error) {
    Card card = card_at(text, path, a->line > b->line ? a->line : b->line);
    return card_error(&card, card.operands[operand], error, "%s the disk on line %u", what,
                      a->line > b->line ? b->line : a->line);
}

static bool check_sorted(const Unit *disks, size_t count, const Buffer *text, const char *path,
                         Error *error) {
    const Unit *writer = NULL; // the last writable disk of this volume
    for (size_t i = 0; i < count; i++) {
        const Unit *disk = &disks[i];
        if (i == 0 || strcmp(disk->volume, disk[-1].volume) != 0)
            writer = NULL;
        else if (disk->model != disk[-1].model)
            return conflict(disk, disk - 1, TYPE, "this volume has another device type for", text,
                            path, error);
        if (disk->read_only)
            continue;
        if (writer && last_cylinder(writer) >= disk->first_cylinder)
            return conflict(disk, writer, FIRST_CYLINDER,
                            "neither is RDONLY, and these cylinders overlap", text, path, error);
        writer = disk;
    }
    return true;
}

bool unit_check_volumes(const Directory *directory, const Buffer *text, const char *path,
                        Error *error) {
    Buffer disks = {0};
    for (size_t i = 0; i < directory->count; i++) {
        const User *user = &directory->users[i];
        for (size_t j = 0; j < user->unit_count; j++)
            if (user->units[j].kind == UNIT_DISK && !unit_is_temporary(&user->units[j]))
                buffer_add(&disks, &user->units[j], sizeof(Unit));
    }
    size_t count = disks.size / sizeof(Unit);
    if (count)
        qsort(disks.data, count, sizeof(Unit), by_place);
    bool sound = check_sorted((const Unit *)disks.data, count, text, path, error);
    buffer_free(&disks);
    return sound;
}
