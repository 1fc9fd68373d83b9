/* What a solid adds to a run's text, its JSON object and its files. */
#include "physics/solid/run.h"

#include "fem/io/gmsh.h"
#include "fem/io/shapes_svg.h"
#include "fem/io/text.h"
#include "linalg/memory.h"

static void json_check(Json *json, const SolidRun *run)
{
    const RunCheck *check = &run->check;
    json_object(json, "round_trip");
    json_bool(json, "passed", check->passed);
    if (!check->passed)
        json_text(json, "failure", run->base.doubt.message);
    if (!check->trip.ramp.converged)
        json_number(json, "equilibrium_error", check->trip.equilibrium_error);
    json_number(json, "steps", check->trip.ramp.steps);
    json_number(json, "nonlinear_iterations", check->trip.ramp.iterations);
    json_number(json, "linear_iterations", check->trip.ramp.linear_iterations);
    json_number(json, "seconds", check->trip.seconds);
    json_end(json);
}

static const char *crossing_name(const SolidRun *run, const Crossing *crossing, int which)
{
    const int b = crossing->boundary[which];
    return b < 0 ? "(no name)" : run->base.mesh.boundary[b].tag.name;
}

static void json_overlap(Json *json, const SolidRun *run)
{
    json_bool(json, "overlaps", run->overlap.count > 0);
    json_array(json, "crossings");
    for (int k = 0; k < run->overlap.count; k++) {
        const Crossing *crossing = &run->overlap.crossing[k];
        json_object(json, NULL);
        json_array(json, "boundaries");
        json_text(json, NULL, crossing_name(run, crossing, 0));
        json_text(json, NULL, crossing_name(run, crossing, 1));
        json_end(json);
        json_number(json, "pairs", (double)crossing->pairs);
        json_numbers(json, "at", crossing->at.x, run->base.mesh.dim);
        json_end(json);
    }
    json_end(json);
}

static bool has_cavities(const Readings *readings)
{
    for (int k = 0; k < readings->count; k++)
        if (strcmp(readings->reading[k].path.part[0], "cavities") == 0)
            return true;
    return false;
}

void solid_write_json(Json *json, const Run *base)
{
    const SolidRun *run = (const SolidRun *)base;
    if (!has_cavities(&base->readings)) {
        json_object(json, "cavities");
        json_end(json);
    }
    if (base->converged)
        json_overlap(json, run);
    if (run->check.ran)
        json_check(json, run);
}

void solid_describe(FILE *file, const Run *base)
{
    static const char *const methods[] = {"inverse (Cauchy)", "inverse (Eshelby)",
                                          "inverse (Sellier)", "inverse (Sellier, Aitken-Armijo)",
                                          "inverse (Sellier, Anderson)"};
    const SolidRun *run = (const SolidRun *)base;
    fprintf(file, "%s, P%d",
            run->problem.form == FORM_FORWARD ? "forward" : methods[run->unload.method],
            run->problem.degree);
    if (run->problem.is_mixed)
        fprintf(file, "-P%d", solid_pressure_degree(&run->problem));
}

static void print_check(FILE *file, const SolidRun *run)
{
    const RoundTrip *trip = &run->check.trip;
    if (!run->check.passed) {
        fprintf(file, "round trip NOT CLOSED: %s\n", run->base.doubt.message);
        if (isfinite(trip->equilibrium_error))
            fprintf(file,
                    "           but the given shape is an equilibrium of the found one, to %.1e of "
                    "its size\n",
                    trip->equilibrium_error);
        return;
    }
    fprintf(
        file,
        "round trip misses the given shape by %.1e of its size%s; %d Newton iterations, %.2f s\n",
        trip->error, run->problem.form == FORM_ESHELBY ? " (discretisation error)" : "",
        trip->ramp.iterations, trip->seconds);
}

static void print_overlap(FILE *file, const SolidRun *run)
{
    fprintf(file, "overlap    the %s shape overlaps itself (contact is not modelled):\n",
            run->problem.form == FORM_FORWARD ? "loaded" : "unloaded");
    for (int k = 0; k < run->overlap.count; k++) {
        const Crossing *crossing = &run->overlap.crossing[k];
        const bool itself = crossing->boundary[0] == crossing->boundary[1];
        fprintf(file, "           %s crosses %s, as at", crossing_name(run, crossing, 0),
                itself ? "itself" : crossing_name(run, crossing, 1));
        for (int j = 0; j < run->base.mesh.dim; j++)
            fprintf(file, "%s%.3g", j ? ", " : " (", crossing->at.x[j]);
        fputs(") m\n", file);
    }
}

static double reading(const Run *base, const char *name)
{
    double value = NAN;
    readings_find(&base->readings, name, &value);
    return value;
}

static void print_volumes(FILE *file, const SolidRun *run)
{
    const Run *base = &run->base;
    const int dim = base->mesh.dim;
    const bool forward = run->problem.form == FORM_FORWARD;
    fprintf(file, "%-11s%.7g m^%d given (%s), %.7g m^%d found (%s)\n", dim == 2 ? "area" : "volume",
            reading(base, "volume.given"), dim, forward ? "unloaded" : "loaded",
            reading(base, "volume.found"), dim, forward ? "loaded" : "unloaded");
    for (int b = 0; b < base->mesh.boundaries; b++) {
        const char *name = base->mesh.boundary[b].tag.name;
        char *given = text_format("cavities.%s.given", name);
        char *found = text_format("cavities.%s.found", name);
        if (reading(base, given) > 0) /* a flat face encloses nothing */
            fprintf(file, "cavity     %s: %.7g m^%d given, %.7g m^%d found\n", name,
                    reading(base, given), dim, reading(base, found), dim);
        free(given);
        free(found);
    }
}

void solid_print(FILE *file, const Run *base)
{
    const SolidRun *run = (const SolidRun *)base;
    if (run->sellier)
        fprintf(file, "Sellier    %.0f fixed-point iterations\n",
                reading(base, "fixed_point_iterations"));
    print_volumes(file, run);
    readings_print(file, &base->readings, "probes");
    readings_print(file, &base->readings, "energy");
    if (run->overlap.count > 0)
        print_overlap(file, run);
    if (run->check.ran)
        print_check(file, run);
}

void solid_write_given_vtu(FILE *file, const Run *base)
{
    solid_write_vtu(file, (const SolidRun *)base, NULL);
}

static void write_found_vtu(FILE *file, const Run *base)
{
    const SolidRun *run = (const SolidRun *)base;
    solid_write_vtu(file, run, &run->found_mesh);
}

/* A solve sees only the quadrature points, so a curved cell can still fold at a corner. */
static void write_found_msh(FILE *file, const Run *base)
{
    const Mesh *found = &((const SolidRun *)base)->found_mesh;
    Error fold;
    if (!mesh_check_jacobians(found, "refine the given mesh there", &fold))
        fprintf(stderr, "warning: the found mesh cannot serve as a case's mesh: %s\n",
                fold.message);
    gmsh_write(file, found);
}

static void write_svg(FILE *file, const Run *base)
{
    const SolidRun *run = (const SolidRun *)base;
    const bool forward = run->problem.form == FORM_FORWARD;
    shapes_write_svg(file, run->found, forward ? "given (unloaded)" : "given (loaded)",
                     forward ? "found (loaded)" : "found (unloaded)");
}

int solid_list_files(const Run *base, ResultFile files[MAX_RESULT_FILES])
{
    const bool forward = ((const SolidRun *)base)->problem.form == FORM_FORWARD;
    files[0] = (ResultFile){forward ? "-loaded.vtu" : "-unloaded.vtu", write_found_vtu};
    files[1] = (ResultFile){forward ? "-loaded.msh" : "-unloaded.msh", write_found_msh};
    files[2] = (ResultFile){".svg", write_svg};
    return 3;
}
