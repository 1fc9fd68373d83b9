#include "physics/case/boundaries.h"

#include "fem/formula/program.h"
#include "fem/io/text.h"
#include "fem/mesh/facets.h"
#include "fem/point.h"
#include "linalg/memory.h"

#include <string.h>

static const char WHOLE[] = "whole "; /* goes before the name of a boundary that was narrowed */

const Boundary *case_whole_boundary(const Mesh *mesh, const char *name, Error *error)
{
    char *whole_name = text_format("%s%s", WHOLE, name);
    const Boundary *whole = mesh_find_boundary(mesh, whole_name, &(Error){0});
    free(whole_name);
    return whole ? whole : mesh_find_boundary(mesh, name, error);
}

static double read_feature_angle(Case *c, const Section *section)
{
    const double degree = unit_find("deg")->value;
    const double angle = case_positive(c, section, "feature-angle", 30 * degree);
    if (angle > 180.000001 * degree)
        case_fail(c, section, "feature-angle",
                  "%g radians is more than half a turn; write the unit, as in 30 deg", angle);
    return angle;
}

static void add_patches(Case *c, const Section *section, Mesh *mesh)
{
    const Boundary *surface = &mesh->surface;
    int *patch_of = NEW(int, surface->count);
    const int count = surface_patches(mesh, surface, read_feature_angle(c, section), patch_of);
    if (count > MAX_GROUPS)
        case_fail(c, section, "feature-angle",
                  "this cuts the surface into %d patches, and the limit is %d; give a larger angle",
                  count, MAX_GROUPS);
    const int first = mesh->boundaries;
    for (int p = 0; p < count && !c->failed; p++) {
        Boundary patch = {.tag.number = mesh_unused_boundary_number(mesh)};
        snprintf(patch.tag.name, sizeof patch.tag.name, "patch%d", p + 1);
        mesh_append_boundary(mesh, patch);
    }
    for (int f = 0; f < surface->count && !c->failed; f++)
        boundary_add_facet(&mesh->boundary[first + patch_of[f]], surface->facet[f]);
    free(patch_of);
}

/* The faces that a section chooses from: those of `of`, else of its own name, else the surface. */
static Boundary read_candidates(Case *c, const Section *section, const Mesh *mesh)
{
    const Entry *of = section_entry(section, "of");
    const Boundary *own = mesh_find_boundary(mesh, section->name, &(Error){0});
    if (!of)
        return boundary_union(mesh, &(const Boundary *){own ? own : &mesh->surface}, 1);
    const Boundary **source = NEW(const Boundary *, strlen(of->value));
    int sources = 0;
    char *names = text_copy(of->value);
    char *rest = NULL;
    for (char *name = strtok_r(names, ",", &rest); name && !c->failed;
         name = strtok_r(NULL, ",", &rest)) {
        const Boundary *named = case_whole_boundary(mesh, text_trim(name), c->error);
        if (named)
            source[sources++] = named;
        else
            case_blame(c, section, "of");
    }
    const Boundary all = boundary_union(mesh, source, sources);
    free(names);
    free(source);
    return all;
}

/* Rounded, so that nz >= 1 holds on a flat top and nx > 0 fails there. */
static Point rounded_normal(const Mesh *mesh, Facet facet)
{
    Point normal = facet_normal(mesh, facet);
    for (int j = 0; j < 3; j++)
        normal.x[j] = round(normal.x[j] * 1e12) / 1e12;
    return normal;
}

static Program read_condition(Case *c, const Section *section)
{
    static const char *const normals[] = {"nx", "ny", "nz"};
    Scope scope = {.formulas = c->scope.formulas};
    for (int j = 0; j < 3; j++)
        scope_bind(&scope, normals[j],
                   value_scalar(expr_variable(scope.formulas, VARIABLE_NX + j)));
    for (int k = 0; k < c->scope.count; k++)
        scope_bind(&scope, c->scope.binding[k].name, c->scope.binding[k].value);
    Case with_normals = *c;
    with_normals.scope = scope;
    const Expr condition = case_scalar(&with_normals, section, "where");
    c->failed = with_normals.failed;
    if (expr_depends(scope.formulas, condition, VARIABLE_TIME))
        case_fail(c, section, "where", "a boundary cannot move; put the time in its load instead");
    scope_free(&scope);
    return program_compile(c->scope.formulas, &condition, 1);
}

/* Keeps the faces at whose centre the formula holds. */
static void keep_where(Case *c, const Section *section, const Mesh *mesh, Boundary *faces)
{
    Program condition = read_condition(c, section);
    Lanes *scratch = NEW(Lanes, condition.steps);
    int kept = 0;
    for (int f = 0; f < faces->count && !c->failed; f++) {
        const Point x = facet_centre(mesh, faces->facet[f]);
        const Point n = rounded_normal(mesh, faces->facet[f]);
        Lanes variables[VARIABLE_COUNT] = {0};
        for (int j = 0; j < 3; j++) {
            variables[VARIABLE_X + j] = lanes_all(x.x[j]);
            variables[VARIABLE_NX + j] = lanes_all(n.x[j]);
        }
        Lanes holds;
        program_run(&condition, variables, scratch, &holds);
        if (!(holds[0] >= 0 && holds[0] == floor(holds[0])))
            case_fail(c, section, "where",
                      "this must be a condition, such as z > 10 mm, but it is %g at (%g, %g, %g) m",
                      holds[0], x.x[0], x.x[1], x.x[2]);
        if (holds[0] > 0)
            faces->facet[kept++] = faces->facet[f];
    }
    faces->count = kept;
    free(scratch);
    program_free(&condition);
}

/* Height over a face counts extra: a point on a large face may be nearer to the centre of a small
 * one around the corner. */
static int nearest_face(const Mesh *mesh, const Boundary *faces, Point point)
{
    int nearest = 0;
    double least = INFINITY;
    for (int f = 0; f < faces->count; f++) {
        const Point d = point_minus(point, facet_centre(mesh, faces->facet[f]));
        const double distance =
            point_length(d) + 4 * fabs(point_dot(d, facet_normal(mesh, faces->facet[f])));
        if (distance < least) {
            least = distance;
            nearest = f;
        }
    }
    return nearest;
}

/* Keeps the smooth patch that is nearest to a point. */
static void keep_near(Case *c, const Section *section, const Mesh *mesh, Boundary *faces)
{
    Point point = {{0}};
    case_vector(c, section, "near", mesh->dim);
    case_numbers(c, section, "near", case_value(c, section, "near").count, false, point.x);
    const double angle = read_feature_angle(c, section);
    if (c->failed || faces->count == 0)
        return;
    int *patch_of = NEW(int, faces->count);
    surface_patches(mesh, faces, angle, patch_of);
    const int patch = patch_of[nearest_face(mesh, faces, point)];
    int kept = 0;
    for (int f = 0; f < faces->count; f++)
        if (patch_of[f] == patch)
            faces->facet[kept++] = faces->facet[f];
    faces->count = kept;
    free(patch_of);
}

/* A boundary that had the name stays in the mesh as "whole NAME". */
static void add_named(Mesh *mesh, const char *name, Boundary faces)
{
    for (Boundary *b = mesh->boundary; b && b < mesh->boundary + mesh->boundaries; b++)
        if (names_equal(b->tag.name, name))
            snprintf(b->tag.name, sizeof b->tag.name, "%s%s", WHOLE, name);
    faces.tag.number = mesh_unused_boundary_number(mesh);
    snprintf(faces.tag.name, sizeof faces.tag.name, "%s", name);
    mesh_append_boundary(mesh, faces);
}

static void choose_faces(Case *c, const Section *section, Mesh *mesh)
{
    const bool has_where = section_entry(section, "where");
    const bool has_near = section_entry(section, "near");
    if (section_entry(section, "feature-angle"))
        case_require(c, section, "near");
    if (!has_where && !has_near && !section_entry(section, "of"))
        return;
    Boundary faces = read_candidates(c, section, mesh);
    if (has_near)
        keep_near(c, section, mesh, &faces);
    if (has_where)
        keep_where(c, section, mesh, &faces);
    const Box box = mesh_bounds(mesh);
    if (faces.count == 0)
        case_fail(c, section, has_where ? "where" : "of",
                  "no face meets this at its centre. The mesh lies between (%g, %g, %g) and "
                  "(%g, %g, %g) m; check the units, and leave a margin",
                  box.low.x[0], box.low.x[1], box.low.x[2], box.high.x[0], box.high.x[1],
                  box.high.x[2]);
    add_named(mesh, section->name, faces);
}

void case_boundaries(Case *c, Mesh *mesh)
{
    const Section *section = case_section(c, "mesh");
    if (!c->failed && section_entry(section, "feature-angle"))
        add_patches(c, section, mesh);
    for (int k = 0; k < c->count && !c->failed; k++)
        if (names_equal(c->section[k].kind, "boundary"))
            choose_faces(c, &c->section[k], mesh);
}
