#include "cp/login/admission.h"

#include <stdio.h>
#include <string.h>

static size_t place_of(const Admission *admission, const char *id) {
    size_t place = 0;
    while (place < admission->barred_count && strcmp(admission->barred[place], id) != 0)
        place++;
    return place;
}

bool admission_bar(Admission *admission, const char *id) {
    size_t place = place_of(admission, id);
    if (place == BARRED_LIMIT)
        return false;
    snprintf(admission->barred[place], USERID_SIZE, "%s", id);
    admission->barred_count = max_size(admission->barred_count, place + 1);
    return true;
}

void admission_unbar(Admission *admission, const char *id) {
    size_t place = place_of(admission, id);
    if (place < admission->barred_count)
        memmove(admission->barred[place], admission->barred[--admission->barred_count],
                USERID_SIZE);
}

bool admission_bars(const Admission *admission, const char *id) {
    return place_of(admission, id) < admission->barred_count;
}

const char *admission_refusal(const Admission *admission, const User *user, bool local,
                              size_t others) {
    if (user->privilege == 'A' || user->automatic)
        return NULL;
    if (admission->open_lines == LINES_NONE || (admission->open_lines == LINES_LOCAL && !local))
        return "THE OPERATOR HAS DISABLED THE LINES; TRY LATER.";
    if (admission_bars(admission, user->id))
        return "THE OPERATOR HAS DISABLED YOUR USERID.";
    if (admission->most_users && others >= admission->most_users)
        return "MAX NO. OF USERS EXCEEDED; TRY LATER.";
    return NULL;
}
