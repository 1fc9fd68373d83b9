/* Additive Schwarz, and its restricted form (Cai and Sarkis 1999):
 *
 *   M = sum over i of R_i^T D_i A_i^-1 R_i,   A_i = R_i A R_i^T
 *
 * R_i picks the nodes of subdomain i with its overlap. D_i is the identity; in the restricted form
 * it is zero in the overlap. LU or ILU stands for A_i^-1. */
#include "linalg/schwarz/schwarz.h"

#include "linalg/direct/direct.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/vector.h"

typedef struct {
    int *nodes; /* sorted */
    int count;
    Preconditioner *solver;
    double *r;
    double *z;
} Subdomain;

typedef struct {
    Preconditioner base;
    int block;
    int count;
    Subdomain *subdomain;
    int *owner; /* of each node, in the restricted form; else NULL */
    double bytes;
    double shared_work; /* with a thread for each local solve; 0 if one alone may use them all */
} Schwarz;

static bool update(Preconditioner *self, const Matrix *A)
{
    const Schwarz *schwarz = (const Schwarz *)self;
    bool regular = true;
    OMP(parallel for schedule(dynamic) reduction(&& : regular) if (threads_repay(schwarz->shared_work)))
    for (int s = 0; s < schwarz->count; s++) {
        const Subdomain *sub = &schwarz->subdomain[s];
        Matrix local = matrix_principal(A, sub->nodes, sub->count);
        regular = regular && sub->solver->update(sub->solver, &local);
        matrix_free(&local);
    }
    return regular;
}

static void solve_locally(const Subdomain *sub, size_t n, const double *r)
{
    for (int i = 0; i < sub->count; i++)
        for (size_t c = 0; c < n; c++)
            sub->r[i * n + c] = r[sub->nodes[i] * n + c];
    sub->solver->base.apply(&sub->solver->base, sub->r, sub->z);
}

static void apply(Operator *self, const double *r, double *z)
{
    const Schwarz *schwarz = (const Schwarz *)self;
    const size_t n = schwarz->block;
    OMP(parallel for schedule(dynamic) if (threads_repay(schwarz->shared_work)))
    for (int s = 0; s < schwarz->count; s++)
        solve_locally(&schwarz->subdomain[s], n, r);
    vector_zero(self->n, z);
    for (int s = 0; s < schwarz->count; s++) { /* in order, so that the sums are repeatable */
        const Subdomain *sub = &schwarz->subdomain[s];
        for (int i = 0; i < sub->count; i++)
            if (!schwarz->owner || schwarz->owner[sub->nodes[i]] == s)
                for (size_t c = 0; c < n; c++)
                    z[sub->nodes[i] * n + c] += sub->z[i * n + c];
    }
}

static void destroy(Preconditioner *self)
{
    Schwarz *schwarz = (Schwarz *)self;
    for (Subdomain *sub = schwarz->subdomain; sub < schwarz->subdomain + schwarz->count; sub++) {
        if (sub->solver)
            sub->solver->destroy(sub->solver);
        free(sub->nodes);
        free(sub->r);
        free(sub->z);
    }
    free(schwarz->subdomain);
    free(schwarz->owner);
    free(schwarz);
}

/* Lists part s and its overlap; seen[v] == s + 1 marks what is listed. Returns the count. */
static int widen(const Graph *graph, const Graph *members, int s, int overlap, int *seen, int *list)
{
    int count = 0;
    for (size_t k = members->start[s]; k < members->start[s + 1]; k++) {
        list[count++] = members->column[k];
        seen[members->column[k]] = s + 1;
    }
    for (int layer = 0, next = 0; layer < overlap; layer++)
        for (const int end = count; next < end; next++)
            for (size_t k = graph->start[list[next]]; k < graph->start[list[next] + 1]; k++)
                if (seen[graph->column[k]] != s + 1) {
                    seen[graph->column[k]] = s + 1;
                    list[count++] = graph->column[k];
                }
    sort_ints(list, count);
    return count;
}

/* Gives a subdomain its solver and its vectors. False if they would not fit. */
static bool equip(Schwarz *schwarz, Subdomain *sub, const Matrix *A, const SchwarzOptions *options)
{
    Matrix local = matrix_principal(A, sub->nodes, sub->count);
    const bool is_exact = options->local == LOCAL_LU;
    sub->r = NEW(double, matrix_rows(&local));
    sub->z = NEW(double, matrix_rows(&local));
    schwarz->bytes += 2.0 * sizeof(double) * matrix_rows(&local);
    const double room = options->max_bytes - schwarz->bytes;
    sub->solver = is_exact ? direct_create(&local, room)
                           : ilu_create_within(&local, options->ilu_level, room);
    matrix_free(&local);
    if (sub->solver)
        schwarz->bytes += is_exact ? direct_bytes(sub->solver) : ilu_bytes(sub->solver);
    return sub->solver != NULL;
}

double schwarz_bytes(const Preconditioner *self)
{
    return ((const Schwarz *)self)->bytes;
}

static void report(const Schwarz *schwarz, FILE *monitor)
{
    int least = schwarz->base.base.n;
    int most = 0;
    for (int s = 0; s < schwarz->count; s++) {
        least = min_int(least, schwarz->subdomain[s].count * schwarz->block);
        most = max_int(most, schwarz->subdomain[s].count * schwarz->block);
    }
    fprintf(monitor, "    schwarz: %d subdomains of %d to %d unknowns, factors of %.1f MB\n",
            schwarz->count, least, most, schwarz->bytes / 1e6);
}

Preconditioner *schwarz_create_on(const Matrix *A, const Graph *graph, const Partition *partition,
                                  SchwarzOptions options)
{
    Schwarz *schwarz = NEW(Schwarz, 1);
    *schwarz =
        (Schwarz){.base = {{.n = matrix_rows(A), .apply = apply}, update, destroy},
                  .block = A->height,
                  .count = partition->members.rows,
                  .subdomain = NEW(Subdomain, partition->members.rows),
                  .owner = options.restricted ? COPY(int, partition->part, graph->rows) : NULL};
    int *seen = NEW(int, graph->rows);
    int *list = NEW_UNSET(int, graph->rows);
    bool fits = true;
    for (int s = 0; s < schwarz->count && fits; s++) {
        Subdomain *sub = &schwarz->subdomain[s];
        sub->count = widen(graph, &partition->members, s, options.overlap, seen, list);
        sub->nodes = COPY(int, list, sub->count);
        fits = equip(schwarz, sub, A, &options);
    }
    free(seen);
    free(list);
    if (!fits) {
        destroy(&schwarz->base);
        return NULL;
    }
    schwarz->shared_work = schwarz->count > 1 ? schwarz->bytes / sizeof(double) : 0;
    if (options.monitor)
        report(schwarz, options.monitor);
    return &schwarz->base;
}

Preconditioner *schwarz_create(const Matrix *A, SchwarzOptions options)
{
    Graph graph = graph_undirected(&A->pattern);
    Partition partition = partition_create(&graph, options.subdomains);
    Preconditioner *M = schwarz_create_on(A, &graph, &partition, options);
    partition_free(&partition);
    graph_free(&graph);
    return M;
}
