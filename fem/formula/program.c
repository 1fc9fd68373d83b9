#include "fem/formula/program.h"

#include "linalg/lanes_math.h"
#include "linalg/memory.h"

#include <float.h>

Program program_compile(const Formulas *f, const Expr *outputs, int count)
{
    bool *needed = formulas_needed(f, outputs, count);
    int *step_of = NEW(int, f->count);
    Program program = {.outputs = count, .output = NEW(int, count)};
    needed[0] = true;
    for (int id = 0; id < f->count; id++) {
        if (!needed[id])
            continue;
        FormulaNode step = f->node[id];
        for (int k = 0; k < 3; k++)
            step.operand[k].id = step_of[step.operand[k].id];
        step_of[id] = program.steps++;
        GROW(FormulaNode, program.step, step_of[id])[step_of[id]] = step;
        program.depends |= step.depends;
    }
    for (int k = 0; k < count; k++)
        program.output[k] = step_of[outputs[k].id];
    free(needed);
    free(step_of);
    return program;
}

void program_free(Program *program)
{
    free(program->step);
    free(program->output);
    *program = (Program){0};
}

/* Lane by lane; but a function of time alone is the same in all. */
static Lanes run_slowly(const FormulaNode *step, const Lanes *value)
{
    const Lanes a = value[step->operand[0].id];
    const Lanes b = value[step->operand[1].id];
    Lanes result = {0};
    for (int l = 0; l < LANES; l++)
        if (l > 0 && a[l] == a[0] && a[l] != 0 && b[l] == b[0])
            result[l] = result[0];
        else if (step->op == OP_POLYLINE)
            result[l] = polyline_at(step->polyline, step->number != 0, a[l]);
        else
            result[l] = op_apply(step->op, a[l], b[l], 0);
    return result;
}

/* The fast result where `a` lies between the bounds, and libm's elsewhere. */
INLINE Lanes within(Lanes fast, Lanes a, double least, double most, const FormulaNode *step,
                    const Lanes *value)
{
    const LaneBits inside = (LaneBits)(a > least) & (LaneBits)(a < most);
    return lanes_all_hold(inside) ? fast : lanes_blend(inside, fast, run_slowly(step, value));
}

/* Small whole powers are products, which are exact where they can be, and allow a < 0. */
static Lanes run_power(const FormulaNode *step, const FormulaNode *exponent, const Lanes *value)
{
    const Lanes a = value[step->operand[0].id];
    const Lanes b = value[step->operand[1].id];
    const double n = exponent->number;
    if (exponent->op == OP_NUMBER && fabs(n) <= 8 && n == (int)n) {
        Lanes product = lanes_all(1);
        for (int k = 0; k < fabs(n); k++)
            product *= a;
        return n < 0 ? 1 / product : product;
    }
    const Lanes logarithm =
        LANES_WHERE((a > DBL_MIN) & (a < DBL_MAX), b * lanes_log(a), lanes_all(NAN));
    return within(lanes_exp(logarithm), logarithm, -20, 20, step, value);
}

/* As in op_apply, NaN passes through comparisons and choices. */
INLINE Lanes run_step(const Program *program, const FormulaNode *step, const Lanes *variables,
                      const Lanes *value)
{
    const Lanes a = value[step->operand[0].id];
    const Lanes b = value[step->operand[1].id];
    if (step->op == OP_MULTIPLY) /* most steps are these two */
        return a * b;
    if (step->op == OP_ADD)
        return a + b;
    switch (step->op) {
    case OP_NUMBER:
        return lanes_all(step->number);
    case OP_VARIABLE:
        return variables[(int)step->number];
    case OP_SUBTRACT:
        return a - b;
    case OP_DIVIDE:
        return a / b;
    case OP_LESS:
        return LANES_WHERE(a < b, lanes_all(1), LANES_WHERE(a >= b, lanes_all(0), lanes_all(NAN)));
    case OP_IF:
        return LANES_WHERE((a < 0) | (a > 0), b,
                           LANES_WHERE(a == 0, value[step->operand[2].id], a));
    case OP_POWER:
        return run_power(step, &program->step[step->operand[1].id], value);
    case OP_SQRT:
        return lanes_map(sqrt, a);
    case OP_EXP:
        return within(lanes_exp(a), a, -700, 700, step, value);
    case OP_LOG:
        return within(lanes_log(a), a, DBL_MIN, DBL_MAX, step, value);
    default:
        return run_slowly(step, value);
    }
}

void program_run(const Program *program, const Lanes *variables, Lanes *scratch, Lanes *outputs)
{
    scratch[0] = lanes_all(0);
    const Program p = *program; /* a copy, which the stores below cannot change */
    for (int s = 1; s < p.steps; s++)
        scratch[s] = run_step(&p, &p.step[s], variables, scratch);
    for (int k = 0; k < program->outputs; k++)
        outputs[k] = scratch[program->output[k]];
}

void program_at(const Program *program, Point x, Instant now, double *outputs)
{
    Lanes variables[VARIABLE_COUNT] = {lanes_all(x.x[0]), lanes_all(x.x[1]), lanes_all(x.x[2])};
    variables[VARIABLE_LOAD] = lanes_all(now.load);
    variables[VARIABLE_TIME] = lanes_all(now.time);
    Lanes *scratch = NEW_UNSET(Lanes, program->steps + program->outputs);
    program_run(program, variables, scratch, scratch + program->steps);
    for (int k = 0; k < program->outputs; k++)
        outputs[k] = scratch[program->steps + k][0];
    free(scratch);
}
