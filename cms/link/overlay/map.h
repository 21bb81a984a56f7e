// The core usage map, and the messages that sum it up. These only add lines to the listing; the
// design's findings are left to the caller. The design must not have failed.
#pragma once

#include "cms/link/listing.h"
#include "cms/link/overlay/design.h"

typedef struct MapStyle {
    bool cross_reference;
    bool system3; // addresses have four digits, and the table and the vectors are shown as bytes
} MapStyle;

void overlay_map(Listing *listing, const OverlayProgram *program, const OverlayDesign *design,
                 MapStyle style);

// Where the program is cataloged. Each text may be NULL, for the program pack and RETAIN-T.
typedef struct MapOutput {
    Name name;
    const char *pack, *unit, *retain;
    const char *file; // as "PAY MODULE P2", for OL103; NULL if nothing was written
} MapOutput;

// OL100 to OL104.
void overlay_summary(Listing *listing, const OverlayDesign *design, MapOutput output);
