// The weight of all that each node leads to, with nothing counted twice. A node with one parent is
// simply added to that parent, so chains, fans and trees take one pass. Nodes with several parents
// are followed as bits, 64 to a pass.
#include "cms/link/overlay/graph.h"

enum { BATCH = 64, BYTE_BITS = 8, BYTE_VALUES = 256 };

typedef struct Batch {
    uint32_t nodes[BATCH], count;
    uint32_t sums[BATCH / BYTE_BITS][BYTE_VALUES]; // of the nodes that one byte of a set stands for
} Batch;

static void tabulate(Batch *batch, const uint32_t *trees) {
    for (uint32_t i = 0; i < batch->count; i++) {
        uint32_t *sums = batch->sums[i / BYTE_BITS], bit = 1U << i % BYTE_BITS;
        for (uint32_t rest = 0; rest < bit; rest++)
            sums[bit | rest] = sums[rest] + trees[batch->nodes[i]];
    }
}

static uint32_t weight_of(const Batch *batch, uint64_t set) {
    uint32_t weight = 0;
    for (size_t i = 0; set; i++, set >>= BYTE_BITS)
        weight += batch->sums[i][set % BYTE_VALUES];
    return weight;
}

// `sets` is all zeros, before and after.
static void add_batch(const Graph *graph, const Batch *batch, uint64_t *sets, uint32_t *closures) {
    uint32_t first = batch->nodes[0];
    for (uint32_t i = 0; i < batch->count; i++)
        sets[batch->nodes[i]] = UINT64_C(1) << i;
    for (uint32_t node = first; node < graph->count; node++) {
        uint64_t below = 0;
        EACH_EDGE (next, *graph, node)
            below |= sets[*next];
        closures[node] += weight_of(batch, below);
        sets[node] |= below;
    }
    memset(sets + first, 0, (graph->count - first) * sizeof *sets);
}

uint32_t *graph_closures(Arena *arena, const Graph *graph, const uint32_t *weights) {
    uint32_t count = graph->count, *closures = new_numbers(arena, count);
    Arena *scratch = arena_child(arena);
    uint32_t *parents = new_numbers(scratch, count), *trees = new_numbers(scratch, count);
    for (uint32_t edge = 0; edge < graph->first[count]; edge++)
        parents[graph->to[edge]]++;
    for (uint32_t node = 0; node < count; node++) {
        trees[node] = weights[node];
        EACH_EDGE (next, *graph, node)
            trees[node] += parents[*next] == 1 ? trees[*next] : 0;
        closures[node] = trees[node];
    }

    Batch *batch = arena_new(scratch, sizeof *batch);
    uint64_t *sets = arena_new(scratch, count * sizeof *sets);
    for (uint32_t node = 0; node < count; node++) {
        if (parents[node] > 1 && trees[node])
            batch->nodes[batch->count++] = node;
        if (batch->count == BATCH || (batch->count && node == count - 1)) {
            tabulate(batch, trees);
            add_batch(graph, batch, sets, closures);
            batch->count = 0;
        }
    }
    arena_destroy(scratch);
    return closures;
}
