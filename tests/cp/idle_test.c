// What the host's kernel says of the server's threads while its users do nothing.
#include "base/bytes.h"
#include "base/clock.h"
#include "base/hostfile.h"
#include "tests/support/client.h"

#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { USER_COUNT = 20, THREAD_LIMIT = 64, TRIES = 20 };
// Longer than the second after which a machine that sleeps wakes once, to give back memory.
#define WINDOW (1200 * MILLISECOND)

// The warden looks at the directory twice a second, however many users there are. ThreadSanitizer
// has a thread that ticks too.
#ifdef __SANITIZE_THREAD__
enum { RESTLESS_THREADS = 2 };
#elif defined(__has_feature)
enum { RESTLESS_THREADS = 1 + __has_feature(thread_sanitizer) };
#else
enum { RESTLESS_THREADS = 1 };
#endif

typedef struct Census {
    size_t count;
    unsigned long switches[THREAD_LIMIT]; // or 0 for one that is not asleep
} Census;

static unsigned long number_after(const char *text, const char *label) {
    return strtoul(strstr(text, label) + strlen(label), NULL, 10);
}

static unsigned long switches_of(const char *folder, const char *thread) {
    char *path = memory_format("%s/%s/status", folder, thread);
    Buffer status = {0};
    Error error;
    unsigned long switches = 0;
    if (hostfile_read(path, 1 << 20, &status, &error) && strstr(buffer_text(&status), "State:\tS"))
        switches = 1 + number_after(buffer_text(&status), "\nvoluntary_ctxt_switches:") +
                   number_after(buffer_text(&status), "\nnonvoluntary_ctxt_switches:");
    buffer_free(&status);
    free(path);
    return switches;
}

static Census take_census(pid_t server) {
    char path[64];
    snprintf(path, sizeof path, "/proc/%d/task", server);
    DIR *folder = opendir(path);
    assert_non_null(folder);
    Census census = {0};
    for (const struct dirent *entry; folder && (entry = readdir(folder));) {
        assert_true(census.count < THREAD_LIMIT);
        if (entry->d_name[0] != '.')
            census.switches[census.count++] = switches_of(path, entry->d_name);
    }
    if (folder)
        closedir(folder);
    return census;
}

static size_t threads_that_stir(pid_t server) {
    Census before = take_census(server);
    nanosleep(&(struct timespec){WINDOW / SECOND, WINDOW % SECOND}, NULL);
    Census after = take_census(server);
    assert_true(after.count > USER_COUNT);
    size_t count = 0;
    for (size_t i = 0; i < after.count; i++)
        count += !after.switches[i] || after.switches[i] != before.switches[i];
    return count;
}

// pitfall 12
// A busy host only puts the silence off; a thread that ticks or spins never lets it come.
TEST(no_thread_wakes_for_an_idle_user_or_line) {
    static const struct {
        const char *typed, *answer;
    } ways[] = {
        {"LISTF\r\n", "; T="},
        {"EDIT NEW DATA\r\n", "INPUT"},
        {"\3", "CP\n"},
        {"CP SLEEP\r\n", ""},
        {"CP DISCONN\r\n", "DISCONNECT AT "},
        {"CP LOGOUT HOLD\r\n", "Type LOGIN"},
    };
    Scratch *scratch = *state;
    unsigned port = service_start(scratch);
    for (unsigned i = 0; i < USER_COUNT; i++) {
        char id[8], password[16];
        snprintf(id, sizeof id, "U%u", i);
        snprintf(password, sizeof password, "%s-secret", id);
        service_add_user(scratch, id);
        Client *client = client_login(scratch, port, id, password);
        client_send(client, ways[i % COUNT_OF(ways)].typed);
        client_expect(client, ways[i % COUNT_OF(ways)].answer);
        if (i == 0)
            client_drop(client);
    }
    size_t stirring = SIZE_MAX;
    for (unsigned i = 0; i < TRIES && stirring > RESTLESS_THREADS; i++)
        stirring = threads_that_stir(scratch->background);
    assert_in_range(stirring, 0, RESTLESS_THREADS);
}

int main(void) {
    const struct CMUnitTest tests[] = {SCRATCH_TEST(no_thread_wakes_for_an_idle_user_or_line)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
