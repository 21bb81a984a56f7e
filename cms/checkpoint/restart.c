// RESTART. All is checked, and the state is built once in a stand-in, before anything is changed.
#include "cms/checkpoint/parts.h"
#include "cms/checkpoint/state.h"
#include "cms/cms.h"
#include "cms/commands/operands.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/lookup.h"
#include "cms/os/data/data.h"
#include "cms/os/os.h"

enum { RESTART_MISUSED = 1, RESTART_NO_CHECKPOINT = 2, RESTART_REFUSED = 3 };

typedef struct Restart {
    Found file;
    Name program; // that the user has named in place of the file, or NAME_BLANK
    Heading heading;
    size_t body; // where the state starts, after the heading
    Cpu cpu;
} Restart;

static Record read_file(Snapshot *snapshot, const Found *found) {
    const FileStatus *status = &found->status;
    Contents contents;
    if (status->format != 'F' || !status->record_length || FS_BLOCK_SIZE % status->record_length)
        snapshot_refuse(snapshot, "THE FILE IS NOT A CHECKPOINT");
    if (marks_read_file(snapshot->arena, found->disk->volume, status, &contents))
        snapshot_refuse(snapshot, "%s", disks_cause(found->disk).text);
    return contents.bytes;
}

static void read_parts(Snapshot *snapshot, const Found *found) {
    Record rest = read_file(snapshot, found);
    parts_read(snapshot, &rest);
    Snapshot state = *snapshot;
    do {
        parts_read(snapshot, &rest);
        marks_keep(snapshot, snapshot->marks);
        snapshot_check(snapshot, snapshot->at == snapshot->size);
    } while (rest.length);
    *snapshot = state;
}

static void check_heading(Snapshot *snapshot, const Restart *restart) {
    const Heading *heading = &restart->heading;
    uint32_t size = cms_storage_size(snapshot->cms);
    if (restart->program != NAME_BLANK && restart->program != heading->program)
        snapshot_refuse(snapshot, "IT IS A CHECKPOINT OF %s, NOT OF %s",
                        name_text(heading->program).text, name_text(restart->program).text);
    if (heading->storage_size > size)
        snapshot_refuse(snapshot, "THE PROGRAM HAD %uK OF STORAGE, AND THIS MACHINE HAS %uK",
                        heading->storage_size >> 10, size >> 10);
    if (restart->file.disk->read_only)
        snapshot_refuse(snapshot, "ITS DISK IS READ-ONLY");
}

static void go_through(Snapshot *snapshot, Restart *restart) {
    snapshot->at = restart->body;
    memset(snapshot->rolls, 0, sizeof snapshot->rolls);
    machine_keep(snapshot, &restart->heading, &restart->cpu);
    snapshot_check(snapshot, snapshot->at == snapshot->size);
}

static void rehearse(Snapshot *snapshot, Restart *restart) {
    Cms *cms = snapshot->cms, *stand_in = arena_new(snapshot->arena, sizeof *stand_in);
    Arena *arena = arena_child(snapshot->arena);
    *stand_in = (Cms){.setting = cms->setting,
                      .input_ends = cms->input_ends,
                      .guest = cms->guest,
                      .cpu = cms->cpu,
                      .arena = arena,
                      .scratch = arena,
                      .settings = cms->settings,
                      .console = cms->console,
                      .supervisor = cms->supervisor,
                      .unit_record = cms->unit_record,
                      .disks = cms->disks};
    snapshot->cms = stand_in;
    go_through(snapshot, restart);
    snapshot->cms = cms;
    arena_destroy(arena);
}

static void prepare(Snapshot *snapshot, void *context) {
    Restart *restart = context;
    read_parts(snapshot, &restart->file);
    machine_keep_heading(snapshot, &restart->heading);
    restart->body = snapshot->at;
    check_heading(snapshot, restart);
    marks_verify(snapshot);
    rehearse(snapshot, restart);
    marks_put_back(snapshot);
}

// The rehearsal has shown that the work space will do.
static void restore(Snapshot *snapshot, void *context) {
    snapshot->passage = RESTORING;
    arena_limit(snapshot->cms->arena, SIZE_MAX, NULL, NULL);
    go_through(snapshot, context);
}

static int refuse(Cms *cms, const Restart *restart, const Error *why) {
    for (Disk *disk = NULL; (disk = disks_next(cms, disk));)
        volume_rollback(disk->volume);
    return console_fail(cms, RESTART_REFUSED, "CANNOT RESTART FROM %s: %s.",
                        lookup_file_text(&restart->file).text, why->text);
}

static int resume(Cms *cms, Restart *restart) {
    Arena *arena = arena_child(cms->scratch);
    Snapshot snapshot = {
        .cms = cms, .passage = REHEARSING, .arena = arena, .marks = &(Marks){.arena = arena}};
    if (!snapshot_try(&snapshot, prepare, restart))
        return refuse(cms, restart, &snapshot.refusal);
    const Heading *heading = &restart->heading;
    console_type(cms, "%s RESTARTS AT CHECKPOINT %u.",
                 heading->program == NAME_BLANK ? "THE PROGRAM" : name_text(heading->program).text,
                 heading->number);
    Cpu caller = *cms->cpu;
    if (!snapshot_try(&snapshot, restore, restart)) {
        data_forget_step(cms);
        cms_abend(cms, "THE RESTART HAS FAILED: %s.", snapshot.refusal.text);
    }
    current_adopt(cms, restart->file.disk, restart->file.status.name, heading->number,
                  snapshot.marks);
    arena_destroy(arena);
    boot_limit_workspace(cms);
    *cms->cpu = restart->cpu;
    cms->cpu->gpr[15] = CODE_RESTARTED;
    return os_resume_step(cms, &caller);
}

// One on a read-only disk is probably somebody else's, and is found only to be refused.
static bool find_named(Cms *cms, Name name, Found *found) {
    FilePattern pattern = {name, name_of(CHECKPOINT_TYPE), MODE_ANY, false};
    return lookup_is_exact(pattern) &&
           (lookup_first(cms, pattern, true, found) || lookup_first(cms, pattern, false, found));
}

// A name is that of a checkpoint file, or else of the program whose checkpoint is the last.
static bool find_file(Cms *cms, Name name, Restart *restart) {
    restart->program = NAME_BLANK;
    if (name != NAME_BLANK && find_named(cms, name, &restart->file))
        return true;
    restart->program = name;
    return find_named(cms, name_of(CHECKPOINT_NAME), &restart->file);
}

int command_restart(Cms *cms, const Call *call) {
    Operands operands = operands_of(cms, call);
    Name name = operands_more(&operands) ? operands_take_name(&operands, "A NAME") : NAME_BLANK;
    if (!operands_end(&operands))
        return operands_refuse(&operands, RESTART_MISUSED, NULL);
    if (cms->step)
        return console_fail(cms, RESTART_MISUSED, "RESTART CANNOT BE CALLED BY A PROGRAM.");
    checkpoint_end_command(cms);
    Restart restart = {.cpu = *cms->cpu};
    if (!find_file(cms, name, &restart))
        return console_fail(
            cms, RESTART_NO_CHECKPOINT,
            "THERE IS NO CHECKPOINT TO RESTART FROM: NONE WAS TAKEN, OR ITS PROGRAM "
            "HAS ENDED NORMALLY OR CANCELLED IT.");
    return resume(cms, &restart);
}
