// A DataStream on a tape, from where it stands to the next mark. Each record that is written is a
// block. Blocks that are read are taken apart as the FILEDEF says, or else into cards.
#include "cms/nucleus/access.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/freestorage.h"
#include "cms/os/data/media/blocking.h"
#include "cms/os/files/streamdevice.h"
#include "cpu360/ebcdic.h"

enum { USUAL_LONGEST_BLOCK = 0x7FFF };

static bool succeeded(const DataStream *stream, TapeResult result, Error *error) {
    return result == TAPE_OK || result == TAPE_NEAR_END ||
           error_set(error, "%s",
                     tapeio_cause(stream->cms, filedef_tape(&stream->definition), result).text);
}

static TapeResult order(const DataStream *stream, TapeControl control) {
    return tapeio_control(stream->cms, filedef_tape(&stream->definition), control);
}

static bool open_tape(DataStream *stream, Error *error) {
    TapeResult result = tapeio_check_ring(stream->cms, filedef_tape(&stream->definition));
    if (stream->form.direction == FOR_INPUT)
        return result == TAPE_PROTECTED || succeeded(stream, result, error);
    if (result == TAPE_OK && stream->definition.parameters[DD_DISP] == DISP_MOD &&
        order(stream, TAPE_FORWARD_FILE) == TAPE_OK)
        order(stream, TAPE_BACK_BLOCK);
    return succeeded(stream, result, error);
}

// A block goes to or from the stream's buffer by way of storage, which the drive can reach.
static uint32_t borrow(const DataStream *stream, size_t length, Error *error) {
    uint32_t area = freestorage_take(stream->cms, OWNER_FREE, (uint32_t)length);
    if (!area)
        error_set(error, "THERE IS NO STORAGE FOR A TAPE BLOCK OF %zu BYTES", length);
    return area;
}

static StreamResult read_block(DataStream *stream, Record *block, Error *error) {
    Cms *cms = stream->cms;
    uint32_t size = stream->definition.parameters[DD_BLKSIZE];
    size = size ? size : USUAL_LONGEST_BLOCK;
    uint8_t *data = datastream_buffer(stream, size);
    uint32_t area = borrow(stream, size, error);
    if (!area)
        return STREAM_FAILED;
    TapeBlock read = {0};
    TapeResult result = tapeio_read(cms, filedef_tape(&stream->definition), area, size, &read);
    cms_fetch(cms, area, data, read.length);
    freestorage_give_back(cms, OWNER_FREE, area, size);
    *block = (Record){data, read.length};
    if (result == TAPE_AT_MARK)
        return STREAM_AT_END;
    bool whole = succeeded(stream, result, error) &&
                 (!read.truncated || error_set(error, "A BLOCK IS LONGER THAN BLKSIZE %u", size));
    return whole ? STREAM_OK : STREAM_FAILED;
}

static bool split(DataStream *stream, Record block, Error *error) {
    const uint32_t *given = stream->definition.parameters;
    BlockForm form = {.format = (uint8_t)(given[DD_RECFM] ? given[DD_RECFM] : RECFM_FIXED),
                      .record_length = (uint16_t)(given[DD_LRECL] ? given[DD_LRECL] : CARD_SIZE)};
    return blocking_split_any(stream->splitter, form, block, error);
}

static StreamResult read_tape(DataStream *stream, Record *record, Error *error) {
    if (!stream->splitter)
        stream->splitter = blocking_new_splitter(stream->cms->arena);
    while (!blocking_next(stream->splitter, record)) {
        Record block;
        StreamResult result = read_block(stream, &block, error);
        if (result != STREAM_OK)
            return result;
        if (!split(stream, block, error))
            return STREAM_FAILED;
    }
    return STREAM_OK;
}

static bool write_tape(DataStream *stream, Record record, Error *error) {
    Cms *cms = stream->cms;
    size_t fixed = stream->form.fixed_length;
    if (fixed && !datastream_fit(stream, &record, fixed, error))
        return false;
    bool variable = (stream->definition.parameters[DD_RECFM] & RECFM_UNDEFINED) == RECFM_VARIABLE;
    size_t heading = variable ? 2 * DESCRIPTOR_SIZE : 0;
    size_t length = heading + max_size(record.length, fixed);
    uint8_t *block = memset(datastream_buffer(stream, length), EBCDIC_BLANK, length);
    memcpy(block + heading, record.data, record.length);
    if (variable)
        blocking_describe_single(block, length);
    uint32_t area = borrow(stream, length, error);
    if (!area)
        return false;
    cms_store(cms, area, block, length);
    TapeResult result = tapeio_write(cms, filedef_tape(&stream->definition), area, length);
    freestorage_give_back(cms, OWNER_FREE, area, (uint32_t)length);
    return succeeded(stream, result, error);
}

// The head is left where the next data set starts: for output, between two marks.
static bool close_tape(DataStream *stream, bool abnormal) {
    (void)abnormal;
    Error error;
    if (stream->form.direction == FOR_INPUT) {
        if (!stream->at_end)
            order(stream, TAPE_FORWARD_FILE);
        return true;
    }
    if (!succeeded(stream, order(stream, TAPE_WRITE_MARK), &error)) {
        console_type(stream->cms, "%s HAS NO TAPE MARK AT ITS END: %s.",
                     name_text(stream->definition.ddname).text, error.text);
        return false;
    }
    if (succeeded(stream, order(stream, TAPE_WRITE_MARK), &error))
        order(stream, TAPE_BACK_BLOCK);
    return true;
}

const StreamDevice stream_tape = {open_tape, read_tape, write_tape, close_tape};
