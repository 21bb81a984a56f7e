// The syntax of one directory card, for the files of this folder:
//
//   [userid] operation operand,operand,...   * remark
//
// Columns and letter case are free. A card that starts with an asterisk is a comment, except for
// the two that end a user and the directory.
#pragma once

#include "base/text.h"
#include "directory/directory.h"

enum { OPERAND_LIMIT = 16 };

// A stretch of a card. An operand that is left out is empty, and lies where it would have been.
typedef struct Field {
    const char *start, *end;
} Field;

typedef struct Card {
    const char *path;
    TextLine line;
    Field name, operation; // a comment has neither
    Field operands[OPERAND_LIMIT];
    size_t operand_count;
} Card;

// The first finds the name and operation of a card whose path and line are set; the second, the
// rest.
bool card_split(Card *card, Error *error);
bool card_split_operands(Card *card, Error *error);
// The card on a line that is known to be sound.
Card card_at(const Buffer *text, const char *path, unsigned number);

// Puts the file and line before the sentence in `error`, and the card and a caret after it.
bool card_blame(const Card *card, Field field, Error *error);
bool card_error(const Card *card, Field field, Error *error, const char *format, ...)
    PRINTF_LIKE(4);

static inline bool field_is_empty(Field field) {
    return field.start == field.end;
}

bool field_is(Field field, const char *word);
bool field_number(Field field, int base, unsigned limit, unsigned *value);

// A field as a string. One that is too long for any operand is cut, and stays too long.
typedef struct FieldText {
    char text[PASSWORD_HASH_SIZE + 1];
} FieldText;

FieldText field_text(Field field);

// Copies a name in capitals, if it fits and is made of letters, digits and the characters `others`.
bool card_fold_name(const char *text, const char *others, char *name, size_t size);

// The operands of a USER card.
enum { USER_PASSWORD, USER_ACCOUNT, USER_CLASS, USER_PRIORITY, USER_OPTIONS };
#define WORD_LOCKED "LOCKED"
#define WORD_LOCAL "LOCAL"
#define WORD_AUTOMATIC "AUTO"

// A UNIT card, read and written.
bool unit_parse(const Card *card, Unit *unit, Share *share, Error *error);
void unit_format(const Unit *unit, Buffer *text);
// Checks that the disks on each volume agree on its model, and that no two writers share a
// cylinder.
bool unit_check_volumes(const Directory *directory, const Buffer *text, const char *path,
                        Error *error);

// The operands READ=key and WRITE=key. share_mode_of gives SHARE_MODE_COUNT for any other.
ShareMode share_mode_of(Field operand);
bool share_parse(const Card *card, Field operand, const Unit *unit, Share *share, Error *error);
void share_format(const Share *share, Buffer *text);

bool password_is_hash(const char *text);
