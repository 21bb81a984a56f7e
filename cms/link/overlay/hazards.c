// Follows the calls from each team's overlay, to see whether they lead to a rival team. Of two
// different overlays one at least is such a rival, so each module need remember only two.
#include "cms/link/overlay/findings.h"
#include "cms/link/overlay/plan.h"

enum { REMEMBERED = 2 };

// `module` can be running while `origin` waits in its overlay.
typedef struct Visit {
    uint32_t module, origin;
} Visit;

typedef struct Tracer {
    Arena *arena;
    const Analysis *analysis;
    OverlayDesign *design;
    size_t storage;
    uint32_t (*waiting)[REMEMBERED]; // for each module: overlays, or OVERLAY_ROOT for none
    bool *is_reported;
    Visit *queue;
    size_t count;
} Tracer;

// The overlay of a team's module in this storage; otherwise OVERLAY_ROOT.
static uint32_t overlay_of(const Tracer *tracer, uint32_t module) {
    const OverlayDesign *design = tracer->design;
    uint32_t overlay = design->copies[design->homes[module]].overlay;
    bool counts = tracer->analysis->roles[module].team != NO_TEAM &&
                  storage_of(design->overlays[overlay].area) == tracer->storage;
    return counts ? overlay : OVERLAY_ROOT;
}

static void report(Tracer *tracer, Visit visit, uint32_t callee) {
    const OverlayModule *modules = tracer->analysis->program->modules;
    bool is_direct = visit.module == visit.origin;
    tracer->is_reported[callee] = true;
    finding_add(tracer->arena, tracer->design, (OverlayFinding){36, 'W', visit.origin, NULL},
                "UNSAFE CALL: %s IN OVERLAY %u CALLS %s IN OVERLAY %u%s%s, AND IS OVERLAID BY IT",
                name_text(modules[visit.origin].name).text, overlay_of(tracer, visit.origin),
                name_text(modules[callee].name).text, overlay_of(tracer, callee),
                is_direct ? "" : " BY WAY OF ",
                is_direct ? "" : name_text(modules[visit.module].name).text);
}

static void follow(Tracer *tracer, Visit visit, uint32_t callee) {
    uint32_t waiting = overlay_of(tracer, visit.origin), loaded = overlay_of(tracer, callee);
    if (loaded != OVERLAY_ROOT) {
        if (loaded != waiting && !tracer->is_reported[callee])
            report(tracer, visit, callee);
        return;
    }
    uint32_t *known = tracer->waiting[callee];
    if (known[0] == waiting || known[1] != OVERLAY_ROOT)
        return;
    known[known[0] != OVERLAY_ROOT] = waiting;
    tracer->queue[tracer->count++] = (Visit){callee, visit.origin};
}

void findings_of_hazards(Arena *arena, const Analysis *analysis, OverlayDesign *design) {
    size_t modules = analysis->program->module_count;
    for (size_t storage = 0; storage < STORAGE_COUNT; storage++) {
        Tracer tracer = {.arena = arena,
                         .analysis = analysis,
                         .design = design,
                         .storage = storage,
                         .waiting = arena_new(analysis->arena, modules * sizeof *tracer.waiting),
                         .is_reported = new_flags(analysis->arena, modules),
                         .queue = arena_new(analysis->arena, modules * REMEMBERED * sizeof(Visit))};
        for (uint32_t module = 0; module < modules; module++)
            if (overlay_of(&tracer, module) != OVERLAY_ROOT)
                tracer.queue[tracer.count++] = (Visit){module, module};
        for (size_t i = 0; i < tracer.count; i++)
            EACH_EDGE (callee, analysis->calls, tracer.queue[i].module)
                follow(&tracer, tracer.queue[i], *callee);
    }
}
