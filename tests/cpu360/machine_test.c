// Stops, interruptions, the timer and the IPL.
#include "base/clock.h"
#include "cpu360/timer.h"
#include "tests/cpu360/bed.h"

enum { READER = 0x10C };

// Answers every command with the same record, once it has been asked `delay` times.
typedef struct Reader {
    Device device;
    const uint8_t *record;
    size_t length;
    unsigned delay;
    uint8_t status;
} Reader;

static uint8_t read_record(Device *device, Transfer *transfer) {
    Reader *reader = (Reader *)device;
    if (reader->delay) {
        reader->delay--;
        return UNIT_WORKING;
    }
    transfer_to_storage(transfer, reader->record, reader->length);
    return reader->status;
}

static void keep(Device *device) {
    (void)device;
}

static const DeviceType reader_type = {.model = 2540, .execute = read_record, .destroy = keep};

static Bed with_program(const char *state, const char *code) {
    Bed bed = bed_create(BED_SIZE, true);
    bed_set(&bed, state);
    bed_load(&bed, code);
    return bed;
}

// Runs to the gate behind a new PSW, and returns the old one.
static Psw run_to_interruption(Bed *bed, uint32_t old_psw) {
    Stop stop = bed_run(bed);
    assert_int_equal(stop.kind, STOP_GATE);
    assert_int_equal(stop.code, old_psw);
    return bed_psw(bed, old_psw);
}

TEST(a_gate_stops_the_run_only_below_the_limit) {
    Bed bed = with_program("state=1 @800=A0000001", "A000 F123 4400 0800 A000 0002");
    bed.cpu->gate_limit = BED_START + 8;
    assert_int_equal(bed_run(&bed).code, 0xF123);
    assert_int_equal(bed.cpu->psw.address, BED_START + 4);
    assert_int_equal(run_to_interruption(&bed, PROGRAM_OLD_PSW).code, EXCEPTION_OPERATION);
    bed_set(&bed, "ia=408");
    assert_int_equal(run_to_interruption(&bed, PROGRAM_OLD_PSW).code, EXCEPTION_OPERATION);

    bed_set(&bed, "ia=900 @900=44000400");
    assert_int_equal(bed_run(&bed).code, 0xF123);
    assert_int_equal(bed.cpu->psw.address, 0x904);
    bed_destroy(&bed);
}

TEST(diagnose_stops_the_run_and_may_be_refused) {
    Bed bed = with_program("r1=5 @800=83400018", "83E2 1008 4410 0800");
    Stop stop = bed_run(&bed);
    assert_true(stop.kind == STOP_DIAGNOSE && stop.rx == 14 && stop.ry == 2 && stop.code == 0x1008);
    stop = bed_run(&bed);
    assert_true(stop.kind == STOP_DIAGNOSE && stop.rx == 4 && stop.ry == 5 && stop.code == 0x18);
    machine_program_check(bed.machine, EXCEPTION_SPECIFICATION);
    assert_int_equal(psw_pack(run_to_interruption(&bed, PROGRAM_OLD_PSW)), 0x680000408);
    bed_destroy(&bed);
}

TEST(a_handler_that_fails_at_once_is_a_loop) {
    Bed bed = with_program("@6C=00000800", "1D24");
    for (int i = 0; i < 2; i++) {
        assert_int_equal(bed_run(&bed).kind, STOP_PROGRAM_LOOP);
        assert_int_equal(bed.cpu->psw.address, 0x800);
        assert_int_equal(psw_pack(bed_psw(&bed, PROGRAM_OLD_PSW)), 0x940000402);
    }
    bed_set(&bed, "ia=400 @6F=01");
    assert_int_equal(bed_run(&bed).kind, STOP_PROGRAM_LOOP);
    bed_destroy(&bed);
}

TEST(a_handler_that_gets_somewhere_is_not) {
    Bed bed = with_program("r1=9 @6C=00000400", "4610 0500");
    assert_int_equal(bed_run(&bed).kind, STOP_GATE);
    assert_int_equal(bed.cpu->gpr[1], 0);
    bed_set(&bed, "ia=500 mask=8 r1=55555555 @6C=08000500 @500=1A11A0000000");
    assert_int_equal(bed_run(&bed).kind, STOP_GATE);
    assert_int_equal(bed.cpu->gpr[1], 0);
    bed_destroy(&bed);
}

TEST(every_endless_loop_gives_up_its_slice) {
    static const char *const loops[] = {
        "@400=47F00400",
        "@400=07F1 r1=400",
        "@400=44000500 @500=47F00400",
        "@400=0A00 @64=00000400",
        "@400=07000000 @6C=00000400",
        "@400=82000800 @804=00000400",
        "@400=9D00000E47F00400",
        "@400=DCFF0800090047F00400",
        "@400=9292040047F00400",
        "@400=47F00FFE @FFE=47F00400",
        "@400=A000000047F00400",
    };
    for (size_t i = 0; i < COUNT_OF(loops); i++) {
        Bed bed = bed_create(BED_SIZE, false);
        bed_set(&bed, loops[i]);
        for (int slices = 0; slices < 3;) {
            Stop stop = machine_run(bed.machine);
            assert_true(stop.kind == STOP_SLICE || (stop.kind == STOP_GATE && stop.code == 0));
            slices += stop.kind == STOP_SLICE;
        }
        bed_destroy(&bed);
    }
}

TEST(a_wait_is_enabled_by_a_mask_that_can_end_it) {
    static const struct {
        const char *state;
        StopKind kind;
        bool wakes;
    } waits[] = {
        {"state=6", STOP_DISABLED_WAIT, false},
        {"state=2 sys=2", STOP_WAIT, false},
        {"state=2 sys=1", STOP_WAIT, true},
        {"state=2 sys=3 c6=800000", STOP_DISABLED_WAIT, false},
        {"state=2 sys=3 c6=800040", STOP_WAIT, false},
        {"state=2 sys=3 c6=800080", STOP_WAIT, true},
        {"state=2 sys=2 c6=800080 c4=40000000", STOP_WAIT, false},
    };
    for (size_t i = 0; i < COUNT_OF(waits); i++) {
        Bed bed = with_program(waits[i].state, "");
        assert_int_equal(bed_run(&bed).kind, waits[i].kind);
        assert_int_equal(machine_wake_time(bed.machine) != NEVER, waits[i].wakes);
        bed_destroy(&bed);
    }
}

TEST(interruptions_wait_for_their_masks_and_come_in_order) {
    Reader reader = {{&reader_type}, (const uint8_t *)"AB", 2, .status = UNIT_DONE};
    Bed bed = with_program("@48=00000800 @800=0200090000000002 @810=80", "9C00 010C 8000 0810");
    channels_attach(machine_channels(bed.machine), READER, &reader.device);
    machine_press_interrupt(bed.machine);
    machine_present_check(bed.machine);
    assert_int_equal(bed_run(&bed).code, 0);

    static const uint32_t order[][2] = {
        {MACHINE_CHECK_OLD_PSW, 0}, {EXTERNAL_OLD_PSW, EXTERNAL_KEY}, {IO_OLD_PSW, READER}};
    for (size_t i = 0; i < COUNT_OF(order); i++) {
        bed_set(&bed, "sys=41 state=6 ia=123");
        Psw old = run_to_interruption(&bed, order[i][0]);
        assert_true(old.code == order[i][1] && old.state == 6 && old.address == 0x123);
    }
    assert_int_equal(bed_word(&bed, CSW_ADDRESS + 4), UNIT_DONE << 24);
    bed_set(&bed, "sys=41 state=6");
    assert_int_equal(bed_run(&bed).kind, STOP_WAIT);
    bed_destroy(&bed);
}

TEST(a_channel_reads_over_code_and_interrupts_in_extended_mode) {
    Reader reader = {{&reader_type}, (const uint8_t *)"\x1B", 1, .status = UNIT_DONE};
    Bed bed = with_program("dat c4=40000000 r1=2 r3=1 @48=00000800 @800=0200040000000001 @810=06",
                           "1A23 9C00 010C 4610 0400 8000 0810");
    channels_attach(machine_channels(bed.machine), READER, &reader.device);
    Psw old = run_to_interruption(&bed, IO_OLD_PSW);
    assert_true(old.code == READER && old.address == 0x40E && old.system_mask == 6);
    assert_int_equal(bed.cpu->gpr[2], 0);
    bed_destroy(&bed);
}

TEST(the_timer_counts_76800_a_second_and_expires_once) {
    Bed bed = with_program("@50=00025800", "");
    IntervalTimer timer = {.storage = bed.storage};
    interval_timer_start(&timer, SECOND);
    for (int64_t now = SECOND; now <= 3 * SECOND; now += MILLISECOND)
        assert_false(interval_timer_advance(&timer, now));
    assert_int_equal(bed_word(&bed, TIMER_ADDRESS), 0);
    int64_t due = interval_timer_due(&timer);
    assert_int_equal(due, 3 * SECOND + 13021);
    assert_false(interval_timer_advance(&timer, due - 1));
    assert_true(interval_timer_advance(&timer, due));
    assert_false(interval_timer_advance(&timer, SECOND * 50000)); // from negative to positive
    assert_true(interval_timer_advance(&timer, SECOND * 60000));

    bed_set(&bed, "@50=00012C00");
    assert_false(interval_timer_advance(&timer, SECOND * 70000));
    assert_false(interval_timer_advance(&timer, SECOND * 70001));
    assert_int_equal(bed_word(&bed, TIMER_ADDRESS), 0);
    bed_destroy(&bed);
}

TEST(the_timer_runs_from_a_store_by_the_guest_or_the_owner) {
    Bed bed = with_program("r1=107AC000 @800=0102000000000000", "5010 0050 8200 0800");
    int64_t hour = 3600 * SECOND, before = clock_now();
    assert_int_equal(bed_run(&bed).kind, STOP_WAIT);
    assert_in_range(machine_wake_time(bed.machine), before + hour,
                    clock_now() + hour + MILLISECOND);

    before = clock_now();
    bed_set(&bed, "@50=20F58000");
    assert_in_range(machine_wake_time(bed.machine), before + 2 * hour,
                    clock_now() + 2 * hour + MILLISECOND);
    bed_destroy(&bed);
}

TEST(the_timer_interrupts_a_loop_and_stays_pending_while_masked) {
    Bed bed = with_program("sys=1 @50=00000010", "47F0 0400");
    assert_int_equal(run_to_interruption(&bed, EXTERNAL_OLD_PSW).code, EXTERNAL_TIMER);
    bed_set(&bed, "sys=1 state=2");
    assert_int_equal(bed_run(&bed).kind, STOP_WAIT);

    bed_set(&bed, "sys=0 state=0 ia=400 @50=00000010");
    bed_load(&bed, "9180 0050 4780 0400");
    assert_int_equal(bed_run(&bed).code, 0);
    machine_press_interrupt(bed.machine);
    bed_set(&bed, "sys=1");
    assert_int_equal(run_to_interruption(&bed, EXTERNAL_OLD_PSW).code,
                     EXTERNAL_TIMER | EXTERNAL_KEY);
    bed_destroy(&bed);
}

TEST(a_reset_forgets_interruptions_translation_and_gates) {
    Bed bed = with_program("dat r2=4000 @9000=00000009 @4000=00000004", "5810 2000");
    bed_run(&bed);
    assert_int_equal(bed.cpu->gpr[1], 9);
    machine_press_interrupt(bed.machine);
    machine_reset(bed.machine);
    assert_true(cpu_current_psw(bed.cpu) == 0 && !bed.cpu->control[CR_MODE]);

    bed_set(&bed, "ia=400 sys=1 @68=0002");
    assert_int_equal(bed_run(&bed).kind, STOP_DISABLED_WAIT);
    assert_int_equal(bed.cpu->gpr[1], 4);
    assert_int_equal(bed_psw(&bed, PROGRAM_OLD_PSW).code, EXCEPTION_OPERATION);
    bed_destroy(&bed);
}

TEST(the_owner_may_change_the_key_and_the_tables_between_runs) {
    Bed bed = with_program("dat r2=4000 @380=07000342", "9201 2000");
    assert_int_equal(bed_run(&bed).code, 0);
    bed_set(&bed, "ia=400 c0=380 @1400=92022000A0000000");
    assert_int_equal(bed_run(&bed).code, 0);
    assert_int_equal(bed_word(&bed, 0x9000), 0x01000000);
    assert_int_equal(bed_word(&bed, 0x8000), 0x02000000);
    bed_set(&bed, "ia=400 key=5");
    assert_int_equal(run_to_interruption(&bed, PROGRAM_OLD_PSW).code, EXCEPTION_PROTECTION);
    bed_destroy(&bed);
}

// A PSW for X'810', and a CCW that reads the record again to X'800'; then a short program.
static const uint8_t ipl_record[24] = {0, 0, 0, 0,  0,    0,    0x08, 0x10, 2,    0, 0x08, 0,
                                       0, 0, 0, 24, 0x41, 0x10, 0,    7,    0x83, 0, 0,    0};

TEST(ipl_waits_for_its_device_and_loads_the_psw) {
    Reader reader = {{&reader_type}, ipl_record, sizeof ipl_record, 2, UNIT_DONE};
    Bed bed = with_program("dat", "");
    Csw csw;
    channels_attach(machine_channels(bed.machine), READER, &reader.device);
    assert_false(machine_ipl(bed.machine, READER + 1));
    assert_true(machine_ipl(bed.machine, READER));
    assert_int_equal(bed_run(&bed).kind, STOP_WAIT);
    assert_int_equal(bed_run(&bed).kind, STOP_DIAGNOSE);
    assert_int_equal(bed.cpu->gpr[1], 7);
    assert_int_equal(bed_word(&bed, 0), READER);
    assert_false(machine_ipl_failed(bed.machine, &csw));

    reader.status |= UNIT_CHECK;
    assert_true(machine_ipl(bed.machine, READER));
    assert_int_equal(bed_run(&bed).kind, STOP_DISABLED_WAIT);
    assert_true(machine_ipl_failed(bed.machine, &csw));
    assert_true(csw.unit_status & UNIT_CHECK);
    bed_destroy(&bed);
}

TEST(exceptions_have_names) {
    assert_string_equal(cpu_exception_name(9), "FIXED-POINT DIVIDE");
    assert_string_equal(cpu_exception_name(0x11), "PAGE TRANSLATION");
    assert_string_equal(cpu_exception_name(0), "UNKNOWN");
    assert_string_equal(cpu_exception_name(0x12), "UNKNOWN");
}

int main(void) {
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(a_gate_stops_the_run_only_below_the_limit),
        cmocka_unit_test(diagnose_stops_the_run_and_may_be_refused),
        cmocka_unit_test(a_handler_that_fails_at_once_is_a_loop),
        cmocka_unit_test(a_handler_that_gets_somewhere_is_not),
        cmocka_unit_test(every_endless_loop_gives_up_its_slice),
        cmocka_unit_test(a_wait_is_enabled_by_a_mask_that_can_end_it),
        cmocka_unit_test(interruptions_wait_for_their_masks_and_come_in_order),
        cmocka_unit_test(a_channel_reads_over_code_and_interrupts_in_extended_mode),
        cmocka_unit_test(the_timer_counts_76800_a_second_and_expires_once),
        cmocka_unit_test(the_timer_runs_from_a_store_by_the_guest_or_the_owner),
        cmocka_unit_test(the_timer_interrupts_a_loop_and_stays_pending_while_masked),
        cmocka_unit_test(a_reset_forgets_interruptions_translation_and_gates),
        cmocka_unit_test(the_owner_may_change_the_key_and_the_tables_between_runs),
        cmocka_unit_test(ipl_waits_for_its_device_and_loads_the_psw),
        cmocka_unit_test(exceptions_have_names),
    };
    return cmocka_run_group_tests(tests, NULL, NULL);
}
