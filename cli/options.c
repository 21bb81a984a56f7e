// The table of options, and the kinds of value that they take.
#include "cli/options.h"

#include "base/memory.h"
#include "base/utf8.h"
#include "cli/duration.h"
#include "cms/fs/volume.h"
#include "directory/directory.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

void strings_add(Strings *strings, const char *text) {
    strings->items = memory_resize(strings->items, (strings->count + 1) * sizeof text);
    strings->items[strings->count++] = text;
}

static bool take_flag(void *member, const char *text, Error *error) {
    (void)text, (void)error;
    *(bool *)member = true;
    return true;
}

static bool is_given(const char *text, Error *error) {
    return text[0] || error_set(error, "the value is empty");
}

static bool take_string(void *member, const char *text, Error *error) {
    *(const char **)member = text;
    return is_given(text, error);
}

static bool take_another(void *member, const char *text, Error *error) {
    strings_add(member, text);
    return is_given(text, error);
}

// An empty command is a null line.
static bool take_command(void *member, const char *text, Error *error) {
    (void)error;
    strings_add(member, text);
    return true;
}

static bool take_number(uint32_t *number, const char *text, uint32_t lowest, uint32_t highest,
                        Error *error) {
    char *end;
    unsigned long value = strtoul(text, &end, 10);
    *number = (uint32_t)value;
    return (isdigit((uint8_t)text[0]) && !*end && value >= lowest && value <= highest) ||
           error_set(error, "it must be a number from %u to %u", lowest, highest);
}

static bool take_cylinder(void *member, const char *text, Error *error) {
    return take_number(member, text, 0, UINT16_MAX, error);
}

static bool take_record_length(void *member, const char *text, Error *error) {
    return take_number(member, text, 1, FS_LENGTH_LIMIT, error);
}

static bool take_line_count(void *member, const char *text, Error *error) {
    return take_number(member, text, 1, 10000, error);
}

static bool take_time(void *member, const char *text, Error *error) {
    return duration_parse(text, member, error);
}

static bool take_storage(void *member, const char *text, Error *error) {
    return directory_parse_storage(text, member, error);
}

static bool take_class(void *member, const char *text, Error *error) {
    return directory_parse_class(text, member, error);
}

static bool take_format(void *member, const char *text, Error *error) {
    char format = (char)toupper((uint8_t)text[0]);
    *(char *)member = format;
    return ((format == 'F' || format == 'V') && !text[1]) || error_set(error, "it must be F or V");
}

static bool take_character(void *member, const char *text, Error *error) {
    const char *end = text + strlen(text);
    uint32_t character = text < end ? utf8_decode(&text, end) : 0;
    *(uint32_t *)member = character;
    return (character > ' ' && text == end) || error_set(error, "it must be one character");
}

#define AT(member) offsetof(Arguments, member)

const Option options[] = {
    {"listen", 0, "HOST:PORT", take_string, AT(listen),
     "where to listen (127.0.0.1:6767); port 0 picks one"},
    {"grace", 0, "TIME", take_time, AT(lines.grace),
     "how long a machine outlives a dropped line (15m)"},
    {"login-time", 0, "TIME", take_time, AT(lines.login_time),
     "how long a line has to log in (5m)"},
    {"password-pause", 0, "TIME", take_time, AT(lines.password_pause),
     "what a wrong password costs (1s)"},
    {"waiting", 0, "N", take_line_count, AT(lines.waiting), "lines that may wait to log in (2048)"},
    {"waiting-each", 0, "N", take_line_count, AT(lines.waiting_each),
     "and from each address but 127.0.0.1 and ::1 (64)"},
    {"in", 0, "PATH", take_another, AT(inputs), "copy in a file, or the files of a folder"},
    {"out", 0, "PATH", take_another, AT(outputs), "at the end, copy out the file of this name"},
    {"disk", 0, "CUU", take_another, AT(disks), "add an empty temporary disk; 192 is the T-disk"},
    {"tape", 0, "[CUU=]FILE", take_another, AT(tapes), "mount a tape; FILE,RDONLY protects it"},
    {"command", 'c', "COMMAND", take_command, AT(commands), "a CMS command; they run in order"},
    {"stop-on-error", 'e', NULL, take_flag, AT(stop_on_error),
     "stop at the first return code that is not 0"},
    {"storage", 0, "SIZE", take_storage, AT(storage), "the machine's storage, such as 256K or 4M"},
    {"s370", 0, NULL, take_flag, AT(s370),
     "allow System/370's instructions and unaligned operands"},
    {"370", 0, NULL, take_flag, AT(s370), NULL},
    {"v67", 0, NULL, take_flag, AT(v67),
     "make a user's machine a virtual 67, with address translation"},
    {"user", 0, "ID", take_string, AT(user), "work on this user's files"},
    {"image", 0, "FILE", take_string, AT(image), "work on a CKD or CCKD image"},
    {"cylinder", 0, "N", take_cylinder, AT(cylinder), "where the minidisk starts in it (0)"},
    {"class", 0, "A", take_class, AT(privilege), "a new user's class, A (operator) to D (default)"},
    {"batch", 0, NULL, take_flag, AT(batch), "the new user is a batch machine, with no password"},
    {"punch", 0, "DIR", take_string, AT(punch), "where punched decks go, not the data folder"},
    {"save", 0, "FILE", take_string, AT(save), "write all of storage here at the end"},
    {"device", 0, "CUU=TYPE:FILE", take_another, AT(devices), "attach a device at this address"},
    {"ipl", 0, "CUU", take_string, AT(ipl), "load from this device"},
    {"binary", 0, NULL, take_flag, AT(conversion.binary), "copy bytes, whatever they look like"},
    {"text", 0, NULL, take_flag, AT(conversion.text), "translate lines, whatever they look like"},
    {"t", 0, NULL, take_flag, AT(conversion.text), NULL}, // not short for --tape
    {"recfm", 0, "F|V", take_format, AT(conversion.format), "the format of files that come in"},
    {"lrecl", 0, "N", take_record_length, AT(conversion.record_length),
     "the record length of files that come in"},
    {"not-sign", 0, "CHARACTER", take_character, AT(conversion.not_sign),
     "what stands for the not sign on the host, such as ^"},
    {"data", 0, "DIR", take_string, AT(data), "the data folder ($XDG_DATA_HOME/cp67)"},
    {"d", 0, "DIR", take_string, AT(data), NULL}, // not short for --disk
    {0},
};

_Static_assert(COUNT_OF(options) <= OPTION_LIMIT, "the parser has a bit for each option");

bool option_belongs(const Option *option, const Subcommand *subcommand) {
    char *word = memory_format(" %s ", option->name);
    bool belongs = option->offset == AT(data) || (subcommand && strstr(subcommand->options, word));
    free(word);
    return belongs;
}

void options_free(Arguments *arguments) {
    for (const Option *option = options; option->name; option++)
        if (option->take == take_another || option->take == take_command) {
            Strings *strings = (Strings *)((char *)arguments + option->offset);
            free(strings->items);
            *strings = (Strings){0};
        }
}
