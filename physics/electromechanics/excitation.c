#include "physics/electromechanics/excitation.h"

#include "fem/io/mesh/mesh_file.h"
#include "fem/io/text.h"
#include "fem/point.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "physics/electro/run.h"

typedef struct {
    Point at;
    double time;
} Sample;

static int compare_along_x(const void *a, const void *b)
{
    const Sample *first = a;
    const Sample *second = b;
    return (first->at.x[0] > second->at.x[0]) - (first->at.x[0] < second->at.x[0]);
}

/* The samples are sorted along x, so the search can stop where x alone is too far. */
static const Sample *nearest(const Sample *sample, int count, Point point)
{
    int low = 0;
    for (int high = count - 1; low < high;) {
        const int middle = low + (high - low) / 2;
        if (sample[middle].at.x[0] < point.x[0])
            low = middle + 1;
        else
            high = middle;
    }
    const Sample *best = &sample[low];
    double least = INFINITY;
    for (int way = -1; way <= 1; way += 2)
        for (int k = low; k >= 0 && k < count; k += way) {
            const Point gap = point_minus(sample[k].at, point);
            if (k != low && gap.x[0] * gap.x[0] >= least)
                break;
            if (point_dot(gap, gap) < least) {
                least = point_dot(gap, gap);
                best = &sample[k];
            }
        }
    return best;
}

/* Each node takes the time of the file's nearest point. Returns the greatest such distance. */
static double transfer(const Draft *draft, const DataArray *times, Excitation *excitation)
{
    Sample *sample = NEW(Sample, draft->points);
    for (int k = 0; k < draft->points; k++)
        sample[k] = (Sample){draft->point[k], times->value[k]};
    qsort(sample, draft->points, sizeof *sample, compare_along_x);
    const Space *space = &excitation->space;
    double farthest = 0;
    OMP(parallel for reduction(max : farthest))
    for (int node = 0; node < space->nodes; node++) {
        const Sample *found = nearest(sample, draft->points, space->point[node]);
        excitation->time[node] = found->time;
        farthest = fmax(farthest, point_length(point_minus(found->at, space->point[node])));
    }
    free(sample);
    return farthest;
}

static void read_file(Excitation *excitation, Case *c, const Section *section)
{
    char *path = case_path(c, section, "file");
    Draft draft = {.wants_fields = true};
    const bool is_read = draft_read(path, "", &draft, c->error);
    const DataArray *times = draft_find_array(&draft, "activation");
    if (!is_read)
        case_blame(c, section, "file");
    else if (!times || !times->on_points || times->components != 1 || draft.points == 0 ||
             times->tuples != draft.points)
        case_fail(c, section, "file",
                  "it has no array 'activation' with a time at each point; name the .vtu file of a "
                  "monodomain or bidomain run");
    else if (transfer(&draft, times, excitation) > 0.1 * mesh_diameter(excitation->space.mesh))
        case_fail(c, section, "file",
                  "its points do not cover this mesh; it must be of the same body, in metres");
    draft_free(&draft);
    free(path);
}

static void pass_on(Case *to, const char *address, const Section *from, const char *key)
{
    const Entry *entry = section_entry(from, key);
    if (entry)
        case_set(to, address, entry->value);
}

static void read_tissue(Excitation *excitation, Case *c, const Section *section)
{
    static const char *const kinds[] = {"constants", "mesh",     "fibres", "tissue",
                                        "cell",      "stimulus", NULL};
    Case *part = &excitation->c;
    *part = case_copy_sections(c, kinds);
    case_set(part, "problem.physics", "monodomain");
    case_set(part, "fibres.dispersion", "");
    case_set(part, "fibres.frame", "");
    pass_on(part, "problem.degree", section, "degree");
    pass_on(part, "time.step", section, "step");
    pass_on(part, "time.end", case_section(c, "time"), "end");
    case_begin(part);
    excitation->tissue = run_read(part, (Refinement){0}, NULL, MONITOR_QUIET);
    c->failed |= part->failed;
}

void excitation_read(Excitation *excitation, Run *host)
{
    static const char *const keys[] = {"file", "step", "degree", NULL};
    Case *c = host->c;
    const Section *section = case_section(c, "excitation");
    const bool has_file = section_entry(section, "file");
    case_allow(c, section, keys);
    case_positive(c, section, "step", 1);
    const int degree =
        case_integer(c, section, "degree", 1, host->mesh.geometry.shape->max_degree, 1);
    if (!has_file && !section_entry(section, "step"))
        case_fail(
            c, section, NULL,
            "the case needs an [excitation] with the step of its monodomain, or with the file "
            "of an activation map");
    if (c->failed)
        return;
    excitation->space = space_create(&host->mesh, degree);
    excitation->time = NEW(double, excitation->space.nodes);
    if (has_file)
        read_file(excitation, c, section);
    else
        read_tissue(excitation, c, section);
}

static bool is_all_activated(const Maps *maps)
{
    for (int node = 0; node < maps->nodes; node++)
        if (maps->activation[node] == NEVER)
            return false;
    return true;
}

void excitation_solve(Excitation *excitation, Run *host)
{
    Run *tissue = excitation->tissue;
    const int nodes = excitation->space.nodes;
    if (tissue) {
        const Maps *maps = &((TissueRun *)tissue)->maps;
        run_start(tissue);
        while (run_has_steps_left(tissue) && !is_all_activated(maps))
            run_step(tissue);
        if (!tissue->converged)
            run_fail(host, tissue->reason, "in the excitation, %s", tissue->failure.message);
        memcpy(excitation->time, maps->activation, nodes * sizeof(double));
        run_free(tissue);
        excitation->tissue = NULL;
    }
    int activated = 0;
    for (int node = 0; node < nodes; node++)
        if (excitation->time[node] >= 0 && isfinite(excitation->time[node]))
            activated++;
        else
            excitation->time[node] = 2 * host->time.steps * host->time.scheme.step;
    excitation->share = (double)activated / nodes;
}

void excitation_free(Excitation *excitation)
{
    run_free(excitation->tissue);
    if (excitation->c.path)
        case_free(&excitation->c);
    space_free(&excitation->space);
    free(excitation->time);
}
