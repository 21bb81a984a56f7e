// Telnet on libtelnet, in its proxy mode: there it reports each request and sends each of ours at
// once. Otherwise it would hold back WONT ECHO from a client that never answered WILL ECHO.
#include "net/protocol.h"

#include "base/memory.h"
#include "net/wire.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

#include <libtelnet.h> // needs size_t before it

struct Protocol {
    telnet_t *telnet;
    Buffer *wire;
    Expecting expecting;
    bool hides_input, marks_reads;
    Editor editor;
};

static void send_text(Protocol *protocol, const char *text) {
    telnet_send(protocol->telnet, text, strlen(text));
}

static void obey(Protocol *protocol, uint8_t command) {
    switch (command) {
    case TELNET_IP:
    case TELNET_BREAK:
        editor_press(&protocol->editor, KEY_INTERRUPT);
        break;
    case TELNET_EC:
        editor_press(&protocol->editor, KEY_BACKSPACE);
        break;
    case TELNET_EL:
        editor_press(&protocol->editor, KEY_KILL);
        break;
    case TELNET_AYT:
        send_text(protocol, "\r\n[CP-67 IS HERE]\r\n");
        break;
    default:
        break;
    }
}

static void mark_reads(Protocol *protocol, bool wanted) {
    if (wanted != protocol->marks_reads)
        telnet_negotiate(protocol->telnet, wanted ? TELNET_WILL : TELNET_WONT, TELNET_TELOPT_EOR);
    protocol->marks_reads = wanted;
}

// A request for what is so already gets no answer, so negotiation cannot loop. Every other DO gets
// one: after Ctrl-C a client sends DO TIMING-MARK, and throws our output away until it has that.
static void on_event(telnet_t *telnet, telnet_event_t *event, void *context) {
    Protocol *protocol = context;
    switch (event->type) {
    case TELNET_EV_DATA:
        for (size_t i = 0; i < event->data.size; i++)
            editor_press(&protocol->editor, (uint8_t)event->data.buffer[i]);
        break;
    case TELNET_EV_SEND:
        buffer_add(protocol->wire, event->data.buffer, event->data.size);
        break;
    case TELNET_EV_IAC:
        obey(protocol, event->iac.cmd);
        break;
    case TELNET_EV_WILL:
        telnet_negotiate(telnet, TELNET_DONT, event->neg.telopt);
        break;
    case TELNET_EV_DO:
        if (event->neg.telopt == TELNET_TELOPT_EOR)
            mark_reads(protocol, true);
        else if (event->neg.telopt != TELNET_TELOPT_ECHO || !protocol->hides_input)
            telnet_negotiate(telnet, TELNET_WONT, event->neg.telopt);
        break;
    case TELNET_EV_DONT:
        if (event->neg.telopt == TELNET_TELOPT_EOR)
            mark_reads(protocol, false);
        break;
    default:
        break;
    }
}

Protocol *protocol_create(Typing typing, Buffer *wire) {
    Protocol *protocol = memory_new(sizeof *protocol);
    protocol->wire = wire;
    protocol->editor.typing = typing;
    protocol->telnet = telnet_init(NULL, on_event, TELNET_FLAG_PROXY, protocol);
    assert(protocol->telnet);
    return protocol;
}

void protocol_destroy(Protocol *protocol) {
    telnet_free(protocol->telnet);
    free(protocol);
}

bool protocol_receive(Protocol *protocol, const uint8_t *bytes, size_t size) {
    if (protocol->expecting == EXPECT_NOTHING)
        return false;
    size_t safe = wire_safe_span(&protocol->expecting, bytes, size);
    telnet_recv(protocol->telnet, (const char *)bytes, safe);
    if (safe < size)
        send_text(protocol, "\r\nTHIS LINE TAKES NO TELNET SUBNEGOTIATION: CONNECT WITH A PLAIN "
                            "LINE-MODE CLIENT.\r\n");
    return safe == size;
}

void protocol_end_input(Protocol *protocol) {
    if (protocol->expecting != EXPECT_NOTHING)
        editor_finish(&protocol->editor);
}

// We offer to echo and then do not, which is how telnet hides a password.
static void hide_input(Protocol *protocol, bool hidden) {
    if (hidden != protocol->hides_input)
        telnet_negotiate(protocol->telnet, hidden ? TELNET_WILL : TELNET_WONT, TELNET_TELOPT_ECHO);
    protocol->hides_input = hidden;
}

static bool is_signal(uint8_t byte) {
    return byte == TERMINAL_NEW_LINE || byte == TERMINAL_HIDE_INPUT || byte == TERMINAL_SHOW_INPUT;
}

void protocol_send(Protocol *protocol, const uint8_t *output, size_t size) {
    for (size_t start = 0, end = 0; start < size; start = ++end) {
        while (end < size && !is_signal(output[end]))
            end++;
        telnet_send(protocol->telnet, (const char *)output + start, end - start);
        if (end < size && output[end] == TERMINAL_NEW_LINE)
            send_text(protocol, "\r\n");
        else if (end < size)
            hide_input(protocol, output[end] == TERMINAL_HIDE_INPUT);
    }
}

bool protocol_marks_reads(const Protocol *protocol) {
    return protocol->marks_reads;
}

void protocol_mark_read(Protocol *protocol) {
    telnet_iac(protocol->telnet, TELNET_EOR);
}
