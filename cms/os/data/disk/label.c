#include "cms/os/data/disk/label.h"

#include "cms/checkpoint/snapshot.h"
#include "cms/os/data/media/blocking.h"
#include "cms/os/data/state.h"

// Beyond either, the oldest labels are forgotten.
enum { LABEL_LIMIT = 1000, BLOCK_LIMIT = 1 << 21 };

static uint64_t mix(uint64_t digest, uint64_t word) {
    digest = (digest ^ word) * UINT64_C(0x9E3779B97F4A7C15);
    return digest ^ digest >> 32;
}

static uint64_t digest_of_record(Record record) {
    uint64_t digest = mix(0, record.length);
    size_t at = 0;
    for (; at + sizeof digest <= record.length; at += sizeof digest)
        digest = mix(digest, get64(record.data + at));
    for (; at < record.length; at++)
        digest = mix(digest, record.data[at]);
    return digest;
}

uint64_t label_digest(Records records) {
    uint64_t digest = records.count;
    for (size_t i = 0; i < records.count; i++)
        digest = mix(digest, digest_of_record(records.items[i]));
    return digest;
}

static Label **link_to(Cms *cms, Name name, Name type, char disk) {
    Label **link = &cms->data->labels;
    while (*link && ((*link)->name != name || (*link)->type != type ||
                     ((*link)->disk != disk && disk != ANY_DISK)))
        link = &(*link)->next;
    return link;
}

const Label *label_find(Cms *cms, const Found *found, uint64_t digest) {
    const Label *label = *link_to(cms, found->status.name, found->status.type, found->disk->letter);
    return label && label->digest == digest ? label : NULL;
}

const Label *label_of_empty(Cms *cms, const FileDefinition *definition) {
    const Label *label = *link_to(cms, definition->name, definition->type, definition->mode.letter);
    return label && !label->block_count ? label : NULL;
}

static void unlink_label(Cms *cms, Label **link) {
    Label *label = *link;
    *link = label->next;
    arena_free(cms->arena, label);
}

static void forget_oldest(Cms *cms) {
    size_t labels = 0, blocks = 0;
    Label **link = &cms->data->labels;
    for (; *link && ++labels <= LABEL_LIMIT && blocks <= BLOCK_LIMIT; link = &(*link)->next)
        blocks += (*link)->block_count;
    while (*link)
        unlink_label(cms, link);
}

void label_keep(Cms *cms, Label heading, const Image *image, Records records) {
    Label **old = link_to(cms, heading.name, heading.type, heading.disk);
    if (*old)
        unlink_label(cms, old);
    Label *label = arena_new(cms->arena, sizeof *label + image->count * sizeof *label->lengths);
    *label = heading;
    label->lengths = (uint32_t *)(label + 1);
    label->digest = label_digest(records);
    label->block_count = image->count;
    for (size_t i = 0; i < image->count; i++) {
        label->lengths[i] = image->blocks[i].length;
        label->longest_block = (uint32_t)max_size(label->longest_block, label->lengths[i]);
    }
    label->next = cms->data->labels;
    cms->data->labels = label;
    forget_oldest(cms);
}

static void keep_fields(Snapshot *snapshot, Label *label) {
    KEEP(snapshot, label->name);
    KEEP(snapshot, label->type);
    snapshot_letter(snapshot, &label->disk);
    KEEP(snapshot, label->digest);
    blocking_keep_form(snapshot, &label->form);
    snapshot_check(snapshot, blocking_is_settled(label->form));
    KEEP(snapshot, label->has_blocks);
    for (size_t i = 0; i < label->block_count; i++) {
        KEEP(snapshot, label->lengths[i]);
        label->longest_block = (uint32_t)max_size(label->longest_block, label->lengths[i]);
    }
}

void label_keep_all(Snapshot *snapshot) {
    Cms *cms = snapshot->cms;
    Label **link = &cms->data->labels;
    while (*link && !snapshot_saves(snapshot))
        unlink_label(cms, link);
    for (; snapshot_flag(snapshot, *link); link = &(*link)->next) {
        size_t count = snapshot_number(snapshot, *link ? (*link)->block_count : 0, BLOCK_LIMIT);
        if (!*link) {
            *link = arena_new(cms->arena, sizeof **link + count * sizeof *(*link)->lengths);
            **link = (Label){.block_count = count, .lengths = (uint32_t *)(*link + 1)};
        }
        keep_fields(snapshot, *link);
    }
}
