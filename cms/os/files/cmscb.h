// A FILEDEF as a program sees it: the original's CMSCB, which has a JFCB within it. One is made
// only for a program that calls FILEDEF or has an AUXPROC, and lasts until the command ends.
#pragma once

#include "cms/os/files/filedef.h"

// Gives the definition a CMSCB, unless it has one, and returns its address; 0 if there is no room.
uint32_t cmscb_provide(Cms *cms, FileDefinition *definition);
// Makes its CMSCB, if it has one, say what it says.
void cmscb_show(Cms *cms, const FileDefinition *definition);
// The definition, with what a program has stored in its CMSCB.
FileDefinition cmscb_current(Cms *cms, const FileDefinition *definition);
// At the end of a command.
void cmscb_release_all(Cms *cms);
void cmscb_keep_all(struct Snapshot *snapshot);

// What an AUXPROC is told, and may change.
typedef struct CmscbRequest {
    uint32_t area, length, item, dcb;
    bool writing;
} CmscbRequest;
void cmscb_set_request(Cms *cms, uint32_t cmscb, CmscbRequest request);
void cmscb_get_request(Cms *cms, uint32_t cmscb, uint32_t *area, uint32_t *length);

// The keywords that a JFCB has fields for.
void cmscb_pack_keywords(uint8_t *jfcb, const FileDefinition *definition);
void cmscb_unpack_keywords(const uint8_t *jfcb, FileDefinition *definition);
