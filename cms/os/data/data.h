// OS/360's data management. This header is what the supervisor calls; start reading at dataset.h.
//
// OPEN gives each DCB a DataSet, which joins an access method to a medium. The method answers the
// program's macros, and the medium holds the blocks. A FILEDEF (cms/os/files/) says which medium.
//
//   open/        OPEN and CLOSE, and what describes a DD name: DEB, JFCB, TIOT, UCB and DSCB
//   sequential/  the methods QSAM and BSAM
//   direct/      the methods BDAM and EXCP, which go by a disk's tracks
//   library/     the method BPAM, and a MACLIB or TXTLIB as a medium
//   disk/        a CMS file as a medium: held in memory as a 2314's blocks, from OPEN to CLOSE
//   media/       the choice of a medium, those of tape and of unit record, and records in blocks
//   here         what they share: the control blocks, transfers, IOBs, buffer pools and SYNADAF
//
// So a GET goes from sequential/get.c by transfer.c to the medium's `read`, and request.c posts it.
//
// Two things may happen in the middle of a service. An ABEND or KX leaves it by longjmp; the DCB is
// closed later, or after STAE is used again, so its state must be sound wherever it can be left.
// And one of the program's exits may close the DCB: call those only by dataset_call.
#pragma once

#include "cms/nucleus/call.h"
#include "cms/os/service.h"

void data_start(Cms *cms); // at IPL

// Gives the running task its TIOT.
void data_begin_step(Cms *cms);
// Each closes DCBs: those that a task has opened, and all. False if output was lost; that has been
// typed. The step's control blocks must still exist.
bool data_end_task(Cms *cms, uint32_t tcb, bool abnormal);
bool data_end_step(Cms *cms, bool abnormal);

// For SNAP: prints a line, whose first byte is ASA carriage control. False if the DCB is not open
// for writing.
bool data_print(Cms *cms, uint32_t dcb, const uint8_t *line, size_t length);

// The TXTLIBs among the files of an open DCB, or with 0 among those of STEPLIB or else JOBLIB.
Words data_text_libraries(Cms *cms, Arena *arena, uint32_t dcb);

// For checkpoints. The first stores what has been written to one disk, and leaves the DCBs open;
// the second follows when that is sure not to be undone.
void data_save_output(struct Snapshot *snapshot, char disk);
void data_note_saved(Cms *cms, char disk);
void data_keep(struct Snapshot *snapshot);
// Drops the data sets without closing them.
void data_forget_step(Cms *cms);
// Whether a DCB is open on a drive; and whether there seems to be one, open or not, at an address.
bool data_has_tape(const Cms *cms, unsigned number, bool for_writing);
bool data_is_dcb(Cms *cms, uint32_t address);

// SVCs.
OsService data_open, data_open_with_jfcb, data_close, data_close_temporarily, data_force_end;
OsService data_device_type, data_read_jfcb, data_obtain, data_analyze_error, data_backspace;

// What an open DCB points at. Each is entered with the PSW at the return address.
OsService data_get_or_put, data_put_back, data_end_block; // GET and PUT; PUTX; RELSE and TRUNC
OsService data_read_or_write, data_check, data_note, data_point, data_control;

// What GETPOOL and BUILD LINK to: IECQBFG1 and IECBBFB1.
OsService data_get_pool, data_build_pool;
