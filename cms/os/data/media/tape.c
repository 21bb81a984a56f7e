// The medium of a tape, which has no labels: a data set is the blocks from where the tape stands to
// the next tape mark. A position is the number of a block in it, from 1.
#include "cms/checkpoint/snapshot.h"
#include "cms/nucleus/console.h"
#include "cms/os/data/media/blocking.h"
#include "cms/os/data/state.h"

typedef struct Reel {
    Tape tape;
    uint32_t count; // of the blocks before the head
    bool past_mark; // the head is beyond the mark that ends the data set
    bool unended;   // output has no mark after it yet
    bool lost;
} Reel;

static TapeResult order(const DataSet *set, TapeControl control) {
    const Reel *reel = set->medium_state;
    return tapeio_control(set->cms, reel->tape, control);
}

static void count(DataSet *set, uint32_t blocks) {
    Reel *reel = set->medium_state;
    reel->count = blocks;
    if (set->method)
        dcb_show_count(set, blocks);
}

static Outcome fail(DataSet *set, TapeResult result) {
    const Reel *reel = set->medium_state;
    return dataset_fail(set, result == TAPE_FULL ? IO_FULL : IO_FAILED, "%s",
                        tapeio_cause(set->cms, reel->tape, result).text);
}

static void step_back_over_mark(DataSet *set) {
    Reel *reel = set->medium_state;
    if (reel->past_mark)
        order(set, TAPE_BACK_BLOCK);
    reel->past_mark = false;
}

static Outcome write_block(DataSet *set, BlockTransfer *transfer) {
    Reel *reel = set->medium_state;
    step_back_over_mark(set);
    TapeResult result = tapeio_write(set->cms, reel->tape, transfer->area, transfer->length);
    if (result != TAPE_OK && result != TAPE_NEAR_END)
        return fail(set, result);
    reel->unended = true;
    transfer->moved = transfer->length;
    count(set, reel->count + 1);
    return IO_DONE;
}

// Reading never goes beyond a mark, however many READs are issued ahead.
static Outcome read_block(DataSet *set, BlockTransfer *transfer) {
    Reel *reel = set->medium_state;
    if (transfer->backward)
        step_back_over_mark(set);
    if (reel->past_mark)
        return IO_AT_END;
    TapeBlock block = {0};
    TapeResult result = (transfer->backward ? tapeio_read_backward : tapeio_read)(
        set->cms, reel->tape, transfer->area, transfer->length, &block);
    if (result == TAPE_AT_MARK && transfer->backward)
        order(set, TAPE_FORWARD_BLOCK);
    reel->past_mark = result == TAPE_AT_MARK && !transfer->backward;
    if (result == TAPE_AT_MARK || result == TAPE_LOAD_POINT)
        return IO_AT_END;
    if (result != TAPE_OK)
        return fail(set, result);
    transfer->moved = (uint32_t)block.length;
    count(set, reel->count + (transfer->backward ? -1U : 1U));
    if (!block.truncated ||
        (blocking_kind(set->form) == RECFM_UNDEFINED && transfer->length < set->form.block_size))
        return IO_DONE;
    return dataset_fail(set, IO_WRONG_LENGTH, "BLOCK %u IS LONGER THAN BLKSIZE %u", reel->count,
                        transfer->length);
}

static void transfer_on_tape(DataSet *set, BlockTransfer *transfer) {
    transfer->outcome = (transfer->writing ? write_block : read_block)(set, transfer);
}

// Two marks end the tape, and the head stays between them, where the next data set would go.
static void end_output(DataSet *set) {
    Reel *reel = set->medium_state;
    if (!reel->unended)
        return;
    reel->unended = false;
    TapeResult result = order(set, TAPE_WRITE_MARK);
    reel->past_mark = result == TAPE_OK || result == TAPE_NEAR_END;
    if (!reel->past_mark) {
        reel->lost = true;
        fail(set, result);
        console_type(set->cms, "%s HAS NO TAPE MARK AT ITS END: %s.", dataset_name(set).text,
                     set->cause.text);
    } else if ((result = order(set, TAPE_WRITE_MARK)) == TAPE_OK || result == TAPE_NEAR_END) {
        order(set, TAPE_BACK_BLOCK);
    }
}

static bool backspace(DataSet *set) {
    Reel *reel = set->medium_state;
    bool was_past = reel->past_mark;
    if (reel->count)
        end_output(set);
    step_back_over_mark(set);
    if (was_past)
        return true;
    TapeResult result = order(set, TAPE_BACK_BLOCK);
    if (result == TAPE_AT_MARK)
        order(set, TAPE_FORWARD_BLOCK);
    if (result == TAPE_OK)
        count(set, reel->count - 1);
    return result == TAPE_OK;
}

static bool space_forward(DataSet *set) {
    Reel *reel = set->medium_state;
    TapeResult result = reel->past_mark ? TAPE_AT_MARK : order(set, TAPE_FORWARD_BLOCK);
    reel->past_mark = result == TAPE_AT_MARK;
    if (result == TAPE_OK)
        count(set, reel->count + 1);
    return result == TAPE_OK;
}

static uint32_t note(DataSet *set) {
    const Reel *reel = set->medium_state;
    return reel->count;
}

static void point(DataSet *set, uint32_t position) {
    Reel *reel = set->medium_state;
    uint32_t before = position ? position - 1 : 0;
    if (reel->count > before)
        end_output(set);
    step_back_over_mark(set);
    while (reel->count > before && backspace(set))
        cms_poll(set->cms);
    while (reel->count < before && !reel->unended && space_forward(set))
        cms_poll(set->cms);
    step_back_over_mark(set);
}

static void go_to_start(DataSet *set) {
    step_back_over_mark(set);
    if (order(set, TAPE_BACK_FILE) == TAPE_OK)
        order(set, TAPE_FORWARD_FILE);
    count(set, 0);
}

// Block by block, so that the count stays true.
static void go_to_end(DataSet *set) {
    while (space_forward(set))
        cms_poll(set->cms);
}

// BSM and FSM stop on the near side of the mark.
static void control(DataSet *set, unsigned command, int32_t blocks) {
    if (command == TAPE_BACK_FILE) {
        end_output(set);
        go_to_start(set);
    } else if (command == TAPE_FORWARD_FILE) {
        go_to_end(set);
        step_back_over_mark(set);
    } else if (command) {
        unsigned left = (uint16_t)blocks;
        while (left && (command == TAPE_BACK_BLOCK ? backspace(set) : space_forward(set)))
            left--;
        set->cms->cpu->gpr[1] = left;
    }
}

// As in the original, a tape is not rewound unless the program asks for that.
static void leave(DataSet *set, Leaving leaving) {
    Reel *reel = set->medium_state;
    reel->unended |= set->wrote && !reel->past_mark;
    end_output(set);
    if (leaving == LEAVE_REWOUND) {
        order(set, TAPE_REWIND);
        reel->past_mark = false;
        count(set, 0);
    } else if ((leaving == LEAVE_AT_START) != (set->use == USE_BACKWARD)) {
        go_to_start(set);
    } else {
        go_to_end(set);
    }
    if (leaving == LEAVE_AFTER_DATA)
        step_back_over_mark(set);
    if (leaving == LEAVE_AS_USUAL && reel->past_mark)
        set->cms->data->step.passed_on_tape[reel->tape.number - 1] = set->definition.ddname;
}

static bool close_tape(DataSet *set, bool abnormal) {
    (void)abnormal;
    const Reel *reel = set->medium_state;
    return !reel->lost;
}

// The data set is the one just behind the head, or at the load point the first.
static void go_to_end_for_reading_back(DataSet *set) {
    TapeResult result = order(set, TAPE_BACK_BLOCK);
    if (result == TAPE_OK)
        order(set, TAPE_FORWARD_BLOCK);
    else if (result == TAPE_LOAD_POINT)
        go_to_end(set);
}

// A DD name that is opened again in the same step means the same data set, as in OS/360.
static void position(DataSet *set) {
    Reel *reel = set->medium_state;
    Name *passed = &set->cms->data->step.passed_on_tape[reel->tape.number - 1];
    reel->past_mark = *passed == set->definition.ddname;
    *passed = 0;
    if (set->use == USE_BACKWARD && !reel->past_mark)
        go_to_end_for_reading_back(set);
    else if (dataset_extends(set))
        go_to_end(set);
    else if (set->use != USE_BACKWARD && reel->past_mark)
        go_to_start(set);
    step_back_over_mark(set);
}

static void keep_reel(Snapshot *snapshot, DataSet *set) {
    Reel *reel = dataset_state(set, &set->medium_state, sizeof *reel);
    reel->tape = filedef_tape(&set->definition);
    KEEP(snapshot, reel->count);
    KEEP(snapshot, reel->past_mark);
    KEEP(snapshot, reel->unended);
    KEEP(snapshot, reel->lost);
}

const Medium medium_tape = {.transfer = transfer_on_tape,
                            .note = note,
                            .point = point,
                            .backspace = backspace,
                            .control = control,
                            .leave = leave,
                            .close = close_tape,
                            .keep = keep_reel};

bool tape_open(DataSet *set) {
    Reel *reel = set->medium_state = arena_new(set->arena, sizeof *reel);
    reel->tape = filedef_tape(&set->definition);
    TapeResult result = tapeio_check_ring(set->cms, reel->tape);
    if (result != TAPE_OK && (result != TAPE_PROTECTED || !dataset_reads_first(set))) {
        fail(set, result);
        return false;
    }
    set->medium = &medium_tape;
    position(set);
    return true;
}
