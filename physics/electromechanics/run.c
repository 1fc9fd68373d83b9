/* excitation -> the unloaded shape -> the solid's own time steps */
#include "physics/electromechanics/run.h"

#include "fem/moved_mesh.h"
#include "linalg/memory.h"
#include "physics/electromechanics/excitation.h"
#include "physics/solid/run.h"

typedef struct {
    SolidRun solid;
    Excitation excitation;
    bool unloads;
    double image_time;
} BeatRun;

static void read_image(Case *c, BeatRun *run)
{
    static const char *const keys[] = {"time", NULL};
    static const char *const frames[] = {"reference", NULL};
    const Section *section = case_section(c, "image");
    case_allow(c, section, keys);
    run->unloads = section->count > 0;
    run->image_time = case_number(c, section, "time", 0);
    if (!run->unloads || c->failed)
        return;
    case_choice(c, case_section(c, "fibres"), "frame", frames, 0);
    if (!solid_is_held(&run->solid.problem, c->error))
        case_blame(c, section, "time");
}

static void read_beat(Run *base)
{
    BeatRun *run = (BeatRun *)base;
    MODEL_SOLID.read(base);
    read_image(base->c, run);
    excitation_read(&run->excitation, base);
    run->solid.problem.activation = (Field){&run->excitation.space, 1, run->excitation.time};
}

/* The cells keep their numbers, so whatever lives on them moves along. */
static void move_mesh(Mesh *mesh, Field displacement)
{
    const Mesh moved = moved_mesh_create(displacement, 1);
    free(mesh->point);
    free(mesh->cell_points);
    *mesh = moved;
}

/* The inverse problem in the Cauchy form, at rest under the loads of the image's time. */
static void unload(BeatRun *run)
{
    Run *base = &run->solid.base;
    SolidProblem inverse = solid_problem_reversed(&run->solid.problem, FORM_CAUCHY);
    inverse.scheme = NULL;
    inverse.static_time = run->image_time;
    Solid *solid = solid_create(&inverse, &base->options);
    const RampResult ramp = solid_solve(solid);
    if (ramp.converged) {
        move_mesh(&base->mesh, solid_field(solid));
    } else {
        Error cause;
        solver_explain(&base->options, &ramp, &cause);
        run_fail(base, newton_reason_name(ramp.last.reason), "the unloading %s", cause.message);
    }
    solid_free(solid);
    free(inverse.condition);
}

static void start(Run *base)
{
    BeatRun *run = (BeatRun *)base;
    excitation_solve(&run->excitation, base);
    if (run->unloads && base->converged)
        unload(run);
    MODEL_SOLID.start(base);
}

static void conclude(Run *base, Readings *readings)
{
    const Excitation *excitation = &((BeatRun *)base)->excitation;
    double first = INFINITY;
    double last = -INFINITY;
    for (int node = 0; node < excitation->space.nodes; node++) {
        first = fmin(first, excitation->time[node]);
        last = fmax(last, excitation->time[node]);
    }
    MODEL_SOLID.conclude(base, readings);
    readings_add(readings, (Path){{"activation", "first"}}, "s",
                 excitation->share > 0 ? first : NAN);
    readings_add(readings, (Path){{"activation", "last"}}, "s",
                 excitation->share == 1 ? last : NAN);
    readings_add(readings, (Path){{"activation", "share"}}, "", excitation->share);
}

static void print(FILE *file, const Run *base)
{
    solid_print(file, base);
    readings_print(file, &base->readings, "activation");
}

static void release(Run *base)
{
    MODEL_SOLID.release(base);
    excitation_free(&((BeatRun *)base)->excitation);
}

static const SectionKind SECTIONS[] = {
    {"material", NAME_OPTIONAL}, {"fibres", NAME_NONE},     {"load", NAME_NONE},
    {"boundary", NAME_NEEDED},   {"initial", NAME_NONE},    {"image", NAME_NONE},
    {"excitation", NAME_NONE},   {"tissue", NAME_OPTIONAL}, {"cell", NAME_OPTIONAL},
    {"stimulus", NAME_OPTIONAL}, {NULL, NAME_NONE}};

const Model MODEL_ELECTROMECHANICS = {
    .name = "electromechanics",
    .size = sizeof(BeatRun),
    .sections = SECTIONS,
    .read = read_beat,
    .start = start,
    .conclude = conclude,
    .release = release,
    .print = print,
    SOLID_MODEL_PARTS,
};
