#include "tests/cp/sharing/site.h"

#include "base/buffer.h"
#include "base/clock.h"

#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

Site site_open(Scratch *scratch) {
    assert_int_equal(scratch_run(scratch, "key\n", WORDS("user", "passwd", "OPERATOR")).status, 0);
    Site site = {.scratch = scratch, .port = service_start(scratch)};
    site.chief = client_login(scratch, site.port, "OPERATOR", "key");
    return site;
}

Client *site_login(const Site *site, const char *id) {
    char password[32];
    snprintf(password, sizeof password, "%s-secret", id);
    return client_login(site->scratch, site->port, id, password);
}

Client *site_join(const Site *site, const char *id) {
    service_add_user(site->scratch, id);
    return site_login(site, id);
}

void site_logout(Client *client) {
    client_type(client, "CP LOGOUT");
    client_expect_end(client);
}

const char *site_answer(Client *client, const char *command, const char *const *answers) {
    Buffer all = {0};
    client_type(client, command);
    for (; *answers; answers++) {
        buffer_format(&all, "%s", client_expect(client, "ENTER "));
        buffer_format(&all, "%s", client_expect(client, ":"));
        assert_true(client->echo_hidden);
        if (answers[1])
            client_type(client, *answers);
        else
            buffer_format(&all, "%s", client_command(client, *answers));
    }
    assert_false(client->echo_hidden);
    const char *text =
        memcpy(arena_new(client->scratch->arena, all.size + 1), buffer_text(&all), all.size);
    buffer_free(&all);
    return text;
}

// One write, padded with empty lines, so that the server never finds half of the change.
void site_edit(Scratch *scratch, const char *old, const char *new_text) {
    size_t size;
    const char *text = scratch_read(scratch, "cp67/directory", &size), *at = strstr(text, old);
    assert_non_null(at);
    Buffer edited = {0};
    buffer_format(&edited, "%.*s%s%s", (int)(at - text), text, new_text, at + strlen(old));
    while (edited.size < size)
        buffer_format(&edited, "\n");
    int file = open(scratch_path(scratch, "cp67/directory"), O_WRONLY | O_CLOEXEC);
    assert_int_equal(write(file, edited.data, edited.size), edited.size);
    close(file);
    buffer_free(&edited);
}

const char *site_log(const Site *site) {
    return scratch_read(site->scratch, "background.err", NULL);
}

void site_await_log(const Site *site, const char *text) {
    enum { TRIES = 3000 };
    for (int i = 0; i < TRIES && !strstr(site_log(site), text); i++)
        nanosleep(&(struct timespec){.tv_nsec = 20 * MILLISECOND}, NULL);
    assert_contains(site_log(site), text);
}

void site_put(Scratch *scratch, const char *id, const char *name, const char *line) {
    scratch_write_text(scratch, name, line);
    assert_int_equal(CP67(scratch, "disk", "put", "--user", id, name).status, 0);
}
