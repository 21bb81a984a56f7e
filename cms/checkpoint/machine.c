// All that a checkpoint has of the machine, in its order; and storage and the processor themselves.
#include "cms/checkpoint/state.h"
#include "cms/cms.h"
#include "cms/link/phases/phases.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/active.h"
#include "cms/nucleus/freestorage.h"
#include "cms/nucleus/handlers.h"
#include "cms/nucleus/unitrecord.h"
#include "cms/os/data/data.h"
#include "cms/os/files/cmscb.h"
#include "cms/os/files/datastream.h"
#include "cms/os/os.h"

// What is the nucleus's own, or tells of the present machine, stays as it is.
static const struct {
    uint32_t start, end;
} own_areas[] = {
    {SYSREF_POINTER, SYSREF_POINTER + 4},
    {CURRENT_DATE, NUCON_USER_ORIGIN},
    {NUCON_LOADER_TABLE, NUCON_LOADER_TABLE + 4},
    {NUCON_IPL_DEVICE, NUCON_BATCH_FLAGS + 1},
    {DEVICE_TABLE, DOS_REGION},
    {DOS_REGION + DOS_REGION_SIZE, AUXILIARY_ANCHOR},
    {GATES, SVC_HANDLER_ENTRY},
    {UNIT_PROGRAM, FST_COPY},
    {DISK_BUFFER, SPARE_LIST},
    {LINE_BUFFER, SCAN_LIST},
};

void machine_keep_heading(Snapshot *snapshot, Heading *heading) {
    snapshot->subject = "THE PROGRAM";
    KEEP(snapshot, heading->program);
    KEEP_UP_TO(snapshot, heading->number, HIGHEST_NUMBER);
    KEEP_ADDRESS(snapshot, heading->storage_size);
    snapshot_check(snapshot,
                   heading->storage_size >= USER_AREA && heading->storage_size % PAGE_SIZE == 0);
}

static void keep_processor(Snapshot *snapshot, Cpu *cpu) {
    snapshot->subject = "THE REGISTERS";
    for (size_t i = 0; i < COUNT_OF(cpu->gpr); i++)
        KEEP(snapshot, cpu->gpr[i]);
    for (size_t i = 0; i < COUNT_OF(cpu->fpr); i++)
        KEEP(snapshot, cpu->fpr[i]);
    snapshot_psw(snapshot, &cpu->psw);
    cpu->control[CR_MODE] &= ~(uint32_t)MODE_EXTENDED;
}

// The first page has them all.
static void copy_own_areas(uint8_t *to, const uint8_t *from) {
    for (size_t i = 0; i < COUNT_OF(own_areas); i++)
        memcpy(to + own_areas[i].start, from + own_areas[i].start,
               own_areas[i].end - own_areas[i].start);
}

static void keep_keys(Snapshot *snapshot, uint32_t address) {
    Storage *storage = snapshot->cms->cpu->storage;
    for (uint32_t block = address; block < address + PAGE_SIZE; block += BLOCK_SIZE) {
        uint8_t key = storage_key(storage, block) & (uint8_t) ~(KEY_REFERENCED | KEY_CHANGED);
        KEEP(snapshot, key);
        if (snapshot->passage == RESTORING)
            storage_set_key(storage, block, key & 0xFE);
    }
}

// A page of zeros takes one byte.
static void keep_page(Snapshot *snapshot, uint32_t address) {
    static const uint8_t zeros[PAGE_SIZE];
    Cms *cms = snapshot->cms;
    uint8_t page[PAGE_SIZE] = {0}, present[PAGE_SIZE];
    if (snapshot_saves(snapshot))
        storage_peek(cms->cpu->storage, address, page, sizeof page);
    if (!address)
        copy_own_areas(page, zeros);
    bool used = snapshot_flag(snapshot, memcmp(page, zeros, sizeof page) != 0);
    if (used)
        snapshot_bytes(snapshot, page, sizeof page);
    if (snapshot->passage != RESTORING)
        return;
    if (!address) {
        cms_fetch(cms, 0, present, sizeof present);
        copy_own_areas(page, present);
    }
    if (used || !address)
        cms_store(cms, address, page, sizeof page);
    else
        cms_clear(cms, address, sizeof page);
}

// What a larger machine has more is as the last of the old storage was.
static void extend_storage(Cms *cms, uint32_t size) {
    Storage *storage = cms->cpu->storage;
    cms_clear(cms, size, cms_storage_size(cms) - size);
    for (uint32_t block = size; block < cms_storage_size(cms); block += BLOCK_SIZE)
        storage_set_key(storage, block, storage_key(storage, size - BLOCK_SIZE));
    cms_put(cms, CVT_LAST_BYTE, 4, cms_storage_size(cms) - 1);
}

static void keep_storage(Snapshot *snapshot, uint32_t size) {
    Cms *cms = snapshot->cms;
    snapshot->subject = "STORAGE";
    uint32_t area_top = cms->supervisor->area_top;
    snapshot_check(snapshot, KEEP_UP_TO(snapshot, area_top, OS_NUCLEUS) >= CALL_AREAS);
    for (uint32_t address = 0; address < size; address += PAGE_SIZE) {
        keep_page(snapshot, address);
        keep_keys(snapshot, address);
    }
    if (snapshot->passage != RESTORING)
        return;
    cms->supervisor->area_top = area_top;
    extend_storage(cms, size);
}

// Devices come first, as they are moved by way of storage. After them, only what reads files can
// fail when it has been rehearsed, and that comes last.
void machine_keep(Snapshot *snapshot, const Heading *heading, Cpu *cpu) {
    tapes_keep(snapshot);
    unitrecord_keep(snapshot);
    keep_processor(snapshot, cpu);
    keep_storage(snapshot, heading->storage_size);
    freestorage_keep(snapshot);
    programs_keep(snapshot);
    handlers_keep(snapshot);
    filedef_keep_all(snapshot);
    cmscb_keep_all(snapshot);
    os_keep_step(snapshot);
    datastream_keep_all(snapshot);
    data_keep(snapshot);
    active_keep(snapshot);
}
