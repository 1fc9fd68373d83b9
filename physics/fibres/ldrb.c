/* After Bayer, Blake, Plank and Trayanova (2012). Two harmonic functions give the wall its axes:
 *
 *   phi = 0 on the endocardium and 1 on the epicardium     s   = grad phi / |grad phi|
 *   psi = 0 at the apex and 1 on the base                  e_l = the unit part of grad psi across s
 *
 *   f = cos(alpha) e_l x s + sin(alpha) e_l,   alpha = (1 - phi) endo-angle + phi epi-angle
 *
 * The gradients are means at the nodes, so a cell with all its nodes on one surface has them too.
 * On the long axis grad psi has no part across s but its error, so there e_l is a
 * fixed direction. */
#include "physics/fibres/ldrb.h"

#include "fem/integrate.h"
#include "fem/io/text.h"
#include "fem/laplace.h"
#include "fem/point.h"
#include "linalg/block.h"
#include "linalg/memory.h"
#include "physics/case/boundaries.h"

enum { DEPTH = 0, OUTWARD = 1, UPWARD = 4, GUIDES = 7 };

/* The facets of the boundaries that the key lists, or else of the one called like the key. */
static Boundary read_surface(Case *c, const Section *section, const char *key, const Mesh *mesh)
{
    const Entry *entry = section_entry(section, key);
    char *names = text_copy(entry ? entry->value : key);
    Boundary all = {0};
    char *rest = NULL;
    for (char *name = strtok_r(names, ",", &rest); name && !c->failed;
         name = strtok_r(NULL, ",", &rest)) {
        const Boundary *part = case_whole_boundary(mesh, text_trim(name), c->error);
        for (int k = 0; part && k < part->count; k++)
            boundary_add_facet(&all, part->facet[k]);
        if (!part) {
            error_append(c->error, ". The rule needs it; name it with %s = NAME", key);
            case_blame(c, section, entry ? key : "rule");
        }
    }
    if (all.count == 0)
        case_fail(c, section, key, "this surface has no faces; name a boundary of the mesh");
    free(names);
    return all;
}

static void normal(const Quantity *self, const Points *at, Lanes *values)
{
    (void)self;
    vec3_store(values, 3, at->normal);
}

/* A twentieth of the shortest edge at the node: no usual quadrature point lies that near
 * an edge. */
static double core_radius(const Space *space, int node)
{
    double shortest = INFINITY;
    for (int cell = 0; cell < space->mesh->cells; cell++)
        for (int a = 0; a < space->element.nodes; a++)
            for (int b = 0; b < space->element.nodes && space_cell(space, cell)[a] == node; b++) {
                const Point edge =
                    point_minus(space->point[space_cell(space, cell)[b]], space->point[node]);
                shortest = b == a ? shortest : fmin(shortest, point_length(edge));
            }
    return shortest / 20;
}

/* Sets the long axis, and returns the node of the epicardium that lies farthest below the base. */
static int find_apex(FibreRule *rule, const Boundary *base, const bool *on_epi)
{
    const Space *space = &rule->space;
    Domain facets = domain_of_facets(space->mesh, base, 1);
    Point up;
    integrate(&facets, NULL, &(Quantity){3, normal}, up.x);
    domain_free(&facets);
    int apex = 0;
    double lowest = INFINITY;
    for (int node = 0; node < space->nodes; node++) {
        const double height = point_dot(space->point[node], up);
        if (on_epi[node] && height < lowest) {
            lowest = height;
            apex = node;
        }
    }
    rule->apex = space->point[apex];
    rule->up = point_add((Point){{0}}, 1 / point_length(up), up);
    rule->core = core_radius(space, apex);
    return apex;
}

static void gradient(const Quantity *self, const Points *at, Lanes *values)
{
    (void)self;
    vec3_store(values, 3, at->grad[0]);
}

/* Solves for the function that is 0 and 1 on these nodes. Stores the direction of its gradient at
 * the given place in the guide, and the function itself if it is the depth. */
static bool add_guide(FibreRule *rule, const bool *at_zero, const bool *at_one, int place)
{
    const Space *space = &rule->space;
    bool *fixed = NEW(bool, space->nodes);
    double *u = NEW(double, space->nodes);
    for (int node = 0; node < space->nodes; node++) {
        fixed[node] = at_zero[node] || at_one[node];
        u[node] = at_one[node] ? 1 - 0.5 * at_zero[node] : 0;
    }
    const bool solved = laplace_solve(space, fixed, u).reduction < 1e-6;
    Domain cells = domain_of_cells(space->mesh, NULL, 1);
    NodalMeans means = means_create(space, 3);
    means_add(&means, &cells, &(Field){space, 1, u}, 1, &(Quantity){3, gradient});
    double *slopes = means_finish(&means);
    for (size_t node = 0; node < (size_t)space->nodes; node++) {
        const double length = block_norm(3, slopes + 3 * node);
        for (int j = 0; j < 3 && length > 0; j++)
            rule->guide[GUIDES * node + place + j] = slopes[3 * node + j] / length;
        if (place == OUTWARD)
            rule->guide[GUIDES * node + DEPTH] = fmin(fmax(u[node], 0), 1);
    }
    free(slopes);
    domain_free(&cells);
    free(fixed);
    free(u);
    return solved;
}

static bool find_guides(FibreRule *rule, const Boundary *endo, const Boundary *epi,
                        const Boundary *base)
{
    const Space *space = &rule->space;
    bool *on_endo = space_nodes_on(space, endo);
    bool *on_epi = space_nodes_on(space, epi);
    bool *on_base = space_nodes_on(space, base);
    bool *at_apex = NEW(bool, space->nodes);
    at_apex[find_apex(rule, base, on_epi)] = true;
    rule->guide = NEW(double, (size_t)GUIDES * space->nodes);
    const bool solved = memcmp(on_endo, on_epi, space->nodes) != 0 &&
                        add_guide(rule, on_endo, on_epi, OUTWARD) &&
                        add_guide(rule, at_apex, on_base, UPWARD);
    free(on_endo);
    free(on_epi);
    free(on_base);
    free(at_apex);
    return solved;
}

static double read_angle(Case *c, const Section *section, const char *key, double degrees)
{
    const double degree = unit_find("deg")->value;
    const double angle = case_number(c, section, key, degrees * degree);
    if (fabs(angle) > 180.000001 * degree)
        case_fail(c, section, key,
                  "%g radians is more than half a turn; write the unit, as in 60 deg", angle);
    return angle;
}

FibreRule *ldrb_create(Case *c, const Section *section, const Mesh *mesh)
{
    if (mesh->dim != 3)
        case_fail(c, section, "rule",
                  "the rule needs a mesh in three dimensions; give 'fibre' as a formula");
    FibreRule *rule = NEW(FibreRule, 1);
    rule->endo_angle = read_angle(c, section, "endo-angle", 60);
    rule->epi_angle = read_angle(c, section, "epi-angle", -60);
    const Boundary endo = read_surface(c, section, "endo", mesh);
    const Boundary epi = read_surface(c, section, "epi", mesh);
    const Boundary base = read_surface(c, section, "base", mesh);
    if (!c->failed) {
        rule->space = space_create(mesh, 1);
        if (!find_guides(rule, &endo, &epi, &base))
            case_fail(
                c, section, "rule",
                "no wall was found between endo and epi; check that they "
                "are two surfaces, and that each piece of the mesh touches them and the base");
    }
    free(endo.facet);
    free(epi.facet);
    free(base.facet);
    if (!c->failed)
        return rule;
    ldrb_free(rule);
    return NULL;
}

void ldrb_free(FibreRule *rule)
{
    if (!rule)
        return;
    space_free(&rule->space);
    free(rule->guide);
    free(rule);
}

typedef struct {
    Quantity base;
    const FibreRule *rule;
    int axis;
    double distance;
} Frames;

/* Where the long axis passes through the wall, puts the coordinate axis that lies best across it in
 * place of the direction to the base. */
static Vec3 steady_on_axis(const FibreRule *rule, const Points *at, Vec3 s, Vec3 upward)
{
    for (int l = 0; l < LANES; l++) {
        const Point x = {{at->x.a[0][l], at->x.a[1][l], at->x.a[2][l]}};
        const Point sheet = {{s.a[0][l], s.a[1][l], s.a[2][l]}};
        const double distance = point_length(point_cross(point_minus(x, rule->apex), rule->up));
        const bool is_on_axis = distance < rule->core && point_dot(sheet, rule->up) < -0.9;
        for (int j = 0; j < 3 && is_on_axis; j++)
            upward.a[j][l] = j == (fabs(rule->up.x[0]) < 0.6 ? 0 : 1);
    }
    return upward;
}

static void frame(const Quantity *self, const Points *at, Lanes *values)
{
    const Frames *frames = (const Frames *)self;
    const Vec3 zero = {0};
    Lanes guide[GUIDES];
    for (int k = 0; k < GUIDES; k++)
        guide[k] = at->u[k] + frames->distance * at->grad[k].a[frames->axis];
    const Vec3 s = vec3_unit_across(vec3_from(guide + OUTWARD), zero);
    const Vec3 upward = steady_on_axis(frames->rule, at, s, vec3_from(guide + UPWARD));
    const Vec3 along = vec3_unit_across(upward, s);
    const Lanes alpha =
        (1 - guide[DEPTH]) * frames->rule->endo_angle + guide[DEPTH] * frames->rule->epi_angle;
    const Vec3 f = vec3_add(vec3_scale(lanes_map(cos, alpha), vec3_cross(along, s)),
                            lanes_map(sin, alpha), along);
    vec3_store(values, 3, f);
    vec3_store(values + 3, 3, s);
    vec3_store(values + 6, 3, vec3_cross(f, s));
}

Coefficient ldrb_frames(const FibreRule *rule, const Domain *domain, int axis, double distance)
{
    const Frames frames = {{9, frame}, rule, axis, distance};
    return coefficient_of_quantity(domain, &(Field){&rule->space, GUIDES, rule->guide},
                                   &frames.base);
}
