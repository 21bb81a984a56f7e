#include "cp/spool/spooled.h"

#include "base/memory.h"

#include <stdio.h>
#include <stdlib.h>

Spooler *spooler_create(Session *session) {
    Spooler *spooler = memory_new(sizeof *spooler);
    spooler->session = session;
    spooler->config = &session->system->config;
    return spooler;
}

void spooler_destroy(Spooler *spooler) {
    for (size_t i = 0; i < spooler->device_count; i++) {
        spool_file_free(&spooler->devices[i]->file);
        free(spooler->devices[i]);
    }
    free(spooler->announced.numbers);
    free(spooler);
}

Device *spooler_add_device(Spooler *spooler, const Unit *unit) {
    Spooled *spooled = memory_new(sizeof *spooled);
    spooler->devices[spooler->device_count++] = spooled;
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
    snprintf(spooler->payer, sizeof spooler->payer, "%s", payer);
}

static Spooled *find(Spooler *spooler, uint16_t address) {
    for (size_t i = 0; i < spooler->device_count; i++)
        if (spooler->devices[i]->unit.address == address)
            return spooler->devices[i];
    return NULL;
}

static bool close_file(Spooled *spooled, Closing closing) {
    if (spooled->unit.kind == UNIT_READER)
        return spoolin_close(spooled, closing.hold);
    return spoolout_close(spooled, closing);
}

static void close_and_lose_nothing(Spooled *spooled) {
    close_file(spooled, (Closing){.hold = !spooled->at_end});
}

void spooler_remove_device(Spooler *spooler, uint16_t address) {
    Spooled *spooled = find(spooler, address);
    if (spooled) {
        close_and_lose_nothing(spooled);
        spooled->device = NULL;
    }
}

const char *spooler_receiver(Spooler *spooler, uint16_t address) {
    return find(spooler, address)->receiver;
}

void spooler_set_receiver(Spooler *spooler, uint16_t address, const char *id) {
    snprintf(find(spooler, address)->receiver, USERID_SIZE, "%s", id);
}

bool spooler_close(Spooler *spooler, uint16_t address, Closing closing) {
    return close_file(find(spooler, address), closing);
}

void spooler_close_all(Spooler *spooler) {
    for (size_t i = 0; i < spooler->device_count; i++)
        close_and_lose_nothing(spooler->devices[i]);
}

const uint8_t *spooler_reader_tag(Spooler *spooler, uint16_t address) {
    Spooled *reader = find(spooler, address);
    return spoolin_open(reader) ? reader->file.tag : NULL;
}

static size_t purge_reader(Spooler *spooler, size_t most) {
    const char *folder = spooler->config->spool, *id = spooler->session->id;
    SpoolList list = spool_list(folder, id);
    size_t purged = 0;
    for (size_t i = 0; i < min_size(list.count, most); i++) {
        Error error;
        if (spool_remove(folder, id, list.numbers[i], &error))
            purged++;
        else
            SESSION_SAY(spooler->session, "%s", error.text);
    }
    free(list.numbers);
    return purged;
}

size_t spooler_purge(Spooler *spooler, UnitKind kind, size_t most) {
    size_t purged = 0;
    for (size_t i = 0; i < spooler->device_count; i++) {
        Spooled *spooled = spooler->devices[i];
        if (spooled->unit.kind != kind)
            continue;
        if (kind == UNIT_READER) {
            spoolin_close(spooled, true);
        } else {
            purged += spool_file_count(&spooled->file) > 0;
            spoolout_discard(spooled);
        }
    }
    return kind == UNIT_READER ? purge_reader(spooler, most) : purged;
}
