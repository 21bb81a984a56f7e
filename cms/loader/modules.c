// GENMOD, LOADMOD and MODMAP, and a MODULE that is run by its name.
#include "cms/loader/modules.h"

#include "cms/commands/operands.h"
#include "cms/loader/image.h"
#include "cms/loader/map.h"
#include "cms/loader/start.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/freestorage.h"
#include "cms/nucleus/layout.h"
#include "cms/nucleus/lookup.h"

enum { MODULE_MISSING = 1, MODULE_NO_OPERAND = 2, MODULE_DAMAGED = 3, MODULE_TOO_LARGE = 8 };
// GENMOD returns WRBUF's codes.
enum { WRITE_ERROR = 3, WRITE_READ_ONLY = 12, WRITE_DISK_FULL = 13 };

static int fail(Cms *cms, int code, Name name, const char *cause) {
    return console_fail(cms, code, "%s \"%s\" MODULE%s%s", code == MODULE_MISSING ? "NO " : "BAD",
                        map_name(name).text, *cause ? ": " : "", cause);
}

static bool find_module(Cms *cms, Name name, Mode mode, Found *found) {
    return disks_find(cms, name, name_of("MODULE"), mode, found);
}

static bool find_bound(const Program *program, Name name, uint32_t *address, Error *error) {
    const Definition *definition = program_find(program, name);
    if (!definition)
        return error_set(error, "%s IS NOT A NAME IN THE LOADED PROGRAM", name_text(name).text);
    *address = program_beginning(program, definition);
    return true;
}

static bool find_bounds(Cms *cms, Words names, Image *image, Error *error) {
    const Program *program = cms->loader->program;
    *image = (Image){.end = program->next, .start = program->start, .next = program->next};
    if (program->overlays.routine)
        return error_set(error, "THE LOADED PROGRAM HAS OVERLAYS, WHICH ONLY OLINK CAN WRITE");
    if (!find_bound(program, names.items[0], &image->first, error) ||
        (names.count > 1 && !find_bound(program, names.items[1], &image->end, error)))
        return false;
    if (image->first < TRANSIENT_AREA || image->first >= image->end ||
        image->end > cms_storage_size(cms))
        return error_set(error, "THERE IS NO PROGRAM FROM %05X TO %05X", image->first, image->end);
    return true;
}

static int write_module(Cms *cms, Image *image, FileStatus status, bool with_table) {
    Disk *disk = disks_for_writing(cms, ANY_DISK);
    if (!disk)
        return fail(cms, WRITE_READ_ONLY, status.name, "");
    Arena *arena = arena_child(cms->scratch);
    image->bytes = arena_new(arena, image->end - image->first);
    cms_fetch(cms, image->first, image->bytes, image->end - image->first);
    if (with_table && image->first != TRANSIENT_AREA)
        image_export_table(image, arena, cms->loader->program);
    if (cms->loader->transient == status.name)
        cms->loader->transient = 0;
    FsResult result = image_write(cms, image, disk, status);
    arena_destroy(arena);
    if (result == FS_OK)
        return 0;
    return fail(cms, result == FS_DISK_FULL ? WRITE_DISK_FULL : WRITE_ERROR, status.name,
                disks_cause(disk).text);
}

int command_genmod(Cms *cms, const Call *call) {
    Operands operands = operands_of(cms, call);
    FileStatus status = {operands_take_word(&operands, "THE FIRST ENTRY'S NAME"),
                         .mode = FS_ORDINARY_DIGIT};
    operands_take_any(&operands);
    bool with_table = true;
    for (operands_begin_options(&operands); operands_more(&operands);) {
        Name option = operands_take_any(&operands);
        if (name_character(option, 0) == 'N')
            with_table = false;
        else if (name_character(option, 0) == 'P')
            status.mode = name_is(option, "P1") ? FS_ORDINARY_DIGIT : SYSTEM_DIGIT;
        else
            operands_ignore(&operands, option);
    }
    if (operands.wrong)
        return operands_refuse(&operands, MODULE_MISSING, NULL);
    int code = start_complete(cms);
    if (code)
        return code;
    Image image;
    Error error;
    if (!find_bounds(cms, call->operands, &image, &error))
        return fail(cms, MODULE_MISSING, status.name, error.text);
    return write_module(cms, &image, status, with_table);
}

static void become_program(Cms *cms, Arena *arena, const Image *image) {
    Program *program = program_draft_fresh(cms);
    program->start = image->start;
    program->start_fixed = true;
    program->next = (uint32_t)min_size(image->next, freestorage_bottom(cms));
    program->end = (uint32_t)max_size(max_size(program->next, image->end), USER_AREA);
    program->transient = image->end <= USER_AREA;
    image_import_table(image, arena, program);
    program_set_overlays(program, &image->overlays);
    program_adopt_draft(cms);
}

static int install(Cms *cms, Arena *arena, const Image *image, Name name) {
    if (image_top(image) > freestorage_bottom(cms)) {
        Error error;
        error_set(&error, "IT ENDS AT %05X, AND THERE IS ROOM TO %05X", image_top(image),
                  freestorage_bottom(cms));
        return fail(cms, MODULE_TOO_LARGE, name, error.text);
    }
    bool transient = image->start == TRANSIENT_AREA && image->end <= USER_AREA;
    if (!transient)
        become_program(cms, arena, image);
    if (image->first < USER_AREA)
        cms->loader->transient = transient ? name : 0;
    image_store(cms, image, name);
    return 0;
}

static int module_load(Cms *cms, const Found *found, uint32_t *entry) {
    Arena *arena = arena_child(cms->scratch);
    Image image = {0};
    Error error;
    int code = image_read(cms, arena, found, &image, &error)
                   ? install(cms, arena, &image, found->status.name)
                   : fail(cms, MODULE_DAMAGED, found->status.name, error.text);
    arena_destroy(arena);
    if (!code && !image.overlays.routine) // or else there is more to be read
        lookup_finish_reading(cms, found);
    *entry = image.start;
    return code;
}

int module_load_to_run(Cms *cms, const Found *found, uint32_t *entry) {
    int code = module_load(cms, found, entry);
    if (!code && cms->loader->transient != found->status.name)
        cms->loader->program->spent = found->status.name;
    return code;
}

int command_loadmod(Cms *cms, const Call *call) {
    Operands operands = operands_of(cms, call);
    Name name = operands_take_word(&operands, "A FILENAME");
    Mode mode = operands_more(&operands) ? operands_take_mode(&operands) : MODE_ANY;
    if (!operands_end_loosely(&operands))
        return operands_refuse(&operands, MODULE_MISSING, NULL);
    Found found;
    uint32_t entry;
    if (!find_module(cms, name, mode, &found))
        return fail(cms, MODULE_MISSING, name, "");
    return module_load(cms, &found, &entry);
}

bool loader_run_module(Cms *cms, const Call *call, int *code) {
    uint32_t entry = TRANSIENT_AREA;
    if (!cms->loader->transient || cms->loader->transient != call->name) {
        Found found;
        if (!find_module(cms, call->name, MODE_ANY, &found))
            return false;
        *code = module_load_to_run(cms, &found, &entry);
        if (*code)
            return true;
    }
    *code = entry ? call_program(cms, entry, call->list)
                  : fail(cms, MODULE_DAMAGED, call->name, "IT HAS NO ENTRY POINT");
    return true;
}

static int type_table(Cms *cms, const Image *image) {
    if (!image->entries)
        return console_fail(cms, MODULE_DAMAGED, "LOAD MAP UNAVAILABLE");
    for (size_t i = image->entries; i-- > 0;) {
        ImageEntry entry = image_entry(image, i);
        console_type(cms, "%s %06X", map_name(entry.name).text, entry.value);
    }
    for (size_t i = 0; i < image->overlays.count; i++) {
        OverlayName item = overlays_name(&image->overlays, i);
        if (item.name != NAME_BLANK)
            console_type(cms, "%s %06X IN OVERLAY %u", map_name(item.name).text, item.address,
                         item.overlay);
    }
    return 0;
}

int command_modmap(Cms *cms, const Call *call) {
    Operands operands = operands_of(cms, call);
    Name name = operands_take_word(&operands, "A FILENAME");
    if (!operands_end_loosely(&operands))
        return operands_refuse(&operands, MODULE_NO_OPERAND, NULL);
    Found found;
    if (!find_module(cms, name, MODE_ANY, &found))
        return console_fail(cms, MODULE_MISSING, "FILE NOT FOUND - %s MODULE",
                            name_text(name).text);
    Image image;
    Error error;
    return image_read(cms, cms->scratch, &found, &image, &error)
               ? type_table(cms, &image)
               : fail(cms, MODULE_DAMAGED, name, error.text);
}
