#include "cms/checkpoint/snapshot.h"
#include "cms/os/data/media/blocking.h"
#include "cms/os/files/streamdevice.h"
#include "cpu360/ebcdic.h"

static StreamResult read_nothing(DataStream *stream, Record *record, Error *error) {
    (void)stream, (void)record, (void)error;
    return STREAM_AT_END;
}

static bool write_nothing(DataStream *stream, Record record, Error *error) {
    (void)stream, (void)record, (void)error;
    return true;
}

// In batch the job's cards stand for the reader and the keyboard, and its listing for the paper.
static const StreamDevice *device_for(const Cms *cms, DeviceKind kind, Direction direction) {
    static const StreamDevice dummy = {.read = read_nothing, .write = write_nothing};
    static const StreamDevice *const devices[DEVICE_KIND_COUNT] = {
        [ON_DUMMY] = &dummy,          [ON_DISK] = &stream_disk,
        [ON_TAPE] = &stream_tape,     [ON_CONSOLE] = &stream_console,
        [ON_BATCH] = &stream_console, [ON_READER] = &stream_reader,
        [ON_PUNCH] = &stream_punch,   [ON_PRINTER] = &stream_printer,
    };
    bool of_job = devices[kind] == &stream_console || (kind == ON_READER && direction == FOR_INPUT);
    return cms->setting == IN_BATCH && of_job ? &stream_job : devices[kind];
}

DataStream *datastream_open(Cms *cms, const FileDefinition *definition, StreamForm form,
                            Error *error) {
    const StreamDevice *device = device_for(cms, definition->device, form.direction);
    DataStream opening = {.next = cms->streams,
                          .cms = cms,
                          .device = device,
                          .definition = *definition,
                          .form = form};
    bool input = form.direction == FOR_INPUT;
    if (!device || (input ? !device->read : !device->write)) {
        error_set(error, "ITS FILEDEF SAYS %s, WHICH CANNOT BE %s",
                  filedef_device_name(definition->device), input ? "READ" : "WRITTEN");
        return NULL;
    }
    if (device->open && !device->open(&opening, error))
        return NULL;
    cms->streams = arena_new(cms->arena, sizeof opening);
    *cms->streams = opening;
    return cms->streams;
}

DataStream *datastream_find(const Cms *cms, Name ddname) {
    DataStream *stream = cms->streams;
    while (stream && (stream->definition.ddname != ddname || stream->owned))
        stream = stream->next;
    return stream;
}

StreamResult datastream_read(DataStream *stream, Record *record, Error *error) {
    StreamResult result = stream->form.direction == FOR_INPUT
                              ? stream->device->read(stream, record, error)
                              : STREAM_AT_END;
    stream->count += result == STREAM_OK;
    stream->at_end = result == STREAM_AT_END;
    return result;
}

bool datastream_write(DataStream *stream, Record record, Error *error) {
    bool written = stream->form.direction == FOR_OUTPUT
                       ? stream->device->write(stream, record, error)
                       : error_set(error, "IT IS OPEN FOR READING");
    stream->count += written;
    return written;
}

bool datastream_fit(const DataStream *stream, Record *record, size_t limit, Error *error) {
    size_t needed = ebcdic_trimmed(record->data, record->length);
    record->length = min_size(record->length, limit);
    return needed <= limit || error_set(error, "RECORD %u HAS %zu BYTES, BUT THERE IS ROOM FOR %zu",
                                        stream->count + 1, needed, limit);
}

uint8_t *datastream_buffer(DataStream *stream, size_t size) {
    return stream->buffer = arena_grow(stream->cms->arena, stream->buffer, max_size(size, 1), 1);
}

static bool share_device(const DataStream *one, const DataStream *other) {
    return one->device == other->device && one->device != &stream_disk &&
           (one->device != &stream_tape || one->definition.tape == other->definition.tape);
}

// A stream is forgotten first, since closing it may end the command. A spool file or a tape's data
// set ends with the last stream that uses it.
bool datastream_close(DataStream *stream, bool abnormal) {
    Cms *cms = stream->cms;
    DataStream closing = *stream, **link = &cms->streams;
    while (*link != stream)
        link = &(*link)->next;
    *link = closing.next;
    arena_free(cms->arena, stream);
    arena_free(cms->arena, closing.buffer);
    if (closing.splitter)
        arena_destroy(closing.splitter->arena);
    for (const DataStream *other = cms->streams; other; other = other->next)
        if (share_device(other, &closing))
            return true;
    return !closing.device->close || closing.device->close(&closing, abnormal);
}

bool datastream_close_all(Cms *cms, bool abnormal) {
    bool kept = true;
    while (cms->streams)
        kept &= datastream_close(cms->streams, abnormal);
    return kept;
}

// ---- Checkpoints. Files, tapes and the reader are put in their places by others.

static void keep_fields(Snapshot *snapshot, DataStream *stream) {
    filedef_keep(snapshot, &stream->definition);
    KEEP_UP_TO(snapshot, stream->form.direction, FOR_OUTPUT);
    KEEP_UP_TO(snapshot, stream->form.control, CONTROL_MACHINE);
    KEEP_UP_TO(snapshot, stream->form.fixed_length, UINT16_MAX);
    KEEP_UP_TO(snapshot, stream->count, INT32_MAX);
    KEEP(snapshot, stream->at_end);
    KEEP_UP_TO(snapshot, stream->longest, UINT16_MAX);
    bool input = stream->form.direction == FOR_INPUT;
    stream->device = device_for(snapshot->cms, stream->definition.device, stream->form.direction);
    snapshot_check(snapshot,
                   stream->device && (input ? !!stream->device->read : !!stream->device->write));
    if (!snapshot_flag(snapshot, stream->splitter))
        return;
    if (!stream->splitter)
        stream->splitter = blocking_new_splitter(stream->cms->arena);
    blocking_keep_splitter(snapshot, stream->splitter);
}

void datastream_keep(Snapshot *snapshot, DataStream **stream) {
    Cms *cms = snapshot->cms;
    if (!KEEP_ITEM(snapshot, cms->arena, *stream))
        return;
    (*stream)->cms = cms;
    keep_fields(snapshot, *stream);
    if (snapshot_saves(snapshot))
        return;
    (*stream)->owned = true;
    (*stream)->next = cms->streams;
    cms->streams = *stream;
}

static DataStream *unowned_from(DataStream *stream) {
    while (stream && stream->owned)
        stream = stream->next;
    return stream;
}

void datastream_keep_all(Snapshot *snapshot) {
    snapshot->subject = "THE OPEN FILES";
    bool saves = snapshot_saves(snapshot);
    for (DataStream *stream = snapshot->cms->streams;; stream = saves ? stream->next : NULL) {
        stream = unowned_from(stream);
        datastream_keep(snapshot, &stream);
        if (!stream)
            return;
        stream->owned = false;
    }
}
