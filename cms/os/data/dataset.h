// An open data set: what is kept outside the machine for a DCB, and the two things that serve it.
// Its access method answers the program's macros; its medium holds the blocks.
//
// OPEN picks the method by MACRF and DSORG, and calls its `find`. It then merges the FILEDEF and
// the label into the DCB, takes the open exit, settles `form`, makes the DEB and the IOBs, and
// calls the method's `open`.
#pragma once

#include "cms/os/data/blocks.h"
#include "cms/os/files/filedef.h"

// As in OPEN's list.
typedef enum Use {
    USE_INPUT = 0,
    USE_BACKWARD = 1,
    USE_INOUT = 3,
    USE_UPDATE = 4,
    USE_OUTIN_EXTEND = 6,
    USE_OUTIN = 7,
    USE_EXTEND = 14,
    USE_OUTPUT = 15,
} Use;

// Where CLOSE leaves a data set.
typedef enum Leaving {
    LEAVE_AS_USUAL,
    LEAVE_REWOUND,
    LEAVE_AT_START,
    LEAVE_AT_END,
    LEAVE_AFTER_DATA, // and before any tape mark
} Leaving;

// How records make up blocks. A block's bytes begin with its key, which `block_size` leaves out.
typedef struct BlockForm {
    uint8_t format; // RECFM
    uint8_t key_length;
    uint16_t record_length, block_size;
} BlockForm;

// After the last three, the data set's `cause` says what is wrong.
typedef enum Outcome {
    IO_DONE,
    IO_AT_END,
    IO_WRONG_LENGTH, // a block is given all the same
    IO_FAILED,
    IO_FULL,
} Outcome;

// One READ or WRITE, between storage and the medium.
typedef struct BlockTransfer {
    bool writing, backward;
    uint32_t area, length; // the area's first byte, also when reading backward
    uint32_t moved;
    Outcome outcome;
    uint32_t iob; // to be used again, or 0 for the next of the ring
} BlockTransfer;

typedef struct DataSet DataSet;

// All but the last two may be NULL, where the device cannot do it. A position is as NOTE gives it.
typedef struct Medium {
    // The block holds until the next call.
    Outcome (*read)(DataSet *set, Record *block);
    Outcome (*read_backward)(DataSet *set, Record *block);
    Outcome (*write)(DataSet *set, Record block);
    // In place of those three, for a device that reaches storage by itself.
    void (*transfer)(DataSet *set, BlockTransfer *transfer);
    Outcome (*update)(DataSet *set, uint32_t position, Record block);
    uint32_t (*note)(DataSet *set);
    void (*point)(DataSet *set, uint32_t position);
    bool (*backspace)(DataSet *set);
    // CNTRL, with a tape's command or else 0, and the count from R0.
    void (*control)(DataSet *set, unsigned command, int32_t count);
    // Ends the data after the last block, if that was written, and moves. Precedes `close`.
    void (*leave)(DataSet *set, Leaving leaving);
    // False if output was lost; that has been typed. If the command ends meanwhile, it is called
    // once more, with no limit on work space.
    bool (*close)(DataSet *set, bool abnormal);
    void (*keep)(struct Snapshot *snapshot, DataSet *set);
} Medium;

// Any but `open` may be NULL. If `find` or `open` gives false, OPEN types `cause` and leaves the
// DCB closed.
typedef struct AccessMethod {
    // Looks for the data, and sets `label`.
    bool (*find)(DataSet *set);
    bool (*open)(DataSet *set);
    // Comes before the medium's. It must not end the task. False if output was lost; that has been
    // typed.
    bool (*close)(DataSet *set, bool abnormal);
    // READ or WRITE, and CHECK. Each finds R15 zero, and the other registers the program's.
    void (*request)(DataSet *set, uint32_t decb);
    void (*check)(DataSet *set, uint32_t decb);
    // Comes after the medium's.
    void (*keep)(struct Snapshot *snapshot, DataSet *set);
} AccessMethod;

struct DataSet {
    DataSet *next;
    Cms *cms;
    Arena *arena; // ends with it
    uint32_t tcb, dcb, deb;
    uint16_t macros; // MACRF
    Use use;
    FileDefinition definition;
    size_t part;     // which of the concatenated definitions that is
    BlockForm label; // what the data says of itself; zeros where it does not
    BlockForm form;  // as OPEN has settled it
    const AccessMethod *method;
    const Medium *medium; // NULL if the method needs none
    void *method_state, *medium_state;
    bool wrote; // last, rather than read
    Error cause;

    struct Image *image; // on a disk

    // The rest is for OPEN, CLOSE and the IOBs.
    FileDefinition *parts;
    size_t part_count;
    uint64_t serial;
    bool opened;
    unsigned closings;  // of the medium, that have begun
    bool conflicts;     // the method has refused it for what the DCB says
    bool guessed_label; // it is only the CMS file's format
    uint8_t closed_dcb[DCB_QUEUED_SIZE];
    uint32_t merged; // a bit for each field that OPEN has filled
    bool has_device_section;
    uint8_t device_section[DCB_KEYLE]; // as last stored
    uint32_t iobs;                     // the first, with its prefix
    unsigned iob_count, next_iob;
    uint32_t passed; // blocks, since OPEN
    uint8_t *block;  // on its way to the medium
};

extern const AccessMethod method_queued, method_basic;

// The open data set of a DCB, or NULL.
DataSet *dataset_find(Cms *cms, uint32_t dcb);
// The same, but it ends the task if there is none. `macro` is for the message.
DataSet *dataset_of(Cms *cms, uint32_t dcb, const char *macro);

// The method's or the medium's state, which is made if a restart has left none yet.
void *dataset_state(DataSet *set, void **state, size_t size);

// A field of the DCB, of one to four bytes.
uint32_t dcb_get(const DataSet *set, unsigned field, size_t size);
void dcb_put(const DataSet *set, unsigned field, size_t size, uint32_t value);
// Sets or clears bits in one byte.
void dcb_flag(const DataSet *set, unsigned field, unsigned bits, bool on);

// Whether it was opened to read what is there, or so that it may be written.
bool dataset_reads_first(const DataSet *set);
bool dataset_may_write(const DataSet *set);
// Whether output goes after what is there.
bool dataset_extends(const DataSet *set);

// The definitions that are concatenated under its DD name, from 0; NULL after the last.
const FileDefinition *dataset_part(const DataSet *set, size_t index);

// Sets `cause`, and returns the outcome.
Outcome dataset_fail(DataSet *set, Outcome outcome, const char *format, ...) PRINTF_LIKE(3);
// Ends the task. The message names the DD name and the file.
_Noreturn void dataset_abend(const DataSet *set, unsigned code, const char *format, ...)
    PRINTF_LIKE(3);

// The DD name and what it stands for, as in SYSIN (A DATA).
typedef struct DataSetName {
    char text[4 * sizeof(NameText)];
} DataSetName;
DataSetName dataset_name(const DataSet *set);

// Ends the task unless the program may have these bytes read, or stored into.
void dataset_check_area(const DataSet *set, uint32_t address, size_t length, bool storing);

// As os_call_exit. False if the routine has closed the DCB, so that `set` is no more.
bool dataset_call(DataSet *set, uint32_t entry, uint32_t registers[16]);

// Calls a routine of the exit list with this in R1. If it closes the DCB, the task is ended.
void dataset_take_exit(DataSet *set, uint32_t entry, uint32_t r1);

// The address that has this code in the DCB's exit list, or 0.
enum { EXIT_OPEN = 5, EXIT_END_OF_VOLUME = 6, EXIT_JFCB = 7, EXIT_ABEND = 0x11 };
uint32_t dcb_exit(Cms *cms, uint32_t dcb, unsigned code);

// Lets the DCB show where the medium stands: DCBFDAD and DCBTRBAL, or DCBBLKCT.
void dcb_show_position(DataSet *set, uint32_t ttr, unsigned balance);
void dcb_show_count(DataSet *set, uint32_t blocks);
