/* What a run of tissue reports: the pseudo-ECG, the maps at its probes, and its fields. */
#include "physics/electro/run.h"

#include "fem/io/vtu.h"
#include "linalg/memory.h"
#include "linalg/vector.h"
#include "physics/electro/stability.h"

void tissue_measure(const Run *base, Readings *readings)
{
    const TissueRun *run = (const TissueRun *)base;
    const char *unit = base->mesh.dim == 3 ? "V" : "V/m"; /* a sheet has no thickness */
    for (int k = 0; k < run->problem.electrodes; k++)
        readings_add(readings, (Path){{"probes", run->problem.electrode[k].name, "ecg"}}, unit,
                     vector_dot(run->space.nodes, run->matrices.lead[k], run->v));
}

void tissue_conclude(Run *base, Readings *readings)
{
    const TissueRun *run = (const TissueRun *)base;
    const Element *element = &run->space.element;
    const int first = readings->count;
    for (const Probe *probe = base->probe; probe < base->probe + base->probes; probe++) {
        const Basis basis = element_basis(element, probe->location.xi);
        maps_read_probe(&run->maps, probe->name, element->nodes,
                        space_cell(&run->space, probe->location.cell), basis.value, readings);
    }
    maps_read_totals(&run->maps, readings);
    if (run->reference.halvings > 0)
        reference_add_readings(&run->reference, readings);
    for (int k = first; k < readings->count && !base->converged; k++)
        readings->reading[k].value[0] = NAN;
}

void tissue_describe(FILE *file, const Run *base)
{
    const TissueRun *run = (const TissueRun *)base;
    fprintf(file, "%s, %s, %s, %c%d", base->model->name, run->problem.cells.model->name,
            run->is_implicit ? "implicit" : "imex", run->space.element.shape->is_cube ? 'Q' : 'P',
            run->problem.degree);
}

void tissue_write_vtu(FILE *file, const Run *base)
{
    const TissueRun *run = (const TissueRun *)base;
    const VtuArray arrays[] = {{"v", 1, run->v},
                               {"activation", 1, run->maps.activation},
                               {"repolarisation", 1, run->maps.repolarisation},
                               {"u_e", 1, run->u_e}};
    vtu_write(file, &run->space, arrays, LENGTH(arrays) - !run->u_e);
}

double *tissue_activation_so_far(const Run *base)
{
    const Maps *maps = &((const TissueRun *)base)->maps;
    double *times = NEW(double, maps->nodes);
    for (int i = 0; i < maps->nodes; i++)
        times[i] = maps->activation[i] == NEVER ? run_time(base) : maps->activation[i];
    return times;
}

static bool share_line(const Reading *a, const Reading *b)
{
    const int depth = a->path.part[2] ? 2 : 1;
    return strcmp(a->path.part[0], b->path.part[0]) == 0 &&
           (depth == 1 || strcmp(a->path.part[1], b->path.part[1]) == 0);
}

static void print_value(FILE *file, const Reading *reading)
{
    const bool in_milli = strcmp(reading->unit, "s") == 0 || strcmp(reading->unit, "V") == 0;
    fprintf(file, "%s %.5g%s%s%s", reading_quantity(reading),
            reading->value[0] / (in_milli ? MILLI : 1), *reading->unit ? " " : "",
            in_milli ? "m" : "", reading->unit);
}

/* A line for each probe or total; what has not happened is left out. */
void electro_print(FILE *file, const Run *run)
{
    const Reading *all = run->readings.reading;
    const Reading *end = all + run->readings.count;
    for (const Reading *head = all; head < end; head++) {
        const Reading *first = all;
        while (!share_line(first, head))
            first++;
        if (first < head)
            continue;
        const char *const *part = head->path.part;
        fprintf(file, "%-10s %s%s", part[2] ? "probe" : part[0], part[2] ? part[1] : "",
                part[2] ? ": " : "");
        int shown = 0;
        for (const Reading *r = head; r < end; r++)
            if (share_line(r, head) && isfinite(r->value[0])) {
                fputs(shown++ > 0 ? ", " : "", file);
                print_value(file, r);
            }
        fputc('\n', file);
    }
    stability_print(file, run);
}
