// The sequential medium of a disk file. DCBs that have a file open while one of them writes it
// share its image.
#include "cms/checkpoint/snapshot.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/lookup.h"
#include "cms/os/data/disk/origin.h"
#include "cms/os/data/media/blocking.h"
#include "cms/os/data/state.h"

typedef struct Head {
    size_t next;     // the block that a READ or WRITE would reach
    bool sequential; // so the data ends where the last write did
    bool past_end;   // the end of the file has been read, and counts as a block for BSP
    bool has_read;
} Head;

// The image may have been shortened through another DCB.
static Head *head_of(const DataSet *set) {
    Head *head = set->medium_state;
    head->next = min_size(head->next, set->image->count);
    return head;
}

static void move_to(DataSet *set, size_t next) {
    Head *head = set->medium_state;
    const ImageBlock *last = next ? &set->image->blocks[next - 1] : &(ImageBlock){0};
    head->next = next;
    head->past_end = false;
    if (set->method)
        dcb_show_position(set, last->ttr, TRACK_SIZE - (unsigned)min_size(last->used, TRACK_SIZE));
}

// A program that may use POINT may also position by storing into DCBFDAD.
static Head *head_for_transfer(DataSet *set) {
    uint8_t address[sizeof(uint64_t)];
    if (set->method == &method_basic && set->has_device_section && set->macros & MACRF_ANY_POINT) {
        cms_fetch(set->cms, set->dcb + DCB_FDAD, address, sizeof address);
        if (memcmp(address, set->device_section + DCB_FDAD, sizeof address) != 0)
            move_to(set, image_seek(set->image, image_relative_address(get64(address)) + 1));
    }
    return head_of(set);
}

static Outcome give(DataSet *set, size_t index, Record *block) {
    const ImageBlock *found = &set->image->blocks[index];
    *block = (Record){found->data, found->length};
    return found->misfit ? blocking_explain_misfit(set, found->misfit) : IO_DONE;
}

// OPEN INOUT needs no file, as the program may mean to write first. As in the original, reading
// then meets the end if there is a FILEDEF, and is an error if there is none.
static Outcome miss(DataSet *set) {
    console_type(set->cms, "%s HAS NOTHING TO READ: FILE NOT FOUND.", dataset_name(set).text);
    dataset_advise(set);
    set->image->origin->missing = false;
    return filedef_find(set->cms, set->definition.ddname)
               ? IO_AT_END
               : dataset_fail(set, IO_FAILED, "FILE NOT FOUND");
}

static Outcome read_forward(DataSet *set, Record *block) {
    Head *head = head_for_transfer(set);
    Origin *origin = set->image->origin;
    if (origin->missing && !set->image->count)
        return miss(set);
    head->has_read = true;
    if ((head->past_end = head->next == set->image->count))
        return IO_AT_END;
    move_to(set, head->next + 1);
    return give(set, head->next - 1, block);
}

static Outcome read_backward(DataSet *set, Record *block) {
    Head *head = head_for_transfer(set);
    if (!head->next)
        return IO_AT_END;
    move_to(set, head->next - 1);
    return give(set, head->next, block);
}

// Plain output to a file that has been shared goes after whatever the others have written.
static bool is_adding(const DataSet *set) {
    return set->image->shared && (set->use == USE_OUTPUT || set->use == USE_EXTEND) &&
           (set->macros & (MACRF_WRITE | MACRF_POINT)) != (MACRF_WRITE | MACRF_POINT);
}

// The blocks after this one stay within reach of POINT until the data is ended, as they do on the
// later tracks of a real disk.
static Outcome write_next(DataSet *set, Record block) {
    Head *head = head_for_transfer(set);
    size_t index = is_adding(set) ? set->image->count : head->next;
    Outcome outcome = image_put(set, index, block);
    if (outcome == IO_DONE)
        move_to(set, index + 1);
    return outcome;
}

static Outcome update(DataSet *set, uint32_t position, Record block) {
    size_t index = image_seek(set->image, position >> 8);
    if (index == set->image->count || set->image->blocks[index].ttr != position >> 8)
        return dataset_fail(set, IO_FAILED, "ONLY A BLOCK THAT HAS BEEN READ CAN BE UPDATED");
    size_t length = set->image->blocks[index].length;
    if (block.length < length ||
        (block.length > length && blocking_kind(set->form) == RECFM_VARIABLE))
        return dataset_fail(set, IO_WRONG_LENGTH, "A BLOCK OF %zu BYTES CANNOT BECOME ONE OF %zu",
                            length, block.length);
    return image_put(set, index, (Record){block.data, length});
}

static uint32_t note(DataSet *set) {
    size_t next = head_of(set)->next;
    return next ? set->image->blocks[next - 1].ttr << 8 : 0;
}

// A last byte of 1 asks for the block after.
static void point(DataSet *set, uint32_t position) {
    move_to(set, image_seek(set->image, (position >> 8) + (position & 1)));
}

static bool backspace(DataSet *set) {
    Head *head = head_for_transfer(set);
    if (!head->next && !head->past_end)
        return false;
    move_to(set, head->next - !head->past_end);
    return true;
}

// A program that was written for a tape may be given a disk file.
static void control(DataSet *set, unsigned command, int32_t count) {
    size_t next = head_of(set)->next, end = set->image->count, blocks = (uint16_t)count;
    if (command == TAPE_BACK_BLOCK || command == TAPE_BACK_FILE)
        move_to(set, command == TAPE_BACK_FILE ? 0 : next - min_size(blocks, next));
    else if (command)
        move_to(set, command == TAPE_FORWARD_FILE ? end : min_size(next + blocks, end));
}

static void leave(DataSet *set, Leaving leaving) {
    const Head *head = head_of(set);
    if (set->wrote && head->sequential && !is_adding(set))
        image_truncate(set->image, head->next);
    bool at_end = leaving == LEAVE_AT_END || leaving == LEAVE_AFTER_DATA;
    move_to(set, at_end != (set->use == USE_BACKWARD) ? set->image->count : 0);
}

// An old file gives way to nothing only if the program has ended normally, and never to output
// that has overflowed.
static bool store(DataSet *set, bool abnormal) {
    Image *image = set->image;
    const Origin *origin = image->origin;
    bool replaces = origin->status.format && !origin->kept && !origin->saved;
    bool makes_empty = !dataset_reads_first(set) && !image->count && !abnormal;
    if (origin->cut || (!image->changed && !makes_empty))
        return true;
    if (replaces && image->overflowed) {
        console_type(set->cms, "%s WAS NOT STORED, AND THE DISK KEEPS WHAT IT HAD.",
                     dataset_name(set).text);
        return false;
    }
    bool stored = origin_store(set);
    if (stored && replaces && abnormal)
        console_type(set->cms, "%s IS REPLACED BY WHAT WAS WRITTEN BEFORE THE PROGRAM FAILED.",
                     dataset_name(set).text);
    return stored;
}

// A file of mode 3 is erased once it has been read.
static bool is_used_up(const DataSet *set) {
    const Head *head = set->medium_state;
    return set->image->origin->status.mode == MODE_READ_ONCE && head->has_read && !set->wrote &&
           set->image->users == 1 && set->use != USE_UPDATE;
}

static bool close_disk(DataSet *set, bool abnormal) {
    Image *image = set->image;
    const Origin *origin = image->origin;
    Disk *disk = disks_get(set->cms, origin->disk);
    bool kept = true;
    if (set->opened && is_used_up(set) && disk && !abnormal)
        lookup_finish_reading(set->cms, &(Found){disk, origin->status});
    else if (set->opened && dataset_may_write(set))
        kept = store(set, abnormal);
    set->image = NULL;
    if (!--image->users)
        arena_destroy(image->arena);
    return kept;
}

static void keep_disk(Snapshot *snapshot, DataSet *set) {
    Head *head = dataset_state(set, &set->medium_state, sizeof *head);
    image_keep(snapshot, set);
    KEEP(snapshot, head->next);
    KEEP(snapshot, head->sequential);
    KEEP(snapshot, head->past_end);
    KEEP(snapshot, head->has_read);
}

const Medium medium_disk = {.read = read_forward,
                            .read_backward = read_backward,
                            .write = write_next,
                            .update = update,
                            .note = note,
                            .point = point,
                            .backspace = backspace,
                            .control = control,
                            .leave = leave,
                            .close = close_disk,
                            .keep = keep_disk};

Image *image_create(Cms *cms) {
    Arena *arena = arena_child(cms->data->step.arena);
    Image *image = arena_new(arena, sizeof *image);
    *image = (Image){.arena = arena, .origin = arena_new(arena, sizeof(Origin))};
    return image;
}

// A reader prefers the old file to a writer that has not begun.
static const DataSet *find_writer(const DataSet *set) {
    const FileDefinition *definition = &set->definition;
    for (const DataSet *other = set->cms->data->step.sets; other; other = other->next) {
        if (!other->opened || !other->image || !dataset_may_write(other))
            continue;
        const Origin *origin = other->image->origin;
        if (origin->status.name == definition->name && origin->status.type == definition->type &&
            (definition->mode.letter == ANY_DISK || definition->mode.letter == origin->disk) &&
            (other->image->changed || !origin->status.format || dataset_may_write(set)) &&
            (dataset_reads_first(set) || !dataset_reads_first(other) || other->image->changed))
            return other;
    }
    return NULL;
}

bool disk_find(DataSet *set) {
    const DataSet *writer = find_writer(set);
    set->medium_state = arena_new(set->arena, sizeof(Head));
    if (writer) {
        set->image = writer->image;
        set->label = writer->form;
        set->image->shared |= dataset_may_write(set);
    } else {
        set->image = image_create(set->cms);
    }
    set->image->users++;
    set->medium = &medium_disk;
    return writer || origin_find(set);
}

bool disk_open(DataSet *set) {
    Origin *origin = set->image->origin;
    if (!origin->loaded && !origin_load(set))
        return false;
    origin->loaded = true;
    Head *head = set->medium_state;
    head->sequential =
        (set->method == &method_basic || set->method == &method_queued) && set->use != USE_UPDATE;
    move_to(set, dataset_extends(set) || set->use == USE_BACKWARD ? set->image->count : 0);
    return true;
}
