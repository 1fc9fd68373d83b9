/* The values of a case as choices, numbers, formulas and paths. */
#include "physics/case/case.h"

#include "fem/io/encoding.h"
#include "fem/io/text.h"
#include "linalg/memory.h"
#include "physics/case/dimensions.h"

#include <math.h>
#include <string.h>

static void check_section(Case *c, const Section *section, const SectionKind *kinds,
                          const char *const *names)
{
    const int k = names_find(names, section->kind, "section", c->error);
    if (k < 0)
        case_blame(c, section, NULL);
    else if (kinds[k].naming == NAME_NEEDED && !*section->name)
        case_fail(c, section, NULL, "this section needs a name, as in [%s NAME]", names[k]);
    else if (kinds[k].naming == NAME_NONE && *section->name)
        case_fail(c, section, NULL, "this section takes no name; write [%s]", names[k]);
}

void case_allow_sections(Case *c, const SectionKind *common, const SectionKind *own)
{
    enum { MAX_KINDS = 32 };
    SectionKind kinds[MAX_KINDS];
    const char *names[MAX_KINDS] = {0};
    int count = 0;
    while (common->kind || own->kind) {
        kinds[count] = common->kind ? *common++ : *own++;
        names[count] = kinds[count].kind;
        count++;
    }
    for (int k = 0; k < c->count && !c->failed; k++)
        check_section(c, &c->section[k], kinds, names);
}

static void bind_constants(Case *c)
{
    static const char *const axes[] = {"x", "y", "z"};
    for (int j = 0; j < 3; j++)
        scope_bind(&c->scope, axes[j],
                   value_scalar(expr_variable(c->scope.formulas, VARIABLE_X + j)));
    if (case_section(c, "time")->count > 0)
        scope_bind(&c->scope, "t", value_scalar(expr_variable(c->scope.formulas, VARIABLE_TIME)));
    const Section *constants = case_section(c, "constants");
    for (int k = 0; k < constants->count; k++) {
        const char *name = constants->entry[k].key;
        if (!formula_is_name(name))
            case_fail(c, constants, name, "a constant's name is made of letters, digits and _");
        else if (unit_is_reserved(name) || (strlen(name) == 1 && strchr("xyzt", *name)))
            case_fail(c, constants, name, "'%s' is a unit or a coordinate; choose another name",
                      name);
        scope_bind(&c->scope, name, case_value(c, constants, name));
    }
}

void case_begin(Case *c)
{
    c->scope.formulas = formulas_create();
    bind_constants(c);
}

/* The keys that case_mesh reads on behalf of every shape and model. */
static const char *const *mesh_keys(const Section *section)
{
    static const char *const in_mesh[] = {"region", "regions", "feature-angle", NULL};
    static const char *const in_boundary[] = {"where", "of", "near", "feature-angle", NULL};
    static const char *const none[] = {NULL};
    if (names_equal(section->kind, "mesh"))
        return in_mesh;
    return names_equal(section->kind, "boundary") ? in_boundary : none;
}

void case_allow_both(Case *c, const Section *section, const char *const *keys,
                     const char *const *more)
{
    const char *const *lists[] = {keys, more, mesh_keys(section)};
    const char **all = NULL;
    int count = 0;
    for (int l = 0; l < LENGTH(lists); l++)
        for (const char *const *key = lists[l]; key && *key; key++, count++)
            GROW(const char *, all, count)[count] = *key;
    GROW(const char *, all, count)[count] = NULL;
    for (int k = 0; k < section->count && !c->failed; k++)
        if (names_find(all, section->entry[k].key, "key", c->error) < 0)
            case_blame(c, section, section->entry[k].key);
    free(all);
}

void case_allow(Case *c, const Section *section, const char *const *keys)
{
    case_allow_both(c, section, keys, NULL);
}

void case_require(Case *c, const Section *section, const char *key)
{
    if (!section_entry(section, key))
        case_fail(c, section, NULL, "'%s' is missing; add a line %s = ...", key, key);
}

static const char *text_of(const Case *c, const Section *section, const char *key)
{
    const Entry *entry = section_entry(section, key);
    return entry && !c->failed ? entry->value : NULL;
}

int case_choice(Case *c, const Section *section, const char *key, const char *const *names,
                int fallback)
{
    if (!text_of(c, section, key))
        return fallback;
    char *word = text_plain(text_of(c, section, key));
    const int choice = names_find(names, word, "choice", c->error);
    free(word);
    if (choice >= 0)
        return choice;
    case_blame(c, section, key);
    return fallback;
}

Value case_value(Case *c, const Section *section, const char *key)
{
    const char *text = text_of(c, section, key);
    const Formulas *f = c->scope.formulas;
    Value value = value_scalar((Expr){0});
    Scope scope = c->scope;
    scope.origin = c->path;
    scope.has_local_paths = text && section_entry(section, key)->line == 0;
    if (text && !(formula_parse(&scope, text, &value, c->error) &&
                  key_takes_dimension(section->kind, key, value.dimension, c->error)))
        case_blame(c, section, key);
    for (int i = 0; i < value.count; i++)
        if (expr_is_number(f, value.vector.a[i]) && !isfinite(expr_value(f, value.vector.a[i])))
            case_fail(c, section, key,
                      "the value is not finite: it is 0/0, a division by zero or "
                      "an overflow; mend the formula");
    return c->failed ? value_scalar((Expr){0}) : value;
}

Expr case_scalar(Case *c, const Section *section, const char *key)
{
    const Value value = case_value(c, section, key);
    if (value.count > 1)
        case_fail(c, section, key, "expected one number, not a vector");
    return value.vector.a[0];
}

ExprVector case_vector(Case *c, const Section *section, const char *key, int dim)
{
    const Value value = case_value(c, section, key);
    const bool is_plain_zero = value.count == 1 && expr_is_zero(value.vector.a[0]);
    const bool lies_in_plane = dim == 2 && value.count == 3 && expr_is_zero(value.vector.a[2]);
    if (value.count != dim && !is_plain_zero && !lies_in_plane)
        case_fail(c, section, key, "the mesh has %d dimensions, so this needs a vector such as %s",
                  dim, dim == 2 ? "(a, b)" : "(a, b, c)");
    return value.vector;
}

void case_numbers(Case *c, const Section *section, const char *key, int count, bool may_repeat,
                  double *numbers)
{
    const Value value = case_value(c, section, key);
    if (!text_of(c, section, key))
        return;
    if (value.count != count && !(may_repeat && value.count == 1))
        case_fail(c, section, key,
                  count == 1 ? "expected %d number, not a vector"
                             : "expected %d numbers in brackets",
                  count);
    for (int i = 0; i < count && !c->failed; i++) {
        const Expr e = value.vector.a[value.count == 1 ? 0 : i];
        if (expr_is_number(c->scope.formulas, e))
            numbers[i] = expr_value(c->scope.formulas, e);
        else
            case_fail(c, section, key, "this must be a constant; it cannot depend on x, y, z or t");
    }
}

double case_number(Case *c, const Section *section, const char *key, double fallback)
{
    case_numbers(c, section, key, 1, false, &fallback);
    return fallback;
}

double case_positive(Case *c, const Section *section, const char *key, double fallback)
{
    const double number = case_number(c, section, key, fallback);
    if (number > 0 || !text_of(c, section, key))
        return number;
    case_fail(c, section, key, "must be positive, but is %g", number);
    return fallback;
}

int case_integer(Case *c, const Section *section, const char *key, int least, int most,
                 int fallback)
{
    const double number = case_number(c, section, key, fallback);
    if (!text_of(c, section, key))
        return fallback;
    if (number >= least && number <= most && number == floor(number))
        return (int)number;
    case_fail(c, section, key, "must be a whole number from %d to %d, but is %g", least, most,
              number);
    return fallback;
}

bool case_has_units(const Case *c)
{
    for (int k = 0; k < c->count; k++)
        for (int e = 0; e < c->section[k].count; e++) {
            Value value;
            Error ignored;
            if (formula_parse(&c->scope, c->section[k].entry[e].value, &value, &ignored) &&
                !dimension_is_bare(value.dimension))
                return true;
        }
    return false;
}

char *case_path(const Case *c, const Section *section, const char *key)
{
    const Entry *entry = section_entry(section, key);
    return path_beside(c->path, entry->value, entry->line == 0);
}
