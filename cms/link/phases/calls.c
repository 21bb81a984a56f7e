#include "cms/link/phases/calls.h"

#include "cms/link/phases/phases.h"
#include "cms/link/phases/placement.h"
#include "cms/link/phases/region.h"
#include "cms/link/phases/search.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/freestorage.h"
#include "cms/os/os.h"
#include "cpu360/ebcdic.h"

// ---- Loading

static Name phase_name(Cms *cms, Interruption svc) {
    uint32_t address = cms->cpu->gpr[1] & ADDRESS_MASK;
    uint8_t name[NAME_SIZE] = {0};
    if (cms_contains(cms, address, sizeof name))
        cms_fetch(cms, address, name, sizeof name);
    if (ebcdic_graphic_span(name, sizeof name) < sizeof name || name[0] == EBCDIC_BLANK)
        dos_cancel(cms, svc, "0S05I R1 POINTS AT NO PHASE'S NAME. IN A PHASE SVC %u IS DOS'S %s.",
                   svc.code,
                   svc.code == SVC_FETCH ? "FETCH, NOT OS/360'S WAIT"
                                         : "LOAD, NOT OS/360'S GETMAIN");
    return get64(name);
}

static bool has_been_given(const Cms *cms, uint32_t address, uint32_t length) {
    return freestorage_is_taken(cms, address) && freestorage_is_taken(cms, address + length - 1);
}

// An `address` of 0 is the phase's own place. Another may be in storage that GETMAIN has given.
static uint32_t load(Cms *cms, Interruption svc, uint32_t address) {
    DosProgram dos = cms->loader->program->dos;
    PhaseSearch search = {cms, .name = phase_name(cms, svc), .preferred = dos.library};
    search.arena = arena_child(cms->scratch);
    Error error;
    if (search_for_phase(&search, &error) != PHASE_FOUND)
        dos_cancel(cms, svc, "0S05I %s.", error.text);
    Placement placement = placement_in_area(&search.phase, dos.area);
    if (address)
        placement.address = address;
    if (!has_been_given(cms, address, search.phase.length) &&
        !placement_check(cms, placement, &error))
        dos_cancel(cms, svc, "0P77I %s.", error.text);
    uint32_t entry = placement_load(cms, placement);
    region_note_phase(cms, (uint32_t)placement.address, search.phase.length);
    arena_destroy(search.arena);
    return entry;
}

static void serve_load(Cms *cms) {
    cms->cpu->gpr[1] = load(cms, *os_call_in_service(cms), cms->cpu->gpr[0] & ADDRESS_MASK);
}

static void serve_fetch(Cms *cms) {
    Cpu *cpu = cms->cpu;
    uint32_t chosen = cpu->gpr[0] & ADDRESS_MASK;
    cpu->gpr[1] = load(cms, *os_call_in_service(cms), 0);
    cpu->psw.address = cpu->gpr[15] = chosen ? chosen : cpu->gpr[1];
}

// ---- Ending

static void serve_end_of_job(Cms *cms) {
    cms->cpu->gpr[15] = 0;
    cms->cpu->psw.address = gate_address(GATE_RETURN);
}

static void serve_cancel(Cms *cms) {
    cms_abend(cms, "0S02I JOB %s CANCELED AT ITS OWN REQUEST, AT %s",
              name_text(cms->loader->program->dos.job).text,
              report_place(cms, os_call_in_service(cms)->instruction).text);
}

// ---- The communication region

// The macro has loaded the region's address already.
static void serve_region(Cms *cms) {
    (void)cms;
}

enum { MVC_OPCODE = 0xD2, MVC_SIZE = 6, DISPLACEMENT_MASK = 0xFFF };

// R1 points at an MVC just before the SVC, which gives the length and the offset. R0 is the source.
static bool is_move_to_region(Cms *cms, Interruption svc) {
    uint32_t model = cms->cpu->gpr[1] & ADDRESS_MASK;
    return model + MVC_SIZE == svc.instruction && cms_get(cms, model, 1) == MVC_OPCODE;
}

static void serve_move_to_region(Cms *cms) {
    uint32_t model = cms->cpu->gpr[1], length = cms_get(cms, model + 1, 1) + 1;
    uint32_t offset = cms_get(cms, model + 2, 2) & DISPLACEMENT_MASK;
    if (offset < REGION_USER_BYTES || offset + length > REGION_JOB)
        dos_cancel(
            cms, *os_call_in_service(cms),
            "0P77I MVCOM CAN CHANGE BYTES %d TO %d OF THE COMMUNICATION REGION, NOT %u TO %u.",
            REGION_USER_BYTES, REGION_JOB - 1, offset, offset + length - 1);
    uint8_t bytes[REGION_JOB - REGION_USER_BYTES];
    cms_fetch(cms, cms->cpu->gpr[0], bytes, length);
    cms_store(cms, DOS_REGION + offset, bytes, length);
}

bool dos_take_svc(Cms *cms, Interruption svc) {
    static OsService *const services[] = {
        [SVC_FETCH] = serve_fetch,          [SVC_LOAD] = serve_load,
        [SVC_MVCOM] = serve_move_to_region, [SVC_CANCEL] = serve_cancel,
        [SVC_EOJ] = serve_end_of_job,       [SVC_COMRG] = serve_region,
    };
    if (!dos_holds(cms, svc.instruction))
        return false;
    dos_refuse_unperformed(cms, svc);
    OsService *service = svc.code < COUNT_OF(services) ? services[svc.code] : NULL;
    if (!service || (svc.code == SVC_MVCOM && !is_move_to_region(cms, svc)))
        return false;
    os_serve(cms, svc, service);
    return true;
}
