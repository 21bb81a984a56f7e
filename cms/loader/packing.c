// A TSS module asks for a page to each section. TSS had 16M of virtual storage for that, and a
// machine here may have 256K; so, like TSS's loader, this one can pack sections instead.
#include "cms/loader/load.h"
#include "cms/nucleus/freestorage.h"

typedef struct Needs {
    uint64_t packed;
    uint64_t padding, read_only_padding; // at most
} Needs;

static bool awaits_storage(const Definition *area) {
    return !area->placed && (area->role == ROLE_SECTION || area->role == ROLE_COMMON);
}

static Needs needs_of(const Program *program) {
    Needs needs = {0};
    for (size_t i = 0; i < program->count; i++) {
        const Definition *area = &program->definitions[i];
        if (!awaits_storage(area))
            continue;
        uint32_t length = align_up(area->length, DOUBLEWORD);
        uint32_t padding = align_up(length, MODULE_PAGE_SIZE) - length;
        needs.packed += length;
        needs.padding += area->paged ? padding : 0;
        needs.read_only_padding += area->read_only ? padding + MODULE_PAGE_SIZE : 0;
    }
    return needs;
}

static uint64_t room_for(const Load *load) {
    const Program *program = load->program;
    uint32_t ceiling = program_ceiling(load->cms, program);
    return program->movable ? freestorage_largest(load->cms)
                            : ceiling - min_size(program->next, ceiling);
}

// Padding may take half of what the program would leave free. Sections that are read-only are the
// last to lose their pages, and their protection with them.
void load_choose_packing(Load *load) {
    Program *program = load->program;
    Needs needs = needs_of(program);
    uint64_t room = room_for(load), spare = (room - min_size(needs.packed, room)) / 2;
    if (needs.padding <= spare)
        return;
    bool protects = needs.read_only_padding <= spare;
    for (size_t i = 0; i < program->count; i++) {
        Definition *area = &program->definitions[i];
        if (awaits_storage(area))
            area->paged = area->read_only = area->read_only && protects;
    }
    load->map.position = 0;
    map_note(&load->map, "SECTIONS ARE PACKED: A PAGE FOR EACH WOULD NEED %uK MORE.",
             (unsigned)((needs.padding + 1023) / 1024));
    if (!protects)
        map_warn(&load->map, "WARNING - THERE IS NO ROOM TO PROTECT THE READONLY SECTIONS.");
}
