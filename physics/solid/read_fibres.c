/* What a solid needs of the [fibres] section, and its own keys there. */
#include "physics/solid/reader.h"

#include "fem/io/text.h"

static Expr parameter_named(const Material *m, const char *name)
{
    int p = 0;
    while (!names_equal(m->law->parameter[p].name, name))
        p++;
    return m->parameter[p];
}

static bool needs_sheet(const Material *m)
{
    bool needs = m->law->needs_sheet || !expr_is_zero(m->tension.a[2]);
    for (int k = 0; k < 3 && m->law->sheet_pairs[k][0]; k++)
        needs |= parameter_named(m, m->law->sheet_pairs[k][0]).id !=
                 parameter_named(m, m->law->sheet_pairs[k][1]).id;
    return needs;
}

void read_fibres(Case *c, SolidProblem *problem)
{
    static const char *const keys[] = {"frame", "dispersion", NULL};
    static const char *const frames[] = {"reference", "loaded", NULL};
    FibreNeeds needs = {.degree = problem->degree, .own_keys = keys};
    for (int m = 0; m < problem->materials; m++)
        needs.sheet |= needs_sheet(&problem->material[m]);
    problem->fibres = fibres_read(c, problem->mesh, needs);
    const Section *section = case_section(c, "fibres");
    /* The mesh of a forward problem is unloaded, so there the two frames are one. */
    problem->frame_is_loaded =
        case_choice(c, section, "frame", frames, 0) == 1 && problem->form != FORM_FORWARD;
    if (problem->frame_is_loaded && problem->form == FORM_ESHELBY)
        case_fail(c, section, "frame",
                  "the Eshelby form would need second derivatives of the "
                  "unknown for loaded fibres; use method = cauchy");
}
