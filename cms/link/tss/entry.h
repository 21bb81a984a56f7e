// The output's own name and standard entry point.
#pragma once

#include "cms/link/tss/output.h"

// Gives them to output->module. False if that has no section.
bool entry_settle(Output *output);
