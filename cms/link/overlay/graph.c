#include "cms/link/overlay/graph.h"

#include <stdlib.h>

typedef struct Edge {
    uint32_t from, to;
} Edge;

void edges_add(Edges *edges, uint32_t from, uint32_t to) {
    edges->items = arena_grow(edges->arena, edges->items, edges->count + 1, sizeof *edges->items);
    edges->items[edges->count++] = (Edge){from, to};
}

Graph graph_make(Edges *edges, size_t node_count) {
    Arena *arena = edges->arena;
    Graph graph = {(uint32_t)node_count, new_numbers(arena, node_count + 1),
                   new_numbers(arena, edges->count)};
    for (size_t i = 0; i < edges->count; i++)
        graph.first[edges->items[i].from]++;
    for (size_t node = 0; node < node_count; node++)
        graph.first[node + 1] += graph.first[node];
    for (size_t i = edges->count; i--;)
        graph.to[--graph.first[edges->items[i].from]] = edges->items[i].to;
    arena_free(arena, edges->items);
    *edges = (Edges){.arena = arena};
    return graph;
}

Graph graph_reversed(Arena *arena, const Graph *graph) {
    Edges edges = {.arena = arena};
    for (uint32_t node = 0; node < graph->count; node++)
        EACH_EDGE (next, *graph, node)
            edges_add(&edges, *next, node);
    return graph_make(&edges, graph->count);
}

void graph_spread(Arena *arena, const Graph *graph, bool *marked, const bool *barred) {
    uint32_t *stack = new_numbers(arena, graph->count), depth = 0;
    for (uint32_t node = 0; node < graph->count; node++)
        if (marked[node])
            stack[depth++] = node;
    while (depth) {
        uint32_t node = stack[--depth];
        EACH_EDGE (next, *graph, node)
            if (!marked[*next] && !(barred && barred[*next])) {
                marked[*next] = true;
                stack[depth++] = *next;
            }
    }
    arena_free(arena, stack);
}

// Tarjan's search. `path` is what recursion would keep, and `open` has the nodes that are in no
// component yet.
typedef struct Search {
    const Graph *graph;
    uint32_t *component, *visit, *lowest, *next_edge, *path, *open;
    uint32_t visits, components, path_length, open_count;
} Search;

static void enter(Search *search, uint32_t node) {
    search->visit[node] = search->lowest[node] = ++search->visits;
    search->component[node] = NO_INDEX;
    search->next_edge[node] = search->graph->first[node];
    search->path[search->path_length++] = search->open[search->open_count++] = node;
}

static void leave(Search *search, uint32_t node) {
    search->path_length--;
    if (search->lowest[node] != search->visit[node])
        return;
    while (search->component[node] == NO_INDEX)
        search->component[search->open[--search->open_count]] = search->components;
    search->components++;
}

// An edge to a new node is looked at twice: to enter the node, and again after leaving it.
static void step(Search *search) {
    uint32_t node = search->path[search->path_length - 1];
    if (search->next_edge[node] == search->graph->first[node + 1]) {
        leave(search, node);
        return;
    }
    uint32_t next = search->graph->to[search->next_edge[node]];
    if (!search->visit[next]) {
        enter(search, next);
        return;
    }
    if (search->component[next] == NO_INDEX && search->lowest[next] < search->lowest[node])
        search->lowest[node] = search->lowest[next];
    search->next_edge[node]++;
}

uint32_t graph_components(Arena *arena, const Graph *graph, uint32_t *component) {
    Arena *scratch = arena_child(arena);
    Search search = {.graph = graph,
                     .visit = new_numbers(scratch, graph->count),
                     .lowest = new_numbers(scratch, graph->count),
                     .next_edge = new_numbers(scratch, graph->count),
                     .path = new_numbers(scratch, graph->count),
                     .open = new_numbers(scratch, graph->count)};
    search.component = component;
    for (uint32_t node = 0; node < graph->count; node++) {
        if (!search.visit[node])
            enter(&search, node);
        while (search.path_length)
            step(&search);
    }
    arena_destroy(scratch);
    return search.components;
}

static int compare_ranked(const void *left, const void *right) {
    const Ranked *a = left, *b = right;
    if (a->key != b->key)
        return a->key < b->key ? -1 : 1;
    return (a->index > b->index) - (a->index < b->index);
}

void ranked_sort(Ranked *items, size_t count) {
    qsort(items, count, sizeof *items, compare_ranked);
}
