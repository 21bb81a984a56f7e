#include "cp/functions/request.h"

#include "base/text.h"
#include "base/utf8.h"

#include <stdlib.h>
#include <string.h>

enum { CENT_SIGN = 0xA2 };

// What is left is Latin-1, one byte to a character.
static void edit(char *text, const char *line, bool typed) {
    size_t length = 0;
    for (const char *end = line + strnlen(line, TERMINAL_LINE_LIMIT); line < end;) {
        uint32_t character = utf8_decode(&line, end);
        if (typed && character == '@')
            length -= length > 0;
        else if (typed && character == CENT_SIGN)
            length = 0;
        else if (character < ' ')
            text[length++] = ' ';
        else
            text[length++] =
                (char)(text_is_control(character) || character > 0xFF ? '?' : character);
    }
    while (length && text[length - 1] == ' ')
        length--;
    text[length] = 0;
}

static void fold(char *text, const char *unfolded) {
    for (const uint8_t *next = (const uint8_t *)unfolded; *next; next++)
        *text++ = (char)(*next >= 'a' && *next <= 'z' ? *next - 'a' + 'A'
                         : *next > '~'                ? '?'
                                                      : *next);
    *text = 0;
}

void request_parse(Request *request, const char *line, bool typed) {
    edit(request->unfolded, line, typed);
    fold(request->text, request->unfolded);
    request->count = 0;
    char *rest = NULL;
    for (char *word = strtok_r(request->text, " ", &rest);
         word && request->count < REQUEST_WORD_LIMIT; word = strtok_r(NULL, " ", &rest))
        request->words[request->count++] = word;
    for (size_t i = request->count; i <= REQUEST_WORD_LIMIT; i++)
        request->words[i] = "";
}

Sentence request_sentence(const Request *request, size_t first_word) {
    Sentence sentence;
    size_t size = 0;
    if (first_word < request->count)
        for (const char *next = request->unfolded + (request->words[first_word] - request->text);
             *next; next++)
            size += utf8_encode(sentence.text + size, (uint8_t)*next);
    sentence.text[size] = 0;
    return sentence;
}

bool request_abbreviates(const char *word, const char *name, size_t shortest) {
    size_t length = strlen(word);
    return length >= shortest && strncmp(word, name, length) == 0;
}

bool request_hex(const char *word, size_t digits, uint32_t *value) {
    size_t length = strlen(word);
    if (!length || length > digits || strspn(word, "0123456789ABCDEF") != length)
        return false;
    *value = (uint32_t)strtoul(word, NULL, 16);
    return true;
}

bool request_decimal(const char *word, uint32_t limit, uint32_t *value) {
    enum { MOST_DIGITS = 9 };
    size_t length = strlen(word);
    if (!length || length > MOST_DIGITS || strspn(word, "0123456789") != length)
        return false;
    *value = (uint32_t)strtoul(word, NULL, 10);
    return *value <= limit;
}
