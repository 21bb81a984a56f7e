// The transfer vectors, and the loading of an overlay. A V-type constant that leads into an overlay
// holds the address of a vector:
//
//              BALR  15,0
//              L     15,GO-*(,15)
//              BR    15
//     ABSENT   SVC   45                OS/360's number for a branch into an overlay
//              DC    AL2(overlay)
//     GO       DC    A(ABSENT)         the entry point, while the overlay is in storage
//              DC    A(entry point)
//              DC    A(OVLFRTN)
//
// So a call changes only R15, needs no storage to save anything in, and costs three instructions
// once the overlay is there. Nothing is loaded again on return, and nothing is written back.
#pragma once

#include "cms/nucleus/supervisor.h"

enum { VECTOR_SIZE = 24 };

// Makes the vector that is to be at `address`.
void fetcher_make_vector(uint8_t *vector, uint32_t address, uint32_t routine, uint32_t overlay,
                         uint32_t entry);

// If the SVC is a vector's, this loads the overlay and goes on at the entry point, or ends the
// task.
bool fetcher_take_svc(Cms *cms, Interruption svc);
