// What data management keeps, and the steps that OPEN and CLOSE share.
#pragma once

#include "cms/nucleus/tapeio.h"
#include "cms/os/data/dataset.h"

// All of this ends with the job step.
typedef struct StepData {
    Arena *arena; // NULL if no step is running
    DataSet *sets;
    bool ending;           // a task's are being closed
    struct Pds *libraries; // that they have open
    uint32_t tiot;
    size_t tiot_entries, tiot_room;
    uint32_t units[DEVICE_KIND_COUNT + TAPE_DRIVES];
    uint32_t *pools; // that OPEN has made
    size_t pool_count;
    Name *refused; // DD names that OPEN has complained of
    size_t refused_count;
    Name passed_on_tape[TAPE_DRIVES]; // the DD name whose data is just behind the head
} StepData;

typedef struct DataManagement {
    StepData step;
    uint64_t serial;
    struct Label *labels; // the newest first
} DataManagement;

// A word of the list that OPEN, CLOSE and RDJFCB are given.
typedef struct ListedDcb {
    uint32_t dcb;
    uint8_t options;
} ListedDcb;

// Visits each word of the list at R1, and leaves the highest result in R15.
void dataset_visit_list(Cms *cms, unsigned (*visit)(Cms *cms, ListedDcb listed));

// A data set for a closed DCB, with the definitions of its DD name. It is not yet `opened`.
DataSet *dataset_create(Cms *cms, uint32_t dcb, Use use);
// Writes out what is left, restores the DCB, and destroys the data set. False if output was lost;
// that has been typed.
bool dataset_close(DataSet *set, Leaving leaving, bool abnormal);
void dataset_destroy(DataSet *set);

// Types the FILEDEF that would give it a file.
void dataset_advise(const DataSet *set);

// Closes the DCB, and opens it for the next of its definitions.
void open_next_part(DataSet *set);

// Whether the last operation was a write, so that CLOSE would end the data there.
void dataset_note_direction(DataSet *set, bool writing);

// Fills the DCB's empty fields from the FILEDEF and the label.
void merge_fields(DataSet *set);
// After the open exit, supplies the rest and sets `form`. False if they conflict, as `cause` says.
bool merge_settle(DataSet *set);
// Empties again what those two have filled.
void merge_undo(DataSet *set);

// Makes the DEB and puts it on its task's chain, and takes it off again.
void deb_create(DataSet *set, uint8_t options);
void deb_release(DataSet *set);

// The `find` and `open` of the device that the definition names.
bool media_find(DataSet *set);
bool media_open(DataSet *set);
// Goes on to the next definition, whose data has the same form, and takes the end-of-volume exit.
void media_advance(DataSet *set);
// Whether sequential data follows, of the same form or of another.
bool media_has_more(const DataSet *set, bool unlike);

extern const Medium medium_unit, medium_tape;
bool unit_open(DataSet *set);
bool tape_open(DataSet *set);

// Writes what QSAM has in its buffer, and forgets what it has read. SYNAD may close the DCB.
void queued_flush(DataSet *set);
// Puts a record, which is as the DCB's format has it, with any descriptor.
void queued_put_record(DataSet *set, Record record);
