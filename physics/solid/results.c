/* At the nodes:  sigma = P F^T / J,   E = (F^T F - I) / 2,   J = det F
 *
 * where F always leads from the unloaded body to the loaded one. */
#include "physics/solid/run.h"

#include "fem/integrate.h"
#include "fem/io/text.h"
#include "fem/io/vtu.h"
#include "fem/point.h"
#include "linalg/memory.h"
#include "linalg/vector.h"

/* CARRIER is the matrix that takes a direction from the shape in which the case gives its fibres to
 * the shape that is written. */
enum { STRESS = 0, STRAIN = 6, VOLUME_RATIO = 12, CARRIER = 13, STATE_VALUES = 22 };

typedef struct {
    Quantity base;
    const SolidTerm *term;
    bool on_loaded; /* the shape whose fibres are wanted */
} StateQuantity;

/* In VTK's order: xx, yy, zz, xy, yz, xz. */
static void store_symmetric(Lanes *values, Sym3 A)
{
    for (int k = 0; k < 3; k++) {
        values[k] = SYM(A, k, k);
        values[3 + k] = SYM(A, k, (k + 1) % 3);
    }
}

static Sym3 cauchy_stress(MaterialPoint material, const Mat3 *H, bool forward)
{
    Integrand out;
    Lanes energy;
    material.dim = 3; /* plane strain has a stress along z too */
    if (!(forward ? stress_piola(&material, H, false, &out)
                  : stress_minus_cauchy(&material, H, false, &out, &energy)))
        return (Sym3){0};
    const Mat3 f1 = {{out.f1[0], out.f1[1], out.f1[2]}};
    const Mat3 F = mat3_plus_identity(*H);
    return forward ? sym3_scale(1 / mat3_det(F), sym3_part(mat3_product(f1, mat3_transpose(F))))
                   : sym3_scale(lanes_all(-1), sym3_part(f1));
}

static bool has_fibres(const SolidTerm *term)
{
    return term->given->law->uses_fibres || term->material[0].tension.value;
}

static void sample_state(const Quantity *self, const Points *at, Lanes *values)
{
    const StateQuantity *state = (const StateQuantity *)self;
    const bool forward = state->term->problem->form == FORM_FORWARD;
    const MaterialPoint material = material_at(state->term, 0, at);
    const Mat3 H = displacement_gradient(at, material.dim);
    const Mat3 g = mat3_plus_identity(H);
    const Mat3 F = forward ? g : mat3_inverse(g);
    const Mat3 D = forward ? H : mat3_scale(lanes_all(-1), mat3_product(F, H)); /* F - I */
    Sym3 sigma = cauchy_stress(material, &H, forward);
    if (state->term->problem->is_mixed)
        sigma = sym3_add(sigma, -at->u[material.dim],
                         state->term->given->bulk.shape == BULK_TRACE
                             ? sym3_scale(1 / mat3_det(F), sym3_gram(F))
                             : sym3_diagonal(lanes_all(1)));
    store_symmetric(values + STRESS, sigma);
    store_symmetric(values + STRAIN,
                    sym3_add(sym3_part(D), lanes_all(0.5), sym3_gram(mat3_transpose(D))));
    values[VOLUME_RATIO] = mat3_det(F);
    Mat3 carrier = mat3_plus_identity((Mat3){0});
    if (state->on_loaded != (material.frame_is_loaded && !forward))
        carrier = state->on_loaded ? F : g;
    for (int i = 0; i < 3; i++)
        vec3_store(values + CARRIER + 3 * i, 3,
                   has_fibres(state->term) ? carrier.row[i] : (Vec3){0});
}

typedef struct {
    size_t nodes;
    int count;
    VtuArray *array;
} Arrays;

/* Returns the new array's values, which are zero. */
static double *add_array(Arrays *arrays, const char *prefix, const char *name, int components)
{
    double *values = NEW_TABLE(double, arrays->nodes, components);
    GROW(VtuArray, arrays->array, arrays->count);
    arrays->array[arrays->count++] =
        (VtuArray){text_format("%s%s", prefix, name), components, values};
    return values;
}

static double *add_part(Arrays *arrays, const char *name, const double *state, int components)
{
    double *values = add_array(arrays, "", name, components);
    for (size_t node = 0; node < arrays->nodes; node++)
        memcpy(values + node * components, state + node * STATE_VALUES, components * sizeof *state);
    return values;
}

/* The unit part of M v across a unit vector; zero where there is none. */
static Point carry(const double *M, Point v, Point across)
{
    Point w;
    for (int i = 0; i < 3; i++)
        w.x[i] = point_dot((Point){{M[3 * i], M[3 * i + 1], M[3 * i + 2]}}, v);
    w = point_add(w, -point_dot(w, across), across);
    const double length = point_length(w);
    return length > 0 ? point_add((Point){{0}}, 1 / length, w) : w;
}

static void add_fibres(Arrays *arrays, const SolidRun *run, const double *state)
{
    Point *given = fibres_at_nodes(&run->problem.fibres, run->found.space);
    Point *fibre = (Point *)add_array(arrays, "", "fibre", 3);
    Point *sheet = (Point *)add_array(arrays, "", "sheet", 3);
    for (size_t node = 0; node < arrays->nodes; node++) {
        const double *M = state + node * STATE_VALUES + CARRIER;
        fibre[node] = carry(M, given[2 * node], (Point){{0}});
        sheet[node] = carry(M, given[2 * node + 1], fibre[node]);
    }
    free(given);
}

/* STATE_VALUES for each node, to be freed. */
static double *nodal_state(const SolidRun *run, bool on_loaded, bool *any_fibres)
{
    const SolidProblem *problem = &run->problem;
    const Field fields[] = {run->found, solid_pressure(run->solid)};
    SolidTerms terms = solid_terms_create(problem, run->base.options.quadrature);
    solid_terms_set(&terms, WHOLE_LOAD_AT(run_time(&run->base)));
    NodalMeans means = means_create(run->found.space, STATE_VALUES);
    *any_fibres = false;
    for (int m = 0; m < problem->materials; m++) {
        const StateQuantity quantity = {{STATE_VALUES, sample_state}, terms.term[m], on_loaded};
        means_add(&means, &terms.term[m]->domain, fields, problem->is_mixed ? 2 : 1,
                  &quantity.base);
        *any_fibres |= has_fibres(terms.term[m]);
    }
    solid_terms_free(&terms);
    return means_finish(&means);
}

double *solid_von_mises(const Run *base)
{
    const SolidRun *run = (const SolidRun *)base;
    bool any_fibres = false;
    double *state = nodal_state(run, true, &any_fibres);
    double *von_mises = NEW(double, run->found.space->nodes);
    for (size_t node = 0; node < (size_t)run->found.space->nodes; node++) {
        const double *sigma = state + node * STATE_VALUES + STRESS;
        double squares = 0;
        for (int k = 0; k < 3; k++)
            squares += pow(sigma[k] - sigma[(k + 1) % 3], 2) / 2 + 3 * sigma[3 + k] * sigma[3 + k];
        von_mises[node] = sqrt(squares);
    }
    free(state);
    return von_mises;
}

static void add_state(Arrays *arrays, const SolidRun *run, bool on_loaded)
{
    bool any_fibres = false;
    double *state = nodal_state(run, on_loaded, &any_fibres);
    add_part(arrays, "cauchy_stress", state + STRESS, 6);
    add_part(arrays, "green_strain", state + STRAIN, 6);
    add_part(arrays, "J", state + VOLUME_RATIO, 1);
    if (any_fibres)
        add_fibres(arrays, run, state);
    free(state);
}

static void add_boundaries(Arrays *arrays, const Space *space)
{
    const Mesh *mesh = space->mesh;
    for (const Boundary *b = mesh->boundary; b < mesh->boundary + mesh->boundaries; b++) {
        bool *on = space_nodes_on(space, b);
        double *values = add_array(arrays, "on_", b->tag.name, 1);
        for (int node = 0; node < space->nodes; node++)
            values[node] = on[node];
        free(on);
    }
}

void solid_write_vtu(FILE *file, const SolidRun *run, const Mesh *found)
{
    const SolidProblem *problem = &run->problem;
    const Field u = run->found;
    Arrays arrays = {.nodes = u.space->nodes};
    vector_scale(u.space->nodes * u.components, found ? -1 : 1, u.values,
                 add_array(&arrays, "", "displacement", u.components));
    if (problem->activation.space) {
        double *times = field_in_space(problem->activation, u.space);
        vector_copy(u.space->nodes, times, add_array(&arrays, "", "activation", 1));
        free(times);
    }
    if (problem->scheme)
        vector_copy(u.space->nodes * u.components, solid_velocity(run->solid).values,
                    add_array(&arrays, "", "velocity", u.components));
    if (problem->is_mixed) {
        double *p = field_in_space(solid_pressure(run->solid), u.space);
        vector_copy(u.space->nodes, p, add_array(&arrays, "", "pressure", 1));
        free(p);
    }
    add_state(&arrays, run, (problem->form == FORM_FORWARD) == (found != NULL));
    add_boundaries(&arrays, u.space);
    Space space = space_create(found ? found : problem->mesh, u.space->element.degree);
    vtu_write(file, &space, arrays.array, arrays.count);
    space_free(&space);
    for (int k = 0; k < arrays.count; k++) {
        free((char *)arrays.array[k].name);
        free((double *)arrays.array[k].values);
    }
    free(arrays.array);
}
