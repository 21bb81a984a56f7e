#include "cms/loader/protect.h"

#include "cms/loader/program.h"
#include "cms/nucleus/access.h"
#include "cpu360/storage.h"

enum { PROGRAM_KEY = 0xE, KEY_SHIFT = 4 };

static void set_keys(Cms *cms, uint32_t first, uint32_t end, unsigned key) {
    Storage *storage = cms->cpu->storage;
    end = (uint32_t)min_size(end, cms_storage_size(cms));
    for (uint32_t block = first / BLOCK_SIZE * BLOCK_SIZE; block < end; block += BLOCK_SIZE)
        if (storage_key(storage, block) >> KEY_SHIFT != key)
            storage_set_key(storage, block, (uint8_t)(key << KEY_SHIFT));
}

static void protect(Cms *cms) {
    const Program *program = cms->loader->program;
    set_keys(cms, 0, STORAGE_LIMIT, PROGRAM_KEY);
    for (size_t i = 0; i < program->count; i++) {
        const Definition *section = &program->definitions[i];
        if (section->read_only)
            set_keys(cms, section->value, section->value + section->length, 0);
    }
    cms->loader->keyed = true;
}

static void forget(Cms *cms) {
    if (cms->loader->keyed)
        set_keys(cms, 0, STORAGE_LIMIT, 0);
    cms->loader->keyed = false;
}

uint8_t protect_begin(Cms *cms, uint32_t entry) {
    const Program *program = cms->loader->program;
    if (program->has_read_only && entry >= program_floor(program) && entry < program->end) {
        protect(cms);
        return PROGRAM_KEY;
    }
    forget(cms);
    return 0;
}

void protect_renew(Cms *cms) {
    if (cms->loader->keyed && cms->step)
        protect(cms);
    else
        forget(cms);
}

void protect_lift(Cms *cms, uint32_t first, uint32_t end) {
    Program *program = cms->loader->program;
    for (size_t i = 0; program->has_read_only && i < program->count; i++) {
        Definition *section = &program->definitions[i];
        section->read_only &= section->value >= end || section->value + section->length <= first;
    }
    protect_renew(cms);
}
