#include "tests/cp/spool/office.h"

#include "tests/support/transcript.h"

#include <dirent.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

static Office start(Scratch *scratch) {
    Office office = {.scratch = scratch, .port = service_start(scratch)};
    office.chief = client_login(scratch, office.port, "OPERATOR", "key");
    office.demo = client_login(scratch, office.port, "DEMO", "DEMO");
    return office;
}

Office office_open(Scratch *scratch) {
    assert_int_equal(scratch_run(scratch, "key\n", WORDS("user", "passwd", "OPERATOR")).status, 0);
    return start(scratch);
}

static void hang_up(Office *office) {
    client_close(office->chief);
    client_close(office->demo);
}

void office_crash(Office *office) {
    scratch_stop(office->scratch, SIGKILL);
    hang_up(office);
    *office = start(office->scratch);
}

void office_close(Office *office) {
    assert_int_equal(scratch_stop(office->scratch, SIGTERM), 0);
    hang_up(office);
}

const char *office_answer(Client *client, const char *command) {
    Arena *arena = client->scratch->arena;
    Lines lines = lines_of(arena, client_command(client, command));
    size_t kept = 0;
    for (size_t i = 0; i < lines.count; i++)
        if (!transcript_is_notice(lines.items[i]))
            lines.items[kept++] = lines.items[i];
    return lines_text(arena, (Lines){lines.items, kept});
}

const char *office_list(const Office *office, const char *folder) {
    Arena *arena = office->scratch->arena;
    struct dirent **names = NULL;
    int count = scandir(scratch_path(office->scratch, folder), &names, NULL, alphasort);
    Lines lines = {0};
    for (int i = 0; i < count; i++) {
        if (names[i]->d_name[0] != '.') {
            lines.items = arena_grow(arena, lines.items, lines.count + 1, sizeof *lines.items);
            lines.items[lines.count++] = lines_of(arena, names[i]->d_name).items[0];
        }
        free(names[i]);
    }
    free((void *)names);
    return lines_text(arena, lines);
}

const char *office_last_output(const Office *office) {
    Lines names = lines_of(office->scratch->arena, office_list(office, "cp67/output/DEMO"));
    assert_true(names.count > 0);
    char path[512];
    snprintf(path, sizeof path, "cp67/output/DEMO/%s", names.items[names.count - 1]);
    return scratch_read(office->scratch, path, NULL);
}
