#include "physics/case/demand.h"

void demand(Case *c, const Section *section, const char *key, const Domain *domain, Expr e,
            Demand demanded)
{
    if (c->failed)
        return;
    const Extremes found = extremes_on_domain(domain, c->scope.formulas, e);
    const double *x = found.at_least.x;
    Error where = {0};
    if (expr_varies_in_space(c->scope.formulas, e))
        error_set(&where, " at (%g, %g, %g) m", x[0], x[1], x[2]);
    if (isnan(found.least))
        case_fail(c, section, key,
                  "the value is not finite%s: it is 0/0, a division by zero, or "
                  "the root or logarithm of a negative number; mend the formula",
                  where.message);
    else if (demanded == MUST_BE_POSITIVE && found.least <= 0)
        case_fail(c, section, key, "must be positive, but is %g%s", found.least, where.message);
    else if (demanded == MUST_NOT_BE_NEGATIVE && found.least < 0)
        case_fail(c, section, key, "must not be negative, but is %g%s", found.least, where.message);
}

Expr read_not_negative(Case *c, const Section *section, const char *key, const Domain *domain)
{
    const Expr value = case_scalar(c, section, key);
    demand(c, section, key, domain, value, MUST_NOT_BE_NEGATIVE);
    return value;
}

ExprVector read_finite_vector(Case *c, const Section *section, const char *key,
                              const Domain *domain)
{
    const ExprVector field = case_vector(c, section, key, domain->mesh->dim);
    for (int i = 0; i < 3; i++)
        demand(c, section, key, domain, field.a[i], MUST_BE_FINITE);
    return field;
}
