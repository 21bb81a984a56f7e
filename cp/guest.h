// What a guest can do: all that a system written in C sees of CP. It has a processor, storage,
// devices and DIAGNOSE, like any program in a virtual machine.
//
// The calls marked "may not return" are where the user can reach CP with attention. If he then asks
// for IPL or LOGOUT, or CP shuts down, the system is left by longjmp and its arena is destroyed.
#pragma once

#include "base/arena.h"
#include "base/buffer.h"
#include "cpu360/channel_aside.h"
#include "cpu360/cpu.h"
#include "cpu360/s370.h"

typedef struct Guest Guest;

// A system that is loaded by name, as in IPL CMS.
typedef struct NamedSystem {
    const char *name;
    bool on_system_disk; // an IPL from the system disk loads it too
    // Runs in cleared storage, on the machine's thread. Returning logs the user out.
    void (*run)(Guest *guest, Arena *arena, void *context);
    void *context;
} NamedSystem;

Cpu *guest_cpu(Guest *guest);

// Clears storage and resets the processor and channels, as an IPL does. Spool files stay open.
// The S370 and V67 options stay too.
void guest_clear(Guest *guest);

// The last exception that one of those options would have prevented, which is then forgotten.
S370Trap guest_take_s370_trap(Guest *guest);

// Runs the processor for a moment. Returns the number of the gate that it met, or one of the
// following. May not return.
unsigned guest_run(Guest *guest);

enum {
    GUEST_BUSY = 0x10000,
    GUEST_WAITING,
    GUEST_DISABLED_WAIT,
    GUEST_PROGRAM_LOOP,
    GUEST_AT_STOP,
    GUEST_STEPPED
};

// For a debugger; cpu360/machine.h has the details. guest_step is as guest_run, but it gives
// GUEST_STEPPED after one instruction, and leaves guest_yield to its caller.
unsigned guest_step(Guest *guest);
void guest_set_stops(Guest *guest, const uint32_t *addresses, size_t count);
bool guest_take_interrupt_key(Guest *guest);

// Long work in C calls this often; it is cheap. It is where a time slice ends. True if a device may
// have something new to report. May not return.
bool guest_yield(Guest *guest);

// Sleeps until a device may have something new to report, or until clock_now() reaches `deadline`.
// May not return.
void guest_wait(Guest *guest, int64_t deadline);
// The same after GUEST_WAITING, when the timer can end the sleep too.
void guest_wait_for_interruption(Guest *guest, int64_t deadline);

// Enters CP as a disabled wait does, and returns at BEGIN. May not return.
void guest_stop(Guest *guest);
// The same for a user who has left the system: if he now hangs up, he is logged out at once.
void guest_sign_off(Guest *guest);

// Why a system is ended from outside.
typedef enum Parting {
    PARTING_FORCED, // by a shutdown, by KILL, or because the line has been gone too long
    PARTING_RESET,
    PARTING_CHOSEN, // by IPL or LOGOUT
} Parting;

// Has CP call `act` before it ends the system. The call comes from within one that may not return.
// What it types on its console is lost, it is cut short if it sleeps, and it must not run the
// processor. An IPL forgets the request.
typedef void LastAct(void *context, Parting parting);
void guest_before_parting(Guest *guest, LastAct *act, void *context);
// Types a line as CP does: at once, whatever the console is doing.
void guest_say(Guest *guest, const char *format, ...) PRINTF_LIKE(2);

// START I/O, TEST I/O and HALT I/O; each returns its condition code. To this TEST I/O, a device
// that is not ready is available.
unsigned guest_start_io(Guest *guest, uint16_t device);
unsigned guest_test_io(Guest *guest, uint16_t device);
unsigned guest_halt_io(Guest *guest, uint16_t device);
// Lets the system use a device in the middle of a program's operation on it.
SetAside guest_set_aside_io(Guest *guest, uint16_t device);
void guest_take_back_io(Guest *guest, uint16_t device, const SetAside *aside);
// Whether a channel program is waiting for a terminal that is there.
bool guest_io_is_pending(Guest *guest);
// Ends every channel program, and forgets all status.
void guest_reset_io(Guest *guest);

// What is at an address now. `serial` differs for each device that has been there, and is 0 for
// none. A shared disk is a read-only one that somebody else may write.
typedef struct Attachment {
    unsigned serial;
    bool shared;
} Attachment;

Attachment guest_attachment(Guest *guest, uint16_t device);

// The DIAGNOSE codes; docs/interfaces.md has their operands. From X'100' on they are our own.
enum {
    DIAGNOSE_COMMAND = 0x08,      // Rx text, Ry length; Ry returns the code
    DIAGNOSE_RELEASE = 0x10,      // Rx first page, Ry last
    DIAGNOSE_DISK = 0x18,         // Rx device, Ry channel program
    DIAGNOSE_DISK_INFO = 0x100,   // Rx device; Rx returns the model, Ry cylinders; cc 1 read-only
    DIAGNOSE_DISK_SYNC = 0x104,   // Rx device; cc 0 once all its writes are safe, 2 if they failed
    DIAGNOSE_READER_FILE = 0x108, // Rx device, Ry room for the next file's tag; cc 1 if none
    // Rx device; cc 1 if it has no tape, 2 if the host failed. The first makes its writes safe.
    DIAGNOSE_TAPE_PLACE = 0x10C,  // Rx returns the head's place, and Ry the image's size
    DIAGNOSE_TAPE_DIGEST = 0x110, // Ry a length; it returns the CRC-32 of so much of the image
};

// A tape's place: the head's offset in the image, and whether it came there by reading or writing.
enum { HEAD_OFFSET = 0x0FFFFFFF, HEAD_HAS_READ = 0x10000000, HEAD_HAS_WRITTEN = 0x20000000 };

// The tag of a spool file.
enum {
    TAG_SENDER = 0, // a userid, or blanks from the host
    TAG_NAME = 8,   // filename and filetype, or blanks
    TAG_TYPE = 16,
    TAG_FORMAT = 24,  // F or V if the records are one whole file; zero for loose cards
    TAG_FLAGS = 25,   // TAG_MORE and the like
    TAG_LONGEST = 26, // a halfword: the longest record
    TAG_COUNT = 28,   // a word: the number of records
    TAG_SIZE = 32,
    TAG_MORE = 0x80,    // the receiver is not told until a file without this flag has come
    TAG_AGAIN = 0x40,   // under CARDSAVE, the reader has gone back to its first file
    TAG_RESCUED = 0x20, // by guest_keep_in_reader
    TAG_GENERATION =
        0x1F, // a count: the batch jobs that have led to this deck, one sending the next
};

// The operands and results of one DIAGNOSE. Condition code 3 means that there is no such device.
typedef struct Diagnose {
    uint32_t rx, ry, r15;
    unsigned condition;
} Diagnose;

// Only DIAGNOSE_COMMAND may not return.
Diagnose guest_diagnose(Guest *guest, unsigned code, uint32_t rx, uint32_t ry);

// Puts a whole file in the user's own reader, with the name, type and format that `tag` has.
// `record` gives each in turn from number 0, and then NULL. A failure is logged.
typedef const uint8_t *RecordSource(void *context, size_t number, size_t *length);
void guest_keep_in_reader(Guest *guest, const uint8_t tag[TAG_SIZE], RecordSource *record,
                          void *context);
// Whether the reader has a file with the name and type of `tag`.
bool guest_reader_holds(Guest *guest, const uint8_t tag[TAG_SIZE]);
