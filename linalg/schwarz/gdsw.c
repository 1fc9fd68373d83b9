/* Two-level Schwarz with the coarse space of Dohrmann, Klawonn and Widlund (2008):
 *
 *   M = Phi A_0^-1 Phi^T + sum over i of R_i^T A_i^-1 R_i,   A_0 = Phi^T A Phi
 *
 * A column of Phi is a rigid-body mode on one vertex, edge or face, zero on the rest of the
 * interface, and harmonic in the interiors. There A Phi = 0, so A_0 = T^T A Phi, where T is Phi on
 * the interface alone. That holds for an unsymmetric A too. */
#include "linalg/schwarz/schwarz.h"

#include "linalg/amg/coarsen.h"
#include "linalg/block.h"
#include "linalg/direct/direct.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/schwarz/extension.h"
#include "linalg/vector.h"

typedef struct {
    Preconditioner base;
    bool multiplicative;
    const Matrix *A; /* the caller's, from the last update */
    Preconditioner *local;
    Interface interface;
    Matrix Tt; /* T^T */
    Matrix Phi;
    Matrix Phit;
    Preconditioner *coarse; /* NULL if there is no interface */
    double interior_bytes;  /* the most that one interior's factors take */
    double spare_bytes;
    double *coarse_r;
    double *coarse_z;
    double *r;
    double *z;
} Gdsw;

/* A mode that was dropped gets an equation of its own. */
static Matrix coarse_matrix(const Gdsw *gdsw, const Matrix *A)
{
    Matrix TtA = matrix_product(&gdsw->Tt, A);
    Matrix A0 = matrix_product(&TtA, &gdsw->Phi);
    matrix_free(&TtA);
    matrix_fill_zero_diagonal(&A0, matrix_diagonal_scale(A));
    return A0;
}

static bool update(Preconditioner *self, const Matrix *A)
{
    Gdsw *gdsw = (Gdsw *)self;
    gdsw->A = A;
    if (!gdsw->local->update(gdsw->local, A))
        return false;
    if (!gdsw->coarse)
        return true;
    const int at_once = min_int(threads_count(), gdsw->interface.around.rows);
    const bool is_parallel = threads_repay((double)matrix_entries(&gdsw->Phi)) &&
                             at_once * gdsw->interior_bytes <= gdsw->spare_bytes;
    if (!extension_update(&gdsw->interface, A, is_parallel, &gdsw->Phi))
        return false;
    matrix_free(&gdsw->Phit);
    gdsw->Phit = matrix_transpose(&gdsw->Phi);
    Matrix A0 = coarse_matrix(gdsw, A);
    const bool regular = gdsw->coarse->update(gdsw->coarse, &A0);
    matrix_free(&A0);
    return regular;
}

/* z += Phi A_0^-1 Phi^T r */
static void add_coarse(const Gdsw *gdsw, const double *r, double *z)
{
    matrix_multiply(&gdsw->Phit, r, gdsw->coarse_r);
    gdsw->coarse->base.apply(&gdsw->coarse->base, gdsw->coarse_r, gdsw->coarse_z);
    matrix_multiply(&gdsw->Phi, gdsw->coarse_z, gdsw->z);
    vector_add(gdsw->base.base.n, 1, gdsw->z, z);
}

static const double *left_over(const Gdsw *gdsw, const double *r, const double *z)
{
    matrix_multiply(gdsw->A, z, gdsw->r);
    vector_blend(gdsw->base.base.n, r, -1, gdsw->r);
    return gdsw->r;
}

/* The multiplicative form is a two-level cycle: each stage corrects what the last has left. */
static void apply(Operator *self, const double *r, double *z)
{
    const Gdsw *gdsw = (const Gdsw *)self;
    Operator *local = &gdsw->local->base;
    local->apply(local, r, z);
    if (gdsw->coarse)
        add_coarse(gdsw, gdsw->multiplicative ? left_over(gdsw, r, z) : r, z);
    if (gdsw->multiplicative) {
        local->apply(local, left_over(gdsw, r, z), gdsw->z);
        vector_add(self->n, 1, gdsw->z, z);
    }
}

static void destroy(Preconditioner *self)
{
    Gdsw *gdsw = (Gdsw *)self;
    if (gdsw->local)
        gdsw->local->destroy(gdsw->local);
    if (gdsw->coarse)
        gdsw->coarse->destroy(gdsw->coarse);
    interface_free(&gdsw->interface);
    matrix_free(&gdsw->Tt);
    matrix_free(&gdsw->Phi);
    matrix_free(&gdsw->Phit);
    free(gdsw->coarse_r);
    free(gdsw->coarse_z);
    free(gdsw->r);
    free(gdsw->z);
    free(gdsw);
}

/* For each node of A, a block with one column a mode. */
static double *modes_at_nodes(const Matrix *A, AmgHints hints, int count)
{
    const int n = A->height;
    const size_t entries = (size_t)n * count;
    const Matrix *P = hints.interpolation;
    if (hints.modes && !P)
        return COPY_TABLE(double, hints.modes, A->pattern.rows, entries);
    double *modes = NEW_TABLE(double, A->pattern.rows, entries);
    for (int i = 0; i < A->pattern.rows; i++)
        if (!hints.modes)
            block_identity(n, modes + i * entries);
        else
            for (size_t k = P->pattern.start[i]; k < P->pattern.start[i + 1]; k++)
                block_add_product(n, n, count, 1, matrix_block(P, k),
                                  hints.modes + P->pattern.column[k] * entries,
                                  modes + i * entries);
    return modes;
}

/* The pieces are to T what aggregates are to multigrid's tentative prolongation: on each the modes
 * are made orthonormal, and one that the others span there leaves a zero column. */
static void make_basis(Gdsw *gdsw, const Matrix *A, AmgHints hints, int count)
{
    const Graph *pieces = &gdsw->interface.pieces.members;
    double *modes = modes_at_nodes(A, hints, count);
    const int coarse_unknowns = pieces->rows * count;
    double *coarse_modes = NEW_TABLE(double, coarse_unknowns, count);
    Matrix T = prolongation_tentative(pieces, A->height, count, modes, coarse_modes);
    gdsw->Phi = extension_create(&gdsw->interface, &T);
    gdsw->Tt = matrix_transpose(&T);
    matrix_free(&T);
    free(coarse_modes);
    free(modes);
}

/* About how many blocks A_0 has: the pieces around an interior are all coupled. */
static double coarse_blocks(const Interface *interface)
{
    double blocks = 0;
    for (int s = 0; s < interface->around.rows; s++)
        blocks += pow(graph_degree(&interface->around, s), 2);
    return blocks;
}

/* Takes from the room, and says whether there was enough. */
static bool spend(Gdsw *gdsw, double bytes)
{
    gdsw->spare_bytes -= bytes;
    return gdsw->spare_bytes >= 0;
}

static bool make_coarse_level(Gdsw *gdsw, const Matrix *A, AmgHints hints)
{
    const int count = hints.modes ? hints.mode_count : A->height;
    const double block_bytes = (double)(sizeof(double) * A->height * count + sizeof(int));
    if (!spend(gdsw, 2 * block_bytes * extension_blocks(&gdsw->interface)))
        return false;
    if (!spend(gdsw, sizeof(double) * (double)count * count * coarse_blocks(&gdsw->interface)))
        return false;
    make_basis(gdsw, A, hints, count);
    Matrix A0 = coarse_matrix(gdsw, A);
    gdsw->coarse = direct_create(&A0, gdsw->spare_bytes);
    gdsw->coarse_r = NEW(double, matrix_rows(&A0));
    gdsw->coarse_z = NEW(double, matrix_rows(&A0));
    matrix_free(&A0);
    if (!gdsw->coarse || !spend(gdsw, direct_bytes(gdsw->coarse)))
        return false;
    gdsw->interior_bytes = extension_bytes(&gdsw->interface, A);
    return gdsw->interior_bytes <= gdsw->spare_bytes;
}

Preconditioner *gdsw_create(const Matrix *A, AmgHints hints, SchwarzOptions options)
{
    const int n = matrix_rows(A);
    Graph graph = graph_undirected(&A->pattern);
    Partition partition = partition_create(&graph, options.subdomains);
    Gdsw *gdsw = NEW(Gdsw, 1);
    *gdsw = (Gdsw){.base = {{.n = n, .apply = apply}, update, destroy},
                   .multiplicative = options.multiplicative,
                   .local = schwarz_create_on(A, &graph, &partition, options),
                   .interface = interface_create(&graph, &partition),
                   .spare_bytes = options.max_bytes,
                   .r = NEW(double, n),
                   .z = NEW(double, n)};
    partition_free(&partition);
    graph_free(&graph);
    const int pieces = gdsw->interface.pieces.members.rows;
    if (!gdsw->local || !spend(gdsw, schwarz_bytes(gdsw->local)) ||
        (pieces > 0 && !make_coarse_level(gdsw, A, hints))) {
        destroy(&gdsw->base);
        return NULL;
    }
    if (options.monitor)
        fprintf(options.monitor, "    gdsw: %d vertices, edges and faces, %.1f MB in all\n", pieces,
                (options.max_bytes - gdsw->spare_bytes + gdsw->interior_bytes) / 1e6);
    return &gdsw->base;
}
