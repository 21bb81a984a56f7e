#include "cms/loader/formulas.h"

uint32_t formulas_add(Program *program, Formula formula) {
    formula.first_term = (uint32_t)program->term_count;
    program->formulas =
        arena_grow(program->arena, program->formulas, program->formula_count + 1, sizeof formula);
    program->formulas[program->formula_count] = formula;
    return (uint32_t)program->formula_count++;
}

void formulas_add_term(Program *program, uint32_t definition, bool negative) {
    program->terms =
        arena_grow(program->arena, program->terms, program->term_count + 1, sizeof(FormulaTerm));
    program->terms[program->term_count++] = (FormulaTerm){definition, negative};
    program->formulas[program->formula_count - 1].term_count++;
}

static const Definition *term_at(const Program *program, const Formula *formula, size_t index) {
    return &program->definitions[program->terms[formula->first_term + index].definition];
}

static uint32_t signed_by(const Program *program, const Formula *formula, size_t index,
                          uint32_t number) {
    return program->terms[formula->first_term + index].negative ? 0 - number : number;
}

bool formula_value(const Program *program, const Formula *formula, uint32_t *value) {
    *value = formula->value;
    for (size_t i = 1; i < formula->term_count; i++) {
        if (!term_at(program, formula, i)->placed)
            return false;
        *value += signed_by(program, formula, i, term_at(program, formula, i)->value);
    }
    return term_at(program, formula, 0)->placed;
}

static void evaluate(Program *program, const Formula *formula, Map *map) {
    Definition *definition = &program->definitions[formula->definition];
    uint32_t value;
    if (!formula_value(program, formula, &value))
        return;
    const Definition *holder = term_at(program, formula, 0);
    definition->placed = definition->has_own_r = true;
    definition->value = value;
    definition->r_distance = holder->value + formula->r_offset - value;
    definition->borrowed = holder->borrowed;
    for (size_t i = 1; i < formula->term_count; i++)
        definition->motion +=
            signed_by(program, formula, i, definition_motion(term_at(program, formula, i)));
    map->position = formula->position;
    map_note(map, "%s AT %05X, R %05X", map_name(definition->name).text, value,
             value + definition->r_distance);
}

// A search in depth, with a stack of its own: a chain may be as long as the table.
typedef struct Walk {
    Program *program;
    struct Visit {
        bool begun, finished;
        uint32_t next_term, parent;
    } * visits; // by formula
} Walk;

static const Formula *newest_in_ring(const Walk *walk, uint32_t last, uint32_t first) {
    uint32_t newest = first;
    for (uint32_t at = last; at != first; at = walk->visits[at].parent)
        newest = (uint32_t)max_size(newest, at);
    return &walk->program->formulas[newest];
}

static const Formula *settle_from(const Walk *walk, uint32_t at, Map *map) {
    walk->visits[at] = (struct Visit){.begun = true, .parent = NO_INDEX};
    while (at != NO_INDEX) {
        const Formula *formula = &walk->program->formulas[at];
        struct Visit *visit = &walk->visits[at];
        if (visit->next_term == formula->term_count) {
            evaluate(walk->program, formula, map);
            visit->finished = true;
            at = visit->parent;
            continue;
        }
        const Definition *term = term_at(walk->program, formula, visit->next_term++);
        if (term->placed || !term->computed || walk->visits[term->formula].finished)
            continue;
        if (walk->visits[term->formula].begun)
            return newest_in_ring(walk, at, term->formula);
        walk->visits[term->formula] = (struct Visit){.begun = true, .parent = at};
        at = term->formula;
    }
    return NULL;
}

const Formula *formulas_settle(Program *program, Map *map) {
    if (!program->formula_count)
        return NULL;
    Walk walk = {program, arena_new(map->arena, program->formula_count * sizeof *walk.visits)};
    const Formula *ring = NULL;
    uint32_t position = map->position;
    for (uint32_t i = 0; i < program->formula_count && !ring; i++) {
        const Formula *formula = &program->formulas[i];
        if (!formula->repeats && !walk.visits[i].begun &&
            !program->definitions[formula->definition].placed)
            ring = settle_from(&walk, i, map);
    }
    map->position = position;
    arena_free(map->arena, walk.visits);
    return ring;
}
