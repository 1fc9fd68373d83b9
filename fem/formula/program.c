/* Nearly all steps of a long formula add, subtract or multiply, in an order that no processor can
 * predict. So each of those becomes the one step a b + c, and the loop seldom has to choose. */
#include "fem/formula/program.h"

#include "linalg/lanes_math.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

#include <float.h>

/* The first steps of every program. Adding -0 changes nothing, not even the sign of a zero. */
enum { ZERO, ONE, MINUS_ONE, MINUS_ZERO, FIRST_STEP };

static Step step_for(const int *step_of, const FormulaNode *node)
{
    const int a = step_of[node->operand[0].id];
    const int b = step_of[node->operand[1].id];
    switch (node->op) {
    case OP_ADD:
        return (Step){.op = OP_MULTIPLY, a, ONE, b};
    case OP_SUBTRACT:
        return (Step){.op = OP_MULTIPLY, b, MINUS_ONE, a};
    case OP_MULTIPLY:
        return (Step){.op = OP_MULTIPLY, a, b, MINUS_ZERO};
    case OP_POLYLINE:
        return (Step){OP_POLYLINE, a, node->number != 0 ? ONE : ZERO, .polyline = node->polyline};
    default:
        return (Step){node->op, a, b, step_of[node->operand[2].id], .number = node->number};
    }
}

/* Numbers come first, and then each step after all that lie less deep in the graph. Neighbours then
 * need not wait for each other. Returns the step of each node. */
static int *order_steps(const Formulas *f, const int *uses, Program *program)
{
    int *depth = NEW(int, f->count);
    int *start = NEW(int, f->count + 1); /* of each depth */
    for (int id = 1; id < f->count; id++) {
        for (int k = 0; k < 3 && f->node[id].op != OP_NUMBER; k++)
            depth[id] = max_int(depth[id], depth[f->node[id].operand[k].id] + 1);
        start[depth[id] + 1] += uses[id] > 0;
    }
    start[0] = FIRST_STEP;
    for (int d = 0; d < f->count; d++)
        start[d + 1] += start[d];
    program->numbers = start[1];
    program->steps = start[f->count];
    int *step_of = NEW(int, f->count);
    for (int id = 1; id < f->count; id++)
        if (uses[id] > 0)
            step_of[id] = start[depth[id]]++;
    free(start);
    free(depth);
    return step_of;
}

Program program_compile(const Formulas *f, const Expr *outputs, int count)
{
    static const double first[FIRST_STEP] = {0, 1, -1, -0.0};
    Program program = {.outputs = count, .output = NEW(int, count)};
    int *uses = formulas_uses(f, outputs, count);
    int *step_of = order_steps(f, uses, &program);
    program.step = NEW(Step, program.steps);
    for (int s = 0; s < FIRST_STEP; s++)
        program.step[s].number = first[s];
    for (int id = 1; id < f->count; id++)
        if (uses[id] > 0) {
            program.step[step_of[id]] = step_for(step_of, &f->node[id]);
            program.depends |= f->node[id].depends;
        }
    for (int k = 0; k < count; k++)
        program.output[k] = step_of[outputs[k].id];
    free(uses);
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
static Lanes run_slowly(const Step *step, Lanes a, Lanes b)
{
    Lanes result = {0};
    for (int l = 0; l < LANES; l++)
        if (l > 0 && a[l] == a[0] && a[l] != 0 && b[l] == b[0])
            result[l] = result[0];
        else if (step->op == OP_POLYLINE)
            result[l] = polyline_at(step->polyline, b[l] != 0, a[l]);
        else
            result[l] = op_apply(step->op, a[l], b[l], 0);
    return result;
}

INLINE LaneBits between(Lanes a, double least, double most)
{
    return (LaneBits)(a > least) & (LaneBits)(a < most);
}

/* The fast result where it is accurate, and libm's elsewhere. */
INLINE Lanes or_slowly(LaneBits is_accurate, Lanes fast, const Step *step, Lanes a, Lanes b)
{
    return lanes_all_hold(is_accurate) ? fast
                                       : lanes_blend(is_accurate, fast, run_slowly(step, a, b));
}

/* Small whole powers are products, which are exact where they can be, and allow a < 0. */
static Lanes run_power(const Step *step, const Step *exponent, Lanes a, Lanes b)
{
    const double n = exponent->number;
    if (exponent->op == OP_NUMBER && fabs(n) <= 8 && n == (int)n) {
        Lanes product = lanes_all(1);
        for (int k = 0; k < abs((int)n); k++)
            product *= a;
        return n < 0 ? 1 / product : product;
    }
    const Lanes logarithm = b * lanes_log(a);
    return or_slowly(between(a, DBL_MIN, DBL_MAX) & between(logarithm, -20, 20),
                     lanes_exp(logarithm), step, a, b);
}

/* As in op_apply, NaN passes through comparisons and choices. */
INLINE Lanes run_step(const Step *steps, int s, const Lanes *variables, const Lanes *value)
{
    const Step *step = &steps[s];
    const Lanes a = value[step->a];
    const Lanes b = value[step->b];
    if (__builtin_expect(step->op == OP_MULTIPLY, true))
        return a * b + value[step->c];
    switch (step->op) {
    case OP_VARIABLE:
        return variables[(int)step->number];
    case OP_DIVIDE:
        return a / b;
    case OP_LESS:
        return LANES_WHERE(a < b, lanes_all(1), LANES_WHERE(a >= b, lanes_all(0), lanes_all(NAN)));
    case OP_IF:
        return LANES_WHERE((a < 0) | (a > 0), b, LANES_WHERE(a == 0, value[step->c], a));
    case OP_POWER:
        return run_power(step, &steps[step->b], a, b);
    case OP_SQRT:
        return lanes_map(sqrt, a);
    case OP_EXP:
        return or_slowly(between(a, -700, 700), lanes_exp(a), step, a, b);
    case OP_LOG:
        return or_slowly(between(a, DBL_MIN, DBL_MAX), lanes_log(a), step, a, b);
    default:
        return run_slowly(step, a, b);
    }
}

void program_run(const Program *program, const Lanes *variables, Lanes *scratch, Lanes *outputs)
{
    const Program p = *program; /* a copy, which the stores below cannot change */
    for (int s = 0; s < p.numbers; s++)
        scratch[s] = lanes_all(p.step[s].number);
    for (int s = p.numbers; s < p.steps; s++)
        scratch[s] = run_step(p.step, s, variables, scratch);
    for (int k = 0; k < p.outputs; k++)
        outputs[k] = scratch[p.output[k]];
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
