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

/* Solves in place for one column of the nodes' rows, which all have the same pattern. */
static void solve_column(Operator *inverse, const int *nodes, int column, double *x, Matrix *Phi)
{
    const size_t n = Phi->height;
    const int count = inverse->n / Phi->height;
    double *b = x + inverse->n;
    bool is_zero = true; /* as for a mode that was dropped */
    for (int i = 0; i < count; i++)
        for (size_t c = 0; c < n; c++) {
            b[i * n + c] = matrix_block(Phi, Phi->pattern.start[nodes[i]])[column * n + c];
            is_zero &= b[i * n + c] == 0;
        }
    if (is_zero)
        return;
    inverse->apply(inverse, b, x);
    for (int i = 0; i < count; i++)
        for (size_t c = 0; c < n; c++)
            matrix_block(Phi, Phi->pattern.start[nodes[i]])[column * n + c] = x[i * n + c];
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
    double *scratch = NEW(double, 2 * (size_t)LU->base.n);
    for (int i = 0; i < count; i++)
        load_row(interface, A, nodes[i], Phi);
    for (int column = 0; column < columns && regular; column++)
        solve_column(&LU->base, nodes, column, scratch, Phi);
    free(scratch);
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
