// A program that copies cards with checkpoints, and is stopped once. The macros are for a
// SCRATCH_TEST, whose fixture they take from *state.
#pragma once

#include "tests/cms/os/source.h"

// There is a checkpoint after every 25 cards, and the program stops after card 63.
enum { COPIER_CARDS = 90 };

// Statements, as for source_write. Each has the card in CARD, and its number in R5.
typedef struct Copier {
    const char *open, *get, *put, *close; // `get` goes to END when there are no more
    const char *stop;                     // not done again after a restart
    const char *data;
} Copier;

// Ways to stop.
#define ABEND " ABEND 1"
#define IPL " CNOP 0,4; BAL 1,*+44; DC C'CPFUNCTNNOMSG   IPL     CMS     ',2F'-1'; SVC 202"

// From IN DATA to OUT DATA; and from the DD name IN to OUT.
Copier copier_by_functions(const char *stop);
Copier copier_by_qsam(const char *stop);

// Writes in/test.sysin and in/in.data. Its restart entry types AGAIN, R5 and R15.
void copier_write(Scratch *scratch, Copier copier);
const char *copier_cards(Scratch *scratch, unsigned first, unsigned last);

#define TAKEN(n) "CHECKPOINT " #n " TAKEN.\n"
#define ABENDED "ABEND U0001 AT ~\n" REGISTERS
#define STOPPED TAKEN(1) TAKEN(2) ABENDED
#define RESUMED "TEST RESTARTS AT CHECKPOINT 2.\nAGAIN\n         50\n         66\n" TAKEN(3)
#define CUT "OUT DATA P IS CUT BACK TO ~ RECORDS.\n"
#define FILEDEFS "FILEDEF IN DSK IN DATA", "FILEDEF OUT DSK OUT DATA"

// Takes a checkpoint. FAIL then abends, unless the program has been restarted.
#define CHECKPOINT " CHKPT; ST 15,CODE;"
#define FAIL " CLI CODE+3,X'42'; BE *+10; LA 1,1; SVC 13;"
#define TRIAL(code, data) PROGRAM(" LR 11,14;" code " LR 14,11", "CODE DS D;CARD DC CL80' ';" data)
#define RESTARTS "TEST RESTARTS AT CHECKPOINT 1.\n"
#define IGNORED(why) "CHECKPOINT IGNORED: " why ".\n~ 65\n"
#define WITH_T_DISK(lines) scratch_run(*state, lines, WORDS("run", "--in", "in", "--disk", "192"))
#define OUT_FCB "OUT FCB (OUT,DATA,P1),CARD"

#define assert_copied(text) assert_string_equal(text, copier_cards(*state, 1, COPIER_CARDS))
