// The supervisor calls of a DOS program. SVC 1, 4, 6, 14 and 33 are always DOS's. The numbers that
// OS/360's services have too are DOS's only where the call has a form that none of those has.
#pragma once

#include "cms/nucleus/supervisor.h"

enum {
    SVC_EXCP = 0,
    SVC_FETCH = 1,
    SVC_TRANSIENT = 2,
    SVC_LOAD = 4,
    SVC_MVCOM = 5,
    SVC_CANCEL = 6,
    SVC_WAIT = 7,
    SVC_EOJ = 14,
    SVC_COMRG = 33,
};

// Types why, and ends the program with a report of the SVC's place.
_Noreturn void dos_cancel(Cms *cms, Interruption svc, const char *format, ...) PRINTF_LIKE(3);
// Does that if the SVC can be told for one of DOS's that CMS does not perform.
void dos_refuse_unperformed(Cms *cms, Interruption svc);
