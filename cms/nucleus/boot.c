// What an IPL leaves in storage and in the Cms.
#include "base/version.h"
#include "cms/cms.h"
#include "cms/loader/loader.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/freestorage.h"
#include "cms/nucleus/settings.h"
#include "cms/nucleus/supervisor.h"
#include "cms/nucleus/unitrecord.h"
#include "cms/os/data/data.h"
#include "cms/os/files/filedef.h"
#include "cpu360/ebcdic.h"

enum { WORKSPACE_LIMIT = 256 << 20, TITLE_SIZE = 32, BATCH_IS_RUNNING = 0x20 };

// Offsets in SYSREF.
enum {
    SYSREF_CMSOP = 8,
    SYSREF_DEVICES = 12,
    SYSREF_SCAN = 56,
    SYSREF_SWITCH = 68,
    SYSREF_DEVICES_END = 72,
    SYSREF_STRINIT = 96,
    SYSREF_FREE = 104,
    SYSREF_FRET = 108,
    SYSREF_UPUFD = 160,
    SYSREF_AUXILIARY = 164,
    SYSREF_SIZE = 244
};

static const struct {
    uint16_t address;
    const char *name;
} devices[] = {
    {CONSOLE_DEVICE, "CON1"},
    {SYSTEM_DEVICE, "DSK1"},
    {PERMANENT_DEVICE, "DSK2"},
    {TEMPORARY_DEVICE, "DSK3"},
    {READER_DEVICE, "RDR1"},
    {PUNCH_DEVICE, "PCH1"},
    {PRINTER_DEVICE, "PRN1"},
    {0x180, "TAP1"},
    {0x181, "TAP2"},
    {0, "DSK4"},
    {0, "DSK5"},
    {COMMON_DEVICE, "DSK6"},
    {0x106, "CRT1"},
};

static void store_text(Cms *cms, uint32_t address, size_t width, const char *text) {
    uint8_t field[TITLE_SIZE];
    ebcdic_field(field, width, text);
    cms_store(cms, address, field, width);
}

static void write_sysref(Cms *cms) {
    uint8_t table[SYSREF_SIZE];
    for (size_t offset = 0; offset < sizeof table; offset += 4)
        put32(table + offset, gate_address(GATE_MISSING));
    put32(table + SYSREF_DEVICES, DEVICE_TABLE);
    put32(table + SYSREF_DEVICES_END, DEVICE_TABLE + COUNT_OF(devices) * DEVICE_ENTRY_SIZE);
    put32(table + SYSREF_SCAN, gate_address(GATE_SCAN));
    put32(table + SYSREF_FREE, gate_address(GATE_FREE));
    put32(table + SYSREF_FRET, gate_address(GATE_FRET));
    put32(table + SYSREF_UPUFD, gate_address(GATE_UPUFD));
    put32(table + SYSREF_STRINIT, gate_address(GATE_STRINIT));
    put32(table + SYSREF_CMSOP, SPARE_LIST);
    put32(table + SYSREF_SWITCH, NUCON_SWITCH);
    put32(table + SYSREF_AUXILIARY, AUXILIARY_ANCHOR);
    cms_store(cms, SYSREF, table, sizeof table);
    cms_put(cms, SYSREF_POINTER, 4, SYSREF);
}

void boot_restore(Cms *cms) {
    for (Gate gate = 0; gate < GATE_COUNT; gate++)
        cms_put(cms, gate_address(gate), GATE_SIZE, (uint32_t)GATE_OPCODE << 24 | gate);
    for (Gate gate = GATE_EXTERNAL; gate <= GATE_IO; gate++) {
        uint8_t psw[8];
        put64(psw, psw_pack((Psw){.address = gate_address(gate)}));
        cms_store(cms, EXTERNAL_NEW_PSW + (uint32_t)sizeof psw * gate, psw, sizeof psw);
    }
    write_sysref(cms);
    cms->cpu->gate_limit = GATES_END;
}

static void write_constants(Cms *cms) {
    store_text(cms, VERSION_TITLE, TITLE_SIZE, "CMS, CP67 " CP67_VERSION);
    cms_put_name(cms, SYSTEM_NAME, name_of("CMS"));
    cms_put(cms, NUCON_STORAGE_SIZE, 4, cms_storage_size(cms));
    cms_put(cms, NUCON_USER_ORIGIN, 4, USER_AREA);
    cms_put(cms, NUCON_IPL_DEVICE, 2, SYSTEM_DEVICE);
    cms_put(cms, NUCON_SYSTEM_DEVICE, 2, SYSTEM_DEVICE);
    cms_put(cms, NUCON_BATCH_FLAGS, 1, cms->setting == IN_BATCH ? BATCH_IS_RUNNING : 0);
    for (uint32_t i = 0; i < COUNT_OF(devices); i++) {
        cms_put(cms, DEVICE_TABLE + i * DEVICE_ENTRY_SIZE, 2, devices[i].address);
        store_text(cms, DEVICE_TABLE + i * DEVICE_ENTRY_SIZE + 4, 4, devices[i].name);
    }
}

// The limit is lifted so that the failure can be reported; the next command has it again.
static void workspace_exhausted(void *context) {
    Cms *cms = context;
    arena_limit(cms->arena, SIZE_MAX, NULL, NULL);
    cms_abend(cms, "CMS WOULD NEED MORE THAN %dM OF WORK SPACE.", WORKSPACE_LIMIT >> 20);
}

void boot_limit_workspace(Cms *cms) {
    arena_limit(cms->arena, WORKSPACE_LIMIT, workspace_exhausted, cms);
}

Cms *boot_nucleus(Guest *guest, Arena *arena, Setting setting) {
    Cms *cms = arena_new(arena, sizeof *cms);
    *cms = (Cms){.setting = setting,
                 .guest = guest,
                 .cpu = guest_cpu(guest),
                 .arena = arena,
                 .scratch = arena};
    cms->supervisor = arena_new(arena, sizeof *cms->supervisor);
    *cms->supervisor = (struct Supervisor){.area_top = CALL_AREAS};
    settings_start(cms);
    console_start(cms);
    unitrecord_start(cms);
    while (cms_storage_size(cms) < CMS_LEAST_STORAGE) {
        cms->setting = AT_TERMINAL;
        console_type(cms, "CMS NEEDS %dK OF STORAGE, AND THIS MACHINE HAS %uK.",
                     CMS_LEAST_STORAGE >> 10, cms_storage_size(cms) >> 10);
        guest_stop(guest);
    }
    boot_restore(cms);
    write_constants(cms);
    freestorage_start(cms);
    loader_start(cms);
    filedef_start(cms);
    data_start(cms);
    return cms;
}
