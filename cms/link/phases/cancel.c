// Canceling a DOS program, as for a call that CMS does not perform.
#include "cms/link/phases/calls.h"
#include "cms/loader/program.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/console.h"

_Noreturn void dos_cancel(Cms *cms, Interruption svc, const char *format, ...) {
    console_resume_typing(cms);
    va_list arguments;
    va_start(arguments, format);
    console_type_list(cms, format, arguments);
    va_end(arguments);
    svc_fail(cms, svc, "0S00I JOB %s CANCELED", name_text(cms->loader->program->dos.job).text);
}

// Where an IOB has the address of an ECB, a CCB has a status of zero and a symbolic unit.
static bool points_at_ccb(Cms *cms) {
    enum { UNIT_AT = 4, UNIT_LIMIT = 0x200, PROGRAM_AT = 9, CCB_SIZE = 16 };
    uint32_t block = cms->cpu->gpr[1] & ADDRESS_MASK;
    return cms_contains(cms, block, CCB_SIZE) && cms_get(cms, block + UNIT_AT, 4) < UNIT_LIMIT &&
           cms_get(cms, block + PROGRAM_AT, 3) >= USER_AREA;
}

// DOS's WAIT begins with TM 2(1),X'80' and a branch.
static bool follows_test_of_ccb(Cms *cms, Interruption svc) {
    return cms_get(cms, svc.instruction - 8, 4) == 0x91801002;
}

// 0 unless R1 points at a name such as $$BOPEN.
static Name transient_name(Cms *cms) {
    uint32_t address = cms->cpu->gpr[1] & ADDRESS_MASK;
    Name name = cms_contains(cms, address, NAME_SIZE) ? cms_get_name(cms, address) : 0;
    return name_matches(name, name_of("$$*")) ? name : 0;
}

// Of the rest, these have numbers that mean nothing to OS/360's services here.
static const char *const other_names[] = {
    [12] = "RESET OF JOB CONTROL FLAGS",
    [15] = "SYSIO",
    [16] = "STXIT PC",
    [17] = "EXIT PC",
    [26] = "CHECK OF ADDRESSES",
    [34] = "GETIME",
    [37] = "STXIT AB",
    [38] = "ATTACH",
    [39] = "DETACH",
    [61] = "GETVIS",
    [65] = "CDLOAD",
    [66] = "RUNMODE",
};

static const char *unperformed_name(Cms *cms, Interruption svc) {
    if (svc.code == SVC_EXCP && points_at_ccb(cms))
        return "EXCP";
    if (svc.code == SVC_WAIT && follows_test_of_ccb(cms, svc))
        return "WAIT";
    return svc.code < COUNT_OF(other_names) ? other_names[svc.code] : NULL;
}

void dos_refuse_unperformed(Cms *cms, Interruption svc) {
    Name transient = svc.code == SVC_TRANSIENT ? transient_name(cms) : 0;
    const char *name = unperformed_name(cms, svc);
    if (transient)
        dos_cancel(cms, svc,
                   "0S04I SVC %u IS DOS'S CALL OF THE TRANSIENT %s, WHICH CMS DOES NOT HAVE.",
                   svc.code, name_text(transient).text);
    if (name)
        dos_cancel(cms, svc, "0S04I SVC %u IS DOS'S %s, WHICH CMS DOES NOT PERFORM.", svc.code,
                   name);
}
