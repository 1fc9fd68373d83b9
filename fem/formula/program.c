#include "fem/formula/program.h"

#include "linalg/memory.h"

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

static Lanes run_step(const FormulaNode *step, const Lanes *variables, const Lanes *value)
{
    const Lanes a = value[step->operand[0].id];
    const Lanes b = value[step->operand[1].id];
    Lanes result = {0};
    switch (step->op) {
    case OP_NUMBER:
        return lanes_all(step->number);
    case OP_VARIABLE:
        return variables[(int)step->number];
    case OP_ADD:
        return a + b;
    case OP_SUBTRACT:
        return a - b;
    case OP_MULTIPLY:
        return a * b;
    case OP_DIVIDE:
        return a / b;
    case OP_POLYLINE: /* of time, most often, which the lanes share */
        for (int l = 0; l < LANES; l++)
            result[l] = l > 0 && a[l] == a[0]
                            ? result[0]
                            : polyline_at(step->polyline, step->number != 0, a[l]);
        return result;
    default:
        for (int l = 0; l < LANES; l++)
            result[l] = op_apply(step->op, a[l], b[l], value[step->operand[2].id][l]);
        return result;
    }
}

void program_run(const Program *program, const Lanes variables[VARIABLE_COUNT], Lanes *scratch,
                 Lanes *outputs)
{
    scratch[0] = lanes_all(0);
    for (int s = 1; s < program->steps; s++)
        scratch[s] = run_step(&program->step[s], variables, scratch);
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
