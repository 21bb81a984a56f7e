// CHKPT. Output on other disks is stored first, as changes that the old checkpoint can undo. Then
// the output on the checkpoint's own disk and the new checkpoint are stored in one step.
#include "cms/checkpoint/parts.h"
#include "cms/checkpoint/state.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/active.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/io.h"
#include "cms/nucleus/lookup.h"
#include "cms/os/data/data.h"
#include "cms/os/os.h"

typedef struct Taking {
    Heading heading;
    Cpu cpu;
    Name name;
    Disk *home;
} Taking;

// It takes the place of the last one, wherever that is.
static Disk *choose_home(Snapshot *snapshot, Name name) {
    Found found;
    FilePattern pattern = {name, name_of(CHECKPOINT_TYPE), MODE_ANY, false};
    Cms *cms = snapshot->cms;
    Disk *disk = cms->checkpoint ? disks_get(cms, cms->checkpoint->disk) : NULL;
    if (!disk || disk->read_only)
        disk = lookup_first(cms, pattern, true, &found) ? found.disk : disks_first_writable(cms);
    if (!disk)
        snapshot_refuse(snapshot, "NO DISK CAN BE WRITTEN");
    if (volume_find(disk->volume, name, pattern.type) &&
        !parts_are_in(disk->volume, name, pattern.type))
        snapshot_refuse(snapshot, "THE FILE %s %s %c IS IN THE WAY, AND IS NOT A CHECKPOINT",
                        name_text(name).text, CHECKPOINT_TYPE, disk->letter);
    return disk;
}

static void save_output(Snapshot *snapshot, Disk *disk) {
    active_save_output(snapshot, disk);
    data_save_output(snapshot, disk->letter);
}

static FsResult write_file(const Snapshot *state, const Snapshot *marks, const Taking *taking) {
    FileStatus status = {.name = taking->name,
                         .type = name_of(CHECKPOINT_TYPE),
                         .mode = FS_ORDINARY_DIGIT,
                         .format = 'F',
                         .record_length = FS_BLOCK_SIZE};
    File *file;
    FsResult result = file_create(taking->home->volume, &status, &file);
    if (!result && !(result = parts_write(file, FILE_NEXT, state)))
        result = parts_write(file, FILE_NEXT, marks);
    return file_finish(file, result);
}

static void store(Snapshot *snapshot, const Taking *taking) {
    Snapshot state = *snapshot;
    snapshot->bytes = NULL;
    snapshot->size = snapshot->at = 0;
    marks_keep(snapshot, snapshot->marks);
    FsResult result = write_file(&state, snapshot, taking);
    if (result == FS_TOO_MANY_BLOCKS)
        snapshot_refuse(snapshot, "IT WOULD BE LARGER THAN A FILE CAN BE");
    if (result || volume_commit(taking->home->volume))
        snapshot_refuse(snapshot, "%s %s %c CANNOT BE WRITTEN: %s", name_text(taking->name).text,
                        CHECKPOINT_TYPE, taking->home->letter, disks_cause(taking->home).text);
}

static void take(Snapshot *snapshot, void *context) {
    Taking *taking = context;
    Cms *cms = snapshot->cms;
    const char *obstacle = os_checkpoint_obstacle(cms);
    if (obstacle)
        snapshot_refuse(snapshot, "%s", obstacle);
    Disk *home = choose_home(snapshot, taking->name);
    for (Disk *disk = NULL; (disk = disks_next(cms, disk));) {
        if (disk == home)
            continue;
        save_output(snapshot, disk);
        data_note_saved(cms, disk->letter);
    }
    taking->home = home;
    if (cms->checkpoint)
        cms->checkpoint->busy = true;
    volume_begin(home->volume);
    save_output(snapshot, home);
    machine_keep_heading(snapshot, &taking->heading);
    machine_keep(snapshot, &taking->heading, &taking->cpu);
    store(snapshot, taking);
    data_note_saved(cms, home->letter);
}

static bool try_to_take(Snapshot *snapshot, uint32_t entry) {
    Cms *cms = snapshot->cms;
    Checkpoint *last = cms->checkpoint;
    Taking taking = {.heading = {os_program_name(cms), last ? last->number % HIGHEST_NUMBER + 1 : 1,
                                 cms_storage_size(cms)},
                     .cpu = *cms->cpu,
                     .name = last ? last->name : name_of(CHECKPOINT_NAME)};
    taking.cpu.psw.address = entry;
    bool taken = snapshot_try(snapshot, take, &taking);
    if (last)
        last->busy = false;
    if (taken)
        current_adopt(cms, taking.home, taking.name, taking.heading.number, snapshot->marks);
    else if (taking.home)
        volume_rollback(taking.home->volume);
    return taken;
}

static bool can_be_entry(const Cms *cms, uint32_t address) {
    return address >= TRANSIENT_AREA && address % 2 == 0 && cms_contains(cms, address, 2);
}

static void take_for(Cms *cms, uint32_t entry) {
    ChannelWords words = io_channel_words(cms);
    Arena *arena = arena_child(cms->scratch);
    Snapshot snapshot = parts_begin(cms, arena);
    snapshot.marks = &(Marks){.arena = arena};
    bool taken = !entry || can_be_entry(cms, entry)
                     ? try_to_take(&snapshot, entry ? entry : cms->cpu->psw.address)
                     : error_set(&snapshot.refusal, "NO RESTART ENTRY CAN BE AT %06X", entry);
    arena_destroy(arena);
    io_set_channel_words(cms, words);
    cms->cpu->gpr[15] = taken ? CODE_TAKEN : CODE_IGNORED;
    if (taken)
        console_type(cms, "CHECKPOINT %u TAKEN.", cms->checkpoint->number);
    else
        console_type(cms, "CHECKPOINT IGNORED: %s.", snapshot.refusal.text);
}

void checkpoint_take(Cms *cms) {
    take_for(cms, cms->cpu->gpr[15] & ADDRESS_MASK);
}

// `CHKPT name` makes the same list whether the name is a DCB's or an instruction's.
static uint32_t entry_in_list(Cms *cms, uint32_t list) {
    enum { LIST_SIZE = 8, NO_CHECKID = 0x80 };
    if (!cms_contains(cms, list, LIST_SIZE) || cms_get(cms, list, 1) != NO_CHECKID)
        return 0;
    uint32_t address = cms_get(cms, list + 1, 3);
    return can_be_entry(cms, address) && cms_get(cms, address, 1) && !data_is_dcb(cms, address)
               ? address
               : 0;
}

// For a DCB, the answer of OS/360 to a job that had asked, by RD=NC, for none to be written.
void checkpoint_serve_os(Cms *cms) {
    uint32_t list = cms->cpu->gpr[1] & ADDRESS_MASK, entry = list ? entry_in_list(cms, list) : 0;
    cms->cpu->gpr[15] = 0;
    if (entry)
        take_for(cms, entry);
    else if (!list)
        current_cancel(cms);
}
