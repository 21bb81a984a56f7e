// Many users come, go and reach for one another at once. Each follows a routine chosen at random,
// and they take steps in a random order, so that all but one always have a step under way.
#include "base/bytes.h"
#include "tests/support/client.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { USER_COUNT = 12, ROUTINE_COUNT = 180, STEP_LIMIT = 8, TEXT_SIZE = 128 };

typedef enum Act { END, TYPE, CONNECT, DROP_AND_CONNECT, ATTENTION } Act;

// In `text`, ! is the user's own id and ? that of another.
typedef struct Step {
    Act act;
    const char *text, *answer;
} Step;

#define LOGIN_HERE "LOGIN ! HERE\r\n!-secret"
// clang-format off
#define MARK {TYPE, "MARK", "MARKED\n"}
#define SPIN {TYPE, "SPIN", "SPINNING\n"}
#define KILL_IT {ATTENTION, "", "CP\n"}, {ATTENTION, "", "PASSED TO YOUR MACHINE"}, {TYPE, "KX", "; T="}
// clang-format on

enum { SENDS_A_FILE, LOGS_IN };
static const Step routines[][STEP_LIMIT] = {
    [SENDS_A_FILE] = {{TYPE, "CP XFER 00D TO ?", ""}, {TYPE, "OFFLINE PUNCH MARK EXEC", ""}, MARK},
    [LOGS_IN] = {{CONNECT, LOGIN_HERE, "; T="}, MARK},
    {{TYPE, "CP LOGOUT", "LOGOUT AT "}, {CONNECT, "LOGIN !\r\n!-secret", "; T="}, MARK},
    {{TYPE, "CP LOGOUT HOLD", "Type LOGIN"}, {TYPE, "LOGIN !\r\n!-secret", "; T="}, MARK},
    {{TYPE, "CP DISCONN", "DISCONNECT AT "}, {CONNECT, LOGIN_HERE, "RECONNECT AT "}, MARK},
    {{DROP_AND_CONNECT, LOGIN_HERE, "RECONNECT AT "}, MARK},
    {SPIN, {DROP_AND_CONNECT, LOGIN_HERE, "RECONNECT AT "}, KILL_IT, MARK},
    {SPIN, KILL_IT, MARK},
    {{ATTENTION, "", "CP\n"}, {TYPE, "IPL CMS", "; T="}, MARK},
    {{TYPE, "CP MSG ? HELLO", ""}, {TYPE, "CP MSG ALL HELLO", ""}, MARK},
    {{TYPE, "CP WNG ALL CAREFUL", ""}, {TYPE, "CP ACNT", ""}, MARK},
    {{TYPE, "CP XFER 00D TO BATCH", ""}, {TYPE, "OFFLINE PUNCH HELLO JOB", ""}, MARK},
    {{TYPE, "CP ATTACH DEMO.191 TO ? AS 193 R", ""}, {TYPE, "CP DETACH 193 FROM ?", ""}, MARK},
    {{TYPE, "CP QUERY NAMES", "BATCH"}, {TYPE, "CP QUERY FILES", ""}, MARK},
};

typedef struct Person {
    char id[8];
    Client *client;
    const Step *next;
    const char *awaited;
    struct Person *other;
    unsigned files_due;
} Person;

typedef struct Crowd {
    Scratch *scratch;
    unsigned port;
    uint64_t seed;
    Person people[USER_COUNT];
} Crowd;

static void type_with_ids(const Person *person, const char *pattern) {
    char text[TEXT_SIZE];
    size_t size = 0;
    for (; *pattern; pattern++) {
        if (*pattern == '!' || *pattern == '?')
            size += (size_t)snprintf(text + size, sizeof text - size, "%s",
                                     (*pattern == '!' ? person : person->other)->id);
        else
            text[size++] = *pattern;
    }
    text[size] = 0;
    client_type(person->client, text);
}

// The old line of one who merely connects again is still open, and LOGIN takes the machine from it.
static void take_step(Crowd *crowd, Person *person) {
    const Step *step = person->next++;
    if (step->act == DROP_AND_CONNECT)
        client_drop(person->client);
    if (step->act == CONNECT || step->act == DROP_AND_CONNECT)
        person->client = client_connect(crowd->scratch, crowd->port);
    if (step->act == ATTENTION)
        client_send(person->client, "\3");
    else
        type_with_ids(person, step->text);
    person->awaited = step->answer;
}

static void await_answer(Person *person) {
    client_expect(person->client, person->awaited);
    person->awaited = "";
}

static Person *anybody(Crowd *crowd) {
    return &crowd->people[random_below(&crowd->seed, USER_COUNT)];
}

static void choose_routine(Crowd *crowd, Person *person) {
    bool sends = random_below(&crowd->seed, 4) == 0;
    uint32_t number = sends ? SENDS_A_FILE : random_below(&crowd->seed, COUNT_OF(routines));
    person->next = routines[number];
    person->other = anybody(crowd);
    person->other->files_due += number == SENDS_A_FILE;
}

static void gather(Crowd *crowd) {
    Scratch *scratch = crowd->scratch;
    scratch_write_text(scratch, "in/hello.job", "// JOB HELLO\n// LISTF\n");
    scratch_write_text(scratch, "in/mark.exec", "&TYPEOUT OFF\n&PRINT MARKED\n");
    scratch_write_text(scratch, "in/spin.exec", "&TYPEOUT OFF\n&PRINT SPINNING\n-A &GOTO -A\n");
    for (unsigned i = 0; i < USER_COUNT; i++) {
        Person *person = &crowd->people[i];
        char password[TEXT_SIZE];
        snprintf(person->id, sizeof person->id, "U%u", i);
        snprintf(password, sizeof password, "%s-secret\n", person->id);
        scratch_run(scratch, password, WORDS("user", "add", person->id, "--class", "A"));
        assert_int_equal(CP67(scratch, "disk", "put", "--user", person->id, "in").status, 0);
        person->next = routines[LOGS_IN];
    }
    crowd->port = service_start(scratch);
    for (unsigned i = 0; i < USER_COUNT; i++)
        take_step(crowd, &crowd->people[i]);
}

static void mill_about(Crowd *crowd) {
    for (unsigned begun = 0; begun < ROUTINE_COUNT;) {
        Person *person = anybody(crowd);
        await_answer(person);
        if (person->next->act == END) {
            choose_routine(crowd, person);
            begun++;
        }
        take_step(crowd, person);
    }
    for (Person *person = crowd->people; person < crowd->people + USER_COUNT; person++)
        for (await_answer(person); person->next->act != END; await_answer(person))
            take_step(crowd, person);
}

static unsigned files_read_by(Person *person) {
    static const char sign[] = "OFFLINE READ MARK ";
    client_send(person->client, "OFFLINE READ *\r\nMARK\r\n");
    unsigned count = 0;
    for (const char *at = client_expect(person->client, "MARKED\n"); (at = strstr(at, sign)); at++)
        count++;
    return count;
}

// CP67_SEED chooses another course of events.
TEST(nobody_is_stuck_and_no_file_is_lost) {
    const char *seed = getenv("CP67_SEED");
    Crowd crowd = {.scratch = *state, .seed = seed ? strtoull(seed, NULL, 10) : 67};
    gather(&crowd);
    mill_about(&crowd);
    for (unsigned i = 0; i < USER_COUNT; i++)
        assert_int_equal(files_read_by(&crowd.people[i]), crowd.people[i].files_due);
    for (unsigned i = 0; i < USER_COUNT; i++) {
        choose_routine(&crowd, &crowd.people[i]);
        take_step(&crowd, &crowd.people[i]);
    }
    assert_int_equal(scratch_stop(crowd.scratch, SIGTERM), 0);
    assert_lacks(scratch_read(crowd.scratch, "background.err", NULL), "error: ");
}

int main(void) {
    const struct CMUnitTest tests[] = {SCRATCH_TEST(nobody_is_stuck_and_no_file_is_lost)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
