// A machine's spooled devices, and their settings.
#include "base/memory.h"
#include "cp/spool/room.h"
#include "cp/vm.h"

#include <stdio.h>
#include <stdlib.h>

Spooler *spooler_create(Session *session) {
    Spooler *spooler = memory_new(sizeof *spooler);
    spooler->session = session;
    spooler->spool = session->system->spool;
    return spooler;
}

static void destroy_device(Spooled *spooled) {
    spool_file_free(&spooled->file);
    buffer_free(&spooled->reading.passed);
    free(spooled);
}

void spooler_destroy(Spooler *spooler) {
    for (size_t i = 0; i < spooler->device_count; i++)
        destroy_device(spooler->devices[i]);
    free(spooler);
}

static bool is_reader(const Spooled *spooled) {
    return spooled->unit.kind == UNIT_READER;
}

// One that was removed is forgotten only now, when its channel has long finished with it.
static Spooled **free_slot(Spooler *spooler) {
    for (size_t i = 0; i < spooler->device_count; i++) {
        if (!spooler->devices[i]->device) {
            destroy_device(spooler->devices[i]);
            return &spooler->devices[i];
        }
    }
    return &spooler->devices[spooler->device_count++];
}

Device *spooler_add_device(Spooler *spooler, const Unit *unit) {
    Spooled *spooled = memory_new(sizeof *spooled);
    *free_slot(spooler) = spooled;
    spooled->spooler = spooler;
    spooled->unit = *unit;
    spool_file_init(&spooled->file, spooler->session->id);
    if (unit->kind == UNIT_READER)
        spooled->device = reader_create(spoolin_hopper(spooled));
    else if (unit->kind == UNIT_PUNCH)
        spooled->device = punch_create(spoolout_hopper(spooled));
    else
        spooled->device = printer_create(spoolout_hopper(spooled));
    return spooled->device;
}

void spooler_charge(Spooler *spooler, const char *payer) {
    spooler->for_others = true;
    snprintf(spooler->payer, sizeof spooler->payer, "%s", payer);
}

static Spooled *find(Spooler *spooler, uint16_t address) {
    for (size_t i = 0; i < spooler->device_count; i++)
        if (spooler->devices[i]->device && spooler->devices[i]->unit.address == address)
            return spooler->devices[i];
    return NULL;
}

static void close_and_lose_nothing(Spooled *spooled, bool for_good) {
    if (is_reader(spooled))
        spoolin_close(spooled, !spooled->reading.at_end);
    else if (for_good)
        spoolout_finish(spooled);
    else
        spoolout_close(spooled, (Closing){0});
}

void spooler_remove_device(Spooler *spooler, uint16_t address) {
    Spooled *spooled = find(spooler, address);
    if (spooled) {
        close_and_lose_nothing(spooled, true);
        spooled->device = NULL;
    }
}

void spooler_close_all(Spooler *spooler) {
    for (size_t i = 0; i < spooler->device_count; i++)
        close_and_lose_nothing(spooler->devices[i], spooler->session->vm->boot.kind == BOOT_LOGOUT);
    spooler->saving.up_to = 0;
}

bool spooler_put(Spooler *spooler, uint16_t address, const uint8_t *record, size_t length) {
    Hopper hopper = spoolout_hopper(find(spooler, address));
    return hopper.put(hopper.context, record, length);
}

bool spooler_has_output(Spooler *spooler, uint16_t address) {
    return spool_file_count(&find(spooler, address)->file) > 0;
}

bool spooler_close(Spooler *spooler, uint16_t address, Closing closing) {
    Spooled *spooled = find(spooler, address);
    return is_reader(spooled) ? spoolin_close(spooled, closing.hold)
                              : spoolout_close(spooled, closing);
}

bool spooler_discard(Spooler *spooler, uint16_t address) {
    Spooled *output = find(spooler, address);
    bool any = spool_file_count(&output->file) > 0;
    spoolout_discard(output);
    return any;
}

const uint8_t *spooler_reader_tag(Spooler *spooler, uint16_t address) {
    Spooled *reader = find(spooler, address);
    return spoolin_open(reader) ? reader->reading.tag : NULL;
}

void spooler_rewind(Spooler *spooler) {
    for (size_t i = 0; i < spooler->device_count; i++)
        if (is_reader(spooler->devices[i]))
            spoolin_close(spooler->devices[i], true);
}

bool spooler_rescue(Spooler *spooler, SpoolFile *file, Error *error) {
    file->tag[TAG_FLAGS] = TAG_RESCUED;
    return room_to_rescue(spooler, error) &&
           catalog_store(spooler->spool->catalog, spooler->session->id, IN_READER, file, error);
}

bool spooler_holds(Spooler *spooler, const uint8_t tag[TAG_SIZE]) {
    Word name = tag_word(tag, TAG_NAME), type = tag_word(tag, TAG_TYPE);
    Selection wanted = {
        .owner = spooler->session->id, .place = PLACE_READER, .name = name.text, .type = type.text};
    Entry entry;
    return catalog_first(spooler->spool->catalog, wanted, &entry);
}

// Settings

// A file that has only been looked at is let go, so that a new setting holds for it. One that has
// been read to its end is dealt with under the old.
static void settle(Spooled *reader) {
    const Reading *reading = &reader->reading;
    if (reading->at_end || (reader->number == reading->first && !reading->position))
        spoolin_close(reader, !reading->at_end);
}

bool spooler_saves_cards(const Spooler *spooler) {
    return spooler->saving.on;
}

void spooler_save_cards(Spooler *spooler, bool on) {
    for (size_t i = 0; i < spooler->device_count; i++)
        if (is_reader(spooler->devices[i]))
            settle(spooler->devices[i]);
    spooler->saving.on = on;
    spooler->saving.up_to = 0;
}

Spooling spooler_settings(Spooler *spooler, uint16_t address) {
    return find(spooler, address)->settings;
}

bool spooler_set(Spooler *spooler, uint16_t address, Spooling settings) {
    Spooled *spooled = find(spooler, address);
    if (is_reader(spooled))
        settle(spooled);
    else if (spooled->close_due && !settings.continuous && !spoolout_send(spooled))
        return false;
    spooled->settings = settings;
    return true;
}

SpoolingText spooler_describe(Spooler *spooler, uint16_t address) {
    const Spooled *spooled = find(spooler, address);
    Spooling settings = spooled ? spooled->settings : (Spooling){0};
    const char *continuous = settings.continuous ? ", CONT" : "";
    SpoolingText line;
    if (*settings.receiver)
        snprintf(line.text, sizeof line.text, "%s, XFER TO %s", continuous, settings.receiver);
    else if (settings.real_device)
        snprintf(line.text, sizeof line.text, "%s, ON %03X", continuous, settings.real_device);
    else
        snprintf(line.text, sizeof line.text, "%s", continuous);
    return line;
}
