// Where each loaded tape stands, and a digest by which to know it: of all of a tape that is being
// read, and otherwise of what is before the head.
#include "cms/checkpoint/state.h"
#include "cms/nucleus/tapeio.h"
#include "cms/os/data/data.h"

typedef struct Position {
    uint32_t offset, known; // in the image: of the head, and of the end of what has been digested
    uint32_t digest;
    bool writing; // so it must have its ring
} Position;

static Diagnose ask(const Snapshot *snapshot, unsigned code, Tape tape, uint32_t operand) {
    return guest_diagnose(snapshot->cms->guest, code, tapeio_address(tape.number), operand);
}

static uint32_t offset_of(const Snapshot *snapshot, Tape tape) {
    return ask(snapshot, DIAGNOSE_TAPE_PLACE, tape, 0).rx & HEAD_OFFSET;
}

// False if the drive has no tape.
static bool find_position(Snapshot *snapshot, Tape tape, Position *position) {
    enum { HOST_FAILED = 2 };
    Diagnose place = ask(snapshot, DIAGNOSE_TAPE_PLACE, tape, 0);
    if (place.condition == HOST_FAILED)
        snapshot_refuse(snapshot, "WHAT WAS WRITTEN ON TAP%u IS NOT SAFE", tape.number);
    if (place.condition)
        return false;
    bool output = data_has_tape(snapshot->cms, tape.number, true);
    bool input = place.rx & HEAD_HAS_READ || data_has_tape(snapshot->cms, tape.number, false);
    position->offset = place.rx & HEAD_OFFSET;
    position->known = input && !output ? place.ry : position->offset;
    position->writing = place.rx & HEAD_HAS_WRITTEN;
    Diagnose digest = ask(snapshot, DIAGNOSE_TAPE_DIGEST, tape, position->known);
    if (digest.condition)
        snapshot_refuse(snapshot, "TAP%u CANNOT BE READ", tape.number);
    position->digest = digest.ry;
    return true;
}

static void require(Snapshot *snapshot, Tape tape, TapeResult result) {
    if (result != TAPE_OK)
        snapshot_refuse(snapshot, "%s", tapeio_cause(snapshot->cms, tape, result).text);
}

static void verify(Snapshot *snapshot, Tape tape, const Position *position) {
    TapeResult ring = tapeio_check_ring(snapshot->cms, tape);
    require(snapshot, tape, ring == TAPE_PROTECTED && !position->writing ? TAPE_OK : ring);
    Diagnose digest = ask(snapshot, DIAGNOSE_TAPE_DIGEST, tape, position->known);
    if (digest.condition || digest.ry != position->digest)
        snapshot_refuse(snapshot, "TAP%u HAS A DIFFERENT TAPE, OR THE TAPE HAS BEEN CHANGED",
                        tape.number);
}

// What lies beyond is lost only if the program writes there. The tape may not even be its own.
static void reposition(Snapshot *snapshot, Tape tape, const Position *position) {
    Cms *cms = snapshot->cms;
    require(snapshot, tape, tapeio_control(cms, tape, TAPE_REWIND));
    while (offset_of(snapshot, tape) < position->offset) {
        TapeResult result = tapeio_control(cms, tape, TAPE_FORWARD_BLOCK);
        if (result != TAPE_AT_MARK && result != TAPE_DATA_CHECK)
            require(snapshot, tape, result);
        cms_poll(cms);
    }
}

// A drive that the program may never have used need not be there again.
static void keep_tape(Snapshot *snapshot, Tape tape) {
    Position position = {0};
    if (!snapshot_flag(snapshot,
                       snapshot_saves(snapshot) && find_position(snapshot, tape, &position)))
        return;
    KEEP(snapshot, position.known);
    KEEP_UP_TO(snapshot, position.offset, position.known);
    KEEP(snapshot, position.digest);
    KEEP(snapshot, position.writing);
    if (snapshot_saves(snapshot) ||
        (!position.known && ask(snapshot, DIAGNOSE_TAPE_PLACE, tape, 0).condition))
        return;
    (snapshot->passage == REHEARSING ? verify : reposition)(snapshot, tape, &position);
}

void tapes_keep(Snapshot *snapshot) {
    snapshot->subject = "THE TAPES";
    for (unsigned number = 1; number <= TAPE_DRIVES; number++)
        keep_tape(snapshot, (Tape){.number = number});
}
