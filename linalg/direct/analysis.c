/* Elimination tree, column counts, and their grouping into fronts (Liu 1992). */
#include "linalg/direct/analysis.h"

#include "linalg/direct/ordering.h"
#include "linalg/memory.h"

/* One node for each step of elimination; merging makes some of them stand for several. */
typedef struct {
    int parent;   /* the first later step that this one updates; -1 if none */
    int border;   /* how many later steps it updates */
    int pivots;   /* steps merged into it, itself included; 0 once it has joined its parent */
    double zeros; /* that merging has made it store */
} Node;

/* Row i of L is what the paths from row i of A up the tree cover; walking them finds both. */
static Node *elimination_tree(const Graph *graph, const int *order, const int *rank)
{
    Node *node = NEW(Node, graph->rows);
    int *visitor = NEW_UNSET(int, graph->rows);
    for (int i = 0; i < graph->rows; i++) {
        node[i] = (Node){.parent = -1, .pivots = 1};
        visitor[i] = i;
        for (size_t k = graph->start[order[i]]; k < graph->start[order[i] + 1]; k++)
            for (int j = rank[graph->column[k]]; j < i && visitor[j] != i; j = node[j].parent) {
                visitor[j] = i;
                node[j].border++;
                if (node[j].parent < 0)
                    node[j].parent = i;
            }
    }
    free(visitor);
    return node;
}

/* Merges children into parents where that stores few zeros: larger fronts run faster. */
static void amalgamate(Node *node, int n, int block)
{
    for (Node *child = node; child < node + n; child++) {
        if (child->parent < 0)
            continue;
        Node *parent = &node[child->parent];
        const double pivots = child->pivots + parent->pivots;
        const double added =
            (double)child->pivots * (parent->pivots + parent->border - child->border);
        const double zeros = child->zeros + parent->zeros + added;
        const double share = zeros / (pivots * (pivots / 2 + parent->border));
        const double allowed = pivots * block <= 16 ? 0.4 : pivots * block <= 48 ? 0.15 : 0.03;
        if (added == 0 || share <= allowed) {
            parent->pivots += child->pivots;
            parent->zeros = zeros;
            child->pivots = 0;
        }
    }
}

/* Numbers the surviving nodes in postorder, and gives each merged node its survivor's number. */
static int number_fronts(const Node *node, int n, int *front_of)
{
    int *below = NEW(int, n); /* fronts in the subtree, not counting the node itself */
    for (int j = 0; j < n; j++)
        if (node[j].parent >= 0)
            below[node[j].parent] += below[j] + (node[j].pivots > 0);
    int *next = NEW(int, n); /* the first number that is still free in the subtree */
    int fronts = 0;
    for (int j = n - 1; j >= 0; j--) {
        int *from = node[j].parent < 0 ? &fronts : &next[node[j].parent];
        next[j] = *from;
        *from += below[j] + (node[j].pivots > 0);
        front_of[j] = node[j].pivots > 0 ? next[j] + below[j] : front_of[node[j].parent];
    }
    free(below);
    free(next);
    return fronts;
}

/* Renumbers the steps front by front, and sizes the borders. */
static void lay_out_fronts(Analysis *a, const Node *node, const int *front_of, int n)
{
    a->first = NEW(int, a->fronts + 1);
    a->parent = NEW(int, a->fronts);
    a->border = (Graph){a->fronts, n, NEW(size_t, a->fronts + 1), NULL};
    for (int j = 0; j < n; j++)
        if (node[j].pivots > 0) {
            a->first[front_of[j] + 1] = node[j].pivots;
            a->border.start[front_of[j] + 1] = node[j].border;
            a->parent[front_of[j]] = node[j].parent < 0 ? -1 : front_of[node[j].parent];
        }
    for (int f = 0; f < a->fronts; f++) {
        a->first[f + 1] += a->first[f];
        a->border.start[f + 1] += a->border.start[f];
    }
    int *next = COPY(int, a->first, a->fronts);
    for (int j = 0; j < n; j++)
        a->rank[a->order[j]] = next[front_of[j]]++;
    for (int i = 0; i < n; i++)
        a->order[a->rank[i]] = i;
    free(next);
    Graph parents = graph_from_table(a->fronts, a->fronts, 1, a->parent);
    a->children = graph_transpose(&parents);
    graph_free(&parents);
}

static void enter_border(const Analysis *a, int f, int block, int *seen, size_t *end)
{
    if (block >= a->first[f + 1] && seen[block] != f + 1) {
        seen[block] = f + 1;
        a->border.column[(*end)++] = block;
    }
}

/* A front's border is what its own rows and its children's borders reach beyond it. */
static void fill_borders(Analysis *a, const Graph *graph)
{
    a->border.column = NEW_UNSET(int, graph_edges(&a->border));
    int *seen = NEW(int, graph->rows);
    for (int f = 0; f < a->fronts; f++) {
        size_t end = a->border.start[f];
        for (int j = a->first[f]; j < a->first[f + 1]; j++)
            for (size_t k = graph->start[a->order[j]]; k < graph->start[a->order[j] + 1]; k++)
                enter_border(a, f, a->rank[graph->column[k]], seen, &end);
        for (size_t c = a->children.start[f]; c < a->children.start[f + 1]; c++) {
            const int child = a->children.column[c];
            for (size_t k = a->border.start[child]; k < a->border.start[child + 1]; k++)
                enter_border(a, f, a->border.column[k], seen, &end);
        }
        sort_ints(a->border.column + a->border.start[f], graph_degree(&a->border, f));
    }
    free(seen);
}

static void count_work(Analysis *a, int block)
{
    a->work = NEW(double, a->fronts);
    for (int f = 0; f < a->fronts; f++) {
        const double b = (double)block * graph_degree(&a->border, f);
        const double m = b + (double)block * (a->first[f + 1] - a->first[f]);
        a->entries += m * m - b * b;
        a->work[f] += 2 * (m * m * m - b * b * b) / 3;
        if (a->parent[f] >= 0)
            a->work[a->parent[f]] += a->work[f];
    }
}

Analysis analysis_create(const Matrix *A)
{
    Graph graph = graph_undirected(&A->pattern);
    const int n = graph.rows;
    Analysis a = {.order = NEW(int, n), .rank = NEW(int, n)};
    order_by_dissection(&graph, a.order);
    for (int j = 0; j < n; j++)
        a.rank[a.order[j]] = j;
    Node *node = elimination_tree(&graph, a.order, a.rank);
    amalgamate(node, n, A->height);
    int *front_of = NEW(int, n);
    a.fronts = number_fronts(node, n, front_of);
    lay_out_fronts(&a, node, front_of, n);
    fill_borders(&a, &graph);
    count_work(&a, A->height);
    free(front_of);
    free(node);
    graph_free(&graph);
    return a;
}

void analysis_free(Analysis *analysis)
{
    free(analysis->order);
    free(analysis->rank);
    free(analysis->first);
    free(analysis->parent);
    free(analysis->work);
    graph_free(&analysis->children);
    graph_free(&analysis->border);
}
