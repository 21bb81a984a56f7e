// Records, one after another, to or from whatever a FILEDEF names. It knows nothing of blocks and
// DCBs: its user decides what the records are. A stream that is still open when the program ends,
// however it ends, is closed then.
#pragma once

#include "cms/nucleus/carriage.h"
#include "cms/os/files/filedef.h"

typedef enum Direction { FOR_INPUT, FOR_OUTPUT } Direction;

typedef struct StreamForm {
    Direction direction;
    CarriageControl control;
    // Of the records of a new disk file, which are padded to it; 0 makes a V file.
    uint32_t fixed_length;
} StreamForm;

typedef struct DataStream {
    struct DataStream *next;
    Cms *cms;
    const struct StreamDevice *device;
    FileDefinition definition;
    StreamForm form;
    uint32_t count;            // of the records read or written
    bool owned;                // by one who will close it, so datastream_find passes it over
    bool at_end;               // the last read met it
    size_t longest;            // record of the reader's file
    uint8_t *buffer;           // the device's own
    struct Splitter *splitter; // of a tape's blocks, in an arena of its own; or NULL
} DataStream;

typedef enum StreamResult { STREAM_OK, STREAM_AT_END, STREAM_FAILED } StreamResult;

// Errors are in capitals. Each of these may not return.
DataStream *datastream_open(Cms *cms, const FileDefinition *definition, StreamForm form,
                            Error *error);
// The record holds until the next call.
StreamResult datastream_read(DataStream *stream, Record *record, Error *error);
// The record is not empty.
bool datastream_write(DataStream *stream, Record record, Error *error);

// The open stream of a DD name, or NULL.
DataStream *datastream_find(const Cms *cms, Name ddname);

// False if output was lost; that has been typed. After an `abnormal` end the reader keeps its file.
bool datastream_close(DataStream *stream, bool abnormal);
bool datastream_close_all(Cms *cms, bool abnormal);

// One that is owned, or NULL; and all the others.
void datastream_keep(struct Snapshot *snapshot, DataStream **stream);
void datastream_keep_all(struct Snapshot *snapshot);
