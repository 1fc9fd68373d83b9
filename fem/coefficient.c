#include "fem/coefficient.h"

#include "linalg/machine.h"
#include "linalg/memory.h"

static const unsigned IN_SPACE = (1U << VARIABLE_LOAD) - 1; /* position and normal */

bool expr_varies_in_space(const Formulas *f, Expr e)
{
    return f->node[e.id].depends & IN_SPACE;
}

static void run_at(const Program *program, const Points *at, Instant now, const Coefficient *inputs,
                   Lanes *scratch, Lanes *outputs)
{
    Lanes variables[MAX_VARIABLES];
    vec3_store(variables + VARIABLE_X, 3, at->x);
    vec3_store(variables + VARIABLE_NX, 3, at->normal);
    variables[VARIABLE_LOAD] = lanes_all(now.load);
    variables[VARIABLE_TIME] = lanes_all(now.time);
    if (inputs)
        memcpy(variables + VARIABLE_COUNT, coefficient_at(inputs, at),
               inputs->stride * sizeof(Lanes));
    program_run(program, variables, scratch, outputs);
}

static void evaluate(const Coefficient *c, Instant now)
{
    *c->held = now;
    const int batches = c->stride ? c->domain->batches : min_int(c->domain->batches, 1);
    OMP(parallel if (threads_repay((double)batches * c->domain->points * (100 + c->program.steps))))
    {
        Sampler *sampler = sampler_create(c->domain, NULL, 0);
        Lanes *scratch = NEW_UNSET(Lanes, c->program.steps);
        OMP(for)
        for (int b = 0; b < batches; b++) {
            sampler_load(sampler, b);
            for (int q = 0; q < c->domain->points; q++) {
                const Points *at = sampler_point(sampler, q);
                run_at(&c->program, at, now, c->inputs, scratch, c->value + at->index * c->stride);
            }
        }
        free(scratch);
        sampler_free(sampler);
    }
}

static Coefficient create(const Domain *domain, const Coefficient *inputs, Program program)
{
    const int count = program.outputs;
    Coefficient c = {
        .domain = domain, .inputs = inputs, .program = program, .held = NEW(Instant, 1)};
    c.stride = inputs || program.depends & IN_SPACE ? count : 0;
    c.value = NEW_UNSET(Lanes, c.stride * domain->batches * domain->points + count);
    evaluate(&c, WHOLE_LOAD_AT(0));
    return c;
}

Coefficient coefficient_create(const Domain *domain, const Formulas *f, const Expr *formulas,
                               int count)
{
    return create(domain, NULL, program_compile(f, formulas, count));
}

Coefficient coefficient_of_inputs(const Coefficient *inputs, const Formulas *f,
                                  const Expr *formulas, int count)
{
    return create(inputs->domain, inputs, program_compile(f, formulas, count));
}

Coefficient coefficient_shifted(const Domain *domain, Formulas *f, const Expr *formulas, int count,
                                int axis, double distance)
{
    const Expr moved = expr_add(f, expr_variable(f, axis), expr_number(f, distance));
    Expr *shifted = NEW(Expr, count);
    for (int k = 0; k < count; k++)
        shifted[k] = expr_substitute(f, formulas[k], axis, 1, &moved);
    const Coefficient c = coefficient_create(domain, f, shifted, count);
    free(shifted);
    return c;
}

Coefficient coefficient_of_quantity(const Domain *domain, const Field *field,
                                    const Quantity *quantity)
{
    Coefficient c = {.domain = domain, .stride = quantity->count};
    c.value = NEW_UNSET(Lanes, c.stride * domain->batches * domain->points);
    OMP(parallel if (threads_repay(1000.0 * domain->batches)))
    {
        Sampler *sampler = sampler_create(domain, field, field != NULL);
        OMP(for)
        for (int b = 0; b < domain->batches; b++) {
            sampler_load(sampler, b);
            for (int q = 0; q < domain->points; q++) {
                const Points *at = sampler_point(sampler, q);
                quantity->evaluate(quantity, at, c.value + at->index * c.stride);
            }
        }
        sampler_free(sampler);
    }
    return c;
}

Coefficient coefficient_of_cell_size(const Domain *cells, double power)
{
    const Shape *shape = cells->mesh->geometry.shape;
    /* h^dim over det dx/dxi */
    const double regular = shape->is_cube ? 1 : shape->dim == 2 ? 2 / sqrt(3) : sqrt(2);
    Coefficient c = {.domain = cells, .stride = power != 0};
    c.value = NEW_UNSET(Lanes, c.stride * cells->batches * cells->points + 1);
    c.value[0] = lanes_all(1);
    Sampler *sampler = sampler_create(cells, NULL, 0);
    for (int b = 0; b < cells->batches && c.stride; b++) {
        sampler_load(sampler, b);
        for (int q = 0; q < cells->points; q++) {
            Lanes *value = c.value + sampler_point(sampler, q)->index;
            for (int l = 0; l < LANES; l++)
                (*value)[l] = pow(regular * sampler->det[l], power / shape->dim);
        }
    }
    sampler_free(sampler);
    return c;
}

void coefficient_free(Coefficient *coefficient)
{
    program_free(&coefficient->program);
    free(coefficient->value);
    free(coefficient->held);
    *coefficient = (Coefficient){0};
}

void coefficient_set(const Coefficient *coefficient, Instant now)
{
    const unsigned depends = coefficient->program.depends;
    if ((depends >> VARIABLE_LOAD & 1 && now.load != coefficient->held->load) ||
        (depends >> VARIABLE_TIME & 1 && now.time != coefficient->held->time))
        evaluate(coefficient, now);
}

void formulas_at_points(const Formulas *f, const Expr *formulas, int count, const Point *point,
                        int points, double time, double *values)
{
    Program program = program_compile(f, formulas, count);
    OMP(parallel if (threads_repay((10.0 + program.steps) * points)))
    {
        Lanes *scratch = NEW_UNSET(Lanes, program.steps + count);
        Lanes *outputs = scratch + program.steps;
        Points at = {0};
        OMP(for)
        for (int first = 0; first < points; first += LANES) {
            for (int l = 0; l < LANES; l++)
                for (int j = 0; j < 3; j++)
                    at.x.a[j][l] = point[min_int(first + l, points - 1)].x[j];
            run_at(&program, &at, WHOLE_LOAD_AT(time), NULL, scratch, outputs);
            for (int l = 0; l < LANES && first + l < points; l++)
                for (int k = 0; k < count; k++)
                    values[(size_t)(first + l) * count + k] = outputs[k][l];
        }
        free(scratch);
    }
    program_free(&program);
}

void space_interpolate(const Space *space, const Formulas *f, const Expr *formulas, int count,
                       double time, double *values)
{
    formulas_at_points(f, formulas, count, space->point, space->nodes, time, values);
}

static void note_value(Extremes *extremes, double value, Point x)
{
    if (isnan(extremes->least))
        return;
    if (!isfinite(value))
        *extremes = (Extremes){NAN, NAN, x};
    if (value < extremes->least) {
        extremes->least = value;
        extremes->at_least = x;
    }
    if (value > extremes->greatest)
        extremes->greatest = value;
}

Extremes extremes_on_domain(const Domain *domain, const Formulas *f, Expr e)
{
    Coefficient c = coefficient_create(domain, f, &e, 1);
    Sampler *sampler = sampler_create(domain, NULL, 0);
    Extremes extremes = {.least = INFINITY, .greatest = -INFINITY};
    for (int b = 0; b < domain->batches && (c.stride || b == 0); b++) {
        sampler_load(sampler, b);
        for (int q = 0; q < domain->points; q++) {
            const Points *at = sampler_point(sampler, q);
            for (int l = 0; l < LANES; l++)
                note_value(&extremes, coefficient_at(&c, at)[0][l],
                           (Point){{at->x.a[0][l], at->x.a[1][l], at->x.a[2][l]}});
        }
    }
    sampler_free(sampler);
    coefficient_free(&c);
    return extremes;
}

Extremes extremes_at_points(const Point *points, const bool *chosen, int count, const Formulas *f,
                            Expr e)
{
    Program program = program_compile(f, &e, 1);
    Extremes extremes = {.least = INFINITY, .greatest = -INFINITY};
    for (int p = 0; p < count; p++) {
        double value = 0;
        if (chosen && !chosen[p])
            continue;
        program_at(&program, points[p], WHOLE_LOAD_AT(0), &value);
        note_value(&extremes, value, points[p]);
        if (!program.depends)
            break;
    }
    program_free(&program);
    return extremes;
}
