// What programs ask of the nucleus: supervisor calls, and the routines that SYSREF points at.
#include "cms/debug/svctrace.h"
#include "cms/link/olink/fetcher.h"
#include "cms/link/phases/phases.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/freestorage.h"
#include "cms/nucleus/handlers.h"
#include "cms/nucleus/scan.h"
#include "cms/nucleus/supervisor.h"
#include "cms/os/os.h"

#include <stdio.h>

_Noreturn void svc_fail(Cms *cms, Interruption svc, const char *format, ...) {
    char what[96];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(what, sizeof what, format, arguments);
    va_end(arguments);
    report_failure(cms, what, svc.instruction, svc.old_psw);
}

// A zero byte after the SVC starts a word with the address to go to after an error.
static void call_cms(Cms *cms, Interruption svc) {
    Cpu *cpu = cms->cpu;
    Name name = cms_get_name(cms, cpu->gpr[1]);
    bool has_error_address = cms_get(cms, svc.next, 1) == 0;
    uint32_t error_address = has_error_address ? cms_get(cms, svc.next, 4) : 0;
    int code = call_list(cms, cpu->gpr[1] & ADDRESS_MASK);
    cpu->gpr[15] = (uint32_t)code;
    if (has_error_address)
        cpu->psw.address = code ? error_address : (svc.next + 4) & ADDRESS_MASK;
    else if (code)
        console_type(cms, "ERROR IN CALL TO %s FROM %s, ERROR CODE = %d", name_text(name).text,
                     report_place(cms, svc.instruction).text, code);
}

void svc_perform(Cms *cms, Interruption svc) {
    cpu_load_psw(cms->cpu, svc.old_psw);
    Cpu before = *cms->cpu;
    if (svc.code == SVC_CMS)
        call_cms(cms, svc);
    else if (!fetcher_take_svc(cms, svc) && !handlers_take_svc(cms, svc) && !dos_take_svc(cms, svc))
        os_serve_svc(cms, svc);
    svctrace_note_svc(cms, svc, &before);
}

Interruption svc_take_branch(Cms *cms) {
    Cpu *cpu = cms->cpu;
    cpu->psw.address = cpu->gpr[14] & ADDRESS_MASK;
    return (Interruption){.old_psw = cpu_current_psw(cpu),
                          .next = cpu->psw.address,
                          .instruction = (cpu->psw.address - 2) & ADDRESS_MASK};
}

// R1 points at a word with the length of the line that follows it, and comes back pointing at a
// list.
static void scan(Cms *cms) {
    uint8_t text[LINE_SIZE];
    size_t length = min_size(cms_get(cms, cms->cpu->gpr[1], 4), sizeof text);
    cms_fetch(cms, cms->cpu->gpr[1] + 4, text, length);
    Arena *arena = arena_child(cms->scratch);
    Words words = scan_words(arena, text, length);
    scan_store(cms, SCAN_LIST, words);
    cms->cpu->gpr[0] = (uint32_t)words.count * NAME_SIZE;
    cms->cpu->gpr[1] = SCAN_LIST;
    cms->cpu->gpr[15] = 0;
    arena_destroy(arena);
}

void svc_nucleus_routine(Cms *cms, Gate gate) {
    Cpu *cpu = cms->cpu;
    Interruption call = svc_take_branch(cms);
    OsService *service = os_routine_at(gate);
    if (service) {
        os_serve(cms, call, service);
    } else if (gate == GATE_FREE) {
        uint32_t address = freestorage_get(cms, cpu->gpr[0]);
        if (!address)
            svc_fail(cms, call, "FREE HAS NO ROOM FOR %u DOUBLEWORDS", cpu->gpr[0]);
        cpu->gpr[1] = address;
    } else if (gate == GATE_FRET) {
        if (!freestorage_release(cms, cpu->gpr[1] & ADDRESS_MASK, cpu->gpr[0]))
            svc_fail(cms, call, "FRET OF STORAGE THAT FREE DID NOT GIVE");
    } else if (gate == GATE_SCAN) {
        scan(cms);
    } else if (gate == GATE_UPUFD) {
        const Name finis[] = {name_of("FINIS"), NAME_STAR, NAME_STAR, NAME_STAR};
        call_words(cms, (Words){finis, COUNT_OF(finis)});
    } else if (gate == GATE_STRINIT) {
        cpu->gpr[15] = 0; // every program starts with GETMAIN's storage ready
    } else {
        svc_fail(cms, call, "CALL OF A SYSREF ENTRY OTHER THAN FREE, FRET, SCAN, STRINIT OR UPUFD");
    }
}
