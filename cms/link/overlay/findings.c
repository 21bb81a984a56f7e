#include "cms/link/overlay/findings.h"

#include <stdarg.h>
#include <stdio.h>

enum { SENTENCE_SIZE = 200 };

void finding_add(Arena *arena, OverlayDesign *design, OverlayFinding finding, const char *format,
                 ...) {
    char *text = arena_keep(arena, SENTENCE_SIZE);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text, SENTENCE_SIZE, format, arguments);
    va_end(arguments);
    finding.text = text;
    design->findings =
        arena_grow(arena, design->findings, design->finding_count + 1, sizeof finding);
    design->findings[design->finding_count++] = finding;
    design->failed |= finding.severity == 'T';
}

static void find_unreferenced(Arena *arena, const OverlayProgram *program, OverlayDesign *design) {
    bool *is_used = new_flags(arena, program->module_count);
    is_used[MAINLINE] = is_used[program->start_module] = true;
    for (size_t i = 0; i < program->reference_count; i++) {
        uint32_t target = reference_target(program, program->references[i]);
        is_used[target] |= target != program->references[i].from;
    }
    for (uint32_t i = 0; i < program->module_count; i++)
        if (!is_used[i] && !program->modules[i].resident)
            finding_add(arena, design, (OverlayFinding){31, 'W', i, NULL},
                        "NO OTHER MODULE REFERS TO %s", name_text(program->modules[i].name).text);
    arena_free(arena, is_used);
}

static void check_group(Arena *arena, const Analysis *analysis, OverlayDesign *design, uint32_t i) {
    const OverlayModule *module = &analysis->program->modules[i];
    const Role *role = &analysis->roles[i];
    NameText name = name_text(module->name);
    if (role->group_is_void && role->group_first == i)
        finding_add(arena, design, (OverlayFinding){33, 'W', i, NULL},
                    "ALL THE ELEMENTS IN A GROUP ARE CATEGORY 0-7, SO THE GROUP OF %s IS IGNORED",
                    name.text);
    if (role->group_is_void || role->holder != NO_INDEX)
        return;
    if (role->pinned)
        finding_add(arena, design, (OverlayFinding){34, 'W', i, NULL},
                    "%s IS IN A GROUP, BUT MUST STAY IN THE ROOT", name.text);
    else if (module_category(module) < CATEGORY_USER)
        finding_add(arena, design, (OverlayFinding){34, 'W', i, NULL},
                    "%s IS OF SYSTEM CATEGORY %u, BUT GOES WITH THE USER MODULES OF ITS GROUP",
                    name.text, module_category(module));
}

// It is a warning if the user has asked for another place, or lacks the room.
static void tell_of_data(Arena *arena, const Analysis *analysis, OverlayDesign *design,
                         uint32_t i) {
    const OverlayProgram *program = analysis->program;
    const OverlayModule *module = &program->modules[i];
    bool matters = module->group || module_category(module) < CATEGORY_USER ||
                   design->total > program_room(program);
    finding_add(arena, design, (OverlayFinding){37, matters ? 'W' : 'I', i, NULL},
                "%s STAYS IN THE ROOT: %s HAS AN ADDRESS CONSTANT FOR IT, WHICH MAY BE FOR DATA",
                name_text(module->name).text,
                name_text(program->modules[analysis->roles[i].holder].name).text);
}

static void check_size(Arena *arena, const OverlayProgram *program, OverlayDesign *design) {
    if (design->total > program->target.address_limit - program->origin)
        finding_add(arena, design, (OverlayFinding){35, 'T', NO_INDEX, NULL},
                    "THE PROGRAM NEEDS %u BYTES FROM %04X, BUT THE LAST ADDRESS IS %04X",
                    design->total, program->origin, program->target.address_limit - 1);
    else if (design->total > program_room(program))
        finding_add(
            arena, design, (OverlayFinding){27, 'W', NO_INDEX, NULL},
            "PROGRAM WILL NOT FIT IN THE CORE SIZE SPECIFIED: IT NEEDS %u BYTES, AND HAS %u",
            design->total, program->limit);
}

static void check_start(Arena *arena, const OverlayProgram *program, OverlayDesign *design) {
    if (program->target.common_fixes_start && program->common_count && program->start_offset)
        finding_add(arena, design, (OverlayFinding){42, 'T', program->start_module, NULL},
                    "THE PROGRAM HAS A COMMON, SO IT MUST START AT THE FIRST BYTE OF %s, NOT AT "
                    "OFFSET %04X",
                    name_text(program->modules[program->start_module].name).text,
                    program->start_offset);
}

void findings_make(Arena *arena, const Analysis *analysis, OverlayDesign *design) {
    const OverlayProgram *program = analysis->program;
    bool wants_overlays = analysis->has_groups || design->plain_size > program_room(program);
    find_unreferenced(arena, program, design);
    for (uint32_t i = 0; i < program->module_count; i++) {
        if (program->modules[i].group)
            check_group(arena, analysis, design, i);
        if (analysis->roles[i].holder != NO_INDEX && (wants_overlays || program->modules[i].group))
            tell_of_data(arena, analysis, design, i);
    }
    findings_of_hazards(arena, analysis, design);
    check_start(arena, program, design);
    check_size(arena, program, design);
}
