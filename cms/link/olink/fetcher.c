#include "cms/link/olink/fetcher.h"

#include "cms/loader/image.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/lookup.h"
#include "cms/os/os.h"
#include "cpu360/storage.h"

enum { SVC_OVERLAY = 45, NOT_LOADABLE = 0x106 };
enum {
    VECTOR_SVC = 8,
    VECTOR_OVERLAY = 10,
    VECTOR_GO = 12,
    VECTOR_ENTRY = 16,
    VECTOR_ROUTINE = 20
};

static const uint8_t vector_code[VECTOR_OVERLAY] = {
    0x05, 0xF0, 0x58, 0xF0, 0xF0, VECTOR_GO - 2, 0x07, 0xFF, 0x0A, SVC_OVERLAY,
};

void fetcher_make_vector(uint8_t *vector, uint32_t address, uint32_t routine, uint32_t overlay,
                         uint32_t entry) {
    memcpy(vector, vector_code, sizeof vector_code);
    put16(vector + VECTOR_OVERLAY, overlay);
    put32(vector + VECTOR_GO, address + VECTOR_SVC);
    put32(vector + VECTOR_ENTRY, entry);
    put32(vector + VECTOR_ROUTINE, routine);
}

// One call of an overlay that is not in storage, with a copy of OVLFRTN's header and table.
typedef struct Fetch {
    Cms *cms;
    Arena *arena;
    uint32_t routine, number, entry;
    uint8_t *table;
    uint32_t count;
} Fetch;

typedef struct TableEntry {
    uint8_t flags;
    uint32_t address, length, offset, checksum, first_vector, vectors;
} TableEntry;

static TableEntry entry_of(const Fetch *fetch, uint32_t number) {
    const uint8_t *entry = fetch->table + overlays_fetch_entry(0, number);
    return (TableEntry){entry[FETCH_FLAGS],
                        get24(entry + FETCH_ADDRESS),
                        get32(entry + FETCH_LENGTH),
                        get32(entry + FETCH_OFFSET),
                        get32(entry + FETCH_CHECKSUM),
                        get32(entry + FETCH_FIRST_VECTOR),
                        get32(entry + FETCH_VECTORS)};
}

static bool is_sound(const Fetch *fetch, TableEntry overlay) {
    return overlay.address >= USER_AREA &&
           cms_contains(fetch->cms, overlay.address, overlay.length) &&
           cms_contains(fetch->cms, overlay.first_vector, (uint64_t)overlay.vectors * VECTOR_SIZE);
}

// False if the program has written over it.
static bool read_table(Fetch *fetch) {
    Cms *cms = fetch->cms;
    if (!cms_contains(cms, fetch->routine, OVLFRTN_HEADER_SIZE) ||
        !name_is(cms_get_name(cms, fetch->routine), OVLFRTN_MARK))
        return false;
    fetch->count = cms_get(cms, fetch->routine + OVLFRTN_OVERLAYS, 2);
    uint32_t size = overlays_fetch_entry(0, fetch->count + 1);
    if (!fetch->number || fetch->number > fetch->count || !cms_contains(cms, fetch->routine, size))
        return false;
    fetch->table = arena_new(fetch->arena, size);
    cms_fetch(cms, fetch->routine, fetch->table, size);
    return is_sound(fetch, entry_of(fetch, fetch->number));
}

// A file of the same name may have come onto an earlier disk since the root was loaded.
static bool read_text(const Fetch *fetch, TableEntry overlay, uint8_t *text, Error *error) {
    Cms *cms = fetch->cms;
    Name name = get64(fetch->table + OVLFRTN_FILE);
    OverlayText wanted = {get32(fetch->table + OVLFRTN_FINGERPRINT), overlay.offset, overlay.length,
                          overlay.checksum};
    error_set(error, "%s MODULE IS NO LONGER ON ANY DISK", name_text(name).text);
    for (const Disk *disk = disks_next(cms, NULL); disk; disk = disks_next(cms, disk)) {
        Found found;
        if (!disks_find(cms, name, name_of("MODULE"), (Mode){disk->letter, ANY_DIGIT}, &found))
            continue;
        if (image_read_overlay(cms, &found, wanted, text, error))
            return true;
        error_prefix(error, "%s", lookup_file_text(&found).text);
    }
    return false;
}

static void set_presence(const Fetch *fetch, uint32_t number, bool present) {
    Cms *cms = fetch->cms;
    TableEntry overlay = entry_of(fetch, number);
    cms_put(cms, overlays_fetch_entry(fetch->routine, number) + FETCH_FLAGS, 1,
            present ? overlay.flags | FETCH_IN_STORAGE
                    : overlay.flags & (uint8_t)~FETCH_IN_STORAGE);
    for (uint32_t i = 0; i < overlay.vectors; i++) {
        uint32_t vector = overlay.first_vector + i * VECTOR_SIZE;
        cms_put(cms, vector + VECTOR_GO, 4,
                present ? cms_get(cms, vector + VECTOR_ENTRY, 4) : vector + VECTOR_SVC);
    }
}

static void displace_rivals(const Fetch *fetch, TableEntry overlay) {
    for (uint32_t number = 1; number <= fetch->count; number++) {
        TableEntry other = entry_of(fetch, number);
        if (other.flags & FETCH_IN_STORAGE && is_sound(fetch, other) &&
            other.address < overlay.address + overlay.length &&
            overlay.address < other.address + other.length) {
            set_presence(fetch, number, false);
        }
    }
}

static void count_load(const Fetch *fetch) {
    uint32_t loads = get32(fetch->table + OVLFRTN_LOADS) + 1;
    cms_put(fetch->cms, fetch->routine + OVLFRTN_LOADS, 4, loads);
    if (fetch->table[OVLFRTN_OPTIONS] & OVLFRTN_TRACE)
        console_type(fetch->cms, "OL200 I LOAD %u: OVERLAY %u, FOR A CALL OF %s", loads,
                     fetch->number, report_place(fetch->cms, fetch->entry).text);
}

static bool load(Fetch *fetch, Error *error) {
    if (!read_table(fetch))
        return error_set(error, "THE PROGRAM HAS WRITTEN OVER ITS FETCH TABLE OR TRANSFER VECTOR");
    TableEntry overlay = entry_of(fetch, fetch->number);
    uint8_t *text = arena_new(fetch->arena, overlay.length);
    if (!read_text(fetch, overlay, text, error))
        return false;
    displace_rivals(fetch, overlay);
    // cms_store would clear the breakpoints that are waiting for this overlay.
    storage_write(fetch->cms->cpu->storage, overlay.address, text, overlay.length);
    set_presence(fetch, fetch->number, true);
    count_load(fetch);
    return true;
}

static void serve(Cms *cms) {
    uint32_t vector = os_call_in_service(cms)->instruction - VECTOR_SVC;
    Fetch fetch = {cms, arena_child(cms->scratch),
                   .routine = cms_get(cms, vector + VECTOR_ROUTINE, 4) & ADDRESS_MASK,
                   .number = cms_get(cms, vector + VECTOR_OVERLAY, 2),
                   .entry = cms_get(cms, vector + VECTOR_ENTRY, 4) & ADDRESS_MASK};
    // Another task may have loaded it since this one read the vector.
    bool absent = cms_get(cms, vector + VECTOR_GO, 4) != fetch.entry;
    Error error;
    bool loaded = !absent || load(&fetch, &error);
    arena_destroy(fetch.arena);
    if (!loaded)
        os_abend(cms, NOT_LOADABLE, "OL201 T OVERLAY %u CANNOT BE LOADED: %s", fetch.number,
                 error.text);
    cms->cpu->gpr[15] = cms->cpu->psw.address = fetch.entry;
}

bool fetcher_take_svc(Cms *cms, Interruption svc) {
    uint32_t vector = svc.instruction - VECTOR_SVC;
    if (svc.code != SVC_OVERLAY || !cms_contains(cms, vector, VECTOR_SIZE))
        return false;
    uint8_t code[sizeof vector_code];
    cms_fetch(cms, vector, code, sizeof code);
    if (memcmp(code, vector_code, sizeof code) != 0)
        return false;
    os_serve(cms, svc, serve);
    return true;
}
