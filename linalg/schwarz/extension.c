/* The discrete harmonic extension from the interface G into each interior I:
 *
 *   Phi_I = -A_II^-1 A_IG Phi_G
 *
 * If A is symmetric, no other extension has less energy. */
#include "linalg/schwarz/extension.h"

#include "linalg/block.h"
#include "linalg/direct/direct.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

double extension_blocks(const Interface *interface)
{
    double blocks = (double)graph_edges(&interface->pieces.members);
    for (int s = 0; s < interface->around.rows; s++)
        blocks += (double)graph_degree(&interface->interiors.members, s) *
                  graph_degree(&interface->around, s);
    return blocks;
}

static Matrix interior_matrix(const Interface *interface, int s, const Matrix *A)
{
    const Graph *members = &interface->interiors.members;
    return matrix_principal(A, members->column + members->start[s], graph_degree(members, s));
}

/* An interior that touches no piece needs no extension. */
static bool is_needed(const Interface *interface, int s)
{
    return graph_degree(&interface->around, s) > 0;
}

double extension_bytes(const Interface *interface, const Matrix *A)
{
    double most = 0;
    for (int s = 0; s < interface->around.rows; s++)
        if (is_needed(interface, s)) {
            Matrix interior = interior_matrix(interface, s, A);
            most = fmax(most, direct_bytes_needed(&interior));
            matrix_free(&interior);
        }
    return 2 * most; /* the fronts take about as much again while they are open */
}

Matrix extension_create(const Interface *interface, const Matrix *T)
{
    const Graph *around = &interface->around;
    Graph pattern =
        graph_allocate(T->pattern.rows, T->pattern.columns, (size_t)extension_blocks(interface));
    size_t edges = 0;
    for (int v = 0; v < pattern.rows; v++) {
        const int s = interface->interiors.part[v];
        if (s < 0)
            pattern.column[edges++] = interface->pieces.part[v];
        else
            for (size_t k = around->start[s]; k < around->start[s + 1]; k++)
                pattern.column[edges++] = around->column[k];
        pattern.start[v + 1] = edges;
    }
    const Matrix Phi = matrix_create(pattern, T->height, T->width);
    for (int v = 0; v < pattern.rows; v++)
        if (interface->interiors.part[v] < 0)
            memcpy(matrix_block(&Phi, pattern.start[v]), matrix_block(T, T->pattern.start[v]),
                   sizeof(double) * T->height * T->width);
    return Phi;
}

/* Puts -A_IG Phi_G into row v of Phi. */
static void load_row(const Interface *interface, const Matrix *A, int v, Matrix *Phi)
{
    const size_t *start = Phi->pattern.start;
    memset(matrix_block(Phi, start[v]), 0,
           sizeof(double) * (start[v + 1] - start[v]) * Phi->height * Phi->width);
    for (size_t k = A->pattern.start[v]; k < A->pattern.start[v + 1]; k++) {
        const int u = A->pattern.column[k];
        const int piece = interface->pieces.part[u];
        if (piece >= 0)
            block_add_product(A->height, A->width, Phi->width, -1, matrix_block(A, k),
                              matrix_block(Phi, start[u]), matrix_find(Phi, v, piece));
    }
}

/* Of a node's block row, counting the columns that it stores. */
static double *entry(const Matrix *Phi, int node, int row, int column)
{
    return matrix_block(Phi, Phi->pattern.start[node]) + row + (size_t)Phi->height * column;
}

/* Solves in place for a batch of columns of the nodes' rows, which all have the same pattern. */
static void solve_columns(const Preconditioner *LU, const int *nodes, int first, int count,
                          Matrix *Phi)
{
    const int n = Phi->height;
    double *x = NEW(double, (size_t)DIRECT_BATCH * LU->base.n);
    for (size_t i = 0; i < (size_t)LU->base.n; i++)
        for (int c = 0; c < count; c++)
            x[DIRECT_BATCH * i + c] = *entry(Phi, nodes[i / n], (int)(i % n), first + c);
    direct_solve_batch(LU, x);
    for (size_t i = 0; i < (size_t)LU->base.n; i++)
        for (int c = 0; c < count; c++)
            *entry(Phi, nodes[i / n], (int)(i % n), first + c) = x[DIRECT_BATCH * i + c];
    free(x);
}

/* The factors of A_II serve only here, so they are not kept. */
static bool extend_into(const Interface *interface, int s, const Matrix *A, Matrix *Phi)
{
    const Graph *members = &interface->interiors.members;
    const int *nodes = members->column + members->start[s];
    const int count = graph_degree(members, s);
    const int columns = graph_degree(&interface->around, s) * Phi->width;
    Matrix interior = interior_matrix(interface, s, A);
    Preconditioner *LU = direct_create(&interior, INFINITY);
    const bool regular = LU->update(LU, &interior);
    for (int i = 0; i < count; i++)
        load_row(interface, A, nodes[i], Phi);
    for (int first = 0; first < columns && regular; first += DIRECT_BATCH)
        solve_columns(LU, nodes, first, min_int(DIRECT_BATCH, columns - first), Phi);
    LU->destroy(LU);
    matrix_free(&interior);
    return regular;
}

bool extension_update(const Interface *interface, const Matrix *A, bool is_parallel, Matrix *Phi)
{
    bool regular = true;
    (void)is_parallel; /* without OpenMP */
    OMP(parallel for schedule(dynamic) reduction(&& : regular) if (is_parallel))
    for (int s = 0; s < interface->around.rows; s++)
        regular = regular && (!is_needed(interface, s) || extend_into(interface, s, A, Phi));
    return regular;
}
