#include "cms/object/tss/isd.h"

#include "cms/object/tss/bytes.h"

enum {
    TYPE_COMPOSITE = 0,
    TYPE_SYM_CARDS = 256,

    ISD_LEVEL = 2,
    ISD_LENGTH = 4,
    ISD_HEAD_SIZE = 8,
    ISD_EARLIER = 8,
    ISD_NAME = 12,
    ISD_INPUT_COUNT = 20,
    COMPOSITE_HEAD_SIZE = 24,

    INPUT_NEXT = 8,
    INPUT_ISD = 12,
    INPUT_SECTION_COUNT = 16,
    INPUT_SIZE = 20,

    ITEM_SIZE = 12, // a section or a part: a name and a word
};

TssBytes isd_of_deck(const ObjectModule *module, Arena *arena) {
    if (!module->test_size)
        return (TssBytes){0};
    size_t size = ISD_HEAD_SIZE + module->test_size;
    uint8_t *bytes = arena_new(arena, size);
    put16(bytes, TYPE_SYM_CARDS);
    put32(bytes + ISD_LENGTH, (uint32_t)size);
    memcpy(bytes + ISD_HEAD_SIZE, module->test_data, module->test_size);
    return (TssBytes){bytes, size};
}

static bool is_composite(TssBytes isd) {
    return isd.size >= ISD_HEAD_SIZE && get16(isd.data) == TYPE_COMPOSITE;
}

unsigned isd_level(TssBytes isd) {
    return is_composite(isd) ? get16(isd.data + ISD_LEVEL) : 0;
}

static void write_item(TssOutput *isd, Name name, size_t word) {
    uint8_t *bytes = tss_extend(isd, ITEM_SIZE);
    put64(bytes, name);
    put32(bytes + NAME_SIZE, (uint32_t)word);
}

static void write_input(TssOutput *isd, const IsdInput *input, bool last) {
    size_t start = isd->size;
    uint8_t *bytes = tss_extend(isd, INPUT_SIZE);
    put64(bytes, input->name);
    put32(bytes + INPUT_SECTION_COUNT, (uint32_t)input->section_count);
    for (size_t i = 0; i < input->section_count; i++) {
        const IsdSection *section = &input->sections[i];
        write_item(isd, section->name, section->part_count);
        for (size_t j = 0; j < section->part_count; j++)
            write_item(isd, section->parts[j].name, section->parts[j].offset);
    }
    put32(isd->data + start + INPUT_NEXT, last ? 0 : (uint32_t)(isd->size - start));
}

// `entry` is where the input is in the directory.
static void keep_input_isd(TssOutput *isd, size_t entry, TssBytes kept) {
    put32(isd->data + entry + INPUT_ISD, (uint32_t)(isd->size - entry));
    if (is_composite(kept) && !get32(isd->data + ISD_EARLIER))
        put32(isd->data + ISD_EARLIER, (uint32_t)isd->size);
    tss_append(isd, kept);
    tss_pad(isd, sizeof(uint32_t));
}

TssBytes isd_compose(const CompositeIsd *composite, Arena *arena) {
    TssOutput isd = {.arena = arena};
    size_t count = composite->input_count, highest = 0;
    tss_extend(&isd, COMPOSITE_HEAD_SIZE);
    for (size_t i = 0; i < count; i++)
        write_input(&isd, &composite->inputs[i], i + 1 == count);
    for (size_t i = 0, entry = COMPOSITE_HEAD_SIZE; i < count; i++) {
        TssBytes kept = composite->inputs[i].isd;
        if (kept.size)
            keep_input_isd(&isd, entry, kept);
        highest = max_size(highest, isd_level(kept));
        entry += get32(isd.data + entry + INPUT_NEXT);
    }
    put16(isd.data + ISD_LEVEL, (uint32_t)min_size(highest + 1, UINT16_MAX));
    put32(isd.data + ISD_LENGTH, (uint32_t)isd.size);
    put64(isd.data + ISD_NAME, composite->name);
    put32(isd.data + ISD_INPUT_COUNT, (uint32_t)count);
    return tss_written(&isd);
}

// The ISD that starts some way into these bytes; empty if it does not fit them.
static TssBytes isd_within(TssBytes bytes, size_t distance) {
    if (!tss_take(&bytes, distance) || bytes.size < ISD_HEAD_SIZE)
        return (TssBytes){0};
    size_t size = get32(bytes.data + ISD_LENGTH);
    return (TssBytes){bytes.data, size >= ISD_HEAD_SIZE && size <= bytes.size ? size : 0};
}

static bool read_section(TssBytes *rest, Arena *arena, IsdSection *section) {
    const uint8_t *bytes = tss_take(rest, ITEM_SIZE);
    size_t count = bytes ? get32(bytes + NAME_SIZE) : 0;
    if (!bytes || count > rest->size / ITEM_SIZE)
        return false;
    *section = (IsdSection){get64(bytes), arena_keep(arena, count * sizeof(IsdPart)), count};
    tss_take(rest, count * ITEM_SIZE);
    for (size_t i = 0; i < count; i++) {
        bytes += ITEM_SIZE;
        section->parts[i] = (IsdPart){get64(bytes), get32(bytes + NAME_SIZE)};
    }
    return true;
}

static bool read_input(TssBytes *rest, Arena *arena, IsdInput *input, bool last) {
    TssBytes from = *rest;
    const uint8_t *bytes = tss_take(rest, INPUT_SIZE);
    size_t count = bytes ? get32(bytes + INPUT_SECTION_COUNT) : 0;
    if (!bytes || count > rest->size / ITEM_SIZE)
        return false;
    *input = (IsdInput){get64(bytes), {0}, arena_keep(arena, count * sizeof(IsdSection)), count};
    for (size_t i = 0; i < count; i++)
        if (!read_section(rest, arena, &input->sections[i]))
            return false;
    size_t distance = get32(bytes + INPUT_ISD);
    if (distance)
        input->isd = isd_within(from, distance);
    return (!distance || input->isd.size) &&
           get32(bytes + INPUT_NEXT) == (last ? 0 : from.size - rest->size);
}

bool isd_read(TssBytes isd, Arena *arena, CompositeIsd *composite, Error *error) {
    *composite = (CompositeIsd){.name = NAME_BLANK, .level = isd_level(isd)};
    if (!isd.size || isd_within(isd, 0).size != isd.size)
        return error_set(error, "THE ISD IS NOT AS LONG AS ITS HEADING SAYS");
    if (!is_composite(isd))
        return true;
    TssBytes rest = isd;
    const uint8_t *head = tss_take(&rest, COMPOSITE_HEAD_SIZE);
    size_t count = head ? get32(head + ISD_INPUT_COUNT) : 0;
    if (!head || count > rest.size / INPUT_SIZE)
        return error_set(error, "THE ISD IS TOO SHORT FOR ITS DIRECTORY");
    size_t earlier = get32(head + ISD_EARLIER);
    if (earlier && !is_composite(isd_within(isd, earlier)))
        return error_set(error, "THE ISD POINTS TO AN EARLIER ONE THAT IS NOT THERE");
    composite->name = get64(head + ISD_NAME);
    composite->inputs = arena_new(arena, count * sizeof(IsdInput));
    composite->input_count = count;
    for (size_t i = 0; i < count; i++)
        if (!read_input(&rest, arena, &composite->inputs[i], i + 1 == count))
            return error_set(error, "THE ISD'S ENTRY FOR INPUT %zu DOES NOT FIT IT", i + 1);
    return true;
}
