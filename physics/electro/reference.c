#include "physics/electro/reference.h"

#include "fem/norms.h"
#include "linalg/memory.h"
#include "linalg/vector.h"
#include "physics/electro/run.h"

void reference_read(Reference *reference, const Run *run)
{
    static const char key[] = "reference-halvings";
    const Section *section = case_section(run->c, "time");
    reference->halvings = case_integer(run->c, section, key, 1, 16, 0);
    if (reference->halvings > 0 && ldexp(run->time.steps, reference->halvings) > 1e7)
        case_fail(run->c, section, key, "that makes too many steps");
    if (reference->halvings > 0 && case_section(run->c, "exact")->count > 0)
        case_fail(run->c, section, key, "with an [exact] field, use mms.refine=time in its place");
}

static bool start(Reference *reference, const Run *run)
{
    reference->run =
        run_read(run->c, (Refinement){.time = reference->halvings}, NULL, MONITOR_QUIET);
    if (!reference->run)
        return false;
    ((TissueRun *)reference->run)->reference.halvings = 0;
    run_start(reference->run);
    return true;
}

void reference_compare(Reference *reference, Run *run, int step)
{
    if (!reference->run && !start(reference, run)) {
        run_fail(run, "no-reference", "the case cannot be read a second time");
        return;
    }
    Run *fine = reference->run;
    while (fine->converged && fine->work.steps < step << reference->halvings)
        run_step(fine);
    if (!fine->converged) {
        run_fail(run, fine->reason, "in the reference run, %s", fine->failure.message);
        return;
    }
    const Field v = run_field(run, "v")->field;
    double *e = COPY(double, v.values, v.space->nodes);
    vector_add(v.space->nodes, -1, run_field(fine, "v")->field.values, e);
    const ErrorNorms norms =
        error_norms((Field){v.space, 1, e}, run->c->scope.formulas, (ExprVector){0}, 0);
    reference->l2_squared += run->time.scheme.step * norms.l2 * norms.l2;
    reference->h1_squared += run->time.scheme.step * norms.h1 * norms.h1;
    free(e);
}

void reference_add_readings(const Reference *reference, Readings *readings)
{
    readings_add(readings, (Path){{"time_error", "l2"}}, "", sqrt(reference->l2_squared));
    readings_add(readings, (Path){{"time_error", "h1"}}, "", sqrt(reference->h1_squared));
}
