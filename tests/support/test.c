#include "tests/support/test.h"

#include <stdio.h>
#include <string.h>

void check_contains(const char *text, const char *part, bool wanted, const char *file, int line) {
    if ((strstr(text, part) != NULL) == wanted)
        return;
    fprintf(stderr, "\"%s\" should %sbe in:\n%s\n", part, wanted ? "" : "not ", text);
    _fail(file, line);
}

bool text_matches(const char *text, const char *pattern) {
    for (; *pattern != '~'; text++, pattern++) {
        if (*text != *pattern)
            return false;
        if (!*text)
            return true;
    }
    for (; !text_matches(text, pattern + 1); text++)
        if (!*text || *text == '\n')
            return false;
    return true;
}

void check_matches(const char *text, const char *pattern, const char *file, int line) {
    if (text_matches(text, pattern))
        return;
    fprintf(stderr, "--- wanted:\n%s\n--- got:\n%s\n---\n", pattern, text);
    _fail(file, line);
}
