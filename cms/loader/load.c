// LOAD, USE and REUSE.
#include "cms/loader/load.h"

#include "cms/commands/operands.h"
#include "cms/library/modulefile.h"
#include "cms/loader/start.h"

typedef enum LoadKind { LOAD_AFRESH, LOAD_MORE, LOAD_MORE_NEW_ENTRY } LoadKind;

// A file that is not there is a name to look for in the libraries.
static bool gather_named(Load *load, Name name) {
    Found found;
    if (!modulefile_find_to_load(load->cms, name, &found))
        return load_require(load, name) != NO_INDEX;
    size_t first_unit = load->unit_count;
    if (!load_file(load, &found, false))
        return false;
    load_tell_overruled(load, first_unit);
    return true;
}

static bool gather(Load *load, Words files) {
    for (uint32_t i = 0; i < load->program->count; i++)
        if (definition_is_missing(&load->program->definitions[i]))
            load_want(load, i);
    for (size_t i = 0; i < files.count; i++)
        if (!gather_named(load, files.items[i]))
            return false;
    return load_search(load);
}

// A start-up routine stays the entry point, and is told to go on at what is now loaded.
static void forget_entry(Load *load, uint32_t origin) {
    Program *program = load->program;
    if (program_start_through(load->cms, program->start, align_up(origin, DOUBLEWORD)))
        return;
    program->start = 0;
    program->start_fixed = program->by_end_card.set = false;
}

static bool load_program(Load *load, Words files, LoadKind kind) {
    uint32_t origin = load->program->next;
    if (!gather(load, files) || !load_lay_out(load))
        return false;
    load_list_undefined(load, files);
    if (kind == LOAD_MORE_NEW_ENTRY)
        forget_entry(load, origin);
    load_store(load, origin);
    program_adopt_draft(load->cms);
    return true;
}

static void show_map(Load *load, bool replace) {
    map_type(load->cms, &load->map, load->program->type_map);
    if (load->program->keep_map)
        map_write(load->cms, &load->map, replace);
    else if (replace)
        map_erase(load->cms);
}

Load load_begin(Cms *cms, Program *draft) {
    Arena *arena = arena_child(cms->scratch);
    return (Load){.cms = cms,
                  .arena = arena,
                  .program = draft,
                  .map = {.arena = arena},
                  .files_read = {.arena = arena}};
}

static int load_run(Cms *cms, const Call *call, LoadKind kind) {
    if (kind == LOAD_AFRESH) {
        program_draft_fresh(cms);
        program_adopt_draft(cms);
    }
    Load load = load_begin(cms, program_draft_copy(cms));
    load.program->spent = 0;
    bool loaded = false;
    if (load_read_options(&load, call)) {
        loaded = load_program(&load, call->operands, kind);
        show_map(&load, kind == LOAD_AFRESH);
    }
    arena_destroy(load.arena);
    if (!loaded || !load.options.execute)
        return load.code;
    Words arguments = load.options.arguments;
    return start_program(cms, words_at(arguments, 0), call_make_list(cms, arguments));
}

int command_load(Cms *cms, const Call *call) {
    Operands operands = operands_of(cms, call);
    operands_take_word(&operands, "A FILENAME");
    return call->words.count ? load_run(cms, call, LOAD_AFRESH)
                             : operands_refuse(&operands, LOAD_INCOMPLETE, NULL);
}

int command_use(Cms *cms, const Call *call) {
    return load_run(cms, call, LOAD_MORE);
}

int command_reuse(Cms *cms, const Call *call) {
    return load_run(cms, call, LOAD_MORE_NEW_ENTRY);
}
