/* The graph partitioner, and the interface between its parts. */
#include "verify/tests/test.h"

#include "linalg/machine.h"
#include "linalg/random.h"
#include "linalg/schwarz/interface.h"

static Graph undirected_from_table(int n, int width, int *table)
{
    Graph directed = graph_from_table(n, n, width, table);
    const Graph graph = graph_undirected(&directed);
    graph_free(&directed);
    free(table);
    return graph;
}

/* Each vertex is joined to those up to `reach` steps away in each direction. */
static Graph grid_graph(int nx, int ny, int reach)
{
    const int side = 2 * reach + 1;
    const int width = side * side;
    const int nodes = nx * ny;
    int *table = NEW_TABLE(int, nodes, width);
    for (int e = 0; e < nx * ny * width; e++) {
        const int x = e / width % nx + e % width % side - reach;
        const int y = e / width / nx + e % width / side - reach;
        table[e] = x >= 0 && x < nx && y >= 0 && y < ny ? x + nx * y : -1;
    }
    return undirected_from_table(nx * ny, width, table);
}

/* From isolated vertices through scattered clusters and stars to a dense tangle. */
static Graph random_graph(Random *random, int n)
{
    const int width = 1 + random_below(random, 4);
    const double density = fmax(1.2 * random_uniform(random) - 0.2, 0);
    const int cluster = 1 + random_below(random, n);
    const bool has_hubs = random_below(random, 4) == 0;
    int *table = NEW_TABLE(int, n, width);
    for (int e = 0; e < n * width; e++) {
        const int first = e / width / cluster * cluster;
        const int other = first + (has_hubs ? 0 : random_below(random, cluster));
        table[e] = other < n && random_uniform(random) < density ? other : -1;
    }
    return undirected_from_table(n, width, table);
}

static int cut_edges(const Graph *graph, const int *part)
{
    int ends = 0;
    for (int v = 0; v < graph->rows; v++)
        for (size_t k = graph->start[v]; k < graph->start[v + 1]; k++)
            ends += part[graph->column[k]] != part[v];
    return ends / 2;
}

TEST(partition_is_balanced_on_any_graph)
{
    Random random = {11};
    for (int trial = 0; trial < 150; trial++) {
        const int n = 1 + random_below(&random, trial % 3 == 0 ? 12 : 400);
        const int asked = 1 + random_below(&random, trial % 2 == 0 ? 20 : 2 * n);
        Graph graph = random_graph(&random, n);
        Partition p = partition_create(&graph, asked);
        const double mean = (double)n / p.members.rows;
        test_context(t, "trial %d: %d vertices, %d parts", trial, n, asked);
        CHECK(p.members.rows == min_int(asked, n));
        CHECK(graph_edges(&p.members) == (size_t)n);
        for (int s = 0; s < p.members.rows; s++) {
            CHECK(graph_degree(&p.members, s) > 0);
            CHECK_NEAR(graph_degree(&p.members, s), mean, 0.05 * mean + 1);
        }
        partition_free(&p);
        graph_free(&graph);
    }
}

TEST(partition_cuts_a_grid_nearly_as_well_as_straight_lines)
{
    enum { N = 48, EDGES_A_LINE = 3 * N - 2 };
    static const int shapes[][2] = {{2, 1}, {2, 2}, {3, 2}, {3, 3}, {4, 4}};
    Graph graph = grid_graph(N, N, 1);
    for (int k = 0; k < LENGTH(shapes); k++) {
        Partition p = partition_create(&graph, shapes[k][0] * shapes[k][1]);
        test_context(t, "%d parts", p.members.rows);
        CHECK_BELOW(cut_edges(&graph, p.part),
                    1.2 * EDGES_A_LINE * (shapes[k][0] + shapes[k][1] - 2));
        partition_free(&p);
    }
    graph_free(&graph);
}

TEST(partition_keeps_equal_components_whole)
{
    enum { N = 600, RINGS = 4 };
    int *table = NEW(int, N);
    for (int v = 0; v < N; v++)
        table[v] = (v + RINGS) % N;
    Graph graph = undirected_from_table(N, 1, table);
    Partition p = partition_create(&graph, RINGS);
    CHECK(cut_edges(&graph, p.part) == 0);
    partition_free(&p);
    graph_free(&graph);
}

TEST(partition_is_the_same_on_any_number_of_threads)
{
    const int threads = threads_count();
    Graph graph = grid_graph(70, 50, 1);
    threads_set(1);
    Partition alone = partition_create(&graph, 7);
    threads_set(3);
    Partition shared = partition_create(&graph, 7);
    threads_set(threads);
    CHECK(memcmp(alone.part, shared.part, sizeof(int) * graph.rows) == 0);
    partition_free(&alone);
    partition_free(&shared);
    graph_free(&graph);
}

/* Whether v is in one interior or one piece, and its neighbours are where they may be. */
static bool is_well_placed(const Graph *graph, const Interface *interface, int v)
{
    const int s = interface->interiors.part[v];
    bool holds = (s < 0) != (interface->pieces.part[v] < 0);
    for (size_t k = graph->start[v]; k < graph->start[v + 1] && s >= 0; k++) {
        const int piece = interface->pieces.part[graph->column[k]];
        const size_t at = graph_find(&interface->around, s, piece);
        holds &= piece < 0
                     ? interface->interiors.part[graph->column[k]] == s
                     : at < interface->around.start[s + 1] && interface->around.column[at] == piece;
    }
    return holds;
}

TEST(partition_interface_parts_the_interiors)
{
    Random random = {12};
    for (int trial = 0; trial < 60; trial++) {
        const int n = 1 + random_below(&random, 200);
        Graph graph = trial % 2 ? random_graph(&random, n) : grid_graph(1 + n / 8, 12, 2);
        Partition p = partition_create(&graph, 1 + random_below(&random, 30));
        Interface interface = interface_create(&graph, &p);
        test_context(t, "trial %d", trial);
        for (int v = 0; v < graph.rows; v++)
            CHECK(is_well_placed(&graph, &interface, v));
        interface_free(&interface);
        partition_free(&p);
        graph_free(&graph);
    }
}

TEST(partition_interface_of_four_squares_is_four_sides_and_a_cross_point)
{
    enum { N = 10, ARM = N / 2 };
    Graph graph = grid_graph(N, N, 1);
    int *part = NEW_TABLE(int, N, N);
    for (int v = 0; v < N * N; v++)
        part[v] = v % N / ARM + 2 * (v / N / ARM);
    Partition p = partition_from(N * N, 4, part);
    Interface interface = interface_create(&graph, &p);
    CHECK(interface.pieces.members.rows == 5);
    CHECK(graph_edges(&interface.pieces.members) == 2 * N - 1);
    CHECK(graph_degree(&interface.pieces.members, interface.pieces.part[ARM + N * ARM]) == 1);
    for (int s = 0; s < 4; s++)
        CHECK(graph_degree(&interface.around, s) == 3);
    interface_free(&interface);
    partition_free(&p);
    graph_free(&graph);
}
