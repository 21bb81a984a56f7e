// What stored checkpoints take for granted. They must be restartable by every later release, so to
// change one of these, raise CHECKPOINT_VERSION and convert the old value when it is read.
#include "cms/checkpoint/state.h"
#include "cms/cms.h"
#include "cms/link/phases/phases.h"
#include "cms/loader/loader.h"
#include "cms/loader/program.h"
#include "cms/nucleus/active.h"
#include "cms/nucleus/freestorage.h"
#include "cms/nucleus/handlerstate.h"
#include "cms/os/data/state.h"
#include "cms/os/files/datastream.h"
#include "cms/os/supervisor/step.h"

#define PIN(fact) _Static_assert(fact, "stored checkpoints rely on this")

// Programs hold these addresses, in DCBs, save areas and registers. New gates must go last.
PIN(GATES == 0x600 && GATE_SIZE == 4);
PIN(GATE_EXTERNAL == 0 && GATE_SVC == 1 && GATE_PROGRAM == 2 && GATE_MACHINE_CHECK == 3 &&
    GATE_IO == 4 && GATE_RETURN == 5 && GATE_SPIE_RETURN == 6 && GATE_FREE == 7 && GATE_FRET == 8 &&
    GATE_SCAN == 9 && GATE_UPUFD == 10 && GATE_STRINIT == 11 && GATE_MISSING == 12 &&
    GATE_GET_OR_PUT == 13 && GATE_PUT_BACK == 14 && GATE_END_BLOCK == 15 &&
    GATE_READ_OR_WRITE == 16 && GATE_CHECK == 17 && GATE_NOTE == 18 && GATE_POINT == 19 &&
    GATE_CONTROL == 20 && GATE_GET_POOL == 21 && GATE_BUILD_POOL == 22 && GATE_TO_ACTUAL == 23 &&
    GATE_TO_RELATIVE == 24);
PIN(DOS_REGION == 0x4A8 && DOS_REGION_SIZE == 48 && CALL_AREAS == 0x1280);
PIN(OS_NUCLEUS == 0x10000 && CVT == 0x10100 && STEP_TCB == 0x10640 && FIRST_BLOCKS == 0x10740 &&
    OS_NUCLEUS_END == 0x10A00);
PIN(TRANSIENT_AREA == 0x11000 && USER_AREA == 0x12000);

// These are stored as numbers.
PIN(ROLE_REFERENCE == 0 && ROLE_SECTION == 1 && ROLE_LABEL == 2 && ROLE_COMMON == 3 &&
    ROLE_PSEUDO == 4 && ROLE_PSEUDO_LENGTH == 5);
PIN(LIBRARY_MACRO == 0 && LIBRARY_TEXT == 1 && LIBRARY_PHASE == 2);
PIN(OWNER_FREE == 0 && OWNER_PROGRAMS == 1 && OWNER_BLOCKS == 2 && OWNER_SUBPOOLS == 3);
PIN(ACTIVE_POINTED == 1 && ACTIVE_WRITING == 2 && ACTIVE_READING == 4);
PIN(ON_DUMMY == 0 && ON_PRINTER == 1 && ON_READER == 2 && ON_CONSOLE == 3 && ON_TAPE == 4 &&
    ON_DISK == 5 && ON_PUNCH == 6 && ON_DISPLAY == 7 && ON_BATCH == 8);
PIN(DD_RECFM == 0 && DD_LRECL == 1 && DD_BLKSIZE == 2 && DD_DSORG == 3 && DD_KEYLEN == 4 &&
    DD_XTENT == 5 && DD_LIMCT == 6 && DD_OPTCD == 7 && DD_DISP == 8 && DD_MODE == 9 &&
    DD_CASE == 10 && DD_AUXPROC == 11 && DD_BUFNO == 12);
PIN(FOR_INPUT == 0 && FOR_OUTPUT == 1 && CONTROL_NONE == 0 && CONTROL_ASA == 1 &&
    CONTROL_MACHINE == 2);

// So many items or bytes are stored, with no count before them.
PIN(PAGE_SIZE == 4096 && BLOCK_SIZE == 2048 && SVC_COUNT == 256 && SUBPOOL_COUNT == 256);
PIN(TAPE_DRIVES == 7 && DEVICE_KIND_COUNT == 9 && TAG_SIZE == 32);
PIN(DCB_QUEUED_SIZE == 96 && DCB_KEYLE == 16 && OVERLAY_NAME_SIZE == 16 && PREDEFINED_NAMES == 2);
