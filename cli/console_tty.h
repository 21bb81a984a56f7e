// The terminal on standard input, while the console has changed its modes. Signals are taken from a
// file, so that the modes are put back before any of them stops or ends the process.
#pragma once

#include "base/error.h"

#include <signal.h>
#include <termios.h>

typedef struct Tty {
    struct termios original, working;
    sigset_t old_mask;
    int signals; // readable when there is one to take
    int fatal;   // the signal that is to end the process, or 0
} Tty;

bool tty_open(Tty *tty, Error *error);
// Restores the terminal, dropping unread input so that the rest of a paste does not reach the
// shell. Does not return if a signal has come that ends the process.
void tty_close(Tty *tty);

// Sets the modes that are in `working`.
void tty_apply(const Tty *tty);

typedef enum TtyEvent {
    TTY_NOTHING,
    TTY_INTERRUPTED,
    TTY_RESIZED,
    TTY_SUSPENDING, // the caller is to call tty_suspend
    TTY_RESUMED,    // the modes are set again, and others have written on the screen
    TTY_ENDED,
} TtyEvent;

TtyEvent tty_take_event(Tty *tty);
void tty_suspend(const Tty *tty);
