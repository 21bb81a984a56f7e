// A fixture for the channels' tests: a device that does as the test says.
#pragma once

#include "tests/cpu360/channel_rig.h"

enum { PROBE_ADDRESS = 0x180, PROBE_RECORD_SIZE = 10 };

// Reads give "0123456789". WRITE asks for ten bytes, and WRITE_ANY for up to sixteen. The others
// are immediate, and differ in their status.
enum {
    WRITE = 0x01,
    READ = 0x02,
    NOP = COMMAND_NOP,
    WRITE_ANY = 0x05,
    REWIND = 0x07, // channel end alone
    READ_BACKWARD = 0x0C,
    MATCH = 0x13,       // with the status modifier
    END_OF_FILE = 0x17, // with unit exception
    INVALID = 0xFF,     // refused
};

typedef struct Probe {
    Device device;
    bool stalls;    // answers UNIT_WORKING
    uint8_t raises; // at the next poll
    unsigned commands, chained_commands, halts;
    char written[17];
    const uint8_t *record; // in place of the digits, with record_size
    size_t record_size;
} Probe;

typedef struct ProbeRig {
    ChannelRig rig;
    Channels *channels;
    Probe *probe; // at PROBE_ADDRESS
} ProbeRig;

int probe_setup(void **state);
int probe_teardown(void **state);
#define PROBE_TEST(name) cmocka_unit_test_setup_teardown(name, probe_setup, probe_teardown)

Probe *probe_attach(ProbeRig *fixture, uint16_t address);

// Loads a program, fills the CSW with X'EE', and returns the condition code of START I/O.
unsigned probe_start(ProbeRig *fixture, const Ccw *ccws, size_t count);
#define START(fixture, ...) probe_start(fixture, CCWS(__VA_ARGS__))

uint64_t probe_stored_csw(ProbeRig *fixture);
// Takes the interruption that must be pending from PROBE_ADDRESS, and returns its CSW.
uint64_t probe_interruption(ProbeRig *fixture);
