// Writes the MODULE where PHASE says, in one step, and sums up the link.
#include "cms/commands/table.h"
#include "cms/link/olink/link.h"
#include "cms/link/overlay/map.h"
#include "cms/nucleus/lookup.h"
#include "cpu360/storage.h"

static Disk *choose_disk(Olink *link) {
    Word unit = link->request.unit;
    bool anywhere = !unit.line || olink_is_drive(unit.name);
    Disk *disk = anywhere                      ? disks_first_writable(link->cms)
                 : name_length(unit.name) == 1 ? disks_get(link->cms, name_character(unit.name, 0))
                                               : NULL;
    if (disk && !disk->read_only)
        return disk;
    if (anywhere)
        olink_say(link, NOT_WRITTEN, 'T', "", "THERE IS NO DISK THAT CAN BE WRITTEN.");
    else
        olink_say_of(link, NOT_WRITTEN, 'T', unit,
                     "%s IS NOT R1, F1, R2, F2 OR THE LETTER OF A DISK THAT CAN BE WRITTEN.",
                     name_text(unit.name).text);
    return NULL;
}

static void punch(Olink *link, const Found *module) {
    const Name words[] = {name_of("DISK"), name_of("DUMP"), module->status.name,
                          module->status.type, name_of(lookup_mode_text(module).text)};
    if (call_words(link->cms, (Words){words, COUNT_OF(words)}))
        olink_say(link, NOT_WRITTEN, 'W', "", "THE MODULE IS ON THE DISK, BUT WAS NOT PUNCHED.");
}

static bool has_a_writable_size(Olink *link) {
    if (!link->design.total)
        olink_say(link, NO_MODULE, 'T', "", "THE PROGRAM HAS NO BYTES.");
    if (olink_overlay_bytes(link) >= STORAGE_LIMIT)
        olink_say(link, TOO_LARGE, 'T', "", "THE OVERLAYS HAVE MORE THAN 16M IN ALL.");
    return !olink_failed(link);
}

static bool write_module(Olink *link, Found *module) {
    if (!(module->disk = choose_disk(link)) || !has_a_writable_size(link))
        return false;
    Image image = olink_make_image(link);
    if (image_write(link->cms, &image, module->disk, module->status) != FS_OK) {
        olink_say(link, NOT_WRITTEN, 'T', lookup_file_text(module).text, "%s.",
                  disks_cause(module->disk).text);
        return false;
    }
    if (link->cms->loader->transient == module->status.name)
        link->cms->loader->transient = 0;
    return true;
}

// `module` is NULL if none was written.
static void sum_up(Olink *link, const Found *module) {
    const Request *request = &link->request;
    FileText file = module ? lookup_file_text(module) : (FileText){""};
    NameText unit = name_text(request->unit.name);
    const char retain[] = {request->retain, 0},
               pack[] = {(char)(module ? module->disk->letter : 'P'), 0};
    overlay_summary(&link->listing, &link->design,
                    (MapOutput){request->name, pack, request->unit.line ? unit.text : NULL, retain,
                                module ? file.text : NULL});
    if (request->level || request->attributes)
        listing_line(&link->listing, "        LEVEL-%u,ATTR-X'%04X'", request->level,
                     request->attributes);
}

static void check_name(Olink *link, Name name) {
    const Row *row = command_row(name);
    if (row && (row->kind == ROW_COMMAND || row->kind == ROW_EITHER))
        olink_say(link, HIDDEN_BY_COMMAND, 'W', "",
                  "TYPING %s RUNS THE COMMAND OF THAT NAME. CHOOSE ANOTHER WITH // PHASE NAME-.",
                  row->name);
}

void olink_catalog(Olink *link) {
    const Request *request = &link->request;
    Found module = {.status = {request->name, name_of("MODULE"),
                               .mode = request->retain == 'T' ? FS_ORDINARY_DIGIT : SYSTEM_DIGIT}};
    if (link->is_system3) {
        sum_up(link, NULL);
        olink_say(link, MAPPED_ONLY, 'I', "",
                  "NO MODULE IS WRITTEN: SYSTEM/3 CODE CANNOT RUN HERE.");
    } else if (write_module(link, &module)) {
        check_name(link, request->name);
        sum_up(link, &module);
        if (request->punch)
            punch(link, &module);
    }
}
