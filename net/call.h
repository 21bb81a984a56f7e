// The caller's end of a telnet line, for `cp67 console`. Once it is open, nothing here blocks.
#pragma once

#include "base/buffer.h"
#include "net/wire.h"

#include <poll.h>

typedef struct Call {
    // What has come, for the caller to take: whole characters of UTF-8, with no controls but the
    // tab and the line feed.
    Buffer text;
    bool hides_input;     // what is typed now is a password
    bool password_lapsed; // one was asked for, and is no longer wanted; the caller resets this
    bool read_waits;      // the server has said that it waits for a line, and has had none since
    bool marks_reads;     // it has said so at least once
    bool is_over, has_failed;
    Error failure;

    int socket;
    struct telnet_t *telnet;
    Expecting expecting;
    Buffer undecoded, unsent;
    bool password_due, after_return, input_ends, input_ended;
} Call;

// `address` is HOST:PORT. The call must not be moved while it is open.
bool call_open(Call *call, const char *address, Error *error);
void call_close(Call *call);

// Sends text, whose lines end in LF or CR LF.
void call_send(Call *call, const char *text, size_t length);
void call_send_line(Call *call, const char *text, size_t length);
void call_press_attention(Call *call);
// The server hangs up when it has read all that was sent.
void call_end_input(Call *call);

// What to poll, and what to do after that.
struct pollfd call_watch(const Call *call);
void call_serve(Call *call);
