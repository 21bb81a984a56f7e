#include "cp/login/logmessage.h"

#include "base/hostfile.h"
#include "base/text.h"

enum { FILE_LIMIT = 256 * 1024 };

static bool read_text(const char *path, Buffer *text, Error *error) {
    if (!path || !hostfile_exists(path))
        return true;
    Buffer contents = {0};
    bool read = hostfile_read(path, FILE_LIMIT, &contents, error);
    if (read)
        text_decode(contents.data, contents.size, text);
    buffer_free(&contents);
    return read;
}

static void type_line(Session *session, TextLine line) {
    Buffer shown = {0};
    size_t column = 1;
    for (const char *next = line.start; next < line.end; next++) {
        size_t blanks = *next == '\t' ? text_tab_stop(column) - column : 0;
        if (blanks)
            buffer_format(&shown, "%*s", (int)blanks, "");
        else
            buffer_add(&shown, next, 1);
        column += blanks ? blanks : (*next & 0xC0) != 0x80;
    }
    session_say(session, "%s", buffer_text(&shown));
    buffer_free(&shown);
}

bool log_message_type(Session *session, size_t *lines, Error *error) {
    Buffer text = {0};
    bool read = read_text(session->system->config.log_message, &text, error);
    TextLine line = {0};
    while (text_next_line(&text, &line))
        type_line(session, line);
    buffer_free(&text);
    *lines = line.number;
    return read;
}

static bool add_line(const char *path, Buffer *text, const char *added, Error *error) {
    if (!read_text(path, text, error))
        return false;
    for (TextLine line = {0}; text_next_line(text, &line);)
        if (line.number == LOG_MESSAGE_LINES)
            return error_set(error, "it has %d lines already", LOG_MESSAGE_LINES);
    buffer_format(text, "%s\n", added);
    return hostfile_replace(path, text->data, text->size, 0600, error);
}

bool log_message_add(System *system, const char *line, Error *error) {
    Buffer text = {0};
    pthread_mutex_lock(&system->log_message_lock);
    bool added = add_line(system->config.log_message, &text, line, error);
    pthread_mutex_unlock(&system->log_message_lock);
    buffer_free(&text);
    return added;
}

bool log_message_clear(System *system, Error *error) {
    const char *path = system->config.log_message;
    pthread_mutex_lock(&system->log_message_lock);
    bool cleared = !hostfile_exists(path) || hostfile_remove(path, error);
    pthread_mutex_unlock(&system->log_message_lock);
    return cleared;
}
