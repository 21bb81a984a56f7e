// Directed graphs, and lists of numbers by number, which are the same thing. Nothing here recurses.
#pragma once

#include "cms/object/table.h"

// (Edges){arena} is empty.
typedef struct Edges {
    Arena *arena;
    struct Edge *items;
    size_t count;
} Edges;

void edges_add(Edges *edges, uint32_t from, uint32_t to);

typedef struct Graph {
    uint32_t count;
    uint32_t *first, *to;
} Graph;

// Each node's edges keep their order. `edges` is left empty.
Graph graph_make(Edges *edges, size_t node_count);
Graph graph_reversed(Arena *arena, const Graph *graph);

// `each` points in turn at the nodes to which `node` has an edge.
#define EACH_EDGE(each, graph, node)                                \
    for (const uint32_t *(each) = (graph).to + (graph).first[node]; \
         (each) < (graph).to + (graph).first[(node) + 1]; (each)++)

// Marks all that a marked node leads to. It enters no node that is `barred`, which may be NULL.
void graph_spread(Arena *arena, const Graph *graph, bool *marked, const bool *barred);

// Numbers the strongly connected components so that no edge leads to a higher number, and returns
// how many there are.
uint32_t graph_components(Arena *arena, const Graph *graph, uint32_t *component);

// For each node, the sum of the weights of itself and of all that it leads to. Every edge must lead
// to a lower number.
uint32_t *graph_closures(Arena *arena, const Graph *graph, const uint32_t *weights);

static inline uint32_t *new_numbers(Arena *arena, size_t count) {
    return arena_new(arena, count * sizeof(uint32_t));
}

static inline uint32_t *new_indexes(Arena *arena, size_t count) {
    return memset(new_numbers(arena, count), 0xFF, count * sizeof(uint32_t)); // all NO_INDEX
}

static inline bool *new_flags(Arena *arena, size_t count) {
    return arena_new(arena, count * sizeof(bool));
}

// Something to be put in order: by its key, and then by its index.
typedef struct Ranked {
    uint64_t key;
    uint32_t index;
} Ranked;

void ranked_sort(Ranked *items, size_t count);
