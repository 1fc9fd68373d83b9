#include "physics/electro/zone.h"

#include "fem/point.h"
#include "linalg/memory.h"
#include "physics/case/demand.h"

void demand_constant_in_time(Case *c, const Section *section, const char *key, Expr e)
{
    if (expr_depends(c->scope.formulas, e, VARIABLE_TIME))
        case_fail(c, section, key, "this cannot change with time; remove t from the formula");
}

Zone zone_everywhere(Formulas *f)
{
    return (Zone){NULL, expr_number(f, 1)};
}

Zone zone_read(Case *c, const Section *section, const Mesh *mesh)
{
    Zone zone = zone_everywhere(c->scope.formulas);
    if (section_entry(section, "where")) {
        zone.where = case_scalar(c, section, "where");
        demand_constant_in_time(c, section, "where", zone.where);
    } else if (*section->name && mesh && !c->failed) {
        zone.region = mesh_find_region(mesh, section->name, c->error);
        if (!zone.region) {
            error_append(c->error, ". Or say where the section holds, as in where = x < 2 mm");
            case_blame(c, section, NULL);
        }
    }
    return zone;
}

bool *region_cells(const Tag *region, const Mesh *mesh)
{
    return region ? mesh_region_cells(mesh, region) : NULL;
}

static bool *flags_at(const Formulas *f, Expr where, const Point *points, int count)
{
    double *values = NEW_UNSET(double, count);
    formulas_at_points(f, &where, 1, points, count, 0, values);
    bool *flags = NEW(bool, count);
    for (int k = 0; k < count; k++)
        flags[k] = fabs(values[k]) > 0;
    free(values);
    return flags;
}

bool *zone_cells(Zone zone, const Formulas *f, const Mesh *mesh)
{
    if (zone.region)
        return region_cells(zone.region, mesh);
    const int vertices = mesh->geometry.shape->vertices;
    Point *centres = NEW(Point, mesh->cells);
    for (int cell = 0; cell < mesh->cells; cell++)
        for (int v = 0; v < vertices; v++)
            centres[cell] =
                point_add(centres[cell], 1.0 / vertices, mesh->point[mesh_cell(mesh, cell)[v]]);
    bool *flags = flags_at(f, zone.where, centres, mesh->cells);
    free(centres);
    return flags;
}

bool *zone_nodes(Zone zone, const Formulas *f, const Space *space)
{
    if (!zone.region)
        return flags_at(f, zone.where, space->point, space->nodes);
    bool *flags = NEW(bool, space->nodes);
    bool *cells = mesh_region_cells(space->mesh, zone.region);
    for (int cell = 0; cell < space->mesh->cells; cell++)
        for (int a = 0; a < space->element.nodes; a++)
            flags[space_cell(space, cell)[a]] |= cells[cell];
    free(cells);
    return flags;
}
