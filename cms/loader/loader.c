// The loader's state at IPL, and the places of addresses and names in what is loaded.
#include "cms/loader/program.h"

#include "cms/loader/fetch.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/layout.h"
#include "cpu360/storage.h"

void loader_start(Cms *cms) {
    cms->loader = arena_new(cms->arena, sizeof *cms->loader);
    // The table is not in the machine's storage: it has no pages there, below the very top.
    cms_put(cms, NUCON_LOADER_TABLE, 4, cms_storage_size(cms) & ADDRESS_MASK);
    program_draft_fresh(cms);
    program_adopt_draft(cms);
}

// Where sections overlay each other, the later one is there now.
static bool locate_in(const Program *program, uint32_t address, Name *section, uint32_t *offset) {
    for (size_t i = program->count; i-- > 0;) {
        const Definition *area = &program->definitions[i];
        if ((area->role == ROLE_SECTION || area->role == ROLE_COMMON) && area->placed &&
            address - area->value < area->length) {
            *section = area->unnamed ? NAME_BLANK : area->name;
            *offset = address - area->value;
            return true;
        }
    }
    return false;
}

bool loader_locate(const Cms *cms, uint32_t address, Name *section, uint32_t *offset) {
    const Loader *loader = cms->loader;
    for (const Fetched *fetched = loader->fetched; fetched; fetched = fetched->next) {
        *section = fetched->name;
        *offset = address - fetched->address;
        if (*offset < fetched->length && !fetched->overlaid)
            return !fetched->program || locate_in(fetched->program, address, section, offset);
    }
    *section = loader->transient;
    *offset = address - TRANSIENT_AREA;
    return (loader->transient && address >= TRANSIENT_AREA && address < USER_AREA) ||
           overlays_locate(cms, &loader->program->overlays, address, section, offset) ||
           locate_in(loader->program, address, section, offset);
}

static bool find_in(const Program *program, Name name, uint32_t *address) {
    const Definition *definition = program ? program_find(program, name) : NULL;
    if (definition)
        *address = definition->value;
    return definition;
}

bool loader_find(const Cms *cms, Name name, uint32_t *address) {
    const Loader *loader = cms->loader;
    for (const Fetched *fetched = loader->fetched; fetched; fetched = fetched->next) {
        *address = fetched->address;
        if (fetched->length && !fetched->overlaid &&
            (find_in(fetched->program, name, address) || fetched->name == name))
            return true;
    }
    *address = TRANSIENT_AREA;
    return find_in(loader->program, name, address) ||
           overlays_find(cms, &loader->program->overlays, name, address) ||
           name == loader->transient;
}
