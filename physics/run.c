/* case -> model, mesh, solvers -> the model's own reading -> solve, or the time loop */
#include "physics/run.h"

#include "fem/io/text.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/profile.h"
#include "physics/case/signals.h"

#include <math.h>
#include <stdarg.h>
#include <time.h>

static const Model *choose_model(Case *c)
{
    enum { MAX_MODELS = 16 };
    static const SectionKind common[] = {
        {"problem", NAME_NONE},  {"constants", NAME_NONE}, {"mesh", NAME_NONE},
        {"solver", NAME_NONE},   {"time", NAME_NONE},      {"probe", NAME_NEEDED},
        {"exact", NAME_NONE},    {"mms", NAME_NONE},       {"series", NAME_NEEDED},
        {"signal", NAME_NEEDED}, {NULL, NAME_NONE}};
    const char *names[MAX_MODELS] = {0};
    for (int k = 0; model_at(k); k++)
        names[k] = model_at(k)->name;
    const Model *model = model_at(case_choice(c, case_section(c, "problem"), "physics", names, 0));
    case_allow_sections(c, common, model->sections);
    return model;
}

static void read_time(Run *run, int halvings)
{
    const Section *section = case_section(run->c, "time");
    run->time = case_time(run->c, &run->model->time);
    if (ldexp(run->time.steps, halvings) > 1e9)
        case_fail(run->c, section, "step", "halved %d times, this gives too many steps", halvings);
    else if (run->time.steps > 0)
        run->time.steps <<= halvings;
    run->time.scheme.step = ldexp(run->time.scheme.step, -halvings);
    if (run->time.steps > 0 && !run->model->step)
        case_fail(run->c, section, NULL, "this model is steady; remove the section");
    if (run->time.steps == 0 && !run->model->solve)
        case_fail(run->c, section, NULL, "this model needs a [time] with a step and an end");
}

Run *run_read(Case *c, Refinement refinement, FILE *monitor, MonitorLevel level)
{
    const double start = clock_seconds();
    const Phase outer = profile_enter(PHASE_READING);
    const Model *model = choose_model(c);
    Run *run = memory_zeroed(1, model->size);
    *run = (Run){.model = model, .c = c, .converged = true, .reason = "converged"};
    run->options = case_solver(c, model->solver_keys);
    run->options.ramp.newton.log = &run->residuals;
    run->linear = &run->options.linear;
    solver_set_monitor(&run->options, monitor, level);
    read_time(run, refinement.time);
    case_bind_signals(c, &run->time);
    if (!model->has_no_mesh)
        run->mesh_number = case_mesh(c, refinement.space, &run->mesh);
    if (!c->failed)
        model->read(run);
    if (!model->has_no_mesh)
        run->probes = case_probes(c, &run->mesh, &run->probe);
    profile_leave(outer);
    run->seconds = clock_seconds() - start;
    if (!c->failed)
        return run;
    run_free(run);
    return NULL;
}

void run_add_field(Run *run, const char *name, const char *unit, Field field)
{
    run->field[run->fields++] = (NamedField){name, unit, field};
}

void run_add_state(Run *run, double *values, size_t count)
{
    run->state[run->states++] = (StateArray){values, count};
}

void run_add_stepper(Run *run, const Stepper *stepper)
{
    run_add_state(run, stepper->memory, (size_t)STEPPER_ARRAYS * stepper->n);
}

const NamedField *run_field(const Run *run, const char *name)
{
    for (int k = 0; k < run->fields; k++)
        if (names_equal(run->field[k].name, name))
            return &run->field[k];
    return NULL;
}

static void locate_probes(Run *run)
{
    run->probe_in = NEW(Location, (size_t)run->probes * MAX_RUN_FIELDS);
    for (int p = 0; p < run->probes; p++)
        for (int k = 0; k < run->fields; k++) {
            const Mesh *mesh = run->field[k].field.space->mesh;
            run->probe_in[p * MAX_RUN_FIELDS + k] =
                mesh == &run->mesh ? run->probe[p].location : mesh_locate(mesh, run->probe[p].at);
        }
}

void run_take_readings(Run *run)
{
    const Phase outer = profile_enter(PHASE_RESULTS);
    readings_free(&run->readings);
    for (int p = 0; p < run->probes; p++)
        for (int k = 0; k < run->fields; k++) {
            const NamedField *named = &run->field[k];
            const Location location = run->probe_in[p * MAX_RUN_FIELDS + k];
            double values[3];
            if (location.outside > PROBE_SLACK) /* the field lives on another part of the mesh */
                continue;
            field_at(named->field, location, values);
            readings_add_vector(&run->readings, (Path){{"probes", run->probe[p].name, named->name}},
                                named->unit, values, named->field.components);
        }
    if (run->model->measure)
        run->model->measure(run, &run->readings);
    profile_leave(outer);
}

double run_time(const Run *run)
{
    return run->work.steps * run->time.scheme.step;
}

static void record_step(Run *run)
{
    run_take_readings(run);
    history_add(&run->history, run_time(run), &run->readings);
}

void run_start(Run *run)
{
    const double start = clock_seconds();
    const Phase outer = profile_enter(PHASE_SET_UP);
    run->model->start(run);
    locate_probes(run);
    profile_leave(outer);
    if (run->time.steps > 0)
        record_step(run);
    run->seconds += clock_seconds() - start;
}

void run_fail(Run *run, const char *reason, const char *format, ...)
{
    Error cause = {0};
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(cause.message, sizeof cause.message, format, arguments);
    va_end(arguments);
    run->failure = cause;
    run->reason = reason;
    run->converged = false;
}

void run_count(Run *run, const RampResult *work)
{
    ramp_add_work(&run->work, work);
    run->work.last = work->last;
    run->work.load = work->load;
    run->reason = newton_reason_name(work->last.reason);
    if (run->time.steps == 0)
        run->work.steps += work->steps;
    if (work->converged)
        return;
    run->converged = false;
    (run->time.steps > 0 ? solver_explain_step : solver_explain)(&run->options, work,
                                                                 &run->failure);
}

bool run_has_steps_left(const Run *run)
{
    return run->converged && run->work.steps < run->time.steps;
}

/* About a hundred lines for a run, however many steps it has. */
static void report_step(const Run *run, const RampResult *before)
{
    FILE *monitor = run->options.ramp.monitor;
    const int every = run->options.ramp.newton.monitor ? 1 : 1 + (run->time.steps - 1) / 100;
    if (!monitor || run->work.steps % every != 0)
        return;
    fprintf(monitor, "step %d of %d  t = %-9.6g %2d nonlinear, %3d linear iterations\n",
            run->work.steps, run->time.steps, run_time(run),
            run->work.iterations - before->iterations,
            run->work.linear_iterations - before->linear_iterations);
}

static void record_effort(Run *run, double iterations, double linear_iterations, double cpu)
{
    Readings row = {0};
    readings_add(&row, (Path){{"step", "nonlinear_iterations"}}, "", iterations);
    readings_add(&row, (Path){{"step", "linear_iterations"}}, "", linear_iterations);
    readings_add(&row, (Path){{"step", "cpu_seconds"}}, "s", cpu);
    history_add(&run->effort, run_time(run), &row);
    readings_free(&row);
}

void run_step(Run *run)
{
    if (run->effort.rows == 0)
        record_effort(run, NAN, NAN, NAN);
    const clock_t cpu_start = clock();
    const double start = clock_seconds();
    const RampResult before = run->work;
    if (run->model->forget && before.steps % run->time.checkpoint_every == 0)
        run->model->forget(run);
    run->model->step(run, before.steps + 1);
    if (run->converged) {
        run->work.steps++;
        record_effort(run, run->work.iterations - before.iterations,
                      run->work.linear_iterations - before.linear_iterations,
                      (double)(clock() - cpu_start) / CLOCKS_PER_SEC);
        record_step(run);
        report_step(run, &before);
    } else {
        error_prepend(&run->failure, "step %d of %d, from t = %g s: ", before.steps + 1,
                      run->time.steps, run_time(run));
    }
    run->seconds += clock_seconds() - start;
}

static void run_finish(Run *run)
{
    const double start = clock_seconds();
    if (run->time.steps == 0) {
        run->model->solve(run);
        run->seconds += clock_seconds() - start;
        run_take_readings(run);
    }
    for (int k = 0; k < run->readings.count && !run->converged; k++) /* they are no result */
        for (int j = 0; j < 3; j++)
            run->readings.reading[k].value[j] = NAN;
    if (run->model->conclude)
        run->model->conclude(run, &run->readings);
}

void run_solve(Run *run)
{
    while (run_has_steps_left(run))
        run_step(run);
    run_finish(run);
}

void run_check_jacobian(Run *run)
{
    Equations list[MAX_EQUATIONS];
    const int count = run->model->list_equations(run, list);
    for (int k = 0; k < count; k++)
        jacobian_check_add(&run->jacobian, &list[k]);
    const BlockCheck *worst = jacobian_check_worst(&run->jacobian);
    if (!worst || block_check_passed(worst))
        return;
    run->failed_check = "the Jacobian check failed";
    if (isnan(worst->error))
        error_set(&run->doubt, "no state near the last one is admissible");
    else
        error_set(&run->doubt,
                  "the derivative of the %s equation by the %s differs from finite differences "
                  "by %.1e of its size",
                  worst->equation, worst->unknown, worst->error);
}

void run_free(Run *run)
{
    if (!run)
        return;
    run->model->release(run);
    history_free(&run->history);
    history_free(&run->effort);
    readings_free(&run->readings);
    free(run->jacobian.block);
    free(run->probe_in);
    free(run->probe);
    mesh_free(&run->mesh);
    free(run);
}
