/* Symmetric rules for the low degrees, from Dunavant (1985) on triangles and from Walkington (2000)
 * and Keast (1986) on tetrahedra; above them, Gauss's rule on a cube collapsed onto the simplex.
 * Squares and cubes take Gauss's rule along each axis. */
#include "fem/quadrature.h"

#include "linalg/machine.h"
#include "linalg/memory.h"

#include <math.h>

/* All points whose barycentric coordinates are a permutation of `pattern`, where the letters a, b
 * stand for the given numbers and each z for an equal share of what is left of 1. */
typedef struct {
    int dim;
    int degree;
    const char *pattern;
    double weight; /* of each point, in a total of 1 */
    double a;
    double b;
} Orbit;

static const Orbit ORBITS[] = {
    {2, 1, "zzz", 1, 0, 0},
    {2, 2, "aaz", 1.0 / 3, 1.0 / 6, 0},
    {2, 4, "aaz", 0.22338158967801147, 0.44594849091596489, 0},
    {2, 4, "aaz", 0.10995174365532187, 0.091576213509770743, 0},
    {2, 6, "aaz", 0.11678627572637937, 0.24928674517091042, 0},
    {2, 6, "aaz", 0.050844906370206817, 0.063089014491502228, 0},
    {2, 6, "abz", 0.082851075618373575, 0.053145049844816947, 0.31035245103378441},
    {2, 8, "zzz", 0.14431560767778717, 0, 0},
    {2, 8, "aaz", 0.095091634267284625, 0.45929258829272316, 0},
    {2, 8, "aaz", 0.10321737053471825, 0.17056930775176021, 0},
    {2, 8, "aaz", 0.032458497623198080, 0.050547228317030975, 0},
    {2, 8, "abz", 0.027230314174434994, 0.0083947774099576053, 0.26311282963463811},
    {3, 1, "zzzz", 1, 0, 0},
    {3, 2, "aaaz", 0.25, 0.13819660112501052, 0},
    {3, 5, "aaaz", 0.11268792571801585, 0.31088591926330061, 0},
    {3, 5, "aaaz", 0.073493043116361950, 0.092735250310891226, 0},
    {3, 5, "aazz", 0.042546020777081466, 0.045503704125649649, 0},
    {3, 6, "aaaz", 0.039922750258167492, 0.21460287125915203, 0},
    {3, 6, "aaaz", 0.010077211055320643, 0.040673958534611353, 0},
    {3, 6, "aaaz", 0.055357181543654722, 0.32233789014227551, 0},
    {3, 6, "aabz", 27.0 / 560, 0.063661001875017525, 0.26967233145831581},
};

static void add_point(Rule *rule, Point point, double weight)
{
    GROW(Point, rule->point, rule->count)[rule->count] = point;
    GROW(double, rule->weight, rule->count)[rule->count] = weight;
    rule->count++;
}

/* Tries every word of the letters a, b, z, and keeps those that permute the pattern. */
static void add_orbit(Rule *rule, const Orbit *orbit)
{
    int wanted[3] = {0};
    for (const char *c = orbit->pattern; *c; c++)
        wanted[*c == 'z' ? 2 : *c - 'a']++;
    const double left = 1 - wanted[0] * orbit->a - wanted[1] * orbit->b;
    const double number[3] = {orbit->a, orbit->b, left / wanted[2]};
    for (int word = 0; word < (orbit->dim == 2 ? 27 : 81); word++) {
        int used[3] = {0};
        Point point = {{0}};
        for (int v = 0, rest = word; v <= orbit->dim; v++, rest /= 3) {
            used[rest % 3]++;
            if (v < orbit->dim)
                point.x[v] = number[rest % 3];
        }
        if (used[0] == wanted[0] && used[1] == wanted[1])
            add_point(rule, point, orbit->weight / (orbit->dim == 2 ? 2 : 6));
    }
}

/* On [0, 1]: the roots of Legendre's polynomial P_n, by Newton's method. */
static Rule gauss_rule(int degree)
{
    const int n = degree / 2 + 1;
    Rule rule = {0};
    for (int i = 0; i < n; i++) {
        double x = cos(acos(-1) * (i + 0.75) / (n + 0.5));
        double slope = 1;
        for (int step = 0; step < 8; step++) {
            double P = 1;
            double P_before = 0;
            for (int k = 1; k <= n; k++) {
                const double P_next = ((2 * k - 1) * x * P - (k - 1) * P_before) / k;
                P_before = P;
                P = P_next;
            }
            slope = n * (x * P - P_before) / (x * x - 1);
            x -= P / slope;
        }
        add_point(&rule, (Point){{(1 - x) / 2}}, 1 / ((1 - x * x) * slope * slope));
    }
    return rule;
}

static Rule simplex_rule(int dim, int degree);

/* The simplex is a cone: at height t, its slice is the simplex below scaled by 1 - t. */
static Rule collapsed_rule(int dim, int degree)
{
    Rule slice = simplex_rule(dim - 1, degree);
    Rule height = gauss_rule(degree + dim - 1);
    Rule rule = {0};
    for (int i = 0; i < height.count; i++)
        for (int q = 0; q < slice.count; q++) {
            const double t = height.point[i].x[0];
            Point point = {{(1 - t) * slice.point[q].x[0], (1 - t) * slice.point[q].x[1]}};
            point.x[dim - 1] = t;
            add_point(&rule, point, height.weight[i] * slice.weight[q] * pow(1 - t, dim - 1));
        }
    rule_free(&slice);
    rule_free(&height);
    return rule;
}

static Rule simplex_rule(int dim, int degree)
{
    if (dim == 1)
        return gauss_rule(degree);
    Rule rule = {0};
    int chosen = -1;
    for (const Orbit *orbit = ORBITS; orbit < ORBITS + LENGTH(ORBITS); orbit++) {
        if (chosen < 0 && orbit->dim == dim && orbit->degree >= degree)
            chosen = orbit->degree;
        if (orbit->dim == dim && orbit->degree == chosen)
            add_orbit(&rule, orbit);
    }
    return chosen < 0 ? collapsed_rule(dim, degree) : rule;
}

/* With one point, Q1 would have motions that strain nothing ("hourglasses"), so two is
 * the least. */
static Rule cube_rule(int dim, int degree)
{
    Rule height = gauss_rule(max_int(degree, 2));
    if (dim == 1)
        return height;
    Rule slice = cube_rule(dim - 1, degree);
    Rule rule = {0};
    for (int i = 0; i < height.count; i++)
        for (int q = 0; q < slice.count; q++) {
            Point point = slice.point[q];
            point.x[dim - 1] = height.point[i].x[0];
            add_point(&rule, point, height.weight[i] * slice.weight[q]);
        }
    rule_free(&slice);
    rule_free(&height);
    return rule;
}

Rule rule_on_cell(const Shape *shape, int degree)
{
    return (shape->is_cube ? cube_rule : simplex_rule)(shape->dim, degree);
}

Rule rule_on_side(const Shape *shape, int side, int degree)
{
    const Rule rule = rule_on_cell(shape->side_shape, degree);
    for (int q = 0; q < rule.count; q++)
        rule.point[q] = shape_side_point(shape, side, rule.point[q]);
    return rule;
}

void rule_free(Rule *rule)
{
    free(rule->point);
    free(rule->weight);
    *rule = (Rule){0};
}
