// EDIT, the line editor. CEDIT, which the original had for large files, is the same command.
#pragma once

#include "cms/nucleus/call.h"

Command command_edit;

// Before CMS is ended: stores the changes that have not been filed, for RECOVER; or says that they
// are dropped.
void edit_rescue(Cms *cms);
void edit_mention_loss(Cms *cms);
