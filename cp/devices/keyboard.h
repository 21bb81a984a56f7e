// The 1052 printer-keyboard: a machine's console, on a terminal.
#pragma once

#include "cp/typewriter.h"
#include "cpu360/device.h"

// With `reports_end`, a read after the end of the terminal's input gets unit exception. Without, it
// waits for another terminal.
Device *keyboard_create(bool reports_end);

// With no terminal, output is thrown away and reads wait.
void keyboard_connect(Device *device, Terminal *terminal);
// While the keyboard is lent to CP, reads wait; output goes on.
void keyboard_lend(Device *device, bool lent);
// Types the last line again, unless it has been answered: a prompt, for a user who has come back.
void keyboard_retype(Device *device);

// The REQUEST key: attention, alone or with the end of the read that is in progress.
void keyboard_request(Device *device);
// For a machine that has nothing to do: presses REQUEST if a line has been typed and no read is in
// progress, once for each line. True if it has.
bool keyboard_request_for_line(Device *device);
// Whether a command waits for the terminal.
bool keyboard_is_occupied(const Device *device);

// The CANCEL key: unit exception ends the read that is in progress. False if nothing is.
bool keyboard_cancel(Device *device);
// Makes a cent sign at the end of a line the CANCEL key. CMS edits its lines itself.
void keyboard_allow_cancel(Device *device, bool allowed);
