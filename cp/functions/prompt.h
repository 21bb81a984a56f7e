// Asking a user who is logged in for a password, in the middle of a request. CP reads the terminal
// itself, so no program sees the answer, and no program can give it. All of these may not return.
#pragma once

#include "cp/vm.h"

// Types the question and reads a line that is not shown. False after a null line, attention or the
// loss of the line, and at once if the machine is disconnected. The caller wipes the answer.
bool prompt_hidden(Vm *vm, const char *question, TypedLine answer);

// Logs a wrong password, and holds the machine up for twice as long as after the one before.
void prompt_punish(Vm *vm, const char *what);
// Holds the machine up. Attention does not cut this short.
void prompt_pause(Vm *vm, int64_t time);
