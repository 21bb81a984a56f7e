// Gives everything its address. Within the root or an overlay, modules keep the program's order.
#pragma once

#include "cms/link/overlay/plan.h"

// With no plan, there are no overlays. The design has no findings yet.
OverlayDesign layout_make(Arena *arena, const OverlayProgram *program, const Plan *plan);
