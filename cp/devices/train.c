#include "cp/devices/train.h"

#include "cpu360/ebcdic.h"

enum { QUARTER = 0x40 };

void train_load(Train *train, const uint8_t *characters, size_t count, bool folds) {
    *train = (Train){.loaded = true};
    for (size_t i = count; i-- > 0;) {
        uint8_t character = characters[i];
        train->printed[character] = character;
        for (unsigned code = character % QUARTER; folds && code <= UINT8_MAX; code += QUARTER)
            train->printed[code] = character;
    }
    train->printed[0] = train->printed[EBCDIC_BLANK] = EBCDIC_BLANK;
}

bool train_strike(const Train *train, uint8_t *line, size_t length) {
    bool complete = true;
    for (size_t i = 0; train->loaded && i < length; i++) {
        uint8_t printed = train->printed[line[i]];
        complete &= printed != 0;
        line[i] = printed ? printed : EBCDIC_BLANK;
    }
    return complete;
}
