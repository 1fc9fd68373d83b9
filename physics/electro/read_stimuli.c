/* The [stimulus] and [stimulus NAME] sections. */
#include "physics/electro/zone.h"

#include "fem/io/text.h"
#include "linalg/memory.h"
#include "physics/case/demand.h"

#include <limits.h>

Stimulus *stimuli_add(Stimuli *stimuli)
{
    GROW(Stimulus, stimuli->stimulus, stimuli->count);
    stimuli->stimulus[stimuli->count] = (Stimulus){.pulses = {0, INFINITY, 0, 1}};
    return &stimuli->stimulus[stimuli->count++];
}

static Pulses read_pulses(Case *c, const Section *section)
{
    Pulses pulses = {.start = case_number(c, section, "start", 0),
                     .duration = case_positive(c, section, "duration", INFINITY),
                     .period = case_positive(c, section, "period", 0)};
    pulses.count = case_integer(c, section, "count", 1, INT_MAX, pulses.period > 0 ? INT_MAX : 1);
    if (pulses.start < 0)
        case_fail(c, section, "start", "must not be negative");
    if (pulses.count > 1)
        case_require(c, section, "period");
    if (pulses.period > 0)
        case_require(c, section, "duration");
    if (pulses.period > 0 && pulses.period < pulses.duration)
        case_fail(c, section, "period", "must not be shorter than the duration, %g s",
                  pulses.duration);
    return pulses;
}

/* A patch that slips between the quadrature points would silently do nothing. */
static void check_on_mesh(Case *c, const Section *section, const Mesh *mesh, Zone zone,
                          const Stimulus *stimulus)
{
    Formulas *f = c->scope.formulas;
    bool *flags = region_cells(zone.region, mesh);
    Domain domain = stimulus->boundary ? domain_of_facets(mesh, stimulus->boundary, 2)
                                       : domain_of_cells(mesh, flags, 2);
    demand(c, section, "where", &domain, zone.where, MUST_BE_FINITE);
    demand(c, section, "current", &domain, stimulus->current[INTRA], MUST_BE_FINITE);
    if (extremes_on_domain(&domain, f, expr_call(f, OP_ABS, zone.where)).greatest == 0)
        case_fail(c, section, "where",
                  "this holds at no quadrature point of the mesh; check its units, make the patch "
                  "larger, or refine the mesh");
    domain_free(&domain);
    free(flags);
}

static void check_unit(Case *c, const Section *section, const char *unit, const char *measure)
{
    Unit wanted = {0};
    formula_parse_unit(unit, &wanted);
    if (!dimension_fits(case_value(c, section, "current").dimension, wanted.dimension))
        case_fail(c, section, "current",
                  "here this is a current for each unit of %s; write it in "
                  "a unit such as %s",
                  measure, unit);
}

static void read_stimulus(Case *c, const Section *section, const Mesh *mesh, Stimulus *stimulus)
{
    enum { FIRST_OF_ALL = 2 };
    static const char *const keys[] = {"where",    "boundary", "current", "start",
                                       "duration", "period",   "count",   NULL};
    Formulas *f = c->scope.formulas;
    case_allow(c, section, mesh ? keys : keys + FIRST_OF_ALL);
    case_require(c, section, "current");
    stimulus->pulses = read_pulses(c, section);
    const Entry *boundary = section_entry(section, "boundary");
    if (boundary && !c->failed) {
        stimulus->boundary = mesh_find_boundary(mesh, boundary->value, c->error);
        if (!stimulus->boundary)
            case_blame(c, section, "boundary");
    }
    if (!mesh)
        check_unit(c, section, "pA/pF", "capacitance");
    else
        check_unit(c, section, boundary ? "uA/mm^2" : "uA/mm^3", boundary ? "area" : "volume");
    const bool is_whole_boundary = boundary && !section_entry(section, "where");
    const Zone zone = is_whole_boundary ? zone_everywhere(f) : zone_read(c, section, mesh);
    const Expr current = case_scalar(c, section, "current");
    stimulus->region = zone.region;
    stimulus->current[INTRA] = expr_make(f, OP_IF, zone.where, current, (Expr){0});
    stimulus->current[EXTRA] = expr_scale(f, -1, stimulus->current[INTRA]);
    if (mesh && !c->failed)
        check_on_mesh(c, section, mesh, zone, stimulus);
}

Stimuli stimuli_read(Case *c, const Mesh *mesh)
{
    Stimuli stimuli = {0};
    for (const Section *s = c->section; s < c->section + c->count && !c->failed; s++)
        if (names_equal(s->kind, "stimulus") && s->count > 0)
            read_stimulus(c, s, mesh, stimuli_add(&stimuli));
    return stimuli;
}
