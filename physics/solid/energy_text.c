#include "physics/solid/energy_text.h"

#include "fem/io/text.h"
#include "linalg/memory.h"

#include <ctype.h>

static void bind(Scope *scope, const char *name, Expr e)
{
    scope_bind(scope, name, value_scalar(e));
}

static void bind_invariants(Scope *scope, const Invariants *given)
{
    static const char *const of_E[3][3] = {
        {"Eff", "Efs", "Efn"}, {"Esf", "Ess", "Esn"}, {"Enf", "Ens", "Enn"}};
    static const char *const of_C[3][3] = {
        {"I4f", "I8fs", "I8fn"}, {"I8sf", "I4s", "I8sn"}, {"I8nf", "I8ns", "I4n"}};
    static const char *const I5[3] = {"I5f", "I5s", "I5n"};
    bind(scope, "I1", given->I1);
    bind(scope, "I2", given->I2);
    bind(scope, "I3", expr_mul(scope->formulas, given->J, given->J));
    bind(scope, "I4", given->C.row[0].a[0]);
    bind(scope, "I5", given->I5.a[0]);
    bind(scope, "J", given->J);
    for (int i = 0; i < 3; i++) {
        bind(scope, I5[i], given->I5.a[i]);
        for (int j = 0; j < 3; j++) {
            bind(scope, of_E[i][j], given->E.row[i].a[j]);
            bind(scope, of_C[i][j], given->C.row[i].a[j]);
        }
    }
}

void lame_parameters(Formulas *f, Expr young, Expr nu, Expr mu_lambda[2])
{
    const Expr one = expr_number(f, 1);
    const Expr twice_mu = expr_div(f, young, expr_add(f, one, nu));
    mu_lambda[0] = expr_scale(f, 0.5, twice_mu);
    mu_lambda[1] = expr_div(f, expr_mul(f, twice_mu, nu), expr_sub(f, one, expr_scale(f, 2, nu)));
}

Expr bulk_energy(Formulas *f, BulkShape shape, Expr J)
{
    static const char *const texts[] = {[BULK_SQUARE] = "(J - 1)^2 / 2",
                                        [BULK_LOG_SQUARE] = "ln(J)^2 / 2",
                                        [BULK_LOG] = "(J - 1) * ln(J) / 2",
                                        [BULK_OGDEN] = "(J^2 - 1 - 2 * ln(J)) / 4"};
    Scope scope = {.formulas = f};
    Value value;
    bind(&scope, "J", J);
    formula_parse(&scope, texts[shape], &value, &(Error){0});
    scope_free(&scope);
    return value.vector.a[0];
}

typedef struct {
    Case *c;
    const Section *section;
    const char **keys; /* that have been defined, or are being */
    int count;
} Definitions;

/* False if it is there already. */
static bool list_key(Definitions *d, const char *key)
{
    for (int k = 0; k < d->count; k++)
        if (names_equal(d->keys[k], key))
            return false;
    if (d->count == MAX_ENERGY_KEYS)
        case_fail(d->c, d->section, key,
                  "an energy may use at most %d keys; move some to [constants]", MAX_ENERGY_KEYS);
    if (!d->c->failed)
        d->keys[d->count++] = key;
    return !d->c->failed;
}

static Value evaluate(Definitions *d, const Entry *entry);

/* A name is a key of the section; or else mu or lambda, from young and poisson; or a constant. */
static void define(Definitions *d, const char *name)
{
    Scope *scope = &d->c->scope;
    const Entry *entry = section_entry(d->section, name);
    if (entry && list_key(d, entry->key))
        scope_bind(scope, entry->key, evaluate(d, entry));
    const bool is_lame = names_equal(name, "mu") || names_equal(name, "lambda");
    if (entry || !is_lame || scope_find(scope, name) || !section_entry(d->section, "young"))
        return;
    case_require(d->c, d->section, "poisson");
    list_key(d, "young");
    list_key(d, "poisson");
    Expr lame[2];
    lame_parameters(scope->formulas, case_scalar(d->c, d->section, "young"),
                    case_scalar(d->c, d->section, "poisson"), lame);
    const bool is_mu = names_equal(name, "mu");
    bind(scope, is_mu ? "mu" : "lambda", lame[is_mu ? 0 : 1]);
}

/* The keys that it mentions come first, so that their order in the section does not matter. */
static Value evaluate(Definitions *d, const Entry *entry)
{
    for (const char *at = entry->value; *at;) {
        int length = 0;
        while (isalpha((unsigned char)at[length]) || at[length] == '_' ||
               (length > 0 && isdigit((unsigned char)at[length])))
            length++;
        char name[64];
        snprintf(name, sizeof name, "%.*s", length, at);
        if (length > 0)
            define(d, name);
        at += length > 0 ? length : 1;
    }
    return case_value(d->c, d->section, entry->key);
}

Expr energy_parse(Case *c, const Section *section, const Invariants *invariants,
                  const char *keys[MAX_ENERGY_KEYS + 1])
{
    const int outside = c->scope.count;
    Definitions d = {c, section, keys, 0};
    bind_invariants(&c->scope, invariants);
    list_key(&d, "energy");
    const Value psi = evaluate(&d, section_entry(section, "energy"));
    if (psi.count > 1)
        case_fail(c, section, "energy", "an energy is one number, not a vector");
    keys[d.count] = NULL;
    c->scope.count = outside;
    return psi.vector.a[0];
}

Expr material_energy(Case *c, const Material *m, const Invariants *invariants)
{
    Formulas *f = c->scope.formulas;
    if (m->typed) {
        const char *keys[MAX_ENERGY_KEYS + 1];
        const Expr psi = energy_parse(c, m->section, invariants, keys);
        const Bulk bulk = m->law->bulk[0];
        if (bulk.shape == BULK_NONE)
            return psi;
        const Expr change = expr_sub(f, m->parameter[bulk.modulus], m->typed->kappa);
        return expr_add(f, psi, expr_mul(f, change, bulk_energy(f, bulk.shape, invariants->J)));
    }
    Scope scope = {.formulas = f};
    bind_invariants(&scope, invariants);
    for (int p = 0; p < law_parameter_count(m->law); p++)
        bind(&scope, m->law->parameter[p].name, m->parameter[p]);
    Value value;
    if (!formula_parse(&scope, m->law->energy, &value, c->error))
        case_blame(c, m->section, "law");
    scope_free(&scope);
    return value.vector.a[0];
}
