/* M_p = (p, q),   D_p = (grad p, grad q),   C_p = rho (c . grad p, q) - rho <(c . n)_- p, q>
 *
 * The paper gives no boundary conditions. D_p has p = 0 where the boundary is open, and the last
 * term is the Robin condition of Elman and Tuminaro (2009) where fluid enters. All three carry the
 * factor of the continuity equation. */
#include "physics/flow/pressure_matrices.h"

#include "linalg/lanes_math.h"
#include "linalg/memory.h"

typedef struct {
    Term base;
    const Fluid *fluid;
} PressureTerm;

/* The fields are p, u and w. */
static Vec3 momentum_at(const Fluid *fluid, const Points *at)
{
    const int dim = fluid->dim;
    const Vec3 c =
        vec3_add(vec3_padded(at->u + 1, dim), lanes_all(-1), vec3_padded(at->u + 1 + dim, dim));
    return vec3_scale(lanes_all(fluid->impedance * fluid->rho * fluid->convection), c);
}

/* These kernels serve only for their matrices, so they set no f0 or f1. */
static bool mass_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    (void)at;
    (void)linearise;
    out->df0_du[0][0] = lanes_all(((const PressureTerm *)self)->fluid->impedance);
    return true;
}

static bool laplace_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    (void)at;
    (void)linearise;
    for (int j = 0; j < 3; j++)
        out->df1_dgrad[0][j][0].a[j] = lanes_all(((const PressureTerm *)self)->fluid->impedance);
    return true;
}

static bool convection_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    (void)linearise;
    out->df0_dgrad[0][0] = momentum_at(((const PressureTerm *)self)->fluid, at);
    return true;
}

static bool inflow_kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    const Lanes outflow =
        vec3_dot(momentum_at(((const PressureTerm *)self)->fluid, at), at->normal);
    (void)linearise;
    out->df0_du[0][0] = LANES_WHERE(outflow < 0, -outflow, lanes_all(0));
    return true;
}

PressureMatrices *pressure_matrices_create(const FlowProblem *problem, const Assembler *assembler,
                                           const FlowTerm *cells)
{
    const Field fields[] = {assembler->field[FIELD_PRESSURE], assembler->field[FIELD_VELOCITY],
                            assembler->field[FIELD_MESH_VELOCITY]};
    PressureMatrices *m = NEW(PressureMatrices, 1);
    m->fluid = cells->fluid;
    m->flow_term = &cells->base;
    m->assembler = assembler_create(fields, 1, 2);
    m->assembler.motion = assembler->motion;
    m->surface = domain_of_facets(problem->mesh, &problem->mesh->surface, 2 * problem->degree);
    m->is_open = space_nodes_on(fields[0].space, &problem->open);
    m->is_open[0] |= problem->open.count == 0; /* where the flow pins its pressure */
    m->mass = matrix_copy(m->assembler.jacobian);
    m->laplacian = matrix_copy(m->assembler.jacobian);
    return m;
}

void pressure_matrices_free(PressureMatrices *matrices)
{
    if (!matrices)
        return;
    assembler_free(&matrices->assembler);
    domain_free(&matrices->surface);
    matrix_free(&matrices->mass);
    matrix_free(&matrices->laplacian);
    free(matrices->is_open);
    free(matrices);
}

static PressureTerm make_term(const PressureMatrices *m, Term base, bool reads_velocity)
{
    base.reads[0] = READS_NOTHING;
    base.reads[1] = reads_velocity ? READS_VALUES : READS_NOTHING;
    base.reads[2] = reads_velocity ? m->flow_term->reads[FIELD_MESH_VELOCITY] : READS_NOTHING;
    return (PressureTerm){base, m->fluid};
}

static void assemble_into(const PressureMatrices *m, Term base, const double *x, const Matrix *A)
{
    const PressureTerm term = make_term(m, base, false);
    assemble_jacobian(&m->assembler, (const Term *[]){&term.base}, 1, x);
    memcpy(A->value, m->assembler.jacobian->value, matrix_entries(A) * sizeof *A->value);
}

SchurHints pressure_matrices_update(PressureMatrices *m, const double *x)
{
    const Domain *cells = m->flow_term->domain;
    assemble_into(m, (Term){.domain = cells, .derivatives = HAS_DF0_DU, .kernel = mass_kernel}, x,
                  &m->mass);
    assemble_into(m,
                  (Term){.domain = cells, .derivatives = HAS_DF1_DGRAD, .kernel = laplace_kernel},
                  x, &m->laplacian);
    double *no_load = NEW(double, matrix_rows(&m->laplacian));
    matrix_eliminate(&m->laplacian, m->is_open, no_load);
    free(no_load);
    const PressureTerm convection = make_term(
        m, (Term){.domain = cells, .derivatives = HAS_DF0_DGRAD, .kernel = convection_kernel},
        true);
    const PressureTerm inflow = make_term(
        m, (Term){.domain = &m->surface, .derivatives = HAS_DF0_DU, .kernel = inflow_kernel}, true);
    m->assembler.field[1].values = x;
    assemble_jacobian(&m->assembler, (const Term *[]){&convection.base, &inflow.base}, 2, x);
    return (SchurHints){.mass = &m->mass,
                        .theta = m->fluid->mu,
                        .laplacian = &m->laplacian,
                        .convection = m->assembler.jacobian,
                        .inertia = m->fluid->rho * m->fluid->rate};
}
