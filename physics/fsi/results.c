/* The readings of an FSI run, and its fields on the whole mesh. */
#include "physics/fsi/run.h"

#include "fem/io/vtu.h"
#include "linalg/memory.h"

/* Copies a field of one region to the nodes of the whole mesh's space. */
static void place(Field field, const Space *part, const int *node_in_whole, double *whole)
{
    const size_t n = field.components;
    double *values = field_in_space(field, part);
    for (int node = 0; node < part->nodes; node++)
        memcpy(whole + n * node_in_whole[node], values + n * node, n * sizeof *values);
    free(values);
}

static void place_fluid(const FsiRun *run, Field field, double *whole)
{
    place(field, &run->fluid.flow->space, run->fluid_node, whole);
}

static void place_wall(const FsiRun *run, Field field, double *whole)
{
    place(field, &run->wall.solid->space, run->wall_node, whole);
}

void fsi_join_displacements(const FsiRun *run)
{
    place_fluid(run, flow_mesh_displacement(run->fluid.flow), run->displacement);
    place_wall(run, solid_field(run->wall.solid), run->displacement);
}

void fsi_measure(const Run *base, Readings *readings)
{
    const FsiRun *run = (const FsiRun *)base;
    const double *note = run->coupling->note;
    const int dim = base->mesh.dim;
    const char *newtons = dim == 3 ? "N" : "N/m";
    flow_part_measure(base, &run->fluid, readings);
    readings_add_vector(readings, (Path){{"interface", "fluid_force"}}, newtons,
                        note + NOTE_FLUID_FORCE, dim);
    readings_add_vector(readings, (Path){{"interface", "wall_force"}}, newtons,
                        note + NOTE_WALL_FORCE, dim);
    readings_add(readings, (Path){{"coupling", "iterations"}}, "", note[NOTE_ITERATIONS]);
    readings_add(readings, (Path){{"coupling", "mismatch"}}, "m", note[NOTE_MISMATCH]);
    readings_add(readings, (Path){{"omega", "least"}}, "", note[NOTE_LEAST_OMEGA]);
    readings_add(readings, (Path){{"omega", "greatest"}}, "", note[NOTE_GREATEST_OMEGA]);
}

void fsi_conclude(Run *base, Readings *readings)
{
    FsiRun *run = (FsiRun *)base;
    const double *note = run->coupling->note;
    run->wall.base.work = base->work; /* for the time of its file */
    readings_add(readings, (Path){{"coupling_iterations"}}, "", note[NOTE_ALL_ITERATIONS]);
    readings_add(readings, (Path){{"fluid", "dofs"}}, "", run->fluid.flow->base.n);
    readings_add(readings, (Path){{"fluid", "nonlinear_iterations"}}, "", note[NOTE_FLUID_NEWTON]);
    readings_add(readings, (Path){{"fluid", "linear_iterations"}}, "", note[NOTE_FLUID_LINEAR]);
    readings_add(readings, (Path){{"wall", "dofs"}}, "", run->wall.solid->base.n);
    readings_add(readings, (Path){{"wall", "nonlinear_iterations"}}, "", note[NOTE_WALL_NEWTON]);
    readings_add(readings, (Path){{"wall", "linear_iterations"}}, "", note[NOTE_WALL_LINEAR]);
    if (run->coupling_options.inner == INNER_RELATIVE)
        return;
    paper_norm_read(&run->fluid_norm, "fluid_newton", readings);
    paper_norm_read(&run->wall_norm, "wall_newton", readings);
}

void fsi_describe(FILE *file, const Run *base)
{
    const FsiRun *run = (const FsiRun *)base;
    flow_part_describe(file, &run->fluid);
    fprintf(file, ", and a %swall, coupled by %s", run->wall.problem.is_mixed ? "mixed " : "",
            COUPLING_METHOD_NAMES[run->coupling_options.iteration.method]);
}

/* On the interface, the fluid's velocity and pressure hold. */
void fsi_write_vtu(FILE *file, const Run *base)
{
    const FsiRun *run = (const FsiRun *)base;
    const Flow *flow = run->fluid.flow;
    const int dim = base->mesh.dim;
    const size_t nodes = run->whole.nodes;
    double *velocity = NEW_TABLE(double, nodes, dim);
    double *pressure = NEW(double, nodes);
    double *shear = NEW_TABLE(double, nodes, dim);
    double *fluid_shear = flow_part_shear(base, &run->fluid);
    if (base->time.steps > 0)
        place_wall(run, solid_velocity(run->wall.solid), velocity);
    if (run->wall.problem.is_mixed)
        place_wall(run, solid_pressure(run->wall.solid), pressure);
    place_fluid(run, flow_velocity(flow), velocity);
    place_fluid(run, flow_pressure(flow), pressure);
    place_fluid(run, (Field){&flow->space, dim, fluid_shear}, shear);
    const VtuArray arrays[] = {{"displacement", dim, run->displacement},
                               {"velocity", dim, velocity},
                               {"pressure", 1, pressure},
                               {"wall_shear_stress", dim, shear}};
    vtu_write(file, &run->whole, arrays, LENGTH(arrays));
    free(velocity);
    free(pressure);
    free(shear);
    free(fluid_shear);
}

static void write_wall(FILE *file, const Run *base)
{
    solid_write_vtu(file, &((const FsiRun *)base)->wall, NULL);
}

int fsi_list_files(const Run *base, ResultFile files[MAX_RESULT_FILES])
{
    (void)base;
    files[0] = (ResultFile){"-wall.vtu", write_wall};
    return 1;
}
