// The paper in the 1403, and the carriage tape that goes with it. Lines count from 1.
#pragma once

enum { FORM_LINES = 66, FORM_CHANNELS = 12 };

// The line at which a channel, from 1 to FORM_CHANNELS, has its hole.
static inline unsigned form_hole(unsigned channel) {
    static const unsigned char holes[FORM_CHANNELS] = {1,  7,  13, 19, 25, 31,
                                                       37, 43, 63, 49, 55, 61};
    return holes[channel - 1];
}

// Line 0 stands for the last line of the sheet before.
static inline unsigned form_line_after(unsigned line, unsigned spaces) {
    return (line + spaces + FORM_LINES - 1) % FORM_LINES + 1;
}

// The number of spaces from a line to a channel's next hole: 1 to FORM_LINES.
static inline unsigned form_distance(unsigned line, unsigned channel) {
    return form_line_after(form_hole(channel), FORM_LINES - line);
}

// The ASA control characters that skip, in the order of the channels.
#define FORM_SKIPS "123456789ABC"
