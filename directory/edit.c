// Writes the directory. Each change makes a new text from the old, which must parse before it is
// saved.
#include "directory/edit.h"

#include "base/hostfile.h"
#include "base/memory.h"
#include "cpu360/s370.h"
#include "directory/card.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <unistd.h>

enum { PRIVATE_MODE = 0600, BATCH_CYLINDERS = 50 };

static void format_user(const User *user, Buffer *text) {
    buffer_format(text, "%-8s USER  %s,%s,%c%s%s%s\n", user->id,
                  user->password[0] ? user->password : WORD_LOCKED, user->account, user->privilege,
                  user->local_only || user->automatic ? "," : "",
                  user->local_only ? "," WORD_LOCAL : "",
                  user->automatic ? "," WORD_AUTOMATIC : "");
    buffer_format(text, "         CORE  %uK\n", user->storage / 1024);
    if (user->s370)
        buffer_format(text, "         OPTION " S370_WORD "\n");
    if (user->v67)
        buffer_format(text, "         OPTION " V67_WORD "\n");
    if (user->system[0])
        buffer_format(text, "         IPL   %s\n", user->system);
    for (size_t i = 0; i < user->unit_count; i++)
        unit_format(&user->units[i], text);
    buffer_format(text, "         *EOU*\n");
}

bool directory_set_password(User *user, const char *password, Error *error) {
    if (!directory_hash_password(password, user->password, error))
        return false;
    if (strcmp(user->id, DEMO_USER) == 0)
        user->local_only = directory_password_matches(user, DEMO_USER);
    return true;
}

// Takes over `text`.
static bool save(DirectoryEditor *editor, Buffer *text, Error *error) {
    Directory directory;
    bool done = directory_parse(&directory, text, editor->path, error) &&
                hostfile_replace(editor->path, text->data, text->size, PRIVATE_MODE, error);
    directory_free(done ? &editor->directory : &directory);
    buffer_free(done ? &editor->text : text);
    if (done) {
        editor->directory = directory;
        editor->text = *text;
    }
    return done;
}

bool directory_edit_text(DirectoryEditor *editor, Buffer *text, Error *error) {
    return save(editor, text, error);
}

User directory_batch_user(const char *id) {
    User batch = directory_standard_user(id);
    batch.automatic = true;
    snprintf(batch.system, sizeof batch.system, "BATCH");
    batch.units[directory_find_unit(&batch, USER_DISK_ADDRESS) - batch.units].cylinders =
        BATCH_CYLINDERS;
    return batch;
}

static bool save_default(DirectoryEditor *editor, Error *error) {
    User demo = directory_standard_user(DEMO_USER);
    if (!directory_set_password(&demo, DEMO_USER, error))
        return false;
    User system_operator = directory_standard_user("OPERATOR");
    system_operator.privilege = 'A';
    User batch = directory_batch_user("BATCH");

    Buffer text = {0};
    buffer_format(&text, "* The users of this CP-67. Edit it, or use cp67 user; a running server\n"
                         "* follows each change.\n"
                         "*\n"
                         "* userid USER  password hash,account,class,priority,options\n"
                         "*        UNIT  address,2314,volume,first cylinder,last cylinder\n"
                         "*\n");
    format_user(&demo, &text);
    format_user(&system_operator, &text);
    format_user(&batch, &text);
    buffer_format(&text, "         *EOD*\n");
    return save(editor, &text, error);
}

// The lock is on a file of its own, since the directory is a new file after each change.
static bool take_lock(DirectoryEditor *editor, int manner, Error *error) {
    char *path = memory_format("%s.lock", editor->path);
    editor->lock = open(path, O_RDWR | O_CREAT | O_CLOEXEC, PRIVATE_MODE);
    bool done = (editor->lock >= 0 && TEMP_FAILURE_RETRY(flock(editor->lock, manner)) == 0) ||
                error_system(error, "cannot lock %s", path);
    free(path);
    return done;
}

static bool begin(DirectoryEditor *editor, const char *path, int manner, Error *error) {
    char *target = realpath(path, NULL); // a link stays a link
    *editor = (DirectoryEditor){.path = target ? target : memory_format("%s", path)};
    return take_lock(editor, manner, error);
}

static bool load(DirectoryEditor *editor, Error *error) {
    return directory_read_text(editor->path, &editor->text, error) &&
           directory_parse(&editor->directory, &editor->text, editor->path, error);
}

bool directory_edit_open(DirectoryEditor *editor, const char *path, bool create, Error *error) {
    if (!begin(editor, path, LOCK_EX, error))
        return false;
    if (create && access(editor->path, F_OK) != 0 && errno == ENOENT)
        return save_default(editor, error);
    return load(editor, error);
}

bool directory_edit_try(DirectoryEditor *editor, const char *path, bool *busy, Error *error) {
    bool locked = begin(editor, path, LOCK_EX | LOCK_NB, error);
    *busy = !locked && errno == EWOULDBLOCK;
    return locked && load(editor, error);
}

void directory_edit_close(DirectoryEditor *editor) {
    if (editor->lock >= 0)
        close(editor->lock);
    directory_free(&editor->directory);
    buffer_free(&editor->text);
    free(editor->path);
    *editor = (DirectoryEditor){.lock = -1};
}

static void add_span(Buffer *text, const char *start, const char *end) {
    buffer_add(text, start, (size_t)(end - start));
}

static const char *end_of(const Buffer *text) {
    return buffer_text(text) + text->size;
}

// Steps through the cards of a directory that is known to be sound.
static bool next_card(const DirectoryEditor *editor, Card *card) {
    Error unused;
    return text_next_line(&editor->text, &card->line) && card_split(card, &unused);
}

bool directory_edit_add(DirectoryEditor *editor, const User *user, Error *error) {
    const char *place = end_of(&editor->text);
    for (Card card = {.path = editor->path}; next_card(editor, &card);)
        if (field_is(card.operation, "*EOD*"))
            place = card.line.start;
    Buffer text = {0};
    add_span(&text, buffer_text(&editor->text), place);
    format_user(user, &text);
    add_span(&text, place, end_of(&editor->text));
    return save(editor, &text, error);
}

bool directory_edit_remove(DirectoryEditor *editor, const User *user, Error *error) {
    Buffer text = {0};
    for (Card card = {.path = editor->path}; next_card(editor, &card);)
        if (card.line.number < user->first_line || card.line.number > user->last_line ||
            field_is_empty(card.operation))
            add_span(&text, card.line.start, card.line.end + 1);
    return save(editor, &text, error);
}

bool directory_edit_unit(DirectoryEditor *editor, const User *user, const Unit *unit,
                         Error *error) {
    const Unit *old = directory_find_unit(user, unit->address);
    unsigned place = old ? old->line : user->first_line;
    for (size_t i = 0; !old && i < user->unit_count; i++)
        place = (unsigned)max_size(place, user->units[i].line);
    Buffer text = {0};
    for (Card card = {.path = editor->path}; next_card(editor, &card);) {
        if (card.line.number != place || !old)
            add_span(&text, card.line.start, card.line.end + 1);
        if (card.line.number == place)
            unit_format(unit, &text);
    }
    return save(editor, &text, error);
}

// Copies the operands after the password with the option LOCAL or without it, and returns their
// end.
static const char *copy_operands(const Card *card, bool local_only, Buffer *text) {
    const Field *operands = card->operands;
    size_t count = 1;
    for (size_t i = 1; i < card->operand_count; i++)
        if (i < USER_OPTIONS || !field_is(operands[i], WORD_LOCAL)) {
            add_span(text, operands[i - 1].end, operands[i].end);
            count++;
        }
    for (; local_only && count < USER_OPTIONS; count++)
        buffer_format(text, ",");
    if (local_only)
        buffer_format(text, "," WORD_LOCAL);
    while (text->data[text->size - 1] == ',')
        buffer_truncate(text, text->size - 1);
    return operands[card->operand_count - 1].end;
}

static bool edit_user_card(DirectoryEditor *editor, const User *user, const char *hash,
                           bool local_only, Error *error) {
    Card card = card_at(&editor->text, editor->path, user->first_line);
    Buffer text = {0};
    add_span(&text, buffer_text(&editor->text), card.operands[USER_PASSWORD].start);
    buffer_format(&text, "%s", hash);
    const char *rest = card.operands[USER_PASSWORD].end;
    if (local_only != user->local_only)
        rest = copy_operands(&card, local_only, &text);
    add_span(&text, rest, end_of(&editor->text));
    return save(editor, &text, error);
}

bool directory_edit_password(DirectoryEditor *editor, const User *user, const char *password,
                             Error *error) {
    User changed = *user;
    return directory_set_password(&changed, password, error) &&
           edit_user_card(editor, user, changed.password, changed.local_only, error);
}

bool directory_edit_hash(DirectoryEditor *editor, const User *user, const char *hash,
                         Error *error) {
    return edit_user_card(editor, user, hash, user->local_only, error);
}

bool directory_edit_share(DirectoryEditor *editor, const Unit *unit, const Share *share,
                          Error *error) {
    Card card = card_at(&editor->text, editor->path, unit->line);
    const Field *operands = card.operands;
    Buffer text = {0};
    add_span(&text, buffer_text(&editor->text), operands[0].end);
    for (size_t i = 1; i < card.operand_count; i++)
        if (share_mode_of(operands[i]) == SHARE_MODE_COUNT)
            add_span(&text, operands[i - 1].end, operands[i].end);
    share_format(share, &text);
    add_span(&text, operands[card.operand_count - 1].end, end_of(&editor->text));
    return save(editor, &text, error);
}
