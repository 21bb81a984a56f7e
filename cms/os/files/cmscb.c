#include "cms/os/files/cmscb.h"

#include "cms/checkpoint/snapshot.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/freestorage.h"
#include "cms/os/data/blocks.h"
#include "cpu360/ebcdic.h"

#include <stdio.h>

enum {
    FCB_FLAGS = 0,
    FCB_PROC = 4,
    FCB_DDNAME = 8,
    FCB_JFCB = 24,
    FCB_NAME = 24,
    FCB_TYPE = 32,
    FCB_MODE = 40,
    FCB_ITEM = 42,
    FCB_BUFFER = 44,
    FCB_BYTES = 48,
    FCB_DEVICE = 60,
    FCB_EXTENT = 62,
    FCB_DIRECTION = 66,
    FCB_SWITCHES = 130,
    FCB_DEB_DCB = 160,
    FCB_IOB_DCB = 180,
    FCB_SIZE = 184,
};
enum { FLAG_PERMANENT = 0x04, FLAG_BATCH = 0x02, DIRECTION_OUT = 0x40, DIRECTION_IN = 0x20 };
enum { SWITCH_READ = 0x01, SWITCH_WRITE = 0x02, SWITCH_LOWER_CASE = 0x08 };
enum { IND2_DISPOSITION = 0xC0, IND2_MOD = 0x80, DEVICE_STEP = 4 };

static const struct {
    Parameter parameter;
    uint8_t offset, size;
} keywords[] = {
    {DD_BUFNO, JFCB_BUFNO, 1},     {DD_KEYLEN, JFCB_KEYLEN, 1}, {DD_LIMCT, JFCB_LIMCT + 1, 2},
    {DD_DSORG, JFCB_DSORG, 1},     {DD_RECFM, JFCB_RECFM, 1},   {DD_OPTCD, JFCB_OPTCD, 1},
    {DD_BLKSIZE, JFCB_BLKSIZE, 2}, {DD_LRECL, JFCB_LRECL, 2},
};

void cmscb_pack_keywords(uint8_t *jfcb, const FileDefinition *definition) {
    for (size_t i = 0; i < COUNT_OF(keywords); i++) {
        uint32_t value = definition->parameters[keywords[i].parameter];
        if (keywords[i].size == 1)
            jfcb[keywords[i].offset] = (uint8_t)value;
        else
            put16(jfcb + keywords[i].offset, value);
    }
    jfcb[JFCB_IND2] = definition->parameters[DD_DISP] == DISP_MOD ? IND2_MOD : 0;
}

void cmscb_unpack_keywords(const uint8_t *jfcb, FileDefinition *definition) {
    for (size_t i = 0; i < COUNT_OF(keywords); i++) {
        const uint8_t *field = jfcb + keywords[i].offset;
        definition->parameters[keywords[i].parameter] =
            keywords[i].size == 1 ? field[0] : get16(field);
    }
    definition->parameters[DD_DISP] =
        (jfcb[JFCB_IND2] & IND2_DISPOSITION) == IND2_MOD ? DISP_MOD : 0;
}

static void pack_place(uint8_t *cmscb, const FileDefinition *definition) {
    char tape[sizeof(NameText)];
    snprintf(tape, sizeof tape, "TAP%u", definition->tape);
    if (definition->device == ON_TAPE)
        put64(cmscb + FCB_NAME, name_of(tape));
    if (definition->device != ON_DISK)
        return;
    Mode mode = definition->mode;
    put64(cmscb + FCB_NAME, definition->name);
    put64(cmscb + FCB_TYPE, definition->type);
    cmscb[FCB_MODE] = ebcdic(mode.letter);
    cmscb[FCB_MODE + 1] = mode.digit == ANY_DIGIT ? EBCDIC_BLANK : ebcdic((char)('0' + mode.digit));
}

void cmscb_show(Cms *cms, const FileDefinition *definition) {
    if (!definition->cmscb)
        return;
    bool batch = definition->device == ON_BATCH;
    uint8_t cmscb[FCB_SIZE] = {0};
    cmscb[FCB_FLAGS] = (definition->permanent ? FLAG_PERMANENT : 0) | (batch ? FLAG_BATCH : 0);
    put32(cmscb + FCB_PROC, definition->parameters[DD_AUXPROC]);
    put64(cmscb + FCB_DDNAME, definition->ddname);
    pack_place(cmscb, definition);
    cmscb[FCB_DEVICE] = (uint8_t)(DEVICE_STEP * (batch ? ON_CONSOLE : definition->device));
    put16(cmscb + FCB_EXTENT, definition->parameters[DD_XTENT]);
    cmscb[FCB_SWITCHES] = definition->parameters[DD_CASE] == CASE_LOWER ? SWITCH_LOWER_CASE : 0;
    cmscb_pack_keywords(cmscb + FCB_JFCB, definition);
    cms_store(cms, definition->cmscb, cmscb, sizeof cmscb);
}

FileDefinition cmscb_current(Cms *cms, const FileDefinition *definition) {
    FileDefinition current = *definition;
    uint8_t cmscb[FCB_SIZE];
    if (!definition->cmscb)
        return current;
    cms_fetch(cms, definition->cmscb, cmscb, sizeof cmscb);
    current.parameters[DD_AUXPROC] = get32(cmscb + FCB_PROC) & ADDRESS_MASK;
    current.parameters[DD_XTENT] = get16(cmscb + FCB_EXTENT);
    cmscb_unpack_keywords(cmscb + FCB_JFCB, &current);
    Mode mode;
    if (current.device == ON_DISK && mode_parse(name_from_bytes(cmscb + FCB_MODE, 2), &mode)) {
        current.name = get64(cmscb + FCB_NAME);
        current.type = get64(cmscb + FCB_TYPE);
        current.mode = mode;
    }
    return current;
}

// The blocks of this command are listed apart from the definitions, which may be cleared while a
// program still points at them.
typedef struct Cmscbs {
    uint32_t address;
    Name ddname;
    struct Cmscbs *next;
} Cmscbs;

uint32_t cmscb_provide(Cms *cms, FileDefinition *definition) {
    if (definition->cmscb)
        return definition->cmscb;
    Cmscbs *block = definition->concatenated ? NULL : cms->cmscbs;
    while (block && block->ddname != definition->ddname)
        block = block->next;
    uint32_t address = block ? block->address : freestorage_get(cms, FCB_SIZE / 8);
    if (!block && address) {
        block = arena_new(cms->arena, sizeof *block);
        *block = (Cmscbs){address, definition->concatenated ? 0 : definition->ddname, cms->cmscbs};
        cms->cmscbs = block;
    }
    definition->cmscb = address;
    cmscb_show(cms, definition);
    return address;
}

void cmscb_release_all(Cms *cms) {
    while (cms->cmscbs) {
        Cmscbs *block = cms->cmscbs;
        cms->cmscbs = block->next;
        freestorage_release(cms, block->address, FCB_SIZE / 8);
        arena_free(cms->arena, block);
    }
}

void cmscb_keep_all(Snapshot *snapshot) {
    Cms *cms = snapshot->cms;
    for (Cmscbs **link = &cms->cmscbs; KEEP_ITEM(snapshot, cms->arena, *link);
         link = &(*link)->next) {
        KEEP_ADDRESS(snapshot, (*link)->address);
        KEEP(snapshot, (*link)->ddname);
    }
}

void cmscb_set_request(Cms *cms, uint32_t cmscb, CmscbRequest request) {
    cms_put(cms, cmscb + FCB_ITEM, 2, request.item);
    cms_put(cms, cmscb + FCB_BUFFER, 4, request.area);
    cms_put(cms, cmscb + FCB_BYTES, 4, request.length);
    cms_put(cms, cmscb + FCB_DIRECTION, 1, request.writing ? DIRECTION_OUT : DIRECTION_IN);
    cms_put(cms, cmscb + FCB_SWITCHES, 1,
            (cms_get(cms, cmscb + FCB_SWITCHES, 1) & SWITCH_LOWER_CASE) |
                (request.writing ? SWITCH_WRITE : SWITCH_READ));
    cms_put(cms, cmscb + FCB_DEB_DCB, 4, request.dcb);
    cms_put(cms, cmscb + FCB_IOB_DCB, 4, request.dcb);
}

void cmscb_get_request(Cms *cms, uint32_t cmscb, uint32_t *area, uint32_t *length) {
    *area = cms_get(cms, cmscb + FCB_BUFFER, 4) & ADDRESS_MASK;
    *length = cms_get(cms, cmscb + FCB_BYTES + 2, 2);
}
