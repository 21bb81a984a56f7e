#include "cms/link/phases/region.h"

#include "cms/link/listing.h"
#include "cms/link/phases/phases.h"
#include "cms/loader/fetch.h"
#include "cms/loader/program.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/freestorage.h"

bool dos_holds(const Cms *cms, uint32_t address) {
    if (!cms->loader->program->dos.job || address < USER_AREA)
        return false;
    for (const Fetched *fetched = cms->loader->fetched; fetched; fetched = fetched->next)
        if (!fetched->overlaid && address - fetched->address < fetched->length)
            return false;
    return true;
}

void region_note_phase(Cms *cms, uint32_t address, uint32_t length) {
    cms_put(cms, DOS_REGION + REGION_AREA_END, 4, freestorage_bottom(cms) - 1);
    cms_put(cms, DOS_REGION + REGION_PHASE_END, 4, address + length - 1);
    cms_put(cms, DOS_REGION + REGION_PROGRAM_END, 4, freestorage_program_end(cms) - 1);
}

void dos_begin_step(Cms *cms, uint32_t entry) {
    if (!dos_holds(cms, entry))
        return;
    const Program *program = cms->loader->program;
    cms_clear(cms, DOS_REGION + REGION_USER_BYTES, DOS_REGION_SIZE - REGION_USER_BYTES);
    cms_put_name(cms, DOS_REGION + REGION_DATE, name_of(listing_date().text));
    cms_put_name(cms, DOS_REGION + REGION_JOB, program->dos.job);
    const Definition *first = program_find(program, program->dos.job);
    if (first)
        region_note_phase(cms, first->value, first->length);
}
