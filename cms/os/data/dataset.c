#include "cms/nucleus/access.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/layout.h"
#include "cms/os/data/library/partitioned.h"
#include "cms/os/data/state.h"
#include "cms/os/files/cmscb.h"

#include <stdarg.h>
#include <stdio.h>

enum { OPEN_LIMIT = 1000 };

static void take_definitions(DataSet *set, Name ddname) {
    set->definition = filedef_default(ddname);
    set->parts = arena_grow(set->arena, NULL, 1, sizeof *set->parts);
    set->parts[0] = set->definition;
    for (const FileDefinition *part = filedef_find(set->cms, ddname); part;
         part = filedef_next(set->cms, part)) {
        set->parts = arena_grow(set->arena, set->parts, set->part_count + 1, sizeof *set->parts);
        set->parts[set->part_count++] = cmscb_current(set->cms, part);
    }
    set->part_count = max_size(set->part_count, 1);
    set->definition = set->parts[0];
}

DataSet *dataset_create(Cms *cms, uint32_t dcb, Use use) {
    StepData *step = &cms->data->step;
    size_t count = 0;
    for (const DataSet *other = step->sets; other; other = other->next)
        count++;
    if (count == OPEN_LIMIT)
        os_abend(cms, 0x013, "%d DCBS ARE OPEN ALREADY", OPEN_LIMIT);
    Arena *arena = arena_child(step->arena);
    DataSet *set = arena_new(arena, sizeof *set);
    *set = (DataSet){.cms = cms, .arena = arena, .tcb = os_tcb(cms), .dcb = dcb, .use = use};
    set->serial = ++cms->data->serial;
    set->macros = (uint16_t)dcb_get(set, DCB_MACR, 2);
    cms_fetch(cms, dcb, set->closed_dcb,
              min_size(sizeof set->closed_dcb, cms_storage_size(cms) - dcb));
    take_definitions(set, get64(set->closed_dcb + DCB_DDNAM));
    member_spell_out_libraries(set);
    set->next = step->sets;
    return step->sets = set;
}

void dataset_destroy(DataSet *set) {
    DataSet **link = &set->cms->data->step.sets;
    while (*link != set)
        link = &(*link)->next;
    *link = set->next;
    arena_destroy(set->arena);
}

// It goes by the DEB, since a program may have moved the DCB.
DataSet *dataset_find(Cms *cms, uint32_t dcb) {
    uint8_t fields[DCB_OFLGS + 1 - DCB_DEBAD];
    dcb &= ADDRESS_MASK;
    if (!storage_read(cms->cpu->storage, dcb + DCB_DEBAD, fields, sizeof fields) ||
        !(fields[DCB_OFLGS - DCB_DEBAD] & OFLGS_OPEN))
        return NULL;
    DataSet *set = cms->data->step.sets;
    while (set && (set->deb != get24(fields) || !set->opened))
        set = set->next;
    if (set)
        set->dcb = dcb;
    return set;
}

DataSet *dataset_of(Cms *cms, uint32_t dcb, const char *macro) {
    DataSet *set = dataset_find(cms, dcb);
    if (!set)
        os_abend(cms, 0x400, "%s WAS GIVEN %06X, WHERE THERE IS NO OPEN DCB", macro,
                 dcb & ADDRESS_MASK);
    return set;
}

void *dataset_state(DataSet *set, void **state, size_t size) {
    return *state = *state ? *state : arena_new(set->arena, size);
}

void dataset_note_direction(DataSet *set, bool writing) {
    if (set->wrote != writing && set->method)
        dcb_flag(set, DCB_OFLGS, OFLGS_WROTE, writing);
    set->wrote = writing;
}

bool dataset_reads_first(const DataSet *set) {
    return set->use <= USE_UPDATE;
}

bool dataset_may_write(const DataSet *set) {
    return set->use != USE_INPUT && set->use != USE_BACKWARD;
}

bool dataset_extends(const DataSet *set) {
    return set->use == USE_EXTEND || set->use == USE_OUTIN_EXTEND ||
           (!dataset_reads_first(set) && set->definition.parameters[DD_DISP] == DISP_MOD);
}

const FileDefinition *dataset_part(const DataSet *set, size_t index) {
    return index < set->part_count ? &set->parts[index] : NULL;
}

DataSetName dataset_name(const DataSet *set) {
    const FileDefinition *definition = &set->definition;
    NameText ddname = name_text(definition->ddname);
    DataSetName name;
    if (definition->device == ON_DISK)
        snprintf(name.text, sizeof name.text, "%s (%s %s)", ddname.text,
                 name_text(definition->name).text, name_text(definition->type).text);
    else if (definition->device == ON_TAPE)
        snprintf(name.text, sizeof name.text, "%s (TAP%u)", ddname.text, definition->tape);
    else
        snprintf(name.text, sizeof name.text, "%s (%s)", ddname.text,
                 filedef_device_name(definition->device));
    return name;
}

void dataset_advise(const DataSet *set) {
    console_type(set->cms, "NAME ITS FILE WITH: FILEDEF %s DSK fn ft",
                 name_text(set->definition.ddname).text);
}

Outcome dataset_fail(DataSet *set, Outcome outcome, const char *format, ...) {
    Error cause; // an argument may be the old one
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause.text, sizeof cause.text, format, arguments);
    va_end(arguments);
    set->cause = cause;
    return outcome;
}

void dataset_abend(const DataSet *set, unsigned code, const char *format, ...) {
    Error cause;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause.text, sizeof cause.text, format, arguments);
    va_end(arguments);
    os_abend(set->cms, code, "%s: %s", dataset_name(set).text, cause.text);
}

void dataset_check_area(const DataSet *set, uint32_t address, size_t length, bool storing) {
    address &= ADDRESS_MASK;
    if (!cms_contains(set->cms, address, length))
        dataset_abend(set, 0x0C5, "THE AREA OF %zu BYTES AT %06X IS BEYOND STORAGE", length,
                      address);
    if (storing && address < CALL_AREAS)
        dataset_abend(set, 0x0C4, "THE AREA AT %06X IS IN THE NUCLEUS", address);
}

bool dataset_call(DataSet *set, uint32_t entry, uint32_t registers[16]) {
    Cms *cms = set->cms;
    uint64_t serial = set->serial;
    os_call_exit(cms, entry, registers);
    const DataSet *other = cms->data->step.sets;
    while (other && other->serial != serial)
        other = other->next;
    return other;
}

void dataset_take_exit(DataSet *set, uint32_t entry, uint32_t r1) {
    Cms *cms = set->cms;
    uint32_t registers[16], dcb = set->dcb;
    memcpy(registers, cms->cpu->gpr, sizeof registers);
    registers[1] = r1;
    if (!dataset_call(set, entry, registers))
        os_abend(cms, 0x001, "AN EXIT OF THE DCB AT %06X HAS CLOSED IT", dcb);
}
