// Open data sets in a checkpoint. Each access method and each medium keeps its own state.
#include "cms/checkpoint/snapshot.h"
#include "cms/nucleus/access.h"
#include "cms/os/data/data.h"
#include "cms/os/data/direct/direct.h"
#include "cms/os/data/direct/excp.h"
#include "cms/os/data/disk/origin.h"
#include "cms/os/data/library/partitioned.h"
#include "cms/os/data/media/blocking.h"
#include "cms/os/data/state.h"
#include "cpu360/ebcdic.h"

static const AccessMethod *const methods[] = {&method_queued, &method_basic, &method_partitioned,
                                              &method_direct, &method_load,  &method_excp};
static const Medium *const media[] = {NULL, &medium_disk, &medium_libraries, &medium_tape,
                                      &medium_unit};

// A closed DCB may have nothing of its own before the DD name, not even a DSORG.
bool data_is_dcb(Cms *cms, uint32_t address) {
    if (!cms_contains(cms, address, DCB_OFLGS + 1))
        return false;
    bool closed =
        (cms_get(cms, address + DCB_OFLGS, 1) & ~(unsigned)OFLGS_UNLIKE) == OFLGS_NOT_IN_EXIT;
    for (uint32_t at = DCB_DDNAM; at < DCB_DDNAM + NAME_SIZE; at++) {
        uint32_t character = cms_get(cms, address + at, 1);
        closed &= !character || character >= EBCDIC_BLANK;
    }
    return closed || dataset_find(cms, address);
}
bool data_has_tape(const Cms *cms, unsigned number, bool for_writing) {
    for (const DataSet *set = cms->data->step.sets; set; set = set->next)
        if (set->definition.device == ON_TAPE && set->definition.tape == number &&
            dataset_may_write(set) == for_writing)
            return true;
    return false;
}

void data_save_output(Snapshot *snapshot, char disk) {
    for (DataSet *set = snapshot->cms->data->step.sets; set; set = set->next)
        if (set->opened && set->image && set->image->origin->disk == disk &&
            dataset_may_write(set) && !origin_save(set))
            snapshot_refuse(snapshot, "%s CANNOT BE STORED: %s", dataset_name(set).text,
                            set->cause.text);
}

void data_note_saved(Cms *cms, char disk) {
    for (const DataSet *set = cms->data->step.sets; set; set = set->next)
        if (set->image && set->image->origin->disk == disk)
            set->image->origin->saved |= set->image->changed;
}

// As OPEN would have matched them. A part of a concatenation that is not found leaves no medium.
static bool go_together(const DataSet *set) {
    const Medium *medium = set->medium;
    DeviceKind device = set->definition.device;
    if (set->method == &method_direct || set->method == &method_load)
        return medium == &medium_disk && device == ON_DISK;
    if (set->method == &method_partitioned)
        return medium == &medium_libraries;
    if (!medium)
        return set->method != &method_excp || device == ON_TAPE;
    if (device == ON_DISK)
        return medium == &medium_disk || medium == &medium_libraries;
    return medium == (device == ON_TAPE ? &medium_tape : &medium_unit);
}

static void keep_servants(Snapshot *snapshot, DataSet *set) {
    size_t method = 0, medium = 0;
    while (method < COUNT_OF(methods) && methods[method] != set->method)
        method++;
    while (medium < COUNT_OF(media) && media[medium] != set->medium)
        medium++;
    set->method = methods[snapshot_number(snapshot, method, COUNT_OF(methods) - 1)];
    set->medium = media[snapshot_number(snapshot, medium, COUNT_OF(media) - 1)];
    snapshot_check(snapshot, go_together(set) && (set->iob_count || set->method == &method_excp));
    if (set->medium)
        set->medium->keep(snapshot, set);
    if (set->method->keep)
        set->method->keep(snapshot, set);
}

static void keep_definitions(Snapshot *snapshot, DataSet *set) {
    filedef_keep(snapshot, &set->definition);
    KEEP_ARRAY(snapshot, set->arena, set->parts, set->part_count, UINT16_MAX);
    for (size_t i = 0; i < set->part_count; i++)
        filedef_keep(snapshot, &set->parts[i]);
    snapshot_check(snapshot, KEEP(snapshot, set->part) < set->part_count);
}

static void keep_blocks(Snapshot *snapshot, DataSet *set) {
    KEEP_ADDRESS(snapshot, set->dcb);
    KEEP_ADDRESS(snapshot, set->deb);
    snapshot_bytes(snapshot, set->closed_dcb, sizeof set->closed_dcb);
    KEEP(snapshot, set->merged);
    KEEP(snapshot, set->has_device_section);
    snapshot_bytes(snapshot, set->device_section, sizeof set->device_section);
    KEEP_ADDRESS(snapshot, set->iobs);
    KEEP_UP_TO(snapshot, set->iob_count, UINT8_MAX);
    KEEP_UP_TO(snapshot, set->next_iob, UINT8_MAX);
}

static void keep_set(Snapshot *snapshot, DataSet *set) {
    snapshot_check(snapshot, set->opened && !set->closings);
    keep_definitions(snapshot, set);
    keep_blocks(snapshot, set);
    KEEP(snapshot, set->macros);
    KEEP_UP_TO(snapshot, set->use, USE_OUTPUT);
    blocking_keep_form(snapshot, &set->form);
    snapshot_check(snapshot, blocking_is_settled(set->form));
    KEEP(snapshot, set->wrote);
    KEEP(snapshot, set->passed);
    size_t length = strlen(set->cause.text);
    KEEP_UP_TO(snapshot, length, sizeof set->cause.text - 1);
    snapshot_bytes(snapshot, set->cause.text, length);
    keep_servants(snapshot, set);
}

static DataSet *new_set(Cms *cms) {
    Arena *arena = arena_child(cms->data->step.arena);
    DataSet *set = arena_new(arena, sizeof *set);
    *set = (DataSet){
        .cms = cms, .arena = arena, .tcb = STEP_TCB, .serial = ++cms->data->serial, .opened = true};
    return set;
}

static void keep_tables(Snapshot *snapshot, StepData *step) {
    KEEP_ADDRESS(snapshot, step->tiot);
    KEEP_UP_TO(snapshot, step->tiot_room, UINT16_MAX);
    KEEP_UP_TO(snapshot, step->tiot_entries, step->tiot_room);
    for (size_t i = 0; i < COUNT_OF(step->units); i++)
        KEEP_ADDRESS(snapshot, step->units[i]);
    KEEP_ARRAY(snapshot, step->arena, step->pools, step->pool_count, STORAGE_LIMIT);
    for (size_t i = 0; i < step->pool_count; i++)
        KEEP_ADDRESS(snapshot, step->pools[i]);
    for (size_t i = 0; i < COUNT_OF(step->passed_on_tape); i++)
        KEEP(snapshot, step->passed_on_tape[i]);
}

void data_keep(Snapshot *snapshot) {
    Cms *cms = snapshot->cms;
    snapshot->subject = "THE OPEN DCBS";
    if (!cms->data)
        data_start(cms);
    StepData *step = &cms->data->step;
    if (!snapshot_saves(snapshot))
        *step = (StepData){.arena = arena_child(cms->arena)};
    keep_tables(snapshot, step);
    label_keep_all(snapshot);
    pds_keep_all(snapshot);
    for (DataSet **link = &step->sets; snapshot_flag(snapshot, *link); link = &(*link)->next) {
        *link = *link ? *link : new_set(cms);
        keep_set(snapshot, *link);
    }
}
