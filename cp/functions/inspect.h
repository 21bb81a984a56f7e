// The requests that look at a machine, change it and trace it. inspect.c has their tables.
#pragma once

#include "cp/functions/order.h"

unsigned inspect_display(Order *order);
unsigned inspect_dump(Order *order);
unsigned inspect_store(Order *order);

unsigned inspect_set_adstop(Order *order);
unsigned inspect_set_trace(Order *order);
unsigned inspect_query_adstop(Order *order);
unsigned inspect_query_trace(Order *order);

// After a change to the PSW or a register: warns if a system in C, and no program, is at work.
void inspect_warn_of_system(Order *order);
