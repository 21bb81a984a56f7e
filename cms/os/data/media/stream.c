// The medium of the console, the reader, the punch, the printer and DUMMY, whose records go one by
// one through a DataStream.
#include "cms/checkpoint/snapshot.h"
#include "cms/nucleus/carriage.h"
#include "cms/os/data/media/blocking.h"
#include "cms/os/data/state.h"
#include "cms/os/files/datastream.h"
#include "cpu360/ebcdic.h"

// The carriage tape that PRTOV senses has channel 1 at the first line, and 9 and 12 at this one.
enum { OVERFLOW_LINE = 60, PAGE_LINES = 66 };

typedef struct Unit {
    DataStream *input, *output; // each opened when it is first needed
    Gatherer gatherer;
    Splitter splitter;
    unsigned line;
    uint8_t *text;
} Unit;

static bool is_printer(const DataSet *set) {
    DeviceKind device = set->definition.device;
    return device != ON_PUNCH && device != ON_DUMMY;
}

// All that is printed is given machine carriage control, unless it has ASA.
static DataStream *stream_for(DataSet *set, Direction direction) {
    Unit *unit = set->medium_state;
    DataStream **stream = direction == FOR_INPUT ? &unit->input : &unit->output;
    FileDefinition definition = set->definition;
    StreamForm form = {.direction = direction};
    if (is_printer(set))
        form.control = set->form.format & RECFM_ASA ? CONTROL_ASA : CONTROL_MACHINE;
    if (!definition.parameters[DD_CASE])
        definition.parameters[DD_CASE] = CASE_UPPER;
    if (!*stream && (*stream = datastream_open(set->cms, &definition, form, &set->cause)))
        (*stream)->owned = true;
    return *stream;
}

static Outcome next_record(void *source, Record *record) {
    DataSet *set = source;
    DataStream *stream = stream_for(set, FOR_INPUT);
    if (stream && stream->at_end && set->definition.device != ON_CONSOLE)
        return IO_AT_END;
    StreamResult result = stream ? datastream_read(stream, record, &set->cause) : STREAM_FAILED;
    return result == STREAM_OK ? IO_DONE : result == STREAM_AT_END ? IO_AT_END : IO_FAILED;
}

// A person is not asked for a line before the program wants it.
static Outcome read_block(DataSet *set, Record *block) {
    Unit *unit = set->medium_state;
    Outcome outcome = blocking_gather(&unit->gatherer, set->definition.device == ON_CONSOLE, block);
    return outcome == IO_DONE && unit->gatherer.misfit
               ? blocking_explain_misfit(set, unit->gatherer.misfit)
               : outcome;
}

static void count_lines(DataSet *set, Motion motion) {
    Unit *unit = set->medium_state;
    unsigned before = unit->line;
    unit->line = motion.channel ? 0 : (before + motion.lines) % PAGE_LINES;
    if (before < OVERFLOW_LINE && unit->line >= OVERFLOW_LINE && set->method)
        dcb_flag(set, DCB_IFLGS, IFLGS_CHANNEL_9 | IFLGS_CHANNEL_12, true);
}

static Outcome send(DataSet *set, uint8_t control, Record text) {
    Unit *unit = set->medium_state;
    DataStream *stream = stream_for(set, FOR_OUTPUT);
    if (!stream)
        return IO_FAILED;
    size_t start = is_printer(set), length = max_size(start + text.length, 1);
    unit->text = arena_grow(set->arena, unit->text, length, 1);
    unit->text[0] = start ? control : EBCDIC_BLANK;
    if (text.length)
        memcpy(unit->text + start, text.data, text.length);
    if (start)
        count_lines(set, carriage_motion(stream->form.control, control));
    return datastream_write(stream, (Record){unit->text, length}, &set->cause) ? IO_DONE
                                                                               : IO_FAILED;
}

static Outcome move_paper(DataSet *set, Motion motion) {
    bool asa = set->form.format & RECFM_ASA;
    return send(set, asa ? carriage_asa(motion) : carriage_command(motion, false), (Record){0});
}

// PRTOV without an exit leaves its channel in the DCB, for the next line to act on.
static void obey_overflow(DataSet *set) {
    unsigned asked = set->method ? dcb_get(set, DCB_PRTOV, 1) : 0;
    if (!(asked & (IFLGS_CHANNEL_9 | IFLGS_CHANNEL_12)))
        return;
    unsigned flags = dcb_get(set, DCB_IFLGS, 1);
    dcb_put(set, DCB_PRTOV, 1, 0);
    dcb_put(set, DCB_IFLGS, 1, flags & ~asked);
    if (flags & asked)
        move_paper(set, (Motion){.channel = 1});
}

// With no control character, PRTSP says how far to space.
static uint8_t usual_control(const DataSet *set) {
    uint8_t spacing = set->closed_dcb[DCB_PRTSP];
    for (unsigned lines = 0; lines <= CARRIAGE_LONGEST_SPACE; lines++)
        if (spacing == carriage_command((Motion){.lines = lines}, true))
            return spacing;
    return carriage_command((Motion){.lines = 1}, true);
}

static Outcome write_record(DataSet *set, Record record) {
    uint8_t control = set->form.format & RECFM_ASA ? EBCDIC_BLANK : usual_control(set);
    if (set->form.format & (RECFM_ASA | RECFM_MACHINE) && record.length) {
        control = record.data[0];
        record = (Record){record.data + 1, record.length - 1};
    }
    if (is_printer(set))
        obey_overflow(set);
    return send(set, control, record);
}

static Outcome write_block(DataSet *set, Record block) {
    Unit *unit = set->medium_state;
    if (set->definition.device == ON_DUMMY)
        return IO_DONE;
    if (!blocking_split_any(&unit->splitter, set->form, block, &set->cause))
        return IO_FAILED;
    Outcome outcome = IO_DONE;
    for (Record record; outcome == IO_DONE && blocking_next(&unit->splitter, &record);)
        outcome = write_record(set, record);
    if (unit->splitter.joined_length > FS_LENGTH_LIMIT)
        return dataset_fail(set, IO_FAILED, "A SPANNED RECORD HAS OVER %d BYTES", FS_LENGTH_LIMIT);
    return outcome;
}

// The count is of lines to space, or the negative of a channel to skip to.
static void control(DataSet *set, unsigned command, int32_t count) {
    if (command || dataset_reads_first(set) || !is_printer(set))
        return;
    if (count < 0 && count >= -CARRIAGE_CHANNELS)
        move_paper(set, (Motion){.channel = (unsigned)-count});
    else if (count > 0 && count <= CARRIAGE_LONGEST_SPACE)
        move_paper(set, (Motion){.lines = (unsigned)count});
}

static bool close_stream(DataStream **place, bool abnormal) {
    DataStream *stream = *place;
    *place = NULL;
    return !stream || datastream_close(stream, abnormal);
}

static bool close_unit(DataSet *set, bool abnormal) {
    Unit *unit = set->medium_state;
    bool kept = close_stream(&unit->input, abnormal);
    return close_stream(&unit->output, abnormal) && kept;
}

static Unit *start_unit(DataSet *set) {
    Unit *unit = set->medium_state = arena_new(set->arena, sizeof *unit);
    unit->gatherer =
        (Gatherer){.arena = set->arena, .form = set->form, .next = next_record, .source = set};
    unit->splitter.arena = set->arena;
    return unit;
}

// The rest of a block that could not be written is never looked at again.
static void keep_unit(Snapshot *snapshot, DataSet *set) {
    Unit *unit = snapshot_saves(snapshot) ? set->medium_state : start_unit(set);
    unit->splitter.rest = (Record){0};
    datastream_keep(snapshot, &unit->input);
    datastream_keep(snapshot, &unit->output);
    blocking_keep_gatherer(snapshot, &unit->gatherer);
    blocking_keep_splitter(snapshot, &unit->splitter);
    KEEP_UP_TO(snapshot, unit->line, PAGE_LINES);
}

const Medium medium_unit = {.read = read_block,
                            .write = write_block,
                            .control = control,
                            .close = close_unit,
                            .keep = keep_unit};

bool unit_open(DataSet *set) {
    start_unit(set);
    set->medium = &medium_unit;
    return stream_for(set, dataset_reads_first(set) ? FOR_INPUT : FOR_OUTPUT);
}
