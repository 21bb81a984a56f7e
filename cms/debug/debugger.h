// What the files of DEBUG share. A Debugger lasts from the first entry to the next IPL, and a Visit
// from one entry to the request that leaves. The program's registers and PSW stay in cms->cpu.
#pragma once

#include "base/snippet.h"
#include "cms/debug/debug.h"
#include "cms/nucleus/console.h"
#include "cms/nucleus/io.h"
#include "cpu360/disassembler.h"

enum { BREAKPOINT_LIMIT = 16, SYMBOL_LIMIT = 16, USUAL_LENGTH = 4, LENGTH_LIMIT = 56 };
enum { WORD_SIZE = 4, HIGHEST_REGISTER = 15, NUMBER_LIMIT = 99999999 };

#define INVALID_ARGUMENT "INVALID ARGUMENT"
#define INVALID_ADDRESS "INVALID CORE-ADDRESS"

typedef struct Breakpoint {
    bool set, kept;
    uint32_t address;
} Breakpoint;

typedef struct Location {
    uint32_t address, length;
} Location;

typedef struct Symbol {
    Name name;
    Location location;
} Symbol;

typedef struct Lines {
    Line *items;
    size_t count;
} Lines;

typedef enum Trace { NO_TRACE, TRACE_TYPED, TRACE_PRINTED } Trace;

typedef struct Stepping {
    Trace trace;
    bool trace_stays;    // by TRACE ON, through later entries
    bool has_run;        // in this command
    uint32_t steps_left; // 0 for no end
    bool is_due;         // to enter DEBUG, before the program's next instruction
    bool is_interrupted; // the same, even in a wait
    bool has_printed;
    bool has_shown; // the last instruction, which left the processor as below
    Cpu left;
} Stepping;

// How GO is to start a program: CMS gives it the registers that SET has not.
typedef struct Launch {
    bool is_due;
    uint16_t registers_set; // bit n is register n
    Cpu cpu;
} Launch;

typedef struct Debugger {
    Breakpoint breakpoints[BREAKPOINT_LIMIT];
    bool is_passing; // the instruction at `passed` is to run once, whatever breakpoint it has
    uint32_t passed;
    Symbol symbols[SYMBOL_LIMIT];
    size_t symbol_count;
    uint32_t origin;
    uint32_t dump_first, dump_last;
    bool shuns_stack; // by TIN DEB
    bool is_visited;
    Lines aside;   // the console stack, while DEBUG must not read it
    Lines for_cms; // to be stacked when the command has ended
    Stepping stepping;
    Launch launch;
} Debugger;

typedef enum Cause {
    BY_COMMAND,
    BY_CHECK,
    BY_ABEND,
    BY_STOP,       // a breakpoint, or the end of a step
    BY_KEY,        // or by attention
    BY_KEY_IN_CMS, // no instruction has been interrupted
} Cause;

typedef enum Verdict { STAY, GO_ON, GO_ELSEWHERE, QUIT, INPUT_ENDED } Verdict;

typedef struct Visit {
    Cms *cms;
    Debugger *debugger;
    Cause cause;
    uint32_t here; // the instruction that has failed, or else the next
    ChannelWords channel_words;
    SetAside console;
    Verdict verdict;
    const char *const *operands; // of the request in hand, in capitals
    size_t count;
} Visit;

typedef void Obey(Visit *visit);

// entry.c
void entry_at_breakpoint(Cms *cms, unsigned number);
void entry_after_steps(Cms *cms, bool is_interrupted);

// conversation.c. Reads and obeys requests until there is a verdict.
void conversation_hold(Visit *visit);
// Types one of the original's messages, and then the cause. Returns false.
bool visit_refuse(const Visit *visit, const char *message, const char *format, ...) PRINTF_LIKE(3);
Obey request_tin;

// requests.c
typedef enum Likeness {
    NO_REQUEST,
    LIKE_REQUEST, // it will do, or will get a request's help, unless it is meant for CMS
    IS_REQUEST,
} Likeness;
Likeness requests_recognize(const char *word, size_t count);
void requests_obey(Visit *visit, const char *word);

// locations.c. Each of the first three gives false when it has typed why.
bool location_read(const Visit *visit, const char *word, Location *location);
bool location_read_even(const Visit *visit, const char *word, uint32_t *address);
bool location_check(const Visit *visit, uint32_t address, size_t length);
bool number_read(const Visit *visit, const char *word, uint32_t least, uint32_t most,
                 uint32_t *number);
// An odd number of digits has a zero put before it. Returns the number of bytes, or 0 if the word
// is not hexadecimal.
size_t hexadecimal_pack(const char *word, uint8_t *bytes);
// Whether an address is in the code by which programs enter CMS.
bool location_is_in_cms(uint32_t address);
Obey request_define, request_origin;

// storage.c
enum { REMARK_COLUMN = 58 };
Obey request_examine, request_store, request_disassemble;
// An instruction's place, bytes and statement, in columns.
Snippet storage_instruction_line(Cms *cms, uint32_t address, const Instruction *instruction);
// Types that and the remark, unless the address is not in storage.
void storage_type_instruction(Cms *cms, uint32_t address, const char *remark);

// dump.c, registers.c, traceback.c
Obey request_dump, request_show;
Obey request_gpr, request_fpr, request_psw, request_csw, request_caw, request_regs, request_set;
Obey request_where;

// breakpoints.c
Obey request_break, request_clear, request_query;
// False unless the PSW points at a breakpoint. DEBUG has then been entered for it, and left.
bool breakpoints_take(Cms *cms);

// leaving.c
Obey request_go, request_return, request_step, request_trace, request_quit, request_kx;

// stepping.c. The first is for each entry, and the second for the end of the command.
void stepping_pause(Cms *cms);
void stepping_end(Cms *cms);
