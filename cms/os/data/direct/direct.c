// BDAM's READ, WRITE and CHECK. A request has ended when its macro returns, unless it waits for
// exclusive control.
#include "cms/os/data/direct/direct.h"

#include "cms/nucleus/access.h"
#include "cms/nucleus/supervisor.h"
#include "cms/os/data/direct/loans.h"
#include "cms/os/data/disk/tracks.h"
#include "cms/os/data/media/blocking.h"
#include "cms/os/data/pool.h"
#include "cms/os/data/request.h"
#include "cms/os/supervisor/calls.h"

enum { SYNAD_NOT_ADDING = 0x10, SYNAD_INVALID = 0x08, SYNAD_NO_SPACE = 0x01 };
enum {
    MACRF_DYNAMIC_BUFFERS = 0x0400,
    NOTHING_NEXT = 0xFFFFFF,
    LONGEST_BLOCK = UINT8_MAX + UINT16_MAX
};

typedef struct Direct {
    Loans loans;
    uint8_t block[LONGEST_BLOCK];
} Direct;

// What a DECB says, and how far it has got.
typedef struct Order {
    DataSet *set;
    uint32_t decb;
    uint16_t type;
    uint32_t key, reference;
    BlockTransfer transfer; // of the data
    uint32_t ttr;
    bool waits;
} Order;

static Direct *direct_of(const DataSet *set) {
    return set->method_state;
}

static Order read_decb(DataSet *set, uint32_t address) {
    uint8_t decb[DECB_NEXT];
    dataset_check_area(set, address, sizeof decb, true);
    cms_fetch(set->cms, address, decb, sizeof decb);
    uint16_t type = get16(decb + DECB_TYPE);
    Order order = {.set = set,
                   .decb = address,
                   .type = type,
                   .key = set->form.key_length ? get24(decb + DECB_KEY + 1) : 0,
                   .reference = get24(decb + DECB_BLOCK + 1),
                   .transfer = {.writing = !(type & ASKS_READ),
                                .area = get24(decb + DECB_AREA + 1),
                                .length = get16(decb + DECB_LENGTH)}};
    BlockTransfer *transfer = &order.transfer;
    if (transfer->writing && blocking_kind(set->form) == RECFM_VARIABLE)
        transfer->length = cms_get(set->cms, transfer->area, 2);
    else if (type & ASKS_WHOLE_BLOCK || !transfer->length)
        transfer->length = set->form.block_size;
    cms_put(set->cms, address + DECB_LENGTH, 2, transfer->length);
    return order;
}

static Exception check_order(const Order *order) {
    DataSet *set = order->set;
    bool needs_key = order->type & ASKS_BY_KEY ||
                     (order->type & ASKS_ADD && direct_is_fixed(set)) ||
                     (order->type & ASKS_ADD && set->form.key_length);
    if (order->transfer.writing && !dataset_may_write(set))
        return direct_fail(set, DIRECT_FOR_INPUT, "IT IS OPEN FOR INPUT, NOT FOR WRITING");
    if (needs_key && !order->key)
        return direct_fail(set, DIRECT_NO_KEY, "THE REQUEST NEEDS A KEY, AND THE DCB A KEYLEN");
    if (order->type & ASKS_ADD && direct_is_fixed(set) &&
        cms_get(set->cms, order->key, 1) == DUMMY_KEY)
        return direct_fail(set, DIRECT_DUMMY_KEY, "A KEY THAT STARTS X'FF' MARKS A DUMMY RECORD");
    return DIRECT_OK;
}

// A WRITE that follows feedback names its block as the feedback did.
static Exception locate(Order *order) {
    DataSet *set = order->set;
    unsigned follows = order->type & ASKS_BY_KEY ? ASKS_CONTROL : ASKS_CONTROL | ASKS_FEEDBACK;
    bool fed_back = !(order->type & (ASKS_READ | ASKS_ADD)) && order->type & follows;
    order->ttr = reference_fetch(set, order->reference,
                                 fed_back ? reference_feedback_form(set) : reference_form(set));
    if (order->type & ASKS_ADD)
        return reference_find_room(set, set->form.key_length + order->transfer.length, &order->ttr);
    if (!(order->type & ASKS_BY_KEY))
        return DIRECT_OK;
    uint8_t key[UINT8_MAX];
    cms_fetch(set->cms, order->key, key, set->form.key_length);
    return reference_search(set, (Record){key, set->form.key_length}, &order->ttr);
}

static Exception missing(const Order *order) {
    uint32_t track = order->ttr >> 8, record = order->ttr & 0xFF;
    const Image *image = order->set->image;
    if (track < tracks_count(image))
        return direct_fail(order->set, DIRECT_NOT_FOUND,
                           "TRACK %u HAS NO RECORD %u; THERE ARE %zu BLOCKS IN ALL", track, record,
                           image->count);
    return direct_fail(order->set, DIRECT_OUTSIDE, "THE BLOCK IS BEYOND THE %zu THAT THERE ARE",
                       image->count);
}

static Exception wrong_length(const Order *order, size_t length) {
    return direct_fail(order->set, DIRECT_WRONG_LENGTH, "THE BLOCK HAS %zu BYTES, NOT %u", length,
                       order->transfer.length);
}

// ---- READ

static void lend_buffer(Order *order) {
    DataSet *set = order->set;
    uint32_t buffer = loans_take_buffer(&direct_of(set)->loans);
    bool holds_key = order->type & ASKS_KEY_IN_BUFFER;
    order->transfer.area = buffer + (holds_key ? set->form.key_length : 0);
    order->transfer.length = (uint32_t)min_size(order->transfer.length, set->form.block_size);
    cms_put(set->cms, order->decb + DECB_AREA, 4, order->transfer.area);
    if (holds_key)
        cms_put(set->cms, order->decb + DECB_KEY, 4, order->key = buffer);
}

// With RU, the capacity record of the next track comes before its blocks.
static void tell_next(const Order *order) {
    const Image *image = order->set->image;
    size_t index = image_seek(image, order->ttr + 1);
    uint32_t next = index < image->count ? image->blocks[index].ttr : NOTHING_NEXT;
    uint32_t next_track = (order->ttr | 0xFF) + 1;
    if (order->type & ASKS_NEXT_OF_ANY_KIND && next > next_track &&
        next_track >> 8 < tracks_count(image))
        next = next_track;
    uint32_t address = cms_get(order->set->cms, order->decb + DECB_NEXT, 4);
    dataset_check_area(order->set, address, 3, true);
    cms_put(order->set->cms, address, 3, next);
}

static Exception read_block(Order *order) {
    DataSet *set = order->set;
    BlockTransfer *transfer = &order->transfer;
    const ImageBlock *block = tracks_block(set->image, order->ttr);
    uint8_t capacity[CAPACITY_RECORD_SIZE];
    Record data = {capacity, sizeof capacity};
    if (!block && (order->ttr & 0xFF || order->ttr >> 8 >= tracks_count(set->image)))
        return missing(order);
    if (order->type & ASKS_CONTROL &&
        !loans_hold(&direct_of(set)->loans, order->ttr, order->decb)) {
        order->waits = true;
        return DIRECT_OK;
    }
    if (order->type & ASKS_BUFFER)
        lend_buffer(order);
    size_t key_length = block ? min_size(set->form.key_length, block->length) : 0;
    if (block)
        data = (Record){block->data + key_length, block->length - key_length};
    else
        tracks_capacity_record(set->image, order->ttr >> 8, capacity);
    if (key_length && order->key) {
        dataset_check_area(set, order->key, key_length, true);
        cms_store(set->cms, order->key, block->data, key_length);
    }
    transfer->moved = (uint32_t)min_size(data.length, transfer->length);
    dataset_check_area(set, transfer->area, transfer->moved, true);
    cms_store(set->cms, transfer->area, data.data, transfer->moved);
    if (order->type & ASKS_NEXT)
        tell_next(order);
    bool suits = data.length == transfer->length || blocking_kind(set->form) == RECFM_UNDEFINED ||
                 (data.length < transfer->length && (!direct_is_fixed(set) || !block));
    if (block && block->misfit && blocking_explain_misfit(set, block->misfit))
        return DIRECT_WRONG_LENGTH;
    return suits ? DIRECT_OK : wrong_length(order, data.length);
}

// ---- WRITE

static Exception exception_of(Outcome outcome) {
    return outcome == IO_DONE ? DIRECT_OK : outcome == IO_FULL ? DIRECT_NO_SPACE : DIRECT_IO_ERROR;
}

// As in the original, any block within XTENT can be written. Those before it become dummy records.
static Exception extend_to(Order *order) {
    DataSet *set = order->set;
    unsigned per_track = direct_blocks_per_track(set), record = order->ttr & 0xFF;
    size_t number = (size_t)(order->ttr >> 8) * per_track + record - 1;
    if (blocking_kind(set->form) == RECFM_VARIABLE || set->image->tracks || record > per_track)
        return missing(order);
    if (number >= direct_extent(set))
        return direct_fail(set, DIRECT_OUTSIDE, "BLOCK %zu IS BEYOND ITS FILEDEF'S XTENT OF %u",
                           number, direct_extent(set));
    Record dummy = {direct_of(set)->block, (size_t)set->form.key_length + set->form.block_size};
    Outcome outcome = IO_DONE;
    while (outcome == IO_DONE && set->image->count <= number) {
        memset(direct_of(set)->block, 0, dummy.length);
        direct_of(set)->block[0] = set->form.key_length ? DUMMY_KEY : 0;
        outcome = image_put(set, set->image->count, dummy);
    }
    return outcome != IO_DONE                     ? exception_of(outcome)
           : tracks_block(set->image, order->ttr) ? DIRECT_OK
                                                  : missing(order);
}

// The block of `length` bytes of data that the order makes: with its own key or else the old one's,
// and cut or filled with zeros.
static Record compose(Order *order, const ImageBlock *old, size_t length) {
    DataSet *set = order->set;
    BlockTransfer *transfer = &order->transfer;
    uint8_t *block = direct_of(set)->block;
    size_t key_length = set->form.key_length;
    memset(block, 0, key_length + length);
    if (order->key)
        cms_fetch(set->cms, order->key, block, key_length);
    else if (old)
        memcpy(block, old->data, min_size(key_length, old->length));
    transfer->moved = (uint32_t)min_size(length, transfer->length);
    dataset_check_area(set, transfer->area, transfer->moved, false);
    cms_fetch(set->cms, transfer->area, block + key_length, transfer->moved);
    return (Record){block, key_length + length};
}

static Exception add_block(Order *order) {
    DataSet *set = order->set;
    uint32_t length = order->transfer.length;
    if (!length || length > set->form.block_size)
        return direct_fail(set, DIRECT_WRONG_LENGTH, "A BLOCK HAS %u BYTES, BUT BLKSIZE IS %u",
                           length, set->form.block_size);
    return exception_of(tracks_add(set, order->ttr >> 8, compose(order, NULL, length)));
}

static Exception write_block(Order *order) {
    DataSet *set = order->set;
    if (order->type & ASKS_ADD && !direct_is_fixed(set))
        return add_block(order);
    if (!(order->ttr & 0xFF))
        return direct_fail(set, DIRECT_RECORD_ZERO, "RECORD 0 OF A TRACK CANNOT BE WRITTEN");
    if (order->type & ASKS_CONTROL && !loans_is_held(&direct_of(set)->loans, order->ttr))
        return direct_fail(set, DIRECT_NOT_HELD, "NO READ HAS EXCLUSIVE CONTROL OF THE BLOCK");
    Exception exception = tracks_block(set->image, order->ttr) ? DIRECT_OK : extend_to(order);
    if (exception)
        return exception;
    const ImageBlock *old = tracks_block(set->image, order->ttr);
    size_t length = old->length - min_size(old->length, set->form.key_length);
    bool suits = length == order->transfer.length;
    if (suits || blocking_kind(set->form) != RECFM_VARIABLE)
        exception = exception_of(
            image_put(set, (size_t)(old - set->image->blocks), compose(order, old, length)));
    return exception || suits ? exception : wrong_length(order, length);
}

// ---- The end of a request

static void post(Order *order, Exception exception) {
    DataSet *set = order->set;
    order->transfer.outcome = !exception                         ? IO_DONE
                              : exception == DIRECT_WRONG_LENGTH ? IO_WRONG_LENGTH
                                                                 : IO_FAILED;
    uint32_t iob = request_post(set, order->decb, order->transfer);
    reference_store(set, iob + IOB_SEEK, BY_ACTUAL, order->ttr);
    if (exception)
        cms_put(set->cms, order->decb + DECB_ECB, 4, ECB_POSTED << 24 | exception << 8);
}

static void perform(Order *order) {
    DataSet *set = order->set;
    Exception exception = order->transfer.writing ? write_block(order) : read_block(order);
    if (order->waits) {
        cms_put(set->cms, order->decb + DECB_ECB, 1, 0);
        return;
    }
    bool found = !exception || exception == DIRECT_WRONG_LENGTH;
    if (found && order->type & (ASKS_FEEDBACK | ASKS_CONTROL))
        reference_store(set, order->reference, reference_feedback_form(set), order->ttr);
    post(order, exception);
}

// False if the block was not held. The READ that has waited longest for it is done now.
static bool release(DataSet *set, uint32_t ttr) {
    uint32_t decb;
    if (!loans_release(&direct_of(set)->loans, ttr, &decb))
        return false;
    if (decb) {
        Order order = read_decb(set, decb);
        order.ttr = ttr;
        order.transfer.writing = false;
        perform(&order);
    }
    return true;
}

static void request(DataSet *set, uint32_t decb) {
    Order order = read_decb(set, decb);
    Exception exception = check_order(&order);
    if (!exception)
        exception = locate(&order);
    if (exception)
        post(&order, exception);
    else
        perform(&order);
    if (!order.transfer.writing)
        return;
    if (order.type & ASKS_BUFFER)
        loans_return_buffer(&direct_of(set)->loans, order.transfer.area);
    if (order.type & ASKS_CONTROL && !exception)
        release(set, order.ttr);
}

// If the task must wait, it comes back to CHECK afterwards.
static void check(DataSet *set, uint32_t decb) {
    Cms *cms = set->cms;
    uint32_t ecb = cms_get(cms, decb + DECB_ECB, 4), exception = ecb >> 8 & 0xFF00;
    if (!(ecb >> 24 & ECB_POSTED)) {
        cms->cpu->psw.address = gate_address(GATE_CHECK);
        cms->cpu->gpr[0] = 1;
        cms->cpu->gpr[1] = decb;
        os_wait(cms);
    } else if (exception) {
        uint32_t type = cms_get(cms, decb + DECB_TYPE, 2);
        uint32_t summary = (type & ASKS_READ ? SYNAD_INPUT : SYNAD_OUTPUT) |
                           (type & ASKS_ADD ? 0 : SYNAD_NOT_ADDING) |
                           (exception & DIRECT_INVALID ? SYNAD_INVALID : 0) |
                           (exception & DIRECT_NO_SPACE ? SYNAD_NO_SPACE : 0);
        request_synad(set, decb, summary << 24 | set->dcb);
    }
}

static DataSet *direct_set_of(Cms *cms, const char *macro) {
    DataSet *set = dataset_of(cms, cms->cpu->gpr[1], macro);
    if (set->method != &method_direct)
        dataset_abend(set, 0x026, "%s IS FOR A DCB WITH DSORG=DA", macro);
    return set;
}

void direct_release(Cms *cms) {
    enum { NOT_HELD = 4, OUTSIDE = 8 };
    DataSet *set = direct_set_of(cms, "RELEX");
    uint32_t ttr = reference_fetch(set, cms->cpu->gpr[0], reference_feedback_form(set));
    cms->cpu->gpr[15] = ttr >> 8 >= tracks_count(set->image) ? OUTSIDE
                        : release(set, ttr)                  ? 0
                                                             : NOT_HELD;
}

void direct_free_buffer(Cms *cms) {
    DataSet *set = direct_set_of(cms, "FREEDBUF");
    loans_return_buffer(&direct_of(set)->loans, cms_get(cms, cms->cpu->gpr[0] + DECB_AREA + 1, 3));
}

// ---- OPEN and CLOSE

// Output keeps what is there. A FILEDEF stands for a DD card, which would have made the data set.
static bool find_direct(DataSet *set) {
    const FileDefinition *definition = &set->definition;
    if (definition->device != ON_DISK)
        return error_set(&set->cause, "A DIRECT DATA SET MUST BE ON A DISK");
    if (!dataset_may_write(set))
        return disk_find(set);
    Found found;
    bool exists =
        disks_find(set->cms, definition->name, definition->type, definition->mode, &found);
    bool may_make = !dataset_reads_first(set) || filedef_find(set->cms, definition->ddname);
    set->use = !exists && may_make ? USE_EXTEND : USE_UPDATE;
    bool success = disk_find(set);
    set->use = USE_UPDATE;
    return success;
}

// The DCB macro leaves ones in the heads of BDAM's queues. OPEN empties them, for good.
static void empty_queues(DataSet *set) {
    enum { DCB_QUEUES = 64, QUEUES_SIZE = 16 };
    cms_clear(set->cms, set->dcb + DCB_QUEUES, QUEUES_SIZE);
    memset(set->closed_dcb + DCB_QUEUES, 0, QUEUES_SIZE);
}

static bool open_direct(DataSet *set) {
    if (!(set->macros & MACRF_DYNAMIC_BUFFERS))
        pool_provide_if_asked(set);
    if (!disk_open(set))
        return false;
    Direct *direct = set->method_state = arena_new(set->arena, sizeof *direct);
    direct->loans.set = set;
    empty_queues(set);
    Image *image = set->image;
    bool by_block = reference_form(set) == BY_BLOCK;
    if (dataset_may_write(set) && !direct_is_fixed(set) && !by_block && !tracks_count(image))
        tracks_format(image, direct_extent_tracks(set));
    dcb_put(set, DCB_REL, 3, by_block ? (uint32_t)image->count : tracks_count(image));
    return true;
}

static bool close_direct(DataSet *set, bool abnormal) {
    (void)abnormal;
    loans_end(&direct_of(set)->loans);
    return true;
}

static void keep_direct(struct Snapshot *snapshot, DataSet *set) {
    Direct *direct = dataset_state(set, &set->method_state, sizeof *direct);
    direct->loans.set = set;
    loans_keep(snapshot, &direct->loans);
}

const AccessMethod method_direct = {.find = find_direct,
                                    .open = open_direct,
                                    .close = close_direct,
                                    .request = request,
                                    .check = check,
                                    .keep = keep_direct};
