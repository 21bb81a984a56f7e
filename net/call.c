// The server is not trusted: it gets no subnegotiation into libtelnet and no control character onto
// the screen, and its requests are not answered faster than it reads.
#include "net/call.h"

#include "base/text.h"
#include "base/utf8.h"
#include "net/address.h"

#include <assert.h>
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include <libtelnet.h> // needs size_t before it

enum { READ_SIZE = 4096, ANSWER_LIMIT = 65536 };

static void answer(Call *call, uint8_t command, uint8_t option) {
    if (call->unsent.size < ANSWER_LIMIT)
        telnet_negotiate(call->telnet, command, option);
}

// A server that offers to echo wants a password.
static void hide_input(Call *call, bool hidden) {
    if (hidden == call->hides_input)
        return;
    answer(call, hidden ? TELNET_DO : TELNET_DONT, TELNET_TELOPT_ECHO);
    call->password_lapsed |= call->password_due;
    call->hides_input = call->password_due = hidden;
}

static void on_event(telnet_t *telnet, telnet_event_t *event, void *context) {
    (void)telnet;
    Call *call = context;
    switch (event->type) {
    case TELNET_EV_DATA:
        buffer_add(&call->undecoded, event->data.buffer, event->data.size);
        break;
    case TELNET_EV_SEND:
        if (!call->input_ended)
            buffer_add(&call->unsent, event->data.buffer, event->data.size);
        break;
    case TELNET_EV_IAC:
        call->read_waits |= event->iac.cmd == TELNET_EOR;
        call->marks_reads |= call->read_waits;
        break;
    case TELNET_EV_WILL:
    case TELNET_EV_WONT:
        if (event->neg.telopt == TELNET_TELOPT_ECHO)
            hide_input(call, event->type == TELNET_EV_WILL);
        else if (event->type == TELNET_EV_WILL && event->neg.telopt != TELNET_TELOPT_EOR)
            answer(call, TELNET_DONT, event->neg.telopt);
        break;
    case TELNET_EV_DO:
        answer(call, TELNET_WONT, event->neg.telopt);
        break;
    default:
        break;
    }
}

bool call_open(Call *call, const char *address, Error *error) {
    Address server = {0};
    if (!address_resolve(address, &server, error))
        return false;
    *call = (Call){.socket = socket(server.any.sa_family, SOCK_STREAM | SOCK_CLOEXEC, 0)};
    if (call->socket < 0 || connect(call->socket, &server.any, sizeof server) != 0) {
        bool refused = errno == ECONNREFUSED;
        error_system(error, "cannot connect to %s", address);
        if (refused)
            strncat(error->text, "; is `cp67 serve` running there?",
                    sizeof error->text - strlen(error->text) - 1);
        if (call->socket >= 0)
            close(call->socket);
        return false;
    }
    wire_tune(call->socket);
    call->telnet = telnet_init(NULL, on_event, TELNET_FLAG_PROXY, call);
    assert(call->telnet);
    telnet_negotiate(call->telnet, TELNET_DO, TELNET_TELOPT_EOR);
    return true;
}

void call_close(Call *call) {
    close(call->socket);
    telnet_free(call->telnet);
    buffer_free(&call->text);
    buffer_free(&call->undecoded);
    buffer_free(&call->unsent);
}

void call_send(Call *call, const char *text, size_t length) {
    call->read_waits = call->password_due = false;
    for (const char *end = text + length; text < end;) {
        const char *feed = memchr(text, '\n', (size_t)(end - text));
        size_t size = (size_t)((feed ? feed : end) - text);
        telnet_send(call->telnet, text, size);
        bool after_return = size ? text[size - 1] == '\r' : call->after_return;
        if (feed)
            telnet_send(call->telnet, after_return ? "\n" : "\r\n", after_return ? 1 : 2);
        call->after_return = after_return && !feed;
        text += size + (feed != NULL);
    }
}

void call_send_line(Call *call, const char *text, size_t length) {
    call_send(call, text, length);
    call_send(call, "\n", 1);
}

void call_press_attention(Call *call) {
    call->read_waits = call->password_due = false;
    telnet_iac(call->telnet, TELNET_IP);
}

void call_end_input(Call *call) {
    call->input_ends = true;
}

struct pollfd call_watch(const Call *call) {
    bool writes = call->unsent.size || call->input_ends != call->input_ended;
    return (struct pollfd){.fd = call->socket, .events = writes ? POLLIN | POLLOUT : POLLIN};
}

static void fail(Call *call, const char *cause) {
    call->is_over = call->has_failed = true;
    error_set(&call->failure, "%s", cause);
}

// A server that takes no more may still have something to say, so only a read ends the call.
static void transmit(Call *call) {
    Buffer *unsent = &call->unsent;
    ssize_t sent = unsent->size
                       ? send(call->socket, unsent->data, unsent->size, MSG_DONTWAIT | MSG_NOSIGNAL)
                       : 0;
    if (sent > 0)
        buffer_drop_front(unsent, (size_t)sent);
    else if (sent < 0 && errno != EAGAIN && errno != EINTR)
        buffer_truncate(unsent, 0);
    if (call->input_ends && !call->input_ended && !unsent->size) {
        shutdown(call->socket, SHUT_WR);
        call->input_ended = true;
    }
}

static void decode(Call *call) {
    const char *start = buffer_text(&call->undecoded), *end = start + call->undecoded.size;
    const char *at = start;
    while (at < end && (call->is_over || !utf8_is_cut_short(at, end))) {
        const char *first = at;
        uint32_t character = utf8_decode(&at, end);
        if (character == '\n' || character == '\t')
            buffer_add(&call->text, first, 1);
        else if (character != '\r' && character != 0)
            text_add_visible(&call->text, first, at);
    }
    buffer_drop_front(&call->undecoded, (size_t)(at - start));
}

static void receive(Call *call) {
    uint8_t bytes[READ_SIZE];
    ssize_t size = recv(call->socket, bytes, sizeof bytes, MSG_DONTWAIT);
    if (size > 0)
        telnet_recv(call->telnet, (const char *)bytes,
                    wire_safe_span(&call->expecting, bytes, (size_t)size));
    else if (size == 0)
        call->is_over = true;
    else if (errno != EAGAIN && errno != EINTR)
        fail(call, strerror(errno));
    if (call->expecting == EXPECT_NOTHING)
        fail(call, "the server began a telnet subnegotiation, so it is not cp67");
    decode(call);
}

// Reading comes first, or a write could take the news of a reset and leave a plain end.
void call_serve(Call *call) {
    if (!call->is_over)
        receive(call);
    if (!call->is_over)
        transmit(call);
}
