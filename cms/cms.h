// CMS and its batch monitor, as systems that CP can load by name.
#pragma once

#include "cp/guest.h"

// What `cp67 run` asks of CMS, and learns from it. It lasts through an IPL.
typedef struct Script {
    const char *const *commands; // with none, they are read from the console
    size_t count, next;
    bool stop_on_error;
    int code; // the last command's return code
} Script;

enum { CMS_LEAST_STORAGE = 128 << 10 };

// The return code of a command that has ended abnormally.
enum { ABEND_CODE = 256 };

// `script` is NULL on a server.
NamedSystem cms_system(Script *script);
NamedSystem batch_system(void);
