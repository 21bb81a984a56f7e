// Programs for the overlay designer, and a judge of its designs that shares no code with it.
#pragma once

#include "cms/link/overlay/design.h"
#include "tests/support/test.h"

// Each module has two entries: 2n at its start, and 2n + 1 in its middle.
typedef struct Sketch {
    Arena *arena;
    OverlayModule *modules;
    OverlayEntry *entries;
    OverlayReference *references;
    OverlayProgram program;
    OverlayDesign design;
} Sketch;

// It has a mainline of this length, and System/3's sizes, but 16M of addresses.
Sketch sketch_begin(Arena *arena, uint32_t mainline_length);
uint32_t sketch_module(Sketch *sketch, uint32_t length, uint8_t category);
void sketch_reference(Sketch *sketch, OverlayReference reference);
void sketch_call(Sketch *sketch, uint32_t from, uint32_t to);
// A module of category 8 that `caller` calls.
uint32_t sketch_callee(Sketch *sketch, uint32_t caller, uint32_t length);

// Designs it, and fails the test unless the design keeps every rule.
void sketch_design(Sketch *sketch, uint32_t limit);

// The first overlay that has the module, and how many do.
uint32_t sketch_overlay_of(const Sketch *sketch, uint32_t module);
uint32_t sketch_copies_of(const Sketch *sketch, uint32_t module);
// NULL if there is none.
const OverlayFinding *sketch_finding(const Sketch *sketch, unsigned number);

// judge.c
void sketch_judge(const Sketch *sketch);
