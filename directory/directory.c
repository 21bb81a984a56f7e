// Reads the directory: each user is a USER card and the CORE, OPTION, IPL and UNIT cards that
// follow it. Users are sorted once at the end, which finds duplicates and makes look-up a binary
// search.
#include "directory/directory.h"

#include "base/hostfile.h"
#include "cpu360/s370.h"
#include "directory/card.h"

#include <stdlib.h>
#include <string.h>

enum { USUAL_PRIORITY = 50, HIGHEST_PRIORITY = 99 };

typedef struct Parser {
    const Buffer *text;
    Card card;
    Buffer users, shares;
    User user;
    bool in_user, has_storage, ended;
    Error *error;
} Parser;

static bool fail(Parser *parser, Field field, const char *why) {
    return card_error(&parser->card, field, parser->error, "%s", why);
}

static bool blame(Parser *parser, Field field) {
    return card_blame(&parser->card, field, parser->error);
}

static bool has_console(const User *user) {
    for (size_t i = 0; i < user->unit_count; i++)
        if (user->units[i].kind == UNIT_CONSOLE)
            return true;
    return false;
}

static bool end_user(Parser *parser) {
    if (!parser->in_user)
        return true;
    parser->in_user = false;
    if (!has_console(&parser->user)) {
        parser->card = card_at(parser->text, parser->card.path, parser->user.first_line);
        return fail(parser, parser->card.name, "this user needs a console, as in UNIT 009,1052");
    }
    buffer_add(&parser->users, &parser->user, sizeof parser->user);
    return true;
}

static bool password_operand(Parser *parser, Field field) {
    if (field_is(field, WORD_LOCKED))
        return true;
    FieldText hash = field_text(field);
    if (!password_is_hash(hash.text))
        return fail(parser, field,
                    "a password is kept as a hash: write " WORD_LOCKED
                    " here, then run cp67 user passwd");
    memcpy(parser->user.password, hash.text, strlen(hash.text));
    return true;
}

static bool take_machine_option(User *user, Field field) {
    bool s370 = s370_is_named(field_text(field).text), v67 = field_is(field, V67_WORD);
    user->s370 |= s370;
    user->v67 |= v67;
    return s370 || v67;
}

static bool user_operand(Parser *parser, size_t position, Field field) {
    User *user = &parser->user;
    unsigned priority;
    switch (position) {
    case USER_ACCOUNT:
        return card_fold_name(field_text(field).text, "$_-", user->account, sizeof user->account) ||
               fail(parser, field, "an account is 1 to 8 of A-Z 0-9 $ _ -");
    case USER_CLASS:
        return directory_parse_class(field_text(field).text, &user->privilege, parser->error) ||
               blame(parser, field);
    case USER_PRIORITY:
        if (!field_number(field, 10, HIGHEST_PRIORITY, &priority))
            return fail(parser, field,
                        "the priority is 0 to 99 or left empty; options come after it");
        user->favour = USUAL_PRIORITY - (int)priority;
        return true;
    default:
        if (field_is(field, WORD_LOCAL))
            user->local_only = true;
        else if (field_is(field, WORD_AUTOMATIC))
            user->automatic = true;
        else if (!take_machine_option(user, field))
            return fail(parser, field,
                        "a user's options are " WORD_LOCAL ", " WORD_AUTOMATIC ", " S370_WORD
                        " and " V67_WORD);
        return true;
    }
}

static bool user_card(Parser *parser) {
    const Card *card = &parser->card;
    if (!end_user(parser))
        return false;
    if (parser->users.size / sizeof(User) == USER_LIMIT)
        return card_error(card, card->name, parser->error, "a directory holds at most %d users",
                          USER_LIMIT);
    char id[USERID_SIZE];
    if (field_is_empty(card->name))
        return fail(parser, card->name, "the userid comes before the word USER");
    if (!directory_parse_userid(field_text(card->name).text, id, parser->error))
        return blame(parser, card->name);
    User *user = &parser->user;
    *user = directory_standard_user(id);
    user->unit_count = 0;
    user->system[0] = 0;
    user->first_line = card->line.number;
    parser->in_user = true;
    parser->has_storage = false;
    if (!password_operand(parser, card->operands[USER_PASSWORD]))
        return false;
    for (size_t i = USER_ACCOUNT; i < card->operand_count; i++)
        if (!field_is_empty(card->operands[i]) && !user_operand(parser, i, card->operands[i]))
            return false;
    return true;
}

// For the cards that a user has at most one of, with one operand.
static bool is_single(Parser *parser, bool seen) {
    const Card *card = &parser->card;
    if (seen)
        return fail(parser, card->operation, "this user has such a card already");
    return card->operand_count <= 1 || fail(parser, card->operands[1], "this card has one operand");
}

static bool core_card(Parser *parser) {
    Field size = parser->card.operands[0];
    if (!is_single(parser, parser->has_storage))
        return false;
    parser->has_storage = true;
    return directory_parse_storage(field_text(size).text, &parser->user.storage, parser->error) ||
           blame(parser, size);
}

static bool option_card(Parser *parser) {
    const Card *card = &parser->card;
    for (size_t i = 0; i == 0 || i < card->operand_count; i++)
        if (!take_machine_option(&parser->user, card->operands[i]))
            return fail(parser, card->operands[i],
                        "a machine's options are " S370_WORD " and " V67_WORD);
    return true;
}

static bool ipl_card(Parser *parser) {
    Field name = parser->card.operands[0];
    User *user = &parser->user;
    return is_single(parser, user->system[0]) &&
           (card_fold_name(field_text(name).text, "", user->system, sizeof user->system) ||
            fail(parser, name, "a system's name is 1 to 8 letters and digits"));
}

static bool unit_card(Parser *parser) {
    const Card *card = &parser->card;
    User *user = &parser->user;
    Unit unit;
    Share share;
    if (!unit_parse(card, &unit, &share, parser->error))
        return false;
    const Unit *other = directory_find_unit(user, unit.address);
    if (other)
        return card_error(card, card->operands[0], parser->error,
                          "device %03X is on line %u already", unit.address, other->line);
    if (unit.kind == UNIT_CONSOLE && has_console(user))
        return fail(parser, card->operands[1], "a user has only one console");
    if (user->unit_count == UNIT_LIMIT)
        return card_error(card, card->operation, parser->error, "a user has at most %d devices",
                          UNIT_LIMIT);
    user->units[user->unit_count++] = unit;
    if (share.keys[SHARE_READ][0] || share.keys[SHARE_WRITE][0])
        buffer_add(&parser->shares, &share, sizeof share);
    return true;
}

static bool end_of_directory(Parser *parser) {
    parser->ended = true;
    return end_user(parser);
}

static bool parse_card(Parser *parser) {
    static const struct {
        const char *operation;
        bool (*parse)(Parser *parser);
        bool needs_user;
    } kinds[] = {
        {"UNIT", unit_card, true},          {"USER", user_card, false}, {"CORE", core_card, true},
        {"OPTION", option_card, true},      {"IPL", ipl_card, true},    {"*EOU*", end_user, true},
        {"*EOD*", end_of_directory, false},
    };
    Card *card = &parser->card;
    if (!card_split(card, parser->error))
        return false;
    if (field_is_empty(card->operation))
        return true;
    if (parser->ended)
        return fail(parser, card->operation, "only comments may follow *EOD*");
    for (size_t i = 0; i < COUNT_OF(kinds); i++) {
        if (!field_is(card->operation, kinds[i].operation))
            continue;
        if (kinds[i].needs_user && !parser->in_user)
            return fail(parser, card->operation, "a USER card must come before this card");
        if (kinds[i].needs_user)
            parser->user.last_line = card->line.number;
        return (*card->operation.start == '*' || card_split_operands(card, parser->error)) &&
               kinds[i].parse(parser);
    }
    return fail(parser, card->operation,
                "the cards are userid USER, CORE, OPTION, IPL, UNIT, *EOU* and *EOD*");
}

static int by_id(const void *a, const void *b) {
    return strcmp(((const User *)a)->id, ((const User *)b)->id);
}

static bool sort_users(Directory *directory, const Buffer *text, const char *path, Error *error) {
    if (directory->count)
        qsort(directory->users, directory->count, sizeof(User), by_id);
    for (size_t i = 1; i < directory->count; i++) {
        const User *a = &directory->users[i - 1], *b = a + 1;
        if (by_id(a, b) == 0) {
            Card card = card_at(text, path, (unsigned)max_size(a->first_line, b->first_line));
            return card_error(&card, card.name, error, "%s is on line %zu already", a->id,
                              min_size(a->first_line, b->first_line));
        }
    }
    return true;
}

bool directory_parse(Directory *directory, const Buffer *text, const char *path, Error *error) {
    Parser parser = {.text = text, .card.path = path, .error = error};
    bool sound = true;
    while (sound && text_next_line(text, &parser.card.line))
        sound = parse_card(&parser);
    sound = sound && end_user(&parser);
    *directory = (Directory){(User *)parser.users.data, parser.users.size / sizeof(User),
                             (Share *)parser.shares.data, parser.shares.size / sizeof(Share)};
    sound = sound && sort_users(directory, text, path, error) &&
            unit_check_volumes(directory, text, path, error);
    if (!sound)
        directory_free(directory);
    return sound;
}

bool directory_read_text(const char *path, Buffer *text, Error *error) {
    Buffer contents = {0};
    bool done = hostfile_read(path, DIRECTORY_FILE_LIMIT, &contents, error);
    if (done)
        text_decode(contents.data, contents.size, text);
    buffer_free(&contents);
    return done;
}

bool directory_load(Directory *directory, const char *path, Error *error) {
    *directory = (Directory){0};
    Buffer text = {0};
    bool done =
        directory_read_text(path, &text, error) && directory_parse(directory, &text, path, error);
    buffer_free(&text);
    return done;
}

void directory_free(Directory *directory) {
    free(directory->users);
    free(directory->shares);
    *directory = (Directory){0};
}

static int id_against_user(const void *id, const void *user) {
    return strcmp(id, ((const User *)user)->id);
}

const User *directory_find(const Directory *directory, const char *id) {
    if (directory->count == 0)
        return NULL;
    return bsearch(id, directory->users, directory->count, sizeof(User), id_against_user);
}
