// FETCH makes a phase the loaded program, for START to run.
#include "cms/commands/operands.h"
#include "cms/link/phases/phases.h"
#include "cms/link/phases/placement.h"
#include "cms/link/phases/search.h"
#include "cms/loader/start.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/console.h"
#include "cpu360/storage.h"

enum { FETCH_MISUSED = 1, FETCH_ABSENT = 2, FETCH_UNREADABLE = 3, FETCH_CANNOT_PLACE = 4 };

typedef struct Request {
    Name name;
    bool has_origin, start;
    uint32_t origin;
} Request;

static bool take_origin(Operands *operands, Request *request) {
    if (!operands_take_if(operands, "ORIGIN", strlen("ORI")) &&
        !operands_take_if(operands, "ORG", strlen("ORG")))
        return false;
    request->has_origin = true;
    request->origin = operands_take_hex(operands, "A HEXADECIMAL ADDRESS", ADDRESS_MASK);
    if (request->origin % DOUBLEWORD)
        operands_fault(operands, "THE ORIGIN, %X, IS NOT ON A DOUBLEWORD", request->origin);
    return true;
}

static bool read_request(Operands *operands, Request *request) {
    *request = (Request){.name = operands_take_name(operands, "A PHASE'S NAME")};
    take_origin(operands, request);
    for (operands_begin_options(operands); operands_more(operands);) {
        if (operands_take_if(operands, "START", strlen("START")) ||
            operands_take_if(operands, "XEQ", strlen("XEQ")))
            request->start = true;
        else if (!take_origin(operands, request))
            operands_reject(operands, operands_peek(operands), "ORIGIN OR START");
    }
    if (operands->call->rest.count && !request->start)
        operands_fault(operands, "ARGUMENTS NEED THE OPTION START");
    return !operands->wrong;
}

// A program stays where it was linked if it can, so that the addresses of its map are true.
static Placement usual_placement(const Cms *cms, const Phase *phase) {
    if (phase_is_self_relocating(phase))
        return placement_in_area(phase, USER_AREA);
    Placement linked = placement_in_area(phase, phase->area);
    bool stays = !phase_is_relocatable(phase) ||
                 (phase->area >= USER_AREA && placement_fits_link(cms, linked));
    return stays ? linked : placement_in_area(phase, USER_AREA);
}

static uint32_t common_length_of(const Phase *phase) {
    return phase_is_self_relocating(phase) ? 0 : phase->common_length;
}

static bool check_commons(const Cms *cms, Placement placement, Error *error) {
    uint32_t length = common_length_of(placement.phase);
    Error what;
    error_set(&what, "THE COMMONS OF PHASE %s, WHICH LIE BELOW IT,",
              name_text(placement.phase->name).text);
    return !length || placement_check_room(cms, what.text, placement.area, length, error);
}

static bool place(const Cms *cms, const Phase *phase, Request request, Placement *placement,
                  Error *error) {
    *placement = usual_placement(cms, phase);
    if (request.has_origin && request.origin != placement->address) {
        if (!phase_is_relocatable(phase) && !phase_is_self_relocating(phase))
            return error_set(error, "PHASE %s IS ABSOLUTE, NOT RELOCATABLE: IT LOADS ONLY AT %06X",
                             name_text(phase->name).text, phase->address);
        *placement =
            placement_in_area(phase, placement->area + request.origin - placement->address);
    }
    return placement_check(cms, *placement, error) && check_commons(cms, *placement, error);
}

static void become_program(Cms *cms, Placement placement, Name library) {
    uint32_t commons = common_length_of(placement.phase);
    Program *program = program_draft_fresh(cms);
    program->dos = (DosProgram){placement.phase->name, library, (int32_t)placement.area};
    program->keep_map = false;
    program->start_fixed = true;
    if (commons) {
        program->next = program->end = (uint32_t)placement.area + commons;
        cms_clear(cms, (uint32_t)placement.area, commons);
    }
    program_adopt_draft(cms);
    program->start = placement_load(cms, placement);
    cms_put(cms, NUCON_START_ADDRESS, 4, program->start);
}

static int fetch(Cms *cms, Arena *arena, Request request) {
    PhaseSearch search = {cms, arena, request.name, .preferred = request.name};
    Error error;
    PhaseFinding finding = search_for_phase(&search, &error);
    if (finding != PHASE_FOUND)
        return console_fail(cms, finding == PHASE_ABSENT ? FETCH_ABSENT : FETCH_UNREADABLE, "%s.",
                            error.text);
    Placement placement;
    if (!place(cms, &search.phase, request, &placement, &error))
        return console_fail(cms, FETCH_CANNOT_PLACE, "%s.", error.text);
    become_program(cms, placement, search.library);
    return 0;
}

int command_fetch(Cms *cms, const Call *call) {
    Operands operands = operands_of(cms, call);
    Request request;
    if (!read_request(&operands, &request))
        return operands_refuse(&operands, FETCH_MISUSED, NULL);
    Arena *arena = arena_child(cms->scratch);
    int code = fetch(cms, arena, request);
    arena_destroy(arena);
    return code || !request.start ? code : start_with_arguments(cms, call->rest);
}
