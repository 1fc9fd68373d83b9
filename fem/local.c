/* Element vectors and matrices, for LANES cells at once.
 *
 * A "slot" of a function is its value or one of its derivatives. With B the slots of the basis
 * functions, and D the kernel's derivatives times the quadrature weight, the block of nodes a, b is
 *
 *   K_ab = sum over points q and slots s of  B_a[q, s] T_b[q, s],
 *   T_b[q, s] = sum over slots t of  D[q, s, t] B_b[q, t]
 *
 * Only the slots that the term has for a pair of fields are kept. */
#include "fem/local.h"

#include "linalg/block.h"
#include "linalg/memory.h"

enum { VALUE_SLOT = 0, MAX_SLOTS = 4 }; /* slot j + 1 is the derivative along axis j */

typedef enum { SLOTS_NONE, SLOTS_VALUE, SLOTS_GRADIENT, SLOTS_BOTH, SLOT_SETS } SlotSet;

typedef struct {
    int first_component; /* in Points and Integrand */
    Lanes *residual;     /* [node][component] */
    Lanes *B[SLOT_SETS]; /* [node][q][slot], for each set that is in use */
} LocalField;

typedef struct {
    SlotSet test;
    SlotSet trial;
    Lanes *D; /* [q][test slot][trial slot][block entry]; NULL if it is zero */
} Pair;

struct Local {
    const Assembler *assembler;
    const Term *term;
    Sampler *sampler;
    int points; /* with slots of their own: 1 if B is the same at all, and D is their sum */
    LocalField field[MAX_FIELDS];
    Pair pair[MAX_FIELDS][MAX_FIELDS];
    Lanes *T; /* [q][test slot][block entry] */
    Integrand integrand;
};

static int length(Range range)
{
    return range.to - range.from;
}

static Range slots(const Local *local, SlotSet set)
{
    return (Range){set & SLOTS_VALUE ? VALUE_SLOT : VALUE_SLOT + 1,
                   set & SLOTS_GRADIENT ? local->term->domain->mesh->dim + 1 : VALUE_SLOT + 1};
}

static SlotSet slot_set(bool value, bool gradient)
{
    return (value ? SLOTS_VALUE : SLOTS_NONE) | (gradient ? SLOTS_GRADIENT : SLOTS_NONE);
}

static void keep_basis(Local *local, int f, SlotSet set)
{
    const size_t nodes = local->assembler->field[f].space->element.nodes;
    if (!local->field[f].B[set])
        local->field[f].B[set] = NEW_UNSET(Lanes, nodes * local->term->domain->points * MAX_SLOTS);
}

static void add_pair(Local *local, int f, int g)
{
    static const unsigned char none[MAX_FIELDS][MAX_FIELDS];
    const Term *term = local->term;
    const Field *field = local->assembler->field;
    const bool by_pair = memcmp(term->of_pair, none, sizeof none) != 0;
    const unsigned has = by_pair ? term->of_pair[f][g] : term->derivatives;
    if (!has)
        return;
    Pair *pair = &local->pair[f][g];
    pair->test = slot_set(has & (HAS_DF0_DU | HAS_DF0_DGRAD), has & (HAS_DF1_DU | HAS_DF1_DGRAD));
    pair->trial = slot_set(has & (HAS_DF0_DU | HAS_DF1_DU), has & (HAS_DF0_DGRAD | HAS_DF1_DGRAD));
    pair->D = NEW_UNSET(Lanes, (size_t)term->domain->points * MAX_SLOTS * MAX_SLOTS *
                                   field[f].components * field[g].components);
    keep_basis(local, f, pair->test);
    keep_basis(local, g, pair->trial);
}

static bool has_affine_cells(const Assembler *assembler, const Term *term)
{
    const Space *moved_in = assembler->motion.space;
    return element_is_linear(&term->domain->mesh->geometry) &&
           (!moved_in || element_is_linear(&moved_in->element));
}

Local *local_create(const Assembler *assembler, const Term *term, const double *x)
{
    const size_t points = term->domain->points;
    Local *local = NEW(Local, 1);
    local->assembler = assembler;
    local->term = term;
    local->points = term->derivatives == HAS_DF1_DGRAD && has_affine_cells(assembler, term)
                        ? 1
                        : term->domain->points;
    Field fields[MAX_FIELDS];
    memcpy(fields, assembler->field, sizeof fields);
    for (int f = 0, component = 0; f < assembler->unknown_fields; f++) {
        const int nodes = fields[f].space->element.nodes;
        LocalField *field = &local->field[f];
        fields[f].values = x + assembler->offset[f];
        field->first_component = component;
        field->residual = NEW_UNSET(Lanes, nodes * fields[f].components);
        component += fields[f].components;
        if (!element_is_linear(&fields[f].space->element))
            local->points = term->domain->points;
        for (int g = 0; g < assembler->unknown_fields; g++)
            add_pair(local, f, g);
    }
    local->T = NEW_UNSET(Lanes, points * MAX_SLOTS * MAX_BLOCK * MAX_BLOCK);
    local->sampler = sampler_create(term->domain, fields, assembler->fields);
    for (int f = 0; f < assembler->fields; f++)
        local->sampler->field[f].reads = term->reads[f];
    sampler_move(local->sampler, assembler->motion);
    return local;
}

void local_free(Local *local)
{
    for (int f = 0; f < local->assembler->unknown_fields; f++) {
        for (SlotSet set = SLOTS_VALUE; set < SLOT_SETS; set++)
            free(local->field[f].B[set]);
        free(local->field[f].residual);
        for (int g = 0; g < local->assembler->unknown_fields; g++)
            free(local->pair[f][g].D);
    }
    free(local->T);
    sampler_free(local->sampler);
    free(local);
}

/* r_a += w (f0 phi_a + f1 . grad phi_a), for n components from c on. f1 is taken back to the
 * reference cell once for all a. */
INLINE void add_components(int n, bool has_f1, const Local *local, int f, int c, int q)
{
    const Sampler *sampler = local->sampler;
    const Field *field = &local->assembler->field[f];
    const Basis *basis = sampler_basis(sampler, &sampler->field[f], q);
    const Lanes w = sampler->points.weight;
    const int nodes = field->space->element.nodes;
    const int components = field->components;
    const int first = local->field[f].first_component + c;
    Lanes f0[3];
    Vec3 f1[3];
    UNROLLED_FOR (int i = 0; i < n; i++) {
        f0[i] = w * local->integrand.f0[first + i];
        if (has_f1)
            f1[i] = vec3_scale(w, mat3_apply(sampler->inverse, local->integrand.f1[first + i]));
    }
    Lanes *r = local->field[f].residual + c;
    for (int a = 0; a < nodes; a++, r += components) {
        const double phi = basis->value[a];
        const double *gradient = basis->gradient[a];
        const Vec3 grad_phi = {
            {lanes_all(gradient[0]), lanes_all(gradient[1]), lanes_all(gradient[2])}};
        UNROLLED_FOR (int i = 0; i < n; i++) {
            const Lanes part = has_f1 ? f0[i] * phi + vec3_dot(f1[i], grad_phi) : f0[i] * phi;
            r[i] = q == 0 ? part : r[i] + part;
        }
    }
}

/* Three components at once share their loads of the basis. */
static void add_point_residual(const Local *local, int f, int q)
{
    const int components = local->assembler->field[f].components;
    if (components == 3 && local->term->lacks_f1)
        add_components(3, false, local, f, 0, q);
    else if (components == 3)
        add_components(3, true, local, f, 0, q);
    else
        for (int c = 0; c < components; c++)
            add_components(1, true, local, f, c, q);
}

INLINE double scatter_components(int components, const Local *local, int f, const Batch *batch,
                                 double *r)
{
    const Space *space = local->assembler->field[f].space;
    const int nodes = space->element.nodes;
    const int *node[LANES];
    for (int l = 0; l < LANES; l++)
        node[l] = space_cell(space, batch->cell[l]);
    Lanes squares = {0};
    for (int a = 0; a < nodes; a++) {
        const Lanes *part = local->field[f].residual + a * components;
        for (int c = 0; c < components; c++)
            squares += part[c] * part[c];
        double *to[LANES];
        for (int l = 0; l < LANES; l++)
            to[l] = r + (size_t)node[l][a] * components;
        lanes_scatter_add(components, part, to);
    }
    return lanes_sum(squares);
}

/* Returns the sum of the squares of what it adds. */
static double scatter_residual(const Local *local, int f, const Batch *batch, double *r)
{
    const int components = local->assembler->field[f].components;
    r += local->assembler->offset[f];
    return components == 3 ? scatter_components(3, local, f, batch, r)
                           : scatter_components(components, local, f, batch, r);
}

/* Fills the integrand at point q. False if the point is not admissible. */
INLINE bool run_kernel(Local *local, int q, bool linearise)
{
    const Points *at = sampler_point(local->sampler, q);
    return !sampler_is_inverted(local->sampler) &&
           local->term->kernel(local->term, at, linearise, &local->integrand);
}

bool local_add_residual(Local *local, int batch, double *r, double *squares)
{
    const Term *term = local->term;
    sampler_load(local->sampler, batch);
    for (int q = 0; q < term->domain->points; q++) {
        if (!run_kernel(local, q, false))
            return false;
        for (int f = 0; f < local->assembler->unknown_fields; f++)
            add_point_residual(local, f, q);
    }
    for (int f = 0; f < local->assembler->unknown_fields; f++)
        *squares += scatter_residual(local, f, &term->domain->batch[batch], r);
    return true;
}

static void store_basis(const Local *local, int f, int q, Range kept, Lanes *B)
{
    const Sampler *sampler = local->sampler;
    const Basis *basis = sampler_basis(sampler, &sampler->field[f], q);
    const Mat3 *inverse = &sampler->inverse;
    for (int a = 0; a < local->assembler->field[f].space->element.nodes; a++) {
        const double *gradient = basis->gradient[a];
        Lanes *to = B + (a * local->points + q) * length(kept);
        if (kept.from == VALUE_SLOT)
            *to++ = lanes_all(basis->value[a]);
        for (int j = 0; j < kept.to - 1; j++)
            to[j] = gradient[0] * AT(*inverse, 0, j) + gradient[1] * AT(*inverse, 1, j) +
                    gradient[2] * AT(*inverse, 2, j);
    }
}

/* Where an Integrand keeps the derivatives of slot s of each equation by slot t of each unknown. */
typedef struct {
    const Lanes *first;
    ptrdiff_t by_equation;
    ptrdiff_t by_unknown;
} Slice;

INLINE Slice derivatives(const Integrand *in, int s, int t)
{
    if (s == VALUE_SLOT)
        return t == VALUE_SLOT ? (Slice){&in->df0_du[0][0], MAX_UNKNOWNS, 1}
                               : (Slice){&in->df0_dgrad[0][0].a[t - 1], 3 * MAX_UNKNOWNS, 3};
    return t == VALUE_SLOT ? (Slice){&in->df1_du[0][s - 1][0], 3 * MAX_UNKNOWNS, 1}
                           : (Slice){&in->df1_dgrad[0][s - 1][0].a[t - 1], 9 * MAX_UNKNOWNS, 3};
}

INLINE void store_derivatives(int h, int w, const Local *local, int f, int g, int q)
{
    const Range test = slots(local, local->pair[f][g].test);
    const Range trial = slots(local, local->pair[f][g].trial);
    const int i = local->field[f].first_component;
    const int k = local->field[g].first_component;
    const Lanes weight = local->sampler->points.weight;
    const bool adds = q >= local->points;
    Lanes *D = local->pair[f][g].D + (adds ? 0 : q) * length(test) * length(trial) * h * w;
    for (int s = test.from; s < test.to; s++)
        for (int t = trial.from; t < trial.to; t++, D += h * w) {
            const Slice d = derivatives(&local->integrand, s, t);
            const Lanes *first = d.first + i * d.by_equation + k * d.by_unknown;
            for (int c = 0; c < w; c++)
                for (int r = 0; r < h; r++)
                    D[r + h * c] = (adds ? D[r + h * c] : lanes_all(0)) +
                                   weight * first[r * d.by_equation + c * d.by_unknown];
        }
}

/* sum = factor[0] blocks[0] + factor[1] blocks[1] + ..., where a block has `entries` entries. */
INLINE void combine(int entries, int count, const Lanes *factor, const Lanes *blocks,
                    Lanes *restrict sum)
{
    Lanes total[MAX_BLOCK * MAX_BLOCK];
    for (int e = 0; e < entries; e++)
        total[e] = factor[0] * blocks[e];
    for (int m = 1; m < count; m++)
        for (int e = 0; e < entries; e++)
            total[e] += factor[m] * blocks[m * entries + e];
    for (int e = 0; e < entries; e++)
        sum[e] = total[e];
}

INLINE void add_block(int h, int w, const Local *local, int f, int g, const Batch *batch)
{
    const Assembler *assembler = local->assembler;
    double *value = assembler->jacobian[f * assembler->unknown_fields + g].value;
    const int rows = assembler->field[f].space->element.nodes;
    const int columns = assembler->field[g].space->element.nodes;
    const int points = local->points;
    const Pair *pair = &local->pair[f][g];
    const int tests = length(slots(local, pair->test));
    const int trials = length(slots(local, pair->trial));
    const Lanes *test = local->field[f].B[pair->test];
    const Lanes *trial = local->field[g].B[pair->trial];
    const Lanes *D = pair->D;
    Lanes *T = local->T;
    const uint32_t *scatter[LANES];
    for (int l = 0; l < LANES; l++)
        scatter[l] = assembler->scatter[f * assembler->unknown_fields + g] +
                     (size_t)batch->cell[l] * rows * columns;
    for (int b = 0; b < columns; b++) {
        for (int q = 0; q < points; q++)
            for (int s = q * tests; s < (q + 1) * tests; s++)
                combine(h * w, trials, trial + (b * points + q) * trials, D + s * trials * h * w,
                        T + s * h * w);
        for (int a = 0; a < rows; a++) {
            double *block[LANES];
            for (int l = 0; l < LANES; l++)
                block[l] = value + (size_t)scatter[l][a * columns + b] * h * w;
            Lanes K[MAX_BLOCK * MAX_BLOCK];
            combine(h * w, points * tests, test + a * points * tests, T, K);
            lanes_scatter_add(h * w, K, block);
        }
    }
}

/* Lets the matrix come from memory while the kernel runs. */
INLINE void prefetch_rows(const Local *local, const Batch *batch)
{
    const Matrix *A = local->assembler->jacobian;
    const int nodes = local->assembler->field[0].space->element.nodes;
    for (int l = 0; l < LANES; l++) {
        const uint32_t *scatter =
            local->assembler->scatter[0] + (size_t)batch->cell[l] * nodes * nodes;
        for (int k = 0; k < nodes * nodes; k++)
            __builtin_prefetch(matrix_block(A, scatter[k]) + 3, 1);
    }
}

bool local_add_jacobian(Local *local, int batch)
{
    const Term *term = local->term;
    const Field *field = local->assembler->field;
    const int fields = local->assembler->unknown_fields;
    sampler_load(local->sampler, batch);
    prefetch_rows(local, &term->domain->batch[batch]);
    for (int q = 0; q < term->domain->points; q++) {
        if (!run_kernel(local, q, true))
            return false;
        for (int f = 0; f < fields; f++) {
            for (SlotSet set = SLOTS_VALUE; set < SLOT_SETS && q < local->points; set++)
                if (local->field[f].B[set])
                    store_basis(local, f, q, slots(local, set), local->field[f].B[set]);
            for (int g = 0; g < fields; g++)
                if (local->pair[f][g].D)
                    WITH_BLOCK_SHAPE(field[f].components, field[g].components, store_derivatives,
                                     local, f, g, q)
        }
    }
    for (int f = 0; f < fields; f++)
        for (int g = 0; g < fields; g++)
            if (local->pair[f][g].D)
                WITH_BLOCK_SHAPE(field[f].components, field[g].components, add_block, local, f, g,
                                 &term->domain->batch[batch])
    return true;
}
