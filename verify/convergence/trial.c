/* One solve of a manufactured problem, and its errors. */
#include "verify/convergence/plan.h"

#include "fem/coefficient.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

void trial_free(Trial *trial)
{
    if (!trial)
        return;
    run_free(trial->run);
    case_free(&trial->c);
    free(trial);
}

Trial *trial_read(Plan *plan, Refinement refinement)
{
    Trial *trial = NEW(Trial, 1);
    Case *c = &trial->c;
    *c = case_copy(&plan->text);
    c->error = &trial->error;
    OMP(critical(study))
    c->failed |= plan->failed;
    case_begin(c);
    Run *run = trial->run = run_read(c, refinement, plan->progress,
                                     plan->is_verbose ? MONITOR_ITERATIONS : MONITOR_QUIET);
    if (run && !section_entry(case_section(c, "solver"), "rtol")) /* to hide below the error */
        run->options.ramp.newton.rtol = 1e-11;
    if (run)
        trial->exact = manufacture(run);
    if (!c->failed)
        return trial;
    OMP(critical(study))
    if (!plan->failed) {
        plan->error = trial->error;
        plan->failed = true;
    }
    trial_free(trial);
    return NULL;
}

Trial *trial_solve(Plan *plan, Refinement refinement)
{
    Trial *trial = trial_read(plan, refinement);
    if (!trial)
        return NULL;
    Run *run = trial->run;
    run_start(run);
    while (run_has_steps_left(run))
        run_step(run);
    if (run->time.steps == 0)
        run->model->solve(run); /* without the checks that conclude a run */
    return trial;
}

Field trial_field(const Trial *trial, int k)
{
    return run_field(trial->run, trial->exact.field[k].name)->field;
}

size_t field_length(Field field)
{
    return (size_t)field.space->nodes * field.components;
}

static double end_time(const Trial *trial)
{
    return trial->run->time.steps * trial->run->time.scheme.step;
}

static ErrorNorms errors_against(const Trial *trial, int k, const double *values, ExprVector exact)
{
    Formulas *f = trial->c.scope.formulas;
    Field field = trial_field(trial, k);
    field.values = values;
    const ErrorNorms errors = error_norms(field, f, exact, end_time(trial));
    if (!trial->exact.field[k].up_to_constant)
        return errors;
    exact.a[0] = expr_add(f, exact.a[0], expr_number(f, errors.mean));
    return error_norms(field, f, exact, end_time(trial));
}

ErrorNorms trial_errors(const Trial *trial, int k, const double *values)
{
    return errors_against(trial, k, values, trial->exact.field[k].value);
}

ErrorNorms trial_norms(const Trial *trial, int k, const double *values)
{
    return errors_against(trial, k, values, (ExprVector){0});
}

ErrorNorms trial_interpolation_errors(const Trial *trial, int k)
{
    const Field field = trial_field(trial, k);
    double *values = NEW_UNSET(double, field_length(field));
    space_interpolate(field.space, trial->c.scope.formulas, trial->exact.field[k].value.a,
                      field.components, end_time(trial), values);
    const ErrorNorms errors = trial_errors(trial, k, values);
    free(values);
    return errors;
}

void trial_record(const Trial *trial, Plan *plan, int level)
{
    const Run *run = trial->run;
    for (int k = 0; k < trial->exact.count; k++)
        plan->series[k].row[level] = (StudyRow){
            .n = plan->refined == REFINE_TIME ? run->time.steps : run->mesh_number,
            .h = ldexp(1, -level),
            .dofs = run->dofs,
            .ramp = run->work,
            .errors = run->converged ? trial_errors(trial, k, trial_field(trial, k).values)
                                     : (ErrorNorms){NAN, NAN, NAN, NAN},
            .failure = run->failure};
}
