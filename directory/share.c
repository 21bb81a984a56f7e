// The share passwords on a disk's UNIT card: READ=key and WRITE=key, where a key is a hash or ALL.
#include "directory/card.h"

#include <stdlib.h>
#include <string.h>

static const char *const mode_words[SHARE_MODE_COUNT] = {"READ", "WRITE"};

ShareMode share_mode_of(Field operand) {
    const char *sign = memchr(operand.start, '=', (size_t)(operand.end - operand.start));
    for (ShareMode mode = 0; sign && mode < SHARE_MODE_COUNT; mode++)
        if (field_is((Field){operand.start, sign}, mode_words[mode]))
            return mode;
    return SHARE_MODE_COUNT;
}

bool directory_can_share(const Unit *unit, ShareMode mode, Error *error) {
    if (unit->kind != UNIT_DISK || unit_is_temporary(unit))
        return error_set(error, "only a minidisk that is kept on a volume can be shared");
    return mode == SHARE_READ || !unit->read_only ||
           error_set(error, "a disk that is RDONLY cannot be shared for writing");
}

bool share_parse(const Card *card, Field operand, const Unit *unit, Share *share, Error *error) {
    ShareMode mode = share_mode_of(operand);
    if (mode >= SHARE_MODE_COUNT)
        return card_error(card, operand, error,
                          "the options of a disk are RDONLY, READ= and WRITE=");
    if (!directory_can_share(unit, mode, error))
        return card_blame(card, operand, error);
    if (share->keys[mode][0])
        return card_error(card, operand, error, "this card has %s= already", mode_words[mode]);
    Field key = {operand.start + strlen(mode_words[mode]) + 1, operand.end};
    bool open = field_is(key, SHARE_WITH_ALL);
    FieldText text = open ? (FieldText){SHARE_WITH_ALL} : field_text(key);
    if (!open && !password_is_hash(text.text))
        return card_error(card, key, error,
                          "a share password is kept as a hash: write " SHARE_WITH_ALL
                          " for none, or run cp67 user share");
    memcpy(share->keys[mode], text.text, strlen(text.text));
    return true;
}

void share_format(const Share *share, Buffer *text) {
    for (ShareMode mode = 0; mode < SHARE_MODE_COUNT; mode++)
        if (share->keys[mode][0])
            buffer_format(text, ",%s=%s", mode_words[mode], share->keys[mode]);
}

static int by_line(const void *line, const void *share) {
    return (int)*(const unsigned *)line - (int)((const Share *)share)->line;
}

Share directory_share(const Directory *directory, const Unit *unit) {
    const Share *share = directory->share_count
                             ? bsearch(&unit->line, directory->shares, directory->share_count,
                                       sizeof *share, by_line)
                             : NULL;
    return share ? *share : (Share){.line = unit->line};
}

void directory_describe_share(const Share *share, Buffer *text) {
    size_t start = text->size;
    for (ShareMode mode = 0; mode < SHARE_MODE_COUNT; mode++)
        if (share->keys[mode][0])
            buffer_format(text, "%s%s %s", text->size > start ? ", " : "", mode_words[mode],
                          strcmp(share->keys[mode], SHARE_WITH_ALL) == 0 ? "by all"
                                                                         : "with a password");
    if (text->size == start)
        buffer_format(text, "not shared");
}
