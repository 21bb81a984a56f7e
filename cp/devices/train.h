// The 1403's print train, as its universal character set buffer describes it. Until that is loaded
// the train has every character.
#pragma once

#include "base/bytes.h"

enum { TRAIN_SIZE = 240 };

typedef struct Train {
    bool loaded;
    uint8_t printed[256]; // for each code; 0 if the train lacks it
} Train;

// With `folds`, the top two bits of a code are not compared.
void train_load(Train *train, const uint8_t *characters, size_t count, bool folds);
// Makes a line what would be printed. False if a character is not there, and so is left blank.
bool train_strike(const Train *train, uint8_t *line, size_t length);
