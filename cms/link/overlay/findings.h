// What the user should know about a design.
#pragma once

#include "base/error.h"
#include "cms/link/overlay/analysis.h"

// `finding` needs no text.
void finding_add(Arena *arena, OverlayDesign *design, OverlayFinding finding, const char *format,
                 ...) PRINTF_LIKE(4);

void findings_make(Arena *arena, const Analysis *analysis, OverlayDesign *design);

// A part of that: the calls that would load an overlay over one that has yet to be returned to.
void findings_of_hazards(Arena *arena, const Analysis *analysis, OverlayDesign *design);
