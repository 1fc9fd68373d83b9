/* Each frame inverts its generator's map. It is a list of formulas in x, y and z, of which the case
 * sees those with a public name. */
#include "physics/case/shapes/frame.h"

#include "linalg/memory.h"

typedef struct {
    const char *name;
    const char *formula;
} Definition;

static Scope open_scope(const Case *c)
{
    static const char *const axes[] = {"x", "y", "z"};
    Scope scope = {.formulas = c->scope.formulas};
    for (int j = 0; j < 3; j++)
        scope_bind(&scope, axes[j], value_scalar(expr_variable(scope.formulas, VARIABLE_X + j)));
    return scope;
}

static void bind_number(Scope *scope, const char *name, double number)
{
    scope_bind(scope, name, value_scalar(expr_number(scope->formulas, number)));
}

static void define(Case *c, Scope *scope, const Definition *list, int count)
{
    for (int k = 0; k < count && !c->failed; k++) {
        Value value;
        if (formula_parse(scope, list[k].formula, &value, c->error))
            scope_bind(scope, list[k].name, value);
        else
            case_blame(c, case_section(c, "mesh"), "shape");
    }
}

/* A constant of the case keeps its name. */
static void close_scope(Case *c, Scope *scope)
{
    static const char *const names[] = {"circumferential", "longitudinal", "radial",
                                        "axial",           "depth",        "azimuth",
                                        "latitude",        "arclength",    "distance"};
    for (int k = 0; k < LENGTH(names); k++)
        if (scope_find(scope, names[k]) && !scope_find(&c->scope, names[k]))
            scope_bind(&c->scope, names[k], scope_find(scope, names[k])->value);
    scope_free(scope);
}

/* Binds the axes as e1, e2, e3, and the coordinates along them as x1, x2, x3. */
static void bind_axes(Scope *scope, const Point axes[3])
{
    static const char *const names[3][2] = {{"e1", "x1"}, {"e2", "x2"}, {"e3", "x3"}};
    Formulas *f = scope->formulas;
    for (int k = 0; k < 3; k++) {
        Value e = {.count = 3};
        for (int j = 0; j < 3; j++)
            e.vector.a[j] = expr_number(f, axes[k].x[j]);
        scope_bind(scope, names[k][0], e);
        scope_bind(scope, names[k][1],
                   value_scalar(vexpr_dot(f, e.vector, vexpr_variables(f, VARIABLE_X))));
    }
}

/* The depth d solves q(d)^(-1/2) = 1, where q = (rho/a)^2 + (x3/c)^2. The left side is concave and
 * nearly straight, so Newton's method rises to the root from d = 0 in a few steps. */
void frame_of_ellipsoid(Case *c, const double inner[2], const double outer[2], const Point axes[3])
{
    enum { STEPS = 5 };
    static const Definition start[] = {
        {"rho2", "x1*x1 + x2*x2"}, {"d", "0"}, {"a", "a0"}, {"c", "c0"}};
    static const Definition step[] = {
        {"qa", "rho2/(a*a)"},
        {"qc", "x3*x3/(c*c)"},
        {"d", "d + (qa + qc)*(sqrt(qa + qc) - 1)/(qa*da/a + qc*dc/c)"},
        {"a", "a0 + d*da"},
        {"c", "c0 + d*dc"}};
    static const Definition frame[] = {
        {"depth", "min(max(d, 0), 1)"},
        {"azimuth", "atan2(x2, x1)"},
        {"latitude", "atan2(x3/c, sqrt(rho2)/a)"},
        {"outward", "cos(azimuth)*e1 + sin(azimuth)*e2"},
        {"circumferential", "cos(azimuth)*e2 - sin(azimuth)*e1"},
        {"rise", "c*cos(latitude)"},
        {"fall", "a*sin(latitude)"},
        {"longitudinal", "(rise*e3 - fall*outward)/sqrt(rise*rise + fall*fall)"},
        {"radial", "(rise*outward + fall*e3)/sqrt(rise*rise + fall*fall)"},
        {"distance", "sqrt(rho2 + x3*x3)"}};
    Scope scope = open_scope(c);
    bind_axes(&scope, axes);
    bind_number(&scope, "a0", inner[0]);
    bind_number(&scope, "c0", inner[1]);
    bind_number(&scope, "da", outer[0] - inner[0]);
    bind_number(&scope, "dc", outer[1] - inner[1]);
    define(c, &scope, start, LENGTH(start));
    for (int k = 0; k < STEPS; k++)
        define(c, &scope, step, LENGTH(step));
    define(c, &scope, frame, LENGTH(frame));
    close_scope(c, &scope);
}

static const Definition RING[] = {{"distance", "sqrt(x*x + y*y)"},
                                  {"azimuth", "atan2(y, x)"},
                                  {"a", "a0"},
                                  {"radial", "(cos(azimuth), sin(azimuth))"},
                                  {"circumferential", "(-sin(azimuth), cos(azimuth))"}};

/* The centreline has the curvature k, and has turned by phi; x1 is the distance along
 * its normal. */
static const Definition STRAIGHT[] = {{"phi", "0"}, {"x1", "x"}, {"arclength", "z"}};
static const Definition BENT[] = {
    {"beyond_middle", "atan2(k*z, 1 - k*x) - k*length/2"},
    {"phi", "k*length/2 + atan2(sin(beyond_middle), cos(beyond_middle))"},
    {"x1", "(2*x - k*(x*x + z*z))/(1 + sqrt((1 - k*x)^2 + (k*z)^2))"},
    {"arclength", "phi/k"}};

/* With the lumen's radius a and its slope da. In the lumen the slope fades towards the centre. */
static const Definition TUBE[] = {
    {"distance", "sqrt(x1*x1 + y*y)"},
    {"azimuth", "atan2(y, x1)"},
    {"axial", "(sin(phi), 0, cos(phi))"},
    {"e1", "(cos(phi), 0, -sin(phi))"},
    {"outward", "cos(azimuth)*e1 + sin(azimuth)*(0, 1, 0)"},
    {"circumferential", "cos(azimuth)*(0, 1, 0) - sin(azimuth)*e1"},
    {"phase", "min(max(2*pi*(arclength - at)/extent, -pi), pi)"},
    {"tapered", "a0*(1 - taper*arclength/length)"},
    {"open", "1 - stenosis*(1 + cos(phase))/2"},
    {"a", "tapered*open"},
    {"da", "tapered*stenosis*pi*sin(phase)/extent - open*a0*taper/length"},
    {"slope", "da*min(distance/a, 1)/(1 - k*x1)"},
    {"longitudinal", "(axial + slope*outward)/sqrt(1 + slope*slope)"},
    {"radial", "(outward - slope*axial)/sqrt(1 + slope*slope)"}};

void frame_of_tube(Case *c, const Tube *tube)
{
    Scope scope = open_scope(c);
    bind_number(&scope, "a0", tube->inner_radius);
    bind_number(&scope, "wall", tube_thickness(tube));
    if (tube->length == 0) {
        define(c, &scope, RING, LENGTH(RING));
    } else {
        bind_number(&scope, "length", tube->length);
        bind_number(&scope, "k", tube->bend / tube->length);
        bind_number(&scope, "taper", tube->taper);
        bind_number(&scope, "stenosis", tube->stenosis);
        bind_number(&scope, "at", tube->stenosis_at);
        bind_number(&scope, "extent", tube->stenosis_length);
        if (tube->bend == 0)
            define(c, &scope, STRAIGHT, LENGTH(STRAIGHT));
        else
            define(c, &scope, BENT, LENGTH(BENT));
        define(c, &scope, TUBE, LENGTH(TUBE));
    }
    if (tube->layers > 0)
        define(c, &scope, &(Definition){"depth", "min(max((distance - a)/wall, 0), 1)"}, 1);
    close_scope(c, &scope);
}
