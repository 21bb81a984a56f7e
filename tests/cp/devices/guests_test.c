// Stand-alone systems, on `bare` and in a virtual machine: IPL from each device, the operator's
// keys, and the timer.
#include "base/clock.h"
#include "cp/devices/tape/image.h"
#include "dasd/pack.h"
#include "tests/support/client.h"
#include "tests/support/program.h"

#include <signal.h>
#include <stdio.h>
#include <unistd.h>

// Every system here is two records. The first reads the second, of 160 bytes, to X'100', and the
// second starts there.
enum { FIRST_SIZE = 24, SECOND_SIZE = 160 };
#define FIRST "0000000000000100 02000100 200000A0 @18 "
// The same, but the last word goes to the timer, which would otherwise run out at once.
#define FIRST_AND_TIMER "0000000000000100 02000100 8000009C 00000050 00000004 "

// It stops with the address that the IPL has stored.
static const char stopper[] = FIRST "D20101160002 82000110 @28 0002000000000000 @B7 00";

// It waits. For attention it reads two characters from 01F and types them; for any other I/O
// interruption it types DONE. An external interruption stops it.
static const char listener[] =
    FIRST_AND_TIMER "D20700780168 D20700580160 82000170 "
                    "D2030048017C 91800044 47800124 D20300480178 "
                    "9C00001F 9D00001F 47200128 82000170 "
                    "@78 00020000000000EE 0000000000000110 FF02000000000000 "
                    "00000180 00000190 "
                    "0A00019C 60000002 0900019C 20000002 "
                    "09000198 20000004 'DONE' @B4 7F000000";

static const uint8_t *assemble(Scratch *scratch, const char *source) {
    program_write_image(scratch, "system.img", source);
    size_t size;
    const char *bytes = scratch_read(scratch, "system.img", &size);
    assert_int_equal(size, FIRST_SIZE + SECOND_SIZE);
    return (const uint8_t *)bytes;
}

static void write_tape(Scratch *scratch, const char *source) {
    const uint8_t *bytes = assemble(scratch, source);
    Error error;
    Reel *reel = reel_open(scratch_path(scratch, "system.aws"), REEL_WRITE, &error);
    assert_true(reel_write(reel, &(Buffer){(uint8_t *)bytes, FIRST_SIZE, 0}, &error));
    assert_true(reel_write(reel, &(Buffer){(uint8_t *)bytes + FIRST_SIZE, SECOND_SIZE, 0}, &error));
    reel_close(reel);
}

static size_t shape_track(unsigned model, unsigned head, RecordShape shapes[TRACK_SHAPE_LIMIT]) {
    (void)model, (void)head;
    shapes[0] = (RecordShape){.number = 1, .length = FIRST_SIZE};
    shapes[1] = (RecordShape){.number = 2, .length = SECOND_SIZE};
    return 2;
}

static void write_disk(Scratch *scratch, const char *name, unsigned model) {
    uint8_t bytes[FIRST_SIZE + SECOND_SIZE];
    memcpy(bytes, assemble(scratch, stopper), sizeof bytes);
    bytes[8] = 0x06; // read data
    Error error;
    assert_true(pack_create_image(scratch_path(scratch, name), model, 2, shape_track, &error));
    Pack *pack = pack_open(scratch_path(scratch, name), (PackExtent){0}, true, &error);
    assert_true(pack_write_record(pack, (RecordAddress){0, 0, 1}, bytes, FIRST_SIZE, &error));
    assert_true(
        pack_write_record(pack, (RecordAddress){0, 0, 2}, bytes + FIRST_SIZE, SECOND_SIZE, &error));
    pack_close(pack);
}

static void write_deck(Scratch *scratch, const char *name) {
    const uint8_t *bytes = assemble(scratch, stopper);
    uint8_t cards[2][80] = {0};
    memcpy(cards[0], bytes, FIRST_SIZE);
    memcpy(cards[1], bytes + FIRST_SIZE, sizeof cards[1]);
    scratch_write(scratch, name, cards, sizeof cards);
}

static Client *log_in(Scratch *scratch, unsigned port, const char *id, const char *password) {
    Client *client = client_connect(scratch, port);
    char line[32];
    snprintf(line, sizeof line, "LOGIN %s", id);
    client_type(client, line);
    client_expect(client, "PASSWORD");
    client_type(client, password);
    client_expect(client, "READY AT");
    return client;
}

static void finish(Scratch *scratch, Client *client) {
    client_close(client);
    assert_int_equal(scratch_stop(scratch, SIGTERM), 0);
}

#define DEVICES \
    "--device", "180=2400:system.aws,RO", "--device", "230=2311:a.ckd", "--device", "231=2314:b.ckd"

static void write_media(Scratch *scratch) {
    write_tape(scratch, stopper);
    write_disk(scratch, "a.ckd", 2311);
    write_disk(scratch, "b.ckd", 2314);
    write_deck(scratch, "in/boot.text");
}

TEST(bare_loads_from_tape_and_from_either_disk) {
    Scratch *scratch = *state;
    write_media(scratch);
    assert_matches(CP67(scratch, "bare", DEVICES, "--ipl", "180").err, "disabled wait~000180\n");
    assert_matches(CP67(scratch, "bare", DEVICES, "--ipl", "230").err, "disabled wait~000230\n");
    assert_matches(CP67(scratch, "bare", DEVICES, "--ipl", "231").err, "disabled wait~000231\n");
}

static void stops_after(Client *client, const char *request, const char *address) {
    client_type(client, request);
    client_expect(client, "DISABLED WAIT; PSW = ");
    assert_contains(client_expect(client, "\n"), address);
}

TEST(a_virtual_machine_loads_from_tape_disk_and_cards) {
    Scratch *scratch = *state;
    write_media(scratch);
    assert_int_equal(CP67(scratch, "user", "machine", "DEMO", DEVICES, "--ipl", "180").status, 0);
    assert_int_equal(CP67(scratch, "disk", "put", "--user", "DEMO", "in/boot.text").status, 0);
    Client *client = log_in(scratch, service_start(scratch), "DEMO", "DEMO");
    client_expect(client, "000180\n");
    client_type(client, "IPL 180");
    client_expect(client, "IPL FROM 180 FAILED");
    client_type(client, "REWIND 180");
    stops_after(client, "IPL 180", "000180");
    client_type(client, "REWIND 230");
    client_expect(client, "IS NOT ONE OF YOUR TAPE DRIVES");
    stops_after(client, "IPL 230", "000230");
    stops_after(client, "IPL 231", "000231");

    CP67(scratch, "submit", "DEMO", "in/boot.text");
    stops_after(client, "IPL 00C", "00000C");
    client_type(client, "CLOSE 00C");
    client_type(client, "IPL 00C");
    client_expect(client, "IPL FROM 00C FAILED");
    client_type(client, "XFER 00D TO DEMO");
    client_type(client, "IPL CMS");
    client_type(client, "OFFLINE PUNCH BOOT TEXT");
    stops_after(client, "CP IPL 00C", "00000C");
    finish(scratch, client);
}

static Outcome operate(Scratch *scratch, const char *script) {
    return scratch_run(scratch, script,
                       WORDS("bare", "--device", "01F=1052", "--device", "180=2400:system.aws,RO",
                             "--device", "00C=2540R", "--device", "00E=1403:one.txt", "--ipl",
                             "180"));
}

TEST(the_operator_of_bare_presses_keys_and_loads_devices_in_turn) {
    Scratch *scratch = *state;
    write_tape(scratch, listener);
    write_deck(scratch, "my boot.text");
    Outcome outcome = operate(scratch, "ab\n!x\n!ready 00E\n!request\ncd\n!EXTERNAL\n");
    assert_string_equal(outcome.out, "ab\n!x\nDONE\ncd\n");
    assert_matches(outcome.err, "disabled wait, PSW ~0000EE\n");

    // Only the deck that makes the reader ready presents device end.
    outcome = operate(scratch, "!load 00c my boot.text \n!load 00C\n!ipl 00C\n");
    assert_string_equal(outcome.out, "DONE\n");
    assert_matches(outcome.err, "disabled wait, PSW ~00000C\n");

    outcome = operate(scratch, "!unload 180\n!status\n!ready 180\n!ipl 180\n!load 180\n!ipl 180\n"
                               "!load 00E two.txt\nef\n!quit\nnever\n");
    assert_string_equal(outcome.out, "DONE\nDONE\nDONE\nef\n");
    assert_matches(outcome.err,
                   "cp67: waiting, PSW FF02~\ncp67: 180 2400  not ready\n"
                   "cp67: 00C 2540R not ready\ncp67: 00E 1403  one.txt\nstopped at ~\n");
    assert_int_equal(outcome.status, 0);
    assert_true(scratch_exists(scratch, "two.txt"));
}

TEST(a_wrong_command_is_explained_and_fails_a_script) {
    Scratch *scratch = *state;
    write_tape(scratch, listener);
    Outcome outcome = operate(scratch, "!load\n!load 00C\n!load 00C none\n!load 00E no/such\n"
                                       "!load 01F x\n!unload 00E\n!ipl 555\n!ready G\n!quit now\n"
                                       "ok\n!quit\n");
    assert_string_equal(outcome.out, "ok\n");
    assert_matches(outcome.err, "cp67: !load: the form is !load CUU [FILE]\n"
                                "cp67: !load: name the file for 00C\n"
                                "cp67: !load: ~none~\n"
                                "cp67: !load: cannot write no/such~\n"
                                "cp67: !load: 01F is the console\n"
                                "cp67: !unload: 00E is neither a reader nor a tape drive\n"
                                "cp67: !ipl: there is no device at 555\n"
                                "cp67: !ready: G is not a device address~\n"
                                "cp67: !quit: the form is !quit\n"
                                "stopped at PSW ~\n");
    assert_int_equal(outcome.status, 1);
}

TEST(a_guest_gets_its_lines_its_cards_and_its_keys) {
    Scratch *scratch = *state;
    write_tape(scratch, listener);
    write_deck(scratch, "boot.text");
    CP67(scratch, "user", "machine", "DEMO", "--storage", "8K", "--device", "01F=1052", "--device",
         "180=2400:system.aws", "--ipl", "180");
    Client *client = log_in(scratch, service_start(scratch), "DEMO", "DEMO");
    client_send(client, "ab\r\ncd\r\n");
    client_expect(client, "ab\ncd\n");
    CP67(scratch, "submit", "DEMO", "boot.text");
    client_expect(client, "DONE\n");
    client_send(client, "\3");
    client_expect(client, "CP\n");
    stops_after(client, "EXTERNAL", "0000EE");
    client_type(client, "IPL CMS");
    client_expect(client, "NEEDS A CONSOLE AT 009");
    finish(scratch, client);
}

// It sets the timer to 0.3 seconds, and counts external interruptions in a loop until 0.1 more have
// passed.
static const char timekeeper[] = FIRST_AND_TIMER
    "D20700580140 D20300500150 1B22 80000158 "
    "58100050 59100154 47200112 42200167 82000160 41220001 82000018 "
    "@58 0000000000000126 @68 00005A00 FFFFE200 01 @78 0002000000000000 @B4 7F000000";
static const char looper[] = FIRST "47F00100 @B7 00";

// pitfall 20
TEST(a_timer_fires_once_and_not_early_whatever_the_time_slice) {
    enum { MOST_LOOPERS = 4 };
    Scratch *scratch = *state;
    long cores = sysconf(_SC_NPROCESSORS_ONLN);
    int count = cores < MOST_LOOPERS ? (int)cores : MOST_LOOPERS;
    unsigned port = service_start(scratch);
    Client *loopers[MOST_LOOPERS];
    write_tape(scratch, looper);
    for (int i = 0; i < count; i++) {
        char id[] = {'L', (char)('0' + i), 0}, password[16];
        snprintf(password, sizeof password, "%s-secret", id);
        service_add_user(scratch, id);
        CP67(scratch, "user", "machine", id, "--device", "180=2400:system.aws", "--ipl", "180");
        loopers[i] = log_in(scratch, port, id, password);
    }
    write_tape(scratch, timekeeper);
    CP67(scratch, "user", "machine", "DEMO", "--device", "180=2400:system.aws", "--ipl", "NONE");
    Client *client = log_in(scratch, port, "DEMO", "DEMO");
    int64_t start = clock_now();
    stops_after(client, "IPL 180", "000001");
    assert_true(clock_now() - start >= 400 * MILLISECOND);
    for (int i = 0; i < count; i++)
        client_close(loopers[i]);
    finish(scratch, client);
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(bare_loads_from_tape_and_from_either_disk),
        SCRATCH_TEST(a_virtual_machine_loads_from_tape_disk_and_cards),
        SCRATCH_TEST(the_operator_of_bare_presses_keys_and_loads_devices_in_turn),
        SCRATCH_TEST(a_wrong_command_is_explained_and_fails_a_script),
        SCRATCH_TEST(a_guest_gets_its_lines_its_cards_and_its_keys),
        SCRATCH_TEST(a_timer_fires_once_and_not_early_whatever_the_time_slice),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
