// Literals and their pools. The first pass finds them; every pass lays each pool out again.
#include "cms/asm/code/constant.h"

typedef struct Literal {
    ConstantText text;
    const Statement *user; // the first
    Value star;            // what * stood for there
    Constant constant;
    bool measured;
    Value value;
} Literal;

// Where a statement has a literal. They are in the order of the program.
typedef struct Use {
    const Statement *statement;
    const char *at;
    Literal *literal;
} Use;

typedef struct Literals {
    Literal **all;
    Use *uses;
    size_t count, use_count;
    Dictionary shared; // those of the pool to come, by their text

    // In this pass:
    size_t first_use, next_use; // of this statement, and after it
    size_t pooled;
} Literals;

void literals_begin_pass(Coder *coder) {
    if (!coder->literals) {
        coder->literals = arena_new(coder->arena, sizeof *coder->literals);
        coder->literals->shared = dictionary_new(coder->arena);
    }
    coder->literals->first_use = coder->literals->next_use = coder->literals->pooled = 0;
}

// A * that follows a term multiplies, and L'* is the same everywhere.
static bool refers_to_location(const ConstantText *text) {
    if (text->type->family != ADDRESSES)
        return false;
    bool after_term = false;
    for (Span rest = text->values, inside; !span_is_empty(rest);) {
        char character = *rest.start;
        if (character == '*' && !after_term)
            return true;
        bool attribute = character == '\'' && span_has_attribute_at(text->whole, rest.start, "L");
        if (attribute || !span_take_quoted(&rest, &inside))
            rest.start++;
        after_term = !strchr("+-*/(,", character);
    }
    return false;
}

static void add_use(Coder *coder, const char *at, const ConstantText *text) {
    Literals *literals = coder->literals;
    Literal *literal = dictionary_find(&literals->shared, text->whole);
    if (!literal) {
        literal = arena_keep(coder->arena, sizeof *literal);
        *literal = (Literal){.text = *text, .user = coder->statement};
        literals->all =
            arena_grow(coder->arena, literals->all, literals->count + 1, sizeof(Literal *));
        literals->all[literals->count++] = literal;
        if (!refers_to_location(text))
            dictionary_set(&literals->shared, text->whole, literal);
    }
    literals->uses = arena_grow(coder->arena, literals->uses, literals->use_count + 1, sizeof(Use));
    literals->uses[literals->use_count++] = (Use){coder->statement, at, literal};
}

static void find_uses(Coder *coder, Span rest) {
    while (!span_is_empty(rest) && memchr(rest.start, '=', span_length(rest))) {
        span_take_until(&rest, "=(");
        if (span_take(&rest, '('))
            continue;
        const char *at = rest.start;
        ConstantText text;
        Error error;
        if (span_take(&rest, '=') && constant_parse(&rest, &text, &error))
            add_use(coder, at, &text);
    }
}

void literals_collect(Coder *coder, Span operands) {
    Literals *literals = coder->literals;
    if (coder->pass == 1)
        find_uses(coder, operands);
    for (literals->first_use = literals->next_use; literals->next_use < literals->use_count;
         literals->next_use++) {
        const Use *use = &literals->uses[literals->next_use];
        if (use->statement != coder->statement)
            break;
        if (use->literal->user == coder->statement)
            use->literal->star = coder->here;
    }
}

// What is wrong with a literal is reported when its pool is made.
bool literals_take(Coder *coder, Span *rest, Value *value) {
    const Literals *literals = coder->literals;
    const char *at = rest->start++;
    ConstantText text;
    if (!constant_take(coder, rest, &text))
        return false;
    for (size_t i = literals->first_use; i < literals->next_use; i++) {
        const Use *use = &literals->uses[i];
        if (use->at == at && use->statement == coder->statement) {
            *value = use->literal->value;
            return use->literal->measured;
        }
    }
    return coder_fault(coder, at, "A LITERAL CAN STAND ONLY AS AN OPERAND OF AN INSTRUCTION");
}

static void recall_use(Coder *coder, const Literal *literal) {
    coder->statement = literal->user;
    coder->here = literal->star;
    coder->here.length = 1;
}

static bool measure(Coder *coder, Literal *literal) {
    recall_use(coder, literal);
    coder_work_on(coder, literal->text.whole);
    return constant_measure(coder, &literal->text, true, &literal->constant) &&
           (literal->constant.duplication ||
            coder_fault(coder, literal->text.whole.start, "A LITERAL CANNOT BE REPEATED 0 TIMES"));
}

static void place(Coder *coder, Literal *literal) {
    coder_begin_entry(coder, NULL);
    coder->entry->text = (Span){literal->text.whole.start - 1, literal->text.whole.end};
    location_begin(coder, 1, true, literal->constant.length);
    literal->value = coder->here;
    recall_use(coder, literal);
    constant_generate_literal(coder, &literal->constant);
}

// The largest of 8, 4, 2 and 1 that divides its length.
static uint32_t boundary_of(const Literal *literal) {
    uint32_t size = (uint32_t)bytes_for(literal->constant.total_bits);
    size |= DOUBLEWORD;
    return size & -size;
}

// A literal's number is that of its first use, so those that wait are the ones used before now.
static size_t pool_end(const Coder *coder) {
    const Literals *literals = coder->literals;
    size_t end = literals->pooled;
    while (end < literals->count && literals->all[end]->user->number < coder->statement->number)
        end++;
    return end;
}

static void make_pool(Coder *coder) {
    Literals *literals = coder->literals;
    const Statement *statement = coder->statement;
    size_t first = literals->pooled, end = pool_end(coder);
    for (size_t i = first; i < end; i++)
        literals->all[i]->measured = measure(coder, literals->all[i]);
    for (uint32_t boundary = DOUBLEWORD; boundary; boundary /= 2)
        for (size_t i = first; i < end; i++)
            if (literals->all[i]->measured && boundary_of(literals->all[i]) == boundary)
                place(coder, literals->all[i]);
    literals->pooled = end;
    literals->shared = dictionary_new(coder->arena);
    coder->statement = statement;
}

bool do_ltorg(Coder *coder, Span operands) {
    (void)operands;
    location_begin(coder, DOUBLEWORD, false, 1);
    label_here(coder, 1);
    make_pool(coder);
    return true;
}

// Private code that only an EQU has begun does not count: no base register would reach it. A PSECT
// counts if there is nothing else.
static Section *first_control_section(const Coder *coder) {
    Section *psect = NULL;
    for (size_t i = 0; i < coder->program.section_count; i++) {
        Section *section = coder->program.sections[i];
        if (section->attributes & SECTION_PSECT)
            psect = psect ? psect : section;
        else if (section_holds_text(section) &&
                 (section->length || section->kind != SYMBOL_PRIVATE))
            return section;
    }
    return psect ? psect : coder->section;
}

void literals_finish(Coder *coder) {
    if (pool_end(coder) == coder->literals->pooled)
        return;
    coder->section = first_control_section(coder);
    coder->section->location = coder->section->length;
    location_align(coder, DOUBLEWORD, false);
    make_pool(coder);
}
