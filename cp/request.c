#include "cp/request.h"

#include "base/utf8.h"

#include <stdlib.h>
#include <string.h>

enum { CENT_SIGN = 0xA2 };

// What is left is ASCII, one byte to a character.
static void edit(char *text, const char *line, bool typed) {
    size_t length = 0;
    for (const char *end = line + strnlen(line, TERMINAL_LINE_LIMIT); line < end;) {
        uint32_t character = utf8_decode(&line, end);
        if (typed && character == '@')
            length -= length > 0;
        else if (typed && character == CENT_SIGN)
            length = 0;
        else if (character >= 'a' && character <= 'z')
            text[length++] = (char)(character - 'a' + 'A');
        else
            text[length++] = (char)(character < ' ' ? ' ' : character > '~' ? '?' : character);
    }
    text[length] = 0;
}

void request_parse(Request *request, const char *line, bool typed) {
    edit(request->text, line, typed);
    request->count = 0;
    char *rest = NULL;
    for (char *word = strtok_r(request->text, " ", &rest);
         word && request->count < REQUEST_WORD_LIMIT; word = strtok_r(NULL, " ", &rest))
        request->words[request->count++] = word;
    for (size_t i = request->count; i <= REQUEST_WORD_LIMIT; i++)
        request->words[i] = "";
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
