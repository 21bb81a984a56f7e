// The running program's checkpoint, which is forgotten when the program ends.
#include "cms/checkpoint/state.h"
#include "cms/nucleus/active.h"

const FileStatus *current_file(Cms *cms, Disk **home) {
    const Checkpoint *checkpoint = cms->checkpoint;
    *home = checkpoint ? disks_get(cms, checkpoint->disk) : NULL;
    return *home ? volume_find((*home)->volume, checkpoint->name, name_of(CHECKPOINT_TYPE)) : NULL;
}

// Enough for a mark and a trace, with the links and directory entries that writing them takes.
void current_keep_room(Cms *cms, bool keep) {
    enum { BLOCKS = 6 };
    Volume *volume = disks_slot(cms, cms->checkpoint->disk)->volume;
    if (volume)
        volume_keep_back(volume, keep ? BLOCKS : 0);
}

void checkpoint_end_command(Cms *cms) {
    if (!cms->checkpoint)
        return;
    current_keep_room(cms, false);
    arena_destroy(cms->checkpoint->marks.arena);
    cms->checkpoint = NULL;
}

void current_adopt(Cms *cms, const Disk *disk, Name name, unsigned number, const Marks *marks) {
    Arena *arena = arena_child(cms->arena);
    Checkpoint *checkpoint = arena_new(arena, sizeof *checkpoint);
    *checkpoint = (Checkpoint){disk->letter, name, number, .marks.arena = arena};
    for (size_t i = 0; i < marks->count; i++) {
        Mark mark = marks->items[i];
        mark.copy = (Contents){0};
        marks_add(&checkpoint->marks, mark);
    }
    checkpoint_end_command(cms);
    cms->checkpoint = checkpoint;
    current_keep_room(cms, true);
}

void current_cancel(Cms *cms) {
    Disk *home;
    if (!current_file(cms, &home))
        return;
    volume_erase(home->volume, cms->checkpoint->name, name_of(CHECKPOINT_TYPE));
    current_keep_room(cms, false);
}

// The checkpoint is the last thing to go, once all that was written is safe.
void checkpoint_end_step(Cms *cms, bool kept) {
    if (cms->checkpoint && active_close_all_writers(cms) && kept)
        current_cancel(cms);
    checkpoint_end_command(cms);
}
