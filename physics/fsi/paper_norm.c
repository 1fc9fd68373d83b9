/* e^2 = integral of |du|^2 + dp^2,  in mm, ms and kPa.
 *
 * That adds unlike things, so it suits only problems of the paper's size. Its first increments are
 * near 100, and it stops at 1e-8 of that. */
#include "physics/fsi/paper_norm.h"

#include "fem/integrate.h"
#include "linalg/memory.h"

typedef struct {
    Quantity base;
    const PaperNorm *norm;
} Squares;

static void squares(const Quantity *self, const Points *at, Lanes *values)
{
    const PaperNorm *norm = ((const Squares *)self)->norm;
    const int dim = norm->cells.mesh->dim;
    const Vec3 u = vec3_scale(lanes_all(norm->unit[0]), vec3_padded(at->u, dim));
    const Lanes p = norm->unit[1] * at->u[dim];
    values[0] = vec3_dot(u, u) + p * p;
}

static double size(const Increments *self, const double *dx)
{
    const PaperNorm *norm = (const PaperNorm *)self;
    const Assembler *assembler = norm->assembler;
    Field fields[2];
    for (int f = 0; f < assembler->unknown_fields; f++) {
        fields[f] = assembler->field[f];
        fields[f].values = dx + assembler->offset[f];
    }
    const Squares quantity = {{1, squares}, norm};
    double integral = 0;
    integrate_fields(&norm->cells, fields, assembler->unknown_fields, &quantity.base, &integral);
    return sqrt(integral * pow(1e3, norm->cells.mesh->dim));
}

void paper_norm_start(PaperNorm *norm, const Assembler *assembler, const double unit[2],
                      bool adapts, NewtonOptions *options)
{
    const Space *space = assembler->field[0].space;
    *norm = (PaperNorm){.base = {.size = size, .tolerance = 100 * 1e-8, .adapts = adapts},
                        .assembler = assembler,
                        .cells = domain_of_cells(space->mesh, NULL, 2 * space->element.degree),
                        .unit = {unit[0], unit[1]}};
    options->increments = &norm->base;
    options->method = NEWTON_EXACT;
    options->lag = 0;
}

void paper_norm_free(PaperNorm *norm)
{
    domain_free(&norm->cells);
}

void paper_norm_read(const PaperNorm *norm, const char *group, Readings *readings)
{
    static const char *const steps[] = {"1", "2", "3", "4", "5", "6", "7", "8"};
    const Increments *last = &norm->base;
    int cycles = 0;
    for (int k = 0; k < last->count; k++)
        cycles += last->linear[k].iterations;
    readings_add(readings, (Path){{group, "steps"}}, "", last->count);
    readings_add(readings, (Path){{group, "all_cycles"}}, "", cycles);
    for (int k = 0; k < LENGTH(steps); k++) {
        const bool was_taken = k < last->count;
        readings_add(readings, (Path){{group, "increment", steps[k]}}, "",
                     was_taken ? last->e[k] : 0);
        readings_add(readings, (Path){{group, "inner_error", steps[k]}}, "",
                     was_taken ? last->linear[k].reduction : 0);
        readings_add(readings, (Path){{group, "cycles", steps[k]}}, "",
                     was_taken ? last->linear[k].iterations : 0);
    }
}
