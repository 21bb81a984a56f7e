// Parsing and looking up HOST:PORT.
#include "net/address.h"

#include <arpa/inet.h>
#include <netdb.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { HOST_LIMIT = 255, PORT_DIGITS = 5, LOOPBACK_NETWORK = 127 };

typedef struct Parts {
    char host[HOST_LIMIT + 1];
    const char *port;
} Parts;

static bool is_port(const char *text) {
    size_t digits = strspn(text, "0123456789");
    return digits && digits <= PORT_DIGITS && !text[digits] &&
           strtoul(text, NULL, 10) <= UINT16_MAX;
}

static bool split(const char *text, Parts *parts, Error *error) {
    bool bracketed = text[0] == '[';
    const char *host = text + bracketed;
    size_t length = strcspn(host, bracketed ? "[]" : "[]:");
    const char *separator = bracketed ? "]:" : ":";
    if (!length || length > HOST_LIMIT ||
        strncmp(host + length, separator, strlen(separator)) != 0 ||
        strchr(host + length + 1 + bracketed, ':'))
        return error_set(
            error, "the address %s is not HOST:PORT, as in 127.0.0.1:6767 or [::1]:6767", text);
    *parts = (Parts){.port = host + length + strlen(separator)};
    memcpy(parts->host, host, length);
    return is_port(parts->port) ||
           error_set(error, "the port in %s is not a number from 0 to 65535", text);
}

bool address_check(const char *text, Error *error) {
    Parts parts;
    return split(text, &parts, error);
}

bool address_resolve(const char *text, Address *address, Error *error) {
    Parts parts = {0};
    if (!split(text, &parts, error))
        return false;
    struct addrinfo hints = {.ai_flags = AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
    struct addrinfo *found = NULL;
    int status = getaddrinfo(parts.host, parts.port, &hints, &found);
    if (status != 0 || !found)
        return error_set(error, "cannot find the host %s: %s", parts.host, gai_strerror(status));
    const struct addrinfo *chosen = found;
    for (const struct addrinfo *each = found; each; each = each->ai_next)
        if (each->ai_family == AF_INET && chosen->ai_family != AF_INET)
            chosen = each;
    memcpy(address, chosen->ai_addr, chosen->ai_addrlen);
    freeaddrinfo(found);
    return true;
}

void address_origin(const Address *address, char *text, size_t size) {
    enum { NETWORK_BYTES = 8, MAPPED_AT = 12 };
    struct in6_addr host = address->v6.sin6_addr;
    char shown[INET6_ADDRSTRLEN] = "";
    bool is_network = false;
    if (address->any.sa_family == AF_INET) {
        inet_ntop(AF_INET, &address->v4.sin_addr, shown, sizeof shown);
    } else if (IN6_IS_ADDR_V4MAPPED(&host)) {
        inet_ntop(AF_INET, host.s6_addr + MAPPED_AT, shown, sizeof shown);
    } else {
        is_network = !IN6_IS_ADDR_LOOPBACK(&host);
        if (is_network)
            memset(host.s6_addr + NETWORK_BYTES, 0, sizeof host - NETWORK_BYTES);
        inet_ntop(AF_INET6, &host, shown, sizeof shown);
    }
    snprintf(text, size, "%s%s", shown, is_network ? "/64" : "");
}

unsigned address_port(const Address *address) {
    return ntohs(address->any.sa_family == AF_INET ? address->v4.sin_port : address->v6.sin6_port);
}

bool address_is_loopback(const Address *address) {
    if (address->any.sa_family == AF_INET)
        return ntohl(address->v4.sin_addr.s_addr) >> 24 == LOOPBACK_NETWORK;
    const struct in6_addr *host = &address->v6.sin6_addr;
    return IN6_IS_ADDR_LOOPBACK(host) ||
           (IN6_IS_ADDR_V4MAPPED(host) && host->s6_addr[12] == LOOPBACK_NETWORK);
}
