/* What any finished run offers: its numbers by name, and its fields as a file. */
#include "physics/run.h"

#include "fem/io/text.h"
#include "fem/io/vtu.h"
#include "linalg/memory.h"

#include <math.h>
#include <string.h>

static double mean(double total, int count)
{
    return count > 0 ? total / count : NAN;
}

/* residual.K, after K iterations of the first solve */
static bool measure_residual(const ResidualLog *log, const char *name, double *value)
{
    static const char start[] = "residual.";
    if (strncmp(name, start, strlen(start)) != 0)
        return false;
    const char *digits = name + strlen(start);
    char *end = NULL;
    const long k = strtol(digits, &end, 10);
    *value = k >= 0 && k < log->count && log->entry[k].iteration == k ? log->entry[k].norm : NAN;
    return end > digits && !*end;
}

static bool measure_untaken(const Model *model, const char *name, double *value)
{
    *value = NAN;
    return model->optional_readings &&
           names_find(model->optional_readings, name, "measure", &(Error){0}) >= 0;
}

bool run_measure(const Run *run, const char *name, double *value)
{
    const RampResult *work = &run->work;
    const struct {
        const char *name;
        double value;
    } measures[] = {
        {"converged", run->converged},
        {"load_reached", work->load},
        {"dofs", run->dofs},
        {"steps", work->steps},
        {"failed_steps", work->failed_steps},
        {"nonlinear_iterations", work->iterations},
        {"linear_iterations", work->linear_iterations},
        {"newton_per_step", mean(work->iterations, work->steps)},
        {"newton_per_solve", mean(work->iterations, work->solves)},
        {"linear_per_newton", mean(work->linear_iterations, work->iterations)},
        {"linear_per_step", mean(work->linear_iterations, work->steps)},
        {"seconds", run->seconds},
    };
    for (int k = 0; k < LENGTH(measures); k++)
        if (names_equal(name, measures[k].name)) {
            *value = measures[k].value;
            return true;
        }
    return readings_find(&run->readings, name, value) ||
           history_measure(&run->history, name, value) ||
           history_measure(&run->effort, name, value) ||
           measure_residual(&run->residuals, name, value) ||
           measure_untaken(run->model, name, value);
}

/* On the space of the highest degree, so that no field loses anything. */
static void write_fields(FILE *file, const Run *run)
{
    const Space *space = run->field[0].field.space;
    for (int k = 1; k < run->fields; k++)
        if (run->field[k].field.space->element.degree > space->element.degree)
            space = run->field[k].field.space;
    VtuArray arrays[MAX_RUN_FIELDS];
    for (int k = 0; k < run->fields; k++) {
        const Field field = run->field[k].field;
        arrays[k] = (VtuArray){run->field[k].name, field.components, field_in_space(field, space)};
    }
    vtu_write(file, space, arrays, run->fields);
    for (int k = 0; k < run->fields; k++)
        free((double *)arrays[k].values);
}

void run_write_vtu(FILE *file, const Run *run)
{
    (run->model->write_vtu ? run->model->write_vtu : write_fields)(file, run);
}
