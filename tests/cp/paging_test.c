// The example PAGER, on a bare machine and in a virtual 67, against a model of what it is to do.
#include "base/bytes.h"
#include "tests/support/client.h"

#include <signal.h>
#include <stdio.h>
#include <string.h>

enum { LIMIT = 100000, TABLE = 0x1F4000, PAGES = 4096, MOST_FRAMES = 16 };

// Demand paging with replacement by the clock.
typedef struct Model {
    unsigned frame_count, hand;
    struct {
        bool is_taken, used, changed;
        unsigned page;
    } frames[MOST_FRAMES];
    bool has_table[16], is_on_drum[PAGES];
    unsigned segment_faults, page_faults, reads, writes;
} Model;

static void bring_in(Model *model, unsigned page) {
    for (; model->frames[model->hand].used; model->hand = (model->hand + 1) % model->frame_count)
        model->frames[model->hand].used = false;
    if (model->frames[model->hand].changed) {
        model->is_on_drum[model->frames[model->hand].page] = true;
        model->writes++;
    }
    model->reads += model->is_on_drum[page];
    model->frames[model->hand].is_taken = true;
    model->frames[model->hand].changed = false;
    model->frames[model->hand].page = page;
    model->hand = (model->hand + 1) % model->frame_count;
}

// False after a fault.
static bool touch(Model *model, uint32_t address, bool stores) {
    if (!model->has_table[address >> 20]) {
        model->has_table[address >> 20] = true;
        model->segment_faults++;
        return false;
    }
    for (unsigned i = 0; i < model->frame_count; i++) {
        if (model->frames[i].is_taken && model->frames[i].page == address >> 12) {
            model->frames[i].used = true;
            model->frames[i].changed |= stores;
            return true;
        }
    }
    model->page_faults++;
    bring_in(model, address >> 12);
    return false;
}

// An instruction is fetched from page 0, and starts again after each fault.
static void use_table(Model *model, uint32_t number, bool stores) {
    while (!touch(model, 0, false) || !touch(model, TABLE + number, stores))
        continue;
}

static bool is_prime(uint32_t number) {
    for (uint32_t factor = 2; factor * factor <= number; factor++)
        if (number % factor == 0)
            return false;
    return true;
}

static const char *expected_output(Scratch *scratch, unsigned frames) {
    Model model = {.frame_count = frames, .has_table = {true}, .is_on_drum = {true}};
    unsigned primes = 0, largest = 0;
    for (uint32_t number = 2; number < LIMIT; number++) {
        use_table(&model, number, false);
        if (!is_prime(number))
            continue;
        primes++;
        largest = number;
        for (uint64_t multiple = (uint64_t)number * number; multiple < LIMIT; multiple += number)
            use_table(&model, (uint32_t)multiple, true);
    }
    assert_true(model.writes > 0 && model.reads > 1 && model.segment_faults > 0);
    enum { ROOM = 512 };
    char *text = arena_new(scratch->arena, ROOM);
    snprintf(text, ROOM,
             "PRIMES BELOW 100000     %8u\nTHE LARGEST             %8u\n"
             "FRAMES                  %8u\nSEGMENT FAULTS          %8u\n"
             "PAGE FAULTS             %8u\nPAGES READ IN           %8u\n"
             "PAGES WRITTEN OUT       %8u\n",
             primes, largest, frames, model.segment_faults, model.page_faults, model.reads,
             model.writes);
    return text;
}

static const char *source_of_example(Scratch *scratch) {
    assert_int_equal(CP67(scratch, "disk", "get", "--user", "DEMO", "pager.sysin").status, 0);
    return scratch_read(scratch, "pager.sysin", NULL);
}

TEST(it_pages_as_the_model_does_with_any_number_of_frames) {
    static const unsigned counts[] = {2, 3, 8, 16};
    Scratch *scratch = *state;
    const char *source = source_of_example(scratch), *number = strstr(source, "EQU   8 ");
    assert_non_null(number);
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        char *changed = arena_new(scratch->arena, strlen(source) + 1);
        snprintf(changed, strlen(source) + 1, "%.*sEQU   %-2u%s", (int)(number - source), source,
                 counts[i], number + strlen("EQU   8 "));
        scratch_write_text(scratch, "in/pager.sysin", changed);
        Outcome virtual = CP67(scratch, "run", "--storage", "256K", "--in", "in", "--out",
                               "pager.ipl", "-c", "ASSEMBLE PAGER", "-c", "IPLDECK PAGER", "-c",
                               "CP XFER 00D TO *", "-c", "OFFLINE PUNCH PAGER IPL", "-c",
                               "CP IPL 00C");
        Outcome bare = CP67(scratch, "bare", "--storage", "256K", "--device", "009=1052",
                            "--device", "00C=2540R:pager.ipl", "--ipl", "00C");
        assert_string_equal(bare.out, expected_output(scratch, counts[i]));
        assert_string_equal(bare.err, "disabled wait, PSW 00020000 00000000\n");
        assert_contains(virtual.out, bare.out);
    }
}

TEST(a_user_runs_it_by_the_commands_in_its_comments) {
    static const char indent[] = "\n*     ";
    Scratch *scratch = *state;
    const char *at = source_of_example(scratch);
    Client *demo = client_login(scratch, service_start(scratch), "DEMO", "DEMO");
    while ((at = strstr(at, indent))) {
        char command[80];
        at += strlen(indent);
        snprintf(command, sizeof command, "%.*s", (int)strcspn(at, "\n"), at);
        client_type(demo, command);
    }
    assert_contains(client_expect(demo, "DISABLED WAIT; PSW = 0002000000000000"),
                    expected_output(scratch, 8));
    client_type(demo, "PURGE RDR");
    assert_contains(client_command(demo, "IPL CMS"), "CAMBRIDGE MONITOR SYSTEM");
    client_close(demo);
    assert_int_equal(scratch_stop(scratch, SIGTERM), 0);
}

// The supervisor lives by the reference bits, so a trace that set one would change its counts.
TEST(tracing_it_changes_nothing) {
    Scratch *scratch = *state;
    scratch_write_text(scratch, "in/pager.sysin", source_of_example(scratch));
    Outcome outcome = CMS(scratch, "ASSEMBLE PAGER", "IPLDECK PAGER", "CP XFER 00D TO *",
                          "OFFLINE PUNCH PAGER IPL", "CP SET TRACE PRIV INT PRINTER", "CP IPL 00C");
    assert_contains(outcome.out, expected_output(scratch, 8));
    const char *trace = scratch_read_output(scratch, outcome, NULL);
    assert_contains(trace, "*** PROGRAM 0010 SEGMENT TRANSLATION PSW=0401");
    assert_contains(trace, " X2=001F4002 -> ");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        SCRATCH_TEST(it_pages_as_the_model_does_with_any_number_of_frames),
        SCRATCH_TEST(a_user_runs_it_by_the_commands_in_its_comments),
        SCRATCH_TEST(tracing_it_changes_nothing),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
