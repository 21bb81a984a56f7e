// Passwords, kept as yescrypt hashes. The terminals of the day had no lower case, so a password is
// hashed in capitals.
#include "directory/card.h"

#include "base/memory.h"
#include "base/utf8.h"

#include <crypt.h>
#include <stdlib.h>
#include <string.h>

#define YESCRYPT "$y$"

enum { FOLDED_SIZE = 2 * PASSWORD_LIMIT + 1, SALT_SIZE = 16, DEFAULT_COST = 0 };

static uint32_t capital(uint32_t character) {
    bool small = (character >= 'a' && character <= 'z') ||
                 (character >= u'à' && character <= u'þ' && character != u'÷');
    return small ? character - ('a' - 'A') : character;
}

static bool fold(const char *password, char folded[FOLDED_SIZE], Error *error) {
    const char *at = password + strspn(password, " \t"), *end = at + strlen(at);
    while (end > at && strchr(" \t", end[-1]))
        end--;
    size_t size = 0;
    for (size_t count = 0; at < end; count++) {
        uint32_t character = utf8_decode(&at, end);
        if (count == PASSWORD_LIMIT)
            return error_set(error, "a password has at most %d characters", PASSWORD_LIMIT);
        if (character > UINT8_MAX || text_is_control(character))
            return error_set(error, "character %zu of the password is not on a CP-67 terminal",
                             count + 1);
        size += utf8_encode(folded + size, capital(character));
    }
    folded[size] = 0;
    return size > 0 || error_set(error, "the password is empty");
}

// `hash` is left padded with zeros, or all zero if the hashing fails.
static bool compute(const char *folded, const char *setting, char hash[PASSWORD_HASH_SIZE]) {
    struct crypt_data *work = memory_new(sizeof *work);
    const char *result = crypt_rn(folded, setting, work, sizeof *work);
    bool done = result && strlen(result) < PASSWORD_HASH_SIZE;
    memset(hash, 0, PASSWORD_HASH_SIZE);
    if (done)
        memcpy(hash, result, strlen(result) + 1);
    explicit_bzero(work, sizeof *work);
    free(work);
    return done;
}

bool directory_hash_password(const char *password, char hash[PASSWORD_HASH_SIZE], Error *error) {
    char folded[FOLDED_SIZE], setting[CRYPT_GENSALT_OUTPUT_SIZE];
    bool done = fold(password, folded, error) &&
                ((crypt_gensalt_rn(YESCRYPT, DEFAULT_COST, NULL, 0, setting, sizeof setting) &&
                  compute(folded, setting, hash)) ||
                 error_system(error, "cannot hash the password with yescrypt"));
    explicit_bzero(folded, sizeof folded);
    return done;
}

bool directory_hash_matches(const char *kept, const char *password) {
    static const char salt[SALT_SIZE] = {0};
    char folded[FOLDED_SIZE] = "", decoy[CRYPT_GENSALT_OUTPUT_SIZE] = "", hash[PASSWORD_HASH_SIZE];
    Error unused;
    bool possible = fold(password, folded, &unused) && kept[0] == '$';
    crypt_gensalt_rn(YESCRYPT, DEFAULT_COST, salt, sizeof salt, decoy, sizeof decoy);
    const char *wanted = possible ? kept : decoy;
    bool hashed = compute(folded, wanted, hash);
    explicit_bzero(folded, sizeof folded);
    // Every byte is compared, so that the time does not tell how many were right.
    int difference = 0;
    for (size_t i = 0, length = strnlen(wanted, sizeof hash - 1); i <= length; i++)
        difference |= hash[i] ^ wanted[i];
    return possible && hashed && difference == 0;
}

bool directory_password_matches(const User *user, const char *password) {
    return directory_hash_matches(user ? user->password : "", password);
}

bool password_is_hash(const char *text) {
    enum { SHORTEST_DIGEST = 22 };
    return text[0] == '$' && strlen(text) < PASSWORD_HASH_SIZE &&
           strlen(strrchr(text, '$') + 1) >= SHORTEST_DIGEST &&
           crypt_checksalt(text) == CRYPT_SALT_OK;
}
