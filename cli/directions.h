// What `cp67 serve` says about reaching it.
#pragma once

#include "base/buffer.h"

// `host` is numeric, without brackets. `warning` stays empty for a server on loopback.
void directions_write(const char *host, unsigned port, bool is_loopback, Buffer *directions,
                      Buffer *warning);
