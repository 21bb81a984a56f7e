#include "cp/spool/quotas.h"

#include "base/hostfile.h"
#include "base/text.h"
#include "cp/functions/request.h"
#include "cp/journal.h"

#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>

enum { K = 1 << 10, M = 1 << 20, G = 1 << 30 };
enum { TEXT_LIMIT = 8 * M, DIGIT_LIMIT = 9, SMALL_DISK_PARTS = 20 };

static const Quota usual = {.spool = {128ULL * M, 2000}, .output = {256ULL * M, 5000}, 128ULL * M};
static const char *const kinds[] = {"SPOOL", "OUTPUT", "FLOOR"};

struct Quotas {
    System *system;
    char *path;
    Quota defaults;
    pthread_mutex_t lock;
    struct stat seen; // of the file as it was last read; zero if there was none
    Buffer cards;
};

Word size_text(uint64_t bytes) {
    uint64_t unit = K;
    if (bytes >= 10000ULL * M || (bytes && bytes % G == 0))
        unit = G;
    else if (bytes >= 10000ULL * K || (bytes && bytes % M == 0))
        unit = M;
    Word word;
    snprintf(word.text, sizeof word.text, "%" PRIu64 "%c", (bytes + unit - 1) / unit,
             "KMG"[(unit > K) + (unit > M)]);
    return word;
}

Quotas *quotas_create(System *system, const char *folder) {
    Quotas *quotas = memory_new(sizeof *quotas);
    *quotas = (Quotas){system, memory_format("%s/quotas", folder), .defaults = usual};
    pthread_mutex_init(&quotas->lock, NULL);
    struct statvfs disk;
    if (statvfs(folder, &disk) == 0 &&
        disk.f_blocks * disk.f_frsize / SMALL_DISK_PARTS < usual.floor)
        quotas->defaults.floor = disk.f_blocks * disk.f_frsize / SMALL_DISK_PARTS;
    return quotas;
}

void quotas_destroy(Quotas *quotas) {
    pthread_mutex_destroy(&quotas->lock);
    buffer_free(&quotas->cards);
    free(quotas->path);
    free(quotas);
}

// Cards

// Gives what follows the digits, or NULL.
static const char *parse_number(const char *word, uint64_t *value) {
    size_t digits = strspn(word, "0123456789");
    *value = strtoull(word, NULL, 10);
    return digits && digits <= DIGIT_LIMIT ? word + digits : NULL;
}

static bool parse_size(const char *word, uint64_t *bytes) {
    static const char units[] = "KMG";
    const char *rest = parse_number(word, bytes);
    const char *unit = rest && rest[0] && !rest[1] ? strchr(units, rest[0]) : NULL;
    if (unit)
        *bytes <<= 10 * (unit - units + 1);
    return unit || strcmp(word, "0") == 0;
}

const char *quotas_parse(const char *const *words, QuotaCard *card, unsigned *bad) {
    *card = (QuotaCard){0};
    *bad = 0;
    while (strcmp(words[0], kinds[card->kind]) != 0)
        if (card->kind++ == QUOTA_FLOOR)
            return "IS NOT SPOOL, OUTPUT OR FLOOR";
    if (!parse_size(words[++*bad], &card->limit.bytes))
        return "IS NOT A SIZE SUCH AS 500K, 128M OR 2G";
    if (card->kind != QUOTA_FLOOR) {
        const char *rest = parse_number(words[++*bad], &card->limit.files);
        if (!rest || *rest)
            return "IS NOT A NUMBER OF FILES";
        Error error;
        if (*words[*bad + 1] && !directory_parse_userid(words[++*bad], card->id, &error))
            return "IS NOT A USERID";
    }
    return *words[++*bad] ? "IS NOT EXPECTED" : NULL;
}

typedef enum LineKind { LINE_REMARK, LINE_CARD, LINE_BAD } LineKind;

static LineKind parse_line(const Quotas *quotas, TextLine line, QuotaCard *card, Error *error) {
    TypedLine text;
    snprintf(text, sizeof text, "%.*s", (int)(line.end - line.start), line.start);
    Request request;
    request_parse(&request, text, false);
    if (!request.count || strchr("*#", request.words[0][0]))
        return LINE_REMARK;
    unsigned bad;
    const char *fault = quotas_parse(request.words, card, &bad), *word = request.words[bad];
    if (fault)
        error_set(error, "%s, line %u: %s %s", quotas->path, line.number,
                  *word ? word : "AN OPERAND", *word ? fault : "IS MISSING");
    return fault ? LINE_BAD : LINE_CARD;
}

// The file

// Gathers the file's cards, and its lines, but for those that `newer` replaces.
static bool read_file(const Quotas *quotas, const QuotaCard *newer, Buffer *cards, Buffer *lines,
                      Error *error) {
    Buffer contents = {0}, text = {0};
    bool sound =
        !hostfile_exists(quotas->path) || hostfile_read(quotas->path, TEXT_LIMIT, &contents, error);
    if (contents.size)
        text_decode(contents.data, contents.size, &text);
    for (TextLine line = {0}; sound && text.size && text_next_line(&text, &line);) {
        QuotaCard card;
        LineKind kind = parse_line(quotas, line, &card, error);
        sound = kind != LINE_BAD;
        if (kind == LINE_CARD && newer && card.kind == newer->kind &&
            strcmp(card.id, newer->id) == 0)
            continue;
        if (kind == LINE_CARD)
            buffer_add(cards, &card, sizeof card);
        buffer_format(lines, "%.*s\n", (int)(line.end - line.start), line.start);
    }
    buffer_free(&contents);
    buffer_free(&text);
    return sound;
}

static bool keep_up(Quotas *quotas, Error *error) {
    struct stat now = {0}, before = quotas->seen;
    if (stat(quotas->path, &now) != 0)
        now = (struct stat){0};
    quotas->seen = now;
    if (now.st_ino == before.st_ino && now.st_size == before.st_size &&
        now.st_ctim.tv_sec == before.st_ctim.tv_sec &&
        now.st_ctim.tv_nsec == before.st_ctim.tv_nsec)
        return true;
    Buffer cards = {0}, lines = {0};
    bool sound = read_file(quotas, NULL, &cards, &lines, error);
    buffer_free(sound ? &quotas->cards : &cards);
    if (sound)
        quotas->cards = cards;
    buffer_free(&lines);
    return sound;
}

static void apply_cards(const Buffer *cards, const char *id, Quota *quota) {
    for (size_t at = 0; at < cards->size; at += sizeof(QuotaCard)) {
        const QuotaCard *card = (const QuotaCard *)(cards->data + at);
        if (strcmp(card->id, id) != 0)
            continue;
        if (card->kind == QUOTA_FLOOR)
            quota->floor = card->limit.bytes;
        else
            *(card->kind == QUOTA_SPOOL ? &quota->spool : &quota->output) = card->limit;
    }
}

Quota quotas_of(Quotas *quotas, const char *id) {
    Error error;
    Quota quota = quotas->defaults;
    pthread_mutex_lock(&quotas->lock);
    bool sound = keep_up(quotas, &error);
    apply_cards(&quotas->cards, "", &quota);
    apply_cards(&quotas->cards, id, &quota);
    pthread_mutex_unlock(&quotas->lock);
    if (!sound)
        journal_error(quotas->system, "%s; the quotas stay as they were", error.text);
    return quota;
}

static void add_line(Buffer *lines, const QuotaCard *card) {
    uint64_t bytes = card->limit.bytes;
    if (bytes % M)
        buffer_format(lines, "%s %" PRIu64 "K", kinds[card->kind], bytes / K);
    else if (bytes % G)
        buffer_format(lines, "%s %" PRIu64 "M", kinds[card->kind], bytes / M);
    else
        buffer_format(lines, "%s %" PRIu64 "G", kinds[card->kind], bytes / G);
    if (card->kind != QUOTA_FLOOR)
        buffer_format(lines, " %" PRIu64 "%s%s", card->limit.files, *card->id ? " " : "", card->id);
    buffer_format(lines, "\n");
}

bool quotas_set(Quotas *quotas, const QuotaCard *card, Error *error) {
    Buffer cards = {0}, lines = {0};
    pthread_mutex_lock(&quotas->lock);
    bool done = read_file(quotas, card, &cards, &lines, error);
    add_line(&lines, card);
    done = done && hostfile_replace(quotas->path, lines.data, lines.size, 0600, error);
    if (done)
        quotas->seen.st_size = -1;
    pthread_mutex_unlock(&quotas->lock);
    buffer_free(&cards);
    buffer_free(&lines);
    return done;
}
