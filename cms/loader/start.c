// START (XEQQ). A name that is still undefined counts as zero: its constants stay as assembled, and
// go on waiting, in case the running program calls USE.
#include "cms/loader/start.h"

#include "cms/loader/formulas.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/console.h"
#include "cpu360/storage.h"

static bool awaits_place(const Definition *definition, Role role) {
    return definition->role == role && !definition->placed;
}

static bool any_awaits_place(const Program *program, Role role) {
    for (size_t i = 0; i < program->count; i++)
        if (awaits_place(&program->definitions[i], role))
            return true;
    return false;
}

static void note_heading(Map *map, const char *title) {
    map_note(map, " ");
    map_note(map, "%s", title);
    map_note(map, "NAME     VALUE LENGTH");
    map_note(map, " ");
}

// Commons lie above all that is loaded, wherever SLC has left the location counter.
static bool place_commons(Cms *cms, Program *program, Map *map) {
    if (!any_awaits_place(program, ROLE_COMMON))
        return true;
    note_heading(map, "COMMON:");
    if (!program->transient)
        program->next = (uint32_t)max_size(program->next, program->end);
    for (size_t i = 0; i < program->count; i++) {
        Definition *common = &program->definitions[i];
        if (!awaits_place(common, ROLE_COMMON))
            continue;
        common->value = program_allocate(program, common);
        common->placed = true;
        map_note(map, "%s %05X  %05X", map_name(common->name).text, common->value, common->length);
        if (program->next > program_ceiling(cms, program)) {
            map_warn(
                map,
                "CORE SIZE EXCEEDED. COMMON \"%s\" WOULD END AT %05X, AND THERE IS ROOM TO %05X.",
                name_text(common->name).text, program->next, program_ceiling(cms, program));
            return false;
        }
    }
    return true;
}

// They get their offsets in the order of their first mention, and are listed by alignment.
static void list_pseudo_registers(Program *program, Map *map) {
    note_heading(map, "PSEUDO-REGISTERS");
    for (uint32_t alignment = DOUBLEWORD; alignment; alignment /= 2) {
        for (size_t i = 0; i < program->count; i++) {
            Definition *item = &program->definitions[i];
            if (!awaits_place(item, ROLE_PSEUDO) || item->alignment != alignment)
                continue;
            item->placed = true;
            map_note(map, "%s %5.3X %6.4X", map_name(item->name).text, item->value, item->length);
        }
    }
}

static bool place_pseudo_registers(Program *program, Map *map) {
    for (size_t i = 0; i < program->count; i++) {
        Definition *item = &program->definitions[i];
        if (!awaits_place(item, ROLE_PSEUDO))
            continue;
        item->value = align_up(program->pseudo_length, item->alignment);
        program->pseudo_length = item->value + item->length;
        if (program->pseudo_length >= STORAGE_LIMIT) {
            map_warn(map, "CORE SIZE EXCEEDED. WITH \"%s\" THE PSEUDO-REGISTERS PASS 16M.",
                     name_text(item->name).text);
            return false;
        }
    }
    bool any = any_awaits_place(program, ROLE_PSEUDO);
    if (any)
        list_pseudo_registers(program, map);
    uint32_t total = table_find(&program->pseudo_names, PSEUDO_LENGTH_NAME);
    if (total != NO_INDEX) {
        program->definitions[total].value = program->pseudo_length;
        program->definitions[total].placed = true;
    }
    if (total != NO_INDEX && any) {
        map_note(map, " ");
        map_note(map, "PR CUMULATIVE LENGTH -  %04X", program->pseudo_length);
    }
    return true;
}

bool start_place_areas(Cms *cms, Program *program, Map *map) {
    if (!place_commons(cms, program, map) || !place_pseudo_registers(program, map))
        return false;
    formulas_settle(program, map); // the load has refused any ring
    return true;
}

int start_complete(Cms *cms) {
    Program *program = program_draft_copy(cms);
    Map map = {.arena = arena_child(cms->scratch)};
    bool placed = start_place_areas(cms, program, &map);
    if (placed) {
        program->next = align_up(program->next, DOUBLEWORD);
        program_apply_fixups(cms, program);
        program_adopt_draft(cms);
    }
    map_type(cms, &map, program->type_map);
    if (program->keep_map)
        map_write(cms, &map, false);
    arena_destroy(map.arena);
    return placed ? 0 : LOAD_NO_ROOM;
}

static int nothing_to_start(Cms *cms) {
    return console_fail(cms, LOAD_INCOMPLETE, "THERE IS NO PROGRAM TO START: LOAD ONE FIRST.");
}

int start_at(Cms *cms, uint32_t address, uint32_t list) {
    console_type(cms, "EXECUTION BEGINS...");
    return call_program(cms, address, list);
}

int start_program(Cms *cms, Name entry, uint32_t list) {
    uint32_t address = cms->loader->program->start;
    if (!address)
        return nothing_to_start(cms);
    if (entry == NAME_STAR && cms_get(cms, address, 1) == 0)
        return console_fail(cms, LOAD_INCOMPLETE,
                            "THERE IS NO INSTRUCTION AT THE ENTRY POINT, %05X.", address);
    int code = start_complete(cms);
    if (code)
        return code;
    if (entry != NAME_BLANK && entry != NAME_STAR && entry != cms->loader->program->dos.job) {
        const Definition *named = program_find(cms->loader->program, entry);
        if (!named)
            return console_fail(cms, LOAD_NO_ENTRY, " NAME IS UNDEFINED - %s",
                                name_text(entry).text);
        if (!program_start_through(cms, address, named->value))
            address = named->value;
    }
    return start_at(cms, address, list);
}

int start_with_arguments(Cms *cms, Words words) {
    Name *list = arena_new(cms->scratch, (1 + words.count) * sizeof *list);
    list[0] = NAME_STAR;
    for (size_t i = 0; i < words.count; i++)
        list[1 + i] = words.items[i];
    return start_program(cms, NAME_STAR, call_make_list(cms, (Words){list, 1 + words.count}));
}

int command_start(Cms *cms, const Call *call) {
    if (call->operands.count || !call->options.count)
        return start_program(cms, words_at(call->words, 0), call->list + NAME_SIZE);
    if (!name_is(call->options.items[0], "NO"))
        return start_with_arguments(cms, call->words);
    return cms->loader->program->start ? start_complete(cms) : nothing_to_start(cms);
}
