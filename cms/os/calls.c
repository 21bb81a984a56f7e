// The supervisor calls of OS/360 that CMS performs.
#include "cms/os/supervisor/calls.h"
#include "cms/checkpoint/checkpoint.h"
#include "cms/os/assist/assist.h"
#include "cms/os/data/data.h"
#include "cms/os/data/direct/direct.h"
#include "cms/os/data/direct/excp.h"
#include "cms/os/data/library/partitioned.h"
#include "cms/os/os.h"
#include "cms/os/supervisor/step.h"

#include <stdio.h>

enum { UNKNOWN_SVC = 0xF00 }; // and its number

static OsService *const services[UINT8_MAX + 1] = {
    [0] = excp_execute,
    [1] = os_wait,
    [2] = os_post,
    [3] = os_exit,
    [4] = os_getmain_list,
    [5] = os_freemain_list,
    [6] = os_link,
    [7] = os_xctl,
    [8] = os_load,
    [9] = os_delete,
    [10] = os_regmain,
    [11] = os_time,
    [13] = os_abend_call,
    [14] = os_spie,
    [18] = bpam_find,
    [19] = data_open,
    [20] = data_close,
    [21] = bpam_stow,
    [22] = data_open_with_jfcb,
    [23] = data_close_temporarily,
    [24] = data_device_type,
    [27] = data_obtain,
    [31] = data_force_end,
    [35] = os_wto,
    [36] = os_wtl,
    [40] = os_extract,
    [41] = os_identify,
    [42] = os_attach,
    [44] = os_chap,
    [46] = os_ttimer,
    [47] = os_stimer,
    [48] = os_deq,
    [51] = os_snap,
    [53] = direct_release,
    [55] = excp_end_of_volume,
    [56] = os_enq,
    [57] = direct_free_buffer,
    [60] = os_stae,
    [62] = os_detach,
    [63] = checkpoint_serve_os,
    [64] = data_read_jfcb,
    [68] = data_analyze_error,
    [69] = data_backspace,
    [120] = os_regmain_flagged,
    [SVC_ASSIST] = assist_serve,
    [SVC_CHECKPOINT] = checkpoint_take,
};

OsService *os_routine_at(Gate gate) {
    static OsService *const routines[GATE_COUNT] = {
        [GATE_GET_OR_PUT] = data_get_or_put, [GATE_PUT_BACK] = data_put_back,
        [GATE_END_BLOCK] = data_end_block,   [GATE_READ_OR_WRITE] = data_read_or_write,
        [GATE_CHECK] = data_check,           [GATE_NOTE] = data_note,
        [GATE_POINT] = data_point,           [GATE_CONTROL] = data_control,
        [GATE_GET_POOL] = data_get_pool,     [GATE_BUILD_POOL] = data_build_pool,
        [GATE_TO_ACTUAL] = excp_to_actual,   [GATE_TO_RELATIVE] = excp_to_relative,
    };
    return gate < GATE_COUNT ? routines[gate] : NULL;
}

void os_serve(Cms *cms, Interruption call, OsService *service) {
    cms->step->call = call;
    service(cms);
    cms->step->call = (Interruption){0};
}

const Interruption *os_call_in_service(const Cms *cms) {
    return cms->step && cms->step->call.old_psw ? &cms->step->call : NULL;
}

void os_serve_svc(Cms *cms, Interruption svc) {
    OsService *service = svc.code < COUNT_OF(services) ? services[svc.code] : NULL;
    if (!service) {
        char what[sizeof "UNSUPPORTED SVC 65535"];
        snprintf(what, sizeof what, "UNSUPPORTED SVC %03u", svc.code);
        os_fail(cms, svc, UNKNOWN_SVC | (svc.code & UINT8_MAX), what);
    }
    os_serve(cms, svc, service);
}
