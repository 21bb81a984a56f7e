#include "cms/os/files/filedef.h"

#include "cms/checkpoint/snapshot.h"
#include "cms/os/files/cmscb.h"

typedef struct FileDefinitions {
    FileDefinition *items;
    size_t count;
} FileDefinitions;

void filedef_start(Cms *cms) {
    cms->file_definitions = arena_new(cms->arena, sizeof *cms->file_definitions);
}

const FileDefinition *filedef_at(const Cms *cms, size_t index) {
    return index < cms->file_definitions->count ? &cms->file_definitions->items[index] : NULL;
}

// Whether they are parts of one concatenation.
static bool belong_together(const FileDefinition *one, const FileDefinition *other) {
    return one->ddname == other->ddname && one->temporary == other->temporary;
}

static FileDefinition *search(const Cms *cms, size_t start, const FileDefinition *like) {
    FileDefinitions *all = cms->file_definitions;
    for (size_t i = start; i < all->count; i++)
        if (belong_together(&all->items[i], like))
            return &all->items[i];
    return NULL;
}

static FileDefinition *first_of(const Cms *cms, Name ddname) {
    FileDefinition *hiding = search(cms, 0, &(FileDefinition){.ddname = ddname, .temporary = true});
    return hiding ? hiding : search(cms, 0, &(FileDefinition){.ddname = ddname});
}

const FileDefinition *filedef_find(const Cms *cms, Name ddname) {
    return first_of(cms, ddname);
}

FileDefinition *filedef_to_change(Cms *cms, Name ddname) {
    return first_of(cms, ddname);
}

const FileDefinition *filedef_next(const Cms *cms, const FileDefinition *definition) {
    return search(cms, (size_t)(definition - cms->file_definitions->items) + 1, definition);
}

typedef bool Choice(const FileDefinition *definition, const FileDefinition *like);

static void drop(Cms *cms, size_t start, Choice *chosen, FileDefinition like) {
    FileDefinitions *all = cms->file_definitions;
    size_t kept = start;
    for (size_t i = start; i < all->count; i++)
        if (!chosen(&all->items[i], &like))
            all->items[kept++] = all->items[i];
    all->count = kept;
}

bool filedef_set(Cms *cms, const FileDefinition *definition) {
    FileDefinitions *all = cms->file_definitions;
    FileDefinition *old = definition->concatenated ? NULL : search(cms, 0, definition);
    if (old) {
        *old = *definition;
        drop(cms, (size_t)(old - all->items) + 1, belong_together, *old);
        return true;
    }
    if (all->count == FILEDEF_LIMIT)
        return false;
    FileDefinition added = *definition;
    all->items = arena_grow(cms->arena, all->items, all->count + 1, sizeof *all->items);
    all->items[all->count++] = added;
    return true;
}

bool filedef_clear(Cms *cms, Name ddname) {
    const FileDefinition *first = filedef_find(cms, ddname);
    if (first)
        drop(cms, 0, belong_together, *first);
    return first;
}

static bool is_passing(const FileDefinition *definition, const FileDefinition *like) {
    (void)like;
    return !definition->permanent;
}

void filedef_clear_all(Cms *cms) {
    drop(cms, 0, is_passing, (FileDefinition){0});
}

static bool is_temporary(const FileDefinition *definition, const FileDefinition *like) {
    (void)like;
    return definition->temporary;
}

void filedef_end_command(Cms *cms) {
    FileDefinitions *all = cms->file_definitions;
    drop(cms, 0, is_temporary, (FileDefinition){0});
    for (size_t i = 0; i < all->count; i++)
        all->items[i].cmscb = all->items[i].parameters[DD_AUXPROC] = 0;
    cmscb_release_all(cms);
}

FileDefinition filedef_default(Name ddname) {
    return (FileDefinition){.ddname = ddname,
                            .device = ON_DISK,
                            .name = name_of("FILE"),
                            .type = ddname,
                            .mode = MODE_ANY};
}

FilePattern filedef_pattern(const FileDefinition *definition) {
    return (FilePattern){definition->name, definition->type, definition->mode, false};
}

Disk *filedef_new_disk(Cms *cms, const FileDefinition *definition) {
    char letter = definition->mode.letter;
    return letter == ANY_DISK ? disks_first_writable(cms) : disks_get(cms, letter);
}

uint8_t filedef_new_digit(const FileDefinition *definition) {
    int digit = definition->mode.digit;
    return (uint8_t)(digit == ANY_DIGIT ? FS_ORDINARY_DIGIT : digit);
}

// FILEDEF's modes 1 to 15 are for seven tracks: five ways of recording, at 800, 556 and 200 bits to
// the inch. The last two are nine tracks, at 800 and 1600.
Tape filedef_tape(const FileDefinition *definition) {
    static const uint8_t commands[] = {0,    0x93, 0xBB, 0xB3, 0xAB, 0xA3, 0x53, 0x7B, 0x73,
                                       0x6B, 0x63, 0x13, 0x3B, 0x33, 0x2B, 0x23, 0xCB, 0xC3};
    uint32_t mode = definition->parameters[DD_MODE];
    return (Tape){definition->tape, mode < COUNT_OF(commands) ? commands[mode] : 0};
}

const char *filedef_device_name(DeviceKind device) {
    static const char *const names[DEVICE_KIND_COUNT] = {
        [ON_DUMMY] = "DUMMY", [ON_PRINTER] = "PRT", [ON_READER] = "RDR",
        [ON_CONSOLE] = "CON", [ON_TAPE] = "TAP",    [ON_DISK] = "DSK",
        [ON_PUNCH] = "PUN",   [ON_DISPLAY] = "CRT", [ON_BATCH] = "BATCH",
    };
    return names[device];
}

// ---- Checkpoints

static void keep_mode(Snapshot *snapshot, Mode *mode) {
    snapshot_letter(snapshot, &mode->letter);
    unsigned above_any = (unsigned)(mode->digit - ANY_DIGIT);
    mode->digit = (int)KEEP_UP_TO(snapshot, above_any, FS_DIGIT_LIMIT - ANY_DIGIT) + ANY_DIGIT;
}

void filedef_keep(Snapshot *snapshot, FileDefinition *definition) {
    if (definition->watcher.see)
        snapshot_refuse(snapshot, "THE PROGRAM IS A PART OF ONE OF CMS'S COMMANDS");
    KEEP(snapshot, definition->ddname);
    KEEP_UP_TO(snapshot, definition->device, DEVICE_KIND_COUNT - 1);
    KEEP(snapshot, definition->name);
    KEEP(snapshot, definition->type);
    keep_mode(snapshot, &definition->mode);
    KEEP_UP_TO(snapshot, definition->tape, TAPE_DRIVES);
    snapshot_check(snapshot, definition->tape || definition->device != ON_TAPE);
    KEEP(snapshot, definition->member);
    KEEP(snapshot, definition->permanent);
    KEEP(snapshot, definition->concatenated);
    KEEP(snapshot, definition->temporary);
    for (Parameter i = 0; i <= DD_BUFNO; i++)
        KEEP_UP_TO(snapshot, definition->parameters[i],
                   i == DD_LRECL || i == DD_BLKSIZE ? UINT16_MAX : ADDRESS_MASK);
    KEEP_ADDRESS(snapshot, definition->cmscb);
}

void filedef_keep_all(Snapshot *snapshot) {
    Cms *cms = snapshot->cms;
    snapshot->subject = "THE FILEDEFS";
    if (!cms->file_definitions)
        filedef_start(cms);
    FileDefinitions *all = cms->file_definitions;
    if (!snapshot_saves(snapshot))
        arena_free(cms->arena, all->items);
    KEEP_ARRAY(snapshot, cms->arena, all->items, all->count, FILEDEF_LIMIT);
    for (size_t i = 0; i < all->count; i++)
        filedef_keep(snapshot, &all->items[i]);
}
