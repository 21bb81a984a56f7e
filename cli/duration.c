#include "cli/duration.h"

#include "base/bytes.h"
#include "base/clock.h"

#include <stdlib.h>
#include <string.h>

#define HOUR (3600 * SECOND)
enum { LONGEST_HOURS = 10000 };

bool duration_parse(const char *text, int64_t *nanoseconds, Error *error) {
    static const struct {
        const char *name;
        int64_t size;
    } units[] = {{"", SECOND}, {"ms", MILLISECOND}, {"s", SECOND}, {"m", 60 * SECOND}, {"h", HOUR}};
    char *end;
    double number = strtod(text, &end);
    bool is_decimal = end > text && end == text + strspn(text, "0123456789.");
    for (size_t i = 0; is_decimal && i < COUNT_OF(units); i++) {
        if (strcmp(end, units[i].name) != 0)
            continue;
        double time = number * (double)units[i].size;
        if (time > (double)(LONGEST_HOURS * HOUR))
            return error_set(error, "it must be at most %dh", LONGEST_HOURS);
        *nanoseconds = time < 1 ? 1 : (int64_t)time;
        return true;
    }
    return error_set(error, "it must be a time such as 500ms, 90s, 15m or 2h");
}
