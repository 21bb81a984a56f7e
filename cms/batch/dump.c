// The dump that ends a failing job's listing (BATBOMB).
#include "cms/batch/job.h"
#include "cms/nucleus/freestorage.h"
#include "cms/nucleus/supervisor.h"
#include "cms/nucleus/unitrecord.h"
#include "cms/os/hexdump.h"

// The old and new PSWs, the CSW and the CAW.
enum { LOW_STORAGE_SIZE = 0x80, LAST_LINE = DUMP_LINE_LIMIT - 10 };

typedef struct Dump {
    Cms *cms;
    size_t *lines;
} Dump;

static void print(const void *context, const uint8_t *line, size_t length) {
    const Dump *dump = context;
    if (++*dump->lines < LAST_LINE)
        unitrecord_print(dump->cms, line, length);
    else if (*dump->lines == LAST_LINE)
        unitrecord_print_string(dump->cms, "0THE DUMP IS TOO LONG, AND ENDS HERE.");
}

static void dump_area(const Paper *paper, const char *title, uint32_t start, uint32_t end) {
    if (start >= end)
        return;
    hexdump_print(paper, "0%s %06X-%06X", title, start, end - 1);
    hexdump_storage(paper, start, end);
}

void dump_job(Cms *cms, uint64_t psw, bool is_program_check) {
    if (!jobs_allow_dump(cms->guest))
        return;
    size_t lines = 0;
    Dump dump = {cms, &lines};
    Paper paper = {cms, print, &dump};
    const uint64_t *f = cms->cpu->fpr;
    hexdump_print(&paper, is_program_check ? "1PROGRAM INTERRUPT DURING USER EXECUTION"
                                           : "1*************SYSTEM ABEND*************");
    hexdump_print(&paper, "0 PSW           %08X    %08X", (uint32_t)(psw >> 32), (uint32_t)psw);
    hexdump_registers(&paper, cms->cpu->gpr);
    hexdump_print(&paper, "  FLTR 0-6      %016llX        %016llX        %016llX        %016llX",
                  (unsigned long long)f[0], (unsigned long long)f[1], (unsigned long long)f[2],
                  (unsigned long long)f[3]);
    dump_area(&paper, "LOW STORAGE", 0, LOW_STORAGE_SIZE);
    if (psw_unpack(psw).address / PAGE_SIZE == TRANSIENT_AREA / PAGE_SIZE)
        dump_area(&paper, "TRANSIENT AREA", TRANSIENT_AREA, USER_AREA);
    dump_area(&paper, "LOADED PROGRAM", USER_AREA, freestorage_program_end(cms));
    Extent extent;
    for (size_t i = 0; freestorage_extent(cms, i, &extent); i++)
        dump_area(&paper, "FREE STORAGE IN USE", extent.start, extent.end);
}
