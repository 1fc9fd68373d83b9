/* For a random change v of field g alone, in the rows of field f:
 *
 *   error_fg = |J v - d| / max(|J v|, |d|),   d = (F(x + h v) - F(x - h v)) / 2h
 *
 * The difference d errs by h^2 from truncation and by epsilon / h from rounding, so several h are
 * tried and the best counts. A wrong Jacobian is wrong at all of them. */
#include "physics/jacobian_check.h"

#include "linalg/grid.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/random.h"
#include "linalg/vector.h"

static const double TOLERANCE = 1e-6;

/* Shares of the field's size. The large ones are for a field that is nearly zero. */
static const double STEPS[] = {1e-5, 1e-6, 1e-4, 1e-7, 1e-3, 1e-8, 1e-9, 1e-1, 1e2, 1e5, 1e8};

typedef struct {
    Equations e;
    int fields;
    int n;
    Random random;
    double *x;
    double *v;
    double *Jv;
    double *d;
    double *moved;
    double *r;
} Checker;

static bool weak_residual(const Equations *e, const double *x, double *r)
{
    return assemble_residual(e->assembler, e->terms, e->term_count, x, r).admissible;
}

static bool weak_product(const Equations *e, const double *x, const double *v, double *y)
{
    const Assembler *a = e->assembler;
    const Grid J = {a->unknown_fields, a->jacobian};
    if (!assemble_jacobian(a, e->terms, e->term_count, x))
        return false;
    vector_zero(a->offset[J.fields], y);
    for (int f = 0; f < J.fields; f++)
        for (int g = 0; g < J.fields; g++)
            matrix_multiply_add(grid_block(J, f, g), 1, v + a->offset[g], y + a->offset[f]);
    return true;
}

static double field_size(const Equations *e, int g)
{
    double size = e->size[g];
    for (int i = e->offset[g]; i < e->offset[g + 1]; i++)
        size = fmax(size, fabs(e->x[i]));
    return size > 0 ? size : 1;
}

static void add_noise(Checker *c, int g, double share, double *x)
{
    const double size = share * field_size(&c->e, g);
    for (int i = c->e.offset[g]; i < c->e.offset[g + 1]; i++)
        x[i] += size * (2 * random_uniform(&c->random) - 1);
}

static bool evaluate(const Checker *c, const double *x)
{
    return c->e.residual(&c->e, x, c->r) && isfinite(vector_norm(c->n, c->r));
}

/* The model's state with some noise, as terms may vanish at rest or at a smooth solution. A solve
 * that failed may have left a state that is not admissible; it is then drawn towards zero. */
static bool choose_state(Checker *c)
{
    for (int attempt = 0; attempt < 40; attempt++) {
        vector_scale(c->n, ldexp(1, min_int(0, 10 - attempt)), c->e.x, c->x);
        for (int g = 0; g < c->fields; g++)
            add_noise(c, g, ldexp(1e-3, -attempt), c->x);
        if (evaluate(c, c->x))
            return true;
    }
    return false;
}

static bool central_difference(const Checker *c, double h)
{
    vector_zero(c->n, c->d);
    for (int sign = -1; sign <= 1; sign += 2) {
        vector_copy(c->n, c->x, c->moved);
        vector_add(c->n, sign * h, c->v, c->moved);
        if (!evaluate(c, c->moved))
            return false;
        vector_add(c->n, sign, c->r, c->d);
    }
    vector_scale(c->n, 1 / (2 * h), c->d, c->d);
    return true;
}

static void compare(const Checker *c, int f, BlockCheck *block)
{
    const int first = c->e.offset[f];
    const int n = c->e.offset[f + 1] - first;
    const double size = vector_norm(n, c->Jv + first);
    const double difference = vector_norm(n, c->d + first);
    if (size == 0 && difference == 0) { /* which proves nothing once a longer step showed more */
        block->is_zero |= isnan(block->error);
        block->error = block->is_zero ? 0 : block->error;
        return;
    }
    const double error = vector_distance(n, c->Jv + first, c->d + first) / fmax(size, difference);
    block->error = block->is_zero ? error : fmin(block->error, error);
    block->is_zero = false;
}

/* The blocks are stored row by row. */
static void check_column(Checker *c, int g, BlockCheck *blocks)
{
    vector_zero(c->n, c->v);
    add_noise(c, g, 1, c->v);
    bool is_settled = !c->e.product(&c->e, c->x, c->v, c->Jv);
    for (int k = 0; k < LENGTH(STEPS) && !is_settled; k++) {
        if (!central_difference(c, STEPS[k]))
            continue;
        is_settled = true;
        for (int f = 0; f < c->fields; f++) {
            compare(c, f, &blocks[f * c->fields + g]);
            is_settled &= blocks[f * c->fields + g].error < TOLERANCE / 100;
        }
    }
}

void jacobian_check_add(JacobianCheck *check, const Equations *equations)
{
    Checker c = {.e = *equations, .random = {13}};
    if (c.e.assembler) {
        memcpy(c.e.offset, c.e.assembler->offset, sizeof c.e.offset);
        c.e.residual = c.e.residual ? c.e.residual : weak_residual;
        c.e.product = c.e.product ? c.e.product : weak_product;
    }
    while (c.fields < MAX_FIELDS && c.e.field[c.fields])
        c.fields++;
    c.n = c.e.offset[c.fields];
    double **vectors[] = {&c.x, &c.v, &c.Jv, &c.d, &c.moved, &c.r};
    for (int k = 0; k < LENGTH(vectors); k++)
        *vectors[k] = NEW(double, c.n);
    const int first = check->count;
    for (int k = 0; k < c.fields * c.fields; k++, check->count++)
        GROW(BlockCheck, check->block, check->count)
    [check->count] = (BlockCheck){c.e.field[k / c.fields], c.e.field[k % c.fields], false, NAN};
    const bool has_state = choose_state(&c);
    for (int g = 0; g < c.fields && has_state; g++)
        check_column(&c, g, check->block + first);
    for (int k = 0; k < LENGTH(vectors); k++)
        free(*vectors[k]);
}

bool block_check_passed(const BlockCheck *block)
{
    return block->error <= TOLERANCE;
}

const BlockCheck *jacobian_check_worst(const JacobianCheck *check)
{
    const BlockCheck *worst = check->block;
    for (int k = 1; k < check->count; k++)
        if (isnan(check->block[k].error) || check->block[k].error > worst->error)
            worst = &check->block[k];
    return worst;
}

void jacobian_check_print(FILE *file, const JacobianCheck *check)
{
    fprintf(file, "Jacobian against finite differences, which passes below %g\n", TOLERANCE);
    fprintf(file, "  %-22s%-22s%s\n", "equation of", "derivative by", "relative error");
    for (const BlockCheck *b = check->block; b < check->block + check->count; b++) {
        fprintf(file, "  %-22s%-22s", b->equation, b->unknown);
        if (b->is_zero || isnan(b->error))
            fputs(b->is_zero ? "none: a zero block\n" : "FAILED: no admissible state\n", file);
        else
            fprintf(file, "%.1e%s\n", b->error, block_check_passed(b) ? "" : "  FAILED");
    }
}

void jacobian_check_write_json(Json *json, const JacobianCheck *check)
{
    const BlockCheck *worst = jacobian_check_worst(check);
    json_object(json, "jacobian");
    json_bool(json, "passed", block_check_passed(worst));
    json_number(json, "error", worst->error);
    json_number(json, "tolerance", TOLERANCE);
    json_array(json, "blocks");
    for (const BlockCheck *b = check->block; b < check->block + check->count; b++) {
        json_object(json, NULL);
        json_text(json, "equation", b->equation);
        json_text(json, "unknown", b->unknown);
        json_bool(json, "zero", b->is_zero);
        json_number(json, "error", b->error);
        json_bool(json, "passed", block_check_passed(b));
        json_end(json);
    }
    json_end(json);
    json_end(json);
}
