// QSAM's buffers and entry points.
#include "cms/os/data/sequential/queued.h"

#include "cms/checkpoint/snapshot.h"
#include "cms/nucleus/access.h"
#include "cms/nucleus/console.h"
#include "cms/os/data/data.h"
#include "cms/os/data/media/blocking.h"
#include "cms/os/data/pool.h"
#include "cms/os/data/state.h"

enum { USUAL_BUFFERS = 2 };

void queued_rotate(Queue *queue) {
    queue->current = queue->current + 1 < queue->buffer_count ? queue->current + 1 : 0;
    queue->start = queue->end = queue->record = queue->buffers[queue->current];
    queue->length = 0;
}

void queued_show(const DataSet *set) {
    const Queue *queue = set->method_state;
    uint8_t fields[8];
    put32(fields, queue->end);
    put32(fields + DCB_RECAD - DCB_EOBAD, queue->record);
    cms_store(set->cms, set->dcb + DCB_EOBAD, fields, sizeof fields);
}

static bool take_buffers(DataSet *set, Queue *queue) {
    Cms *cms = set->cms;
    unsigned wanted = dcb_get(set, DCB_BUFNO, 1);
    wanted = wanted ? wanted : USUAL_BUFFERS;
    pool_provide(set, wanted, set->form.block_size);
    queue->pool = dcb_get(set, DCB_BUFCB, 3);
    dataset_check_area(set, queue->pool, POOL_HEADING, true);
    queue->buffer_length = cms_get(cms, queue->pool + POOL_LENGTH, 2);
    if (queue->buffer_length < set->form.block_size)
        return error_set(&set->cause, "ITS BUFFERS HAVE %u BYTES, BUT BLKSIZE IS %u",
                         queue->buffer_length, set->form.block_size);
    for (uint32_t buffer; queue->buffer_count < wanted && (buffer = pool_take(cms, queue->pool));) {
        dataset_check_area(set, buffer, queue->buffer_length, true);
        queue->buffers[queue->buffer_count++] = buffer;
    }
    if (!queue->buffer_count)
        return error_set(&set->cause, "ITS POOL HAS NO FREE BUFFER");
    queue->current = queue->buffer_count;
    return true;
}

static bool suits_use(DataSet *set) {
    bool input = dataset_reads_first(set);
    if (!(set->macros & (input ? MACRF_GET : MACRF_PUT)))
        return error_set(&set->cause, "IT IS OPENED FOR %s, BUT MACRF HAS NO %s",
                         input ? "INPUT" : "OUTPUT", input ? "GET" : "PUT");
    if (set->use == USE_BACKWARD && blocking_kind(set->form) == RECFM_VARIABLE)
        return error_set(&set->cause, "VARIABLE RECORDS CANNOT BE READ BACKWARD");
    return true;
}

static bool open_queued(DataSet *set) {
    Queue *queue = set->method_state = arena_new(set->arena, sizeof *queue);
    if ((set->conflicts = !suits_use(set)))
        return false;
    if (!media_open(set) || (set->conflicts = !take_buffers(set, queue)))
        return false;
    if (queued_is_spanned(set) &&
        (dcb_get(set, DCB_BFTEK, 1) & BFTEK_RECORD_AREA) == BFTEK_RECORD_AREA) {
        queue->area = os_get_block(set->cms, set->form.record_length);
        queue->area_size = set->form.record_length;
    }
    dcb_flag(set, DCB_CIND2, CIND2_QUEUED, true);
    cms_fetch(set->cms, set->dcb, queue->dcb, sizeof queue->dcb);
    queue->opened_length = get16(queue->dcb + DCB_LRECL);
    if (dataset_reads_first(set))
        queued_rotate(queue);
    else
        queued_start_block(set);
    queued_show(set);
    return true;
}

// Looks at the DCB afresh, for what the program has changed.
static void attend(DataSet *set) {
    Queue *queue = set->method_state;
    cms_fetch(set->cms, set->dcb, queue->dcb, sizeof queue->dcb);
    uint32_t record = get32(queue->dcb + DCB_RECAD) & ADDRESS_MASK;
    uint32_t end = get32(queue->dcb + DCB_EOBAD) & ADDRESS_MASK;
    if (queue->start <= record && record <= end && end - queue->start <= queue->buffer_length) {
        queue->record = record;
        queue->end = end;
    }
}

static BlockTransfer write_rest(DataSet *set) {
    return dataset_reads_first(set) ? queued_write_back(set) : queued_write_out(set);
}

// No routine of the program is called here, and its DCB may be gone.
static bool close_queued(DataSet *set, bool abnormal) {
    (void)abnormal;
    Queue *queue = set->method_state;
    bool intact = dcb_get(set, DCB_DEBAD, 3) == set->deb;
    if (intact)
        attend(set);
    set->definition.parameters[DD_AUXPROC] = 0;
    bool kept = write_rest(set).outcome == IO_DONE;
    if (!kept)
        console_type(set->cms, "%s: THE LAST BLOCK IS LOST: %s.", dataset_name(set).text,
                     set->cause.text);
    if (intact && dcb_get(set, DCB_BUFCB, 3) == queue->pool)
        while (queue->buffer_count)
            pool_give(set->cms, queue->pool, queue->buffers[--queue->buffer_count]);
    if (intact && dataset_reads_first(set))
        dcb_put(set, DCB_LRECL, 2, queue->opened_length);
    if (queue->area)
        os_release_block(set->cms, queue->area, queue->area_size);
    return kept;
}

static void keep_buffers(Snapshot *snapshot, const DataSet *set, Queue *queue) {
    KEEP_ADDRESS(snapshot, queue->pool);
    KEEP_UP_TO(snapshot, queue->buffer_count, QUEUED_BUFFERS);
    for (unsigned i = 0; i < queue->buffer_count; i++)
        KEEP_ADDRESS(snapshot, queue->buffers[i]);
    KEEP_UP_TO(snapshot, queue->buffer_length, UINT16_MAX);
    KEEP(snapshot, queue->current);
    snapshot_check(snapshot, queue->current < queue->buffer_count &&
                                 queue->buffer_length >= set->form.block_size);
    KEEP_ADDRESS(snapshot, queue->area);
    KEEP_UP_TO(snapshot, queue->area_size, UINT16_MAX);
}

// A block that is partly filled or partly read is in storage.
static void keep_queued(Snapshot *snapshot, DataSet *set) {
    Queue *queue = dataset_state(set, &set->method_state, sizeof *queue);
    keep_buffers(snapshot, set, queue);
    KEEP_ADDRESS(snapshot, queue->start);
    KEEP_UP_TO(snapshot, queue->end, queue->start + queue->buffer_length);
    KEEP_UP_TO(snapshot, queue->record, queue->start + queue->buffer_length);
    snapshot_check(snapshot, queue->end >= queue->start && queue->record >= queue->start);
    KEEP_UP_TO(snapshot, queue->length, UINT16_MAX);
    KEEP(snapshot, queue->located);
    KEEP(snapshot, queue->released);
    KEEP(snapshot, queue->changed);
    KEEP(snapshot, queue->position);
    KEEP_UP_TO(snapshot, queue->block_length, UINT16_MAX);
    KEEP_ADDRESS(snapshot, queue->given);
    KEEP_UP_TO(snapshot, queue->given_length, sizeof queue->whole);
    KEEP(snapshot, queue->opened_length);
    snapshot_bytes(snapshot, queue->dcb, sizeof queue->dcb);
}

const AccessMethod method_queued = {
    .find = media_find, .open = open_queued, .close = close_queued, .keep = keep_queued};

Recovery queued_recover(DataSet *set, const BlockTransfer *transfer, uint32_t iob) {
    uint32_t direction = transfer->writing ? SYNAD_OUTPUT : SYNAD_INPUT;
    if (dcb_get(set, DCB_SYNAD, 3) > 1 &&
        !request_synad(set, (uint32_t)IOB_CCW << 24 | iob, direction << 24 | set->dcb))
        return RECOVERY_CLOSED;
    unsigned option = dcb_get(set, DCB_EROPT, 1);
    // A device that has failed would fail for ever. Only a printer may lose a line.
    bool may_go_on = transfer->writing ? set->definition.device == ON_PRINTER
                                       : transfer->outcome == IO_WRONG_LENGTH;
    if (!may_go_on || !(option & (EROPT_ACCEPT | EROPT_SKIP)))
        dataset_abend(set, 0x001, "%s", set->cause.text);
    return option & EROPT_ACCEPT ? RECOVERY_ACCEPT : RECOVERY_SKIP;
}

bool queued_settle_write(DataSet *set, BlockTransfer transfer) {
    if (!transfer.length)
        return true;
    uint32_t iob = request_post(set, 0, transfer);
    if (transfer.outcome == IO_DONE)
        return true;
    queued_show(set);
    if (transfer.outcome == IO_FULL)
        dataset_abend(set, 0xB37, "%s", set->cause.text);
    return queued_recover(set, &transfer, iob) != RECOVERY_CLOSED;
}

void queued_flush(DataSet *set) {
    Queue *queue = set->method_state;
    attend(set);
    if (!queued_settle_write(set, write_rest(set)))
        return;
    if (dataset_reads_first(set)) {
        queue->record = queue->end = queue->start;
        queue->length = 0;
    }
    queued_show(set);
}

static DataSet *enter(Cms *cms, uint32_t dcb, const char *macro) {
    DataSet *set = dataset_of(cms, dcb, macro);
    if (set->method != &method_queued)
        dataset_abend(set, 0x001, "ITS MACRF DOES NOT ALLOW %s", macro);
    attend(set);
    return set;
}

void data_get_or_put(Cms *cms) {
    DataSet *set = enter(cms, cms->cpu->gpr[1], "GET OR PUT");
    if (dataset_reads_first(set))
        queued_get(set);
    else
        queued_put(set);
}

void data_put_back(Cms *cms) {
    DataSet *set = enter(cms, cms->cpu->gpr[1], "PUTX");
    Queue *queue = set->method_state;
    if (dataset_reads_first(set)) {
        if (set->use != USE_UPDATE || !queue->given_length || queue->given == queue->area)
            dataset_abend(set, 0x001,
                          "PUTX NEEDS A RECORD THAT GET HAS LOCATED IN A BUFFER, AND OPEN UPDAT");
        queue->changed = true;
        return;
    }
    const Queue *source = enter(cms, cms->cpu->gpr[0], "PUTX")->method_state;
    cms_fetch(cms, source->given, queue->whole, source->given_length);
    queued_put_record(set, (Record){queue->whole, source->given_length});
}

void data_end_block(Cms *cms) {
    DataSet *set = enter(cms, cms->cpu->gpr[1], "RELSE OR TRUNC");
    Queue *queue = set->method_state;
    if (dataset_reads_first(set) || queue->located)
        queue->released = true;
    else
        queued_flush(set);
}
