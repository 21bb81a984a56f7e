// Which names in a folder have changed, whoever changed them. Nothing here blocks, and a change
// that was made before a call is told by that call.
#pragma once

#include <stdbool.h>

typedef struct Watch Watch;

// Without `closely`, or if the host refuses, only the folder's time is looked at. That is quicker
// to start and to end, but cannot name what has changed.
Watch *watch_create(const char *folder, bool closely);
void watch_destroy(Watch *watch);

// False if other names may have changed too, as on the first call.
bool watch_tell(Watch *watch, void (*changed)(void *context, const char *name), void *context);
// Makes the next call like the first, for one who could not act on the last.
void watch_forget(Watch *watch);
