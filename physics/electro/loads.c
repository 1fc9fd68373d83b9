#include "physics/electro/loads.h"

#include "fem/assembler.h"
#include "linalg/memory.h"
#include "linalg/vector.h"
#include "physics/electro/zone.h"

/* How long the pulses have been on by this time. */
static double time_on(const Pulses *pulses, double time)
{
    const double since = fmax(time - pulses->start, 0);
    const double earlier =
        pulses->count > 1 ? fmin(floor(since / pulses->period), pulses->count - 1) : 0;
    const double of_earlier = earlier > 0 ? earlier * pulses->duration : 0;
    return of_earlier + fmin(since - earlier * pulses->period, pulses->duration);
}

double pulses_share(const Pulses *pulses, double time, double tau)
{
    const double share = (time_on(pulses, time + tau) - time_on(pulses, time)) / tau;
    const double rounding = 1e-7;
    return share < rounding ? 0 : share > 1 - rounding ? 1 : share;
}

bool stimuli_begin(const Stimuli *stimuli, double time, double tau)
{
    for (const Stimulus *s = stimuli->stimulus; s < stimuli->stimulus + stimuli->count; s++)
        if (pulses_share(&s->pulses, time, tau) > 0 &&
            pulses_share(&s->pulses, time - tau, tau) == 0)
            return true;
    return false;
}

struct Load {
    Term base;
    int components;
    Domain domain;
    Coefficient current; /* empty once it is assembled, unless it changes with time */
    double *vector;
};

static bool kernel(const Term *self, const Points *at, bool linearise, Integrand *out)
{
    (void)linearise;
    const Load *load = (const Load *)self;
    for (int p = 0; p < load->components; p++)
        out->f0[p] = coefficient_at(&load->current, at)[p];
    return true;
}

static void assemble(const Load *load, const Space *space)
{
    const Assembler assembler = assembler_of_vectors((Field){space, load->components, NULL});
    double *zero = NEW(double, (size_t)space->nodes * load->components);
    assemble_residual(&assembler, (const Term *[]){&load->base}, 1, zero, load->vector);
    free(zero);
}

/* Takes over the domain. */
static void load_create(Load *load, const Loads *loads, Domain domain, const Expr *current,
                        int components)
{
    *load = (Load){.base = {.domain = &load->domain, .kernel = kernel, .reads = {READS_NOTHING}},
                   .components = components,
                   .domain = domain,
                   .vector = NEW(double, (size_t)loads->space->nodes *components)};
    load->current =
        coefficient_create(&load->domain, loads->problem->formulas, current, components);
    assemble(load, loads->space);
    if (load->current.program.depends >> VARIABLE_TIME & 1)
        return;
    coefficient_free(&load->current);
    domain_free(&load->domain);
}

Loads loads_create(const TissueProblem *problem, const Space *space, int quadrature)
{
    const Mesh *mesh = problem->mesh;
    Loads loads = {problem, space, .load = NEW(Load, problem->stimuli.count)};
    const Expr one = expr_number(problem->formulas, 1);
    Load volume;
    load_create(&volume, &loads, domain_of_cells(mesh, NULL, quadrature), &one, 1);
    loads.volume = volume.vector;
    for (int node = 0; node < space->nodes; node++)
        loads.total_volume += loads.volume[node];
    for (int k = 0; k < problem->stimuli.count; k++) {
        const Stimulus *s = &problem->stimuli.stimulus[k];
        bool *flags = region_cells(s->region, mesh);
        const Domain domain = s->boundary ? domain_of_facets(mesh, s->boundary, quadrature)
                                          : domain_of_cells(mesh, flags, quadrature);
        load_create(&loads.load[k], &loads, domain, s->current, problem->potentials);
        free(flags);
    }
    return loads;
}

void loads_free(Loads *loads)
{
    for (Load *load = loads->load; load < loads->load + loads->problem->stimuli.count; load++) {
        coefficient_free(&load->current);
        domain_free(&load->domain);
        free(load->vector);
    }
    free(loads->load);
    free(loads->volume);
}

/* An insulated bidomain has a solution only if no net current enters it. Quadrature may leave a
 * little of one, which is drawn off evenly. */
static void balance(const Loads *loads, double *vector)
{
    const size_t nodes = loads->space->nodes;
    double net = 0;
    for (size_t node = 0; node < nodes; node++)
        net += vector[2 * node + INTRA] + vector[2 * node + EXTRA];
    for (size_t node = 0; node < nodes; node++)
        vector[2 * node + EXTRA] -= net * loads->volume[node] / loads->total_volume;
}

void loads_add(const Loads *loads, double time, double tau, double *b)
{
    const TissueProblem *problem = loads->problem;
    for (int k = 0; k < problem->stimuli.count; k++) {
        const double share = pulses_share(&problem->stimuli.stimulus[k].pulses, time, tau);
        const Load *load = &loads->load[k];
        if (share == 0)
            continue;
        if (load->current.value) {
            coefficient_set(&load->current, WHOLE_LOAD_AT(time + tau));
            assemble(load, loads->space);
        }
        if (problem->potentials == 2)
            balance(loads, load->vector);
        vector_add(loads->space->nodes * problem->potentials, share, load->vector, b);
    }
}
