// Whom the operator lets log in: ENABLE, DISABLE and SET MAX. Class A always gets in, so that an
// operator cannot lock himself out. All of this is under the system's lock, and none is stored.
#pragma once

#include "directory/directory.h"

typedef enum OpenLines { LINES_ALL, LINES_LOCAL, LINES_NONE } OpenLines;

enum { BARRED_LIMIT = 1000 };

typedef struct Admission {
    OpenLines open_lines;
    size_t most_users; // not counting automatic machines; 0 for any number
    char barred[BARRED_LIMIT][USERID_SIZE];
    size_t barred_count;
} Admission;

// False if the list is full.
bool admission_bar(Admission *admission, const char *id);
void admission_unbar(Admission *admission, const char *id);
bool admission_bars(const Admission *admission, const char *id);

// Why the user may not log in, or NULL. `others` are the users to whom he would be added.
const char *admission_refusal(const Admission *admission, const User *user, bool local,
                              size_t others);
