/* The interface is the faces that a cell of the fluid shares with one of the wall. */
#include "physics/fsi/regions.h"

#include "fem/formula/program.h"
#include "fem/mesh/facets.h"
#include "fem/point.h"
#include "linalg/memory.h"
#include "physics/case/mesh.h"

static const char CONFORM[] = "Mesh them together, so that they have the same nodes and faces on "
                              "the interface (in Gmsh, by BooleanFragments or Coherence)";

/* The cells at whose centre the formula holds. */
static bool *cells_where(Case *c, const Section *section, const Mesh *mesh)
{
    const int vertices = mesh->geometry.shape->vertices;
    const Expr condition = case_scalar(c, section, "where");
    Program program = program_compile(c->scope.formulas, &condition, 1);
    bool *cells = NEW(bool, mesh->cells);
    for (int cell = 0; cell < mesh->cells; cell++) {
        Point centre = {{0}};
        for (int v = 0; v < vertices; v++)
            centre = point_add(centre, 1.0 / vertices, mesh->point[mesh_cell(mesh, cell)[v]]);
        double holds = 0;
        program_at(&program, centre, WHOLE_LOAD_AT(0), &holds);
        cells[cell] = holds > 0;
    }
    program_free(&program);
    if (section_entry(section, "region"))
        case_fail(c, section, "where", "'region' has chosen the fluid's cells already; remove one");
    if (!memchr(cells, true, mesh->cells))
        case_fail(c, section, "where", "no cell meets this at its centre; check the units");
    return cells;
}

/* One flag for each cell, to be freed. */
static bool *read_fluid_cells(Case *c, const Mesh *mesh)
{
    const Section *section = case_section(c, "fluid");
    if (section_entry(section, "where"))
        return cells_where(c, section, mesh);
    if (section_entry(section, "region"))
        return case_region_cells(c, section, "region", mesh);
    const Tag *region = mesh_find_region(mesh, "lumen", &(Error){0});
    if (!region)
        region = mesh_find_region(mesh, "fluid", &(Error){0});
    if (!region)
        case_fail(c, section, NULL,
                  "the mesh has no region called lumen or fluid; name the fluid's with region = "
                  "..., or give a tube lumen = yes and a channel flag = yes");
    return mesh_region_cells(mesh, region);
}

static Region extract(const Mesh *whole, const bool *cells)
{
    const size_t sides = whole->geometry.shape->sides;
    Region region = {0};
    region.mesh = mesh_extract(whole, cells, &region.parent);
    region.is_shared = NEW_TABLE(bool, region.mesh.cells, sides);
    bool *is_outside = NEW_TABLE(bool, whole->cells, sides);
    for (int f = 0; f < whole->surface.count; f++)
        is_outside[facet_index(whole, whole->surface.facet[f])] = true;
    for (int f = 0; f < region.mesh.surface.count; f++) {
        const Facet facet = region.mesh.surface.facet[f];
        const Facet in_whole = {region.parent.cell[facet.cell], facet.side};
        const bool is_shared = !is_outside[facet_index(whole, in_whole)];
        region.is_shared[facet_index(&region.mesh, facet)] = is_shared;
        boundary_add_facet(is_shared ? &region.interface : &region.outside, facet);
    }
    free(is_outside);
    return region;
}

void regions_read(Case *c, const Mesh *whole, Region *fluid, Region *wall)
{
    bool *cells = read_fluid_cells(c, whole);
    if (!memchr(cells, false, whole->cells))
        case_fail(c, case_section(c, "fluid"), "region",
                  "the fluid fills the whole mesh, which leaves no wall; add a region for it, or "
                  "use physics = flow");
    if (!c->failed) {
        *fluid = extract(whole, cells);
        for (int cell = 0; cell < whole->cells; cell++)
            cells[cell] = !cells[cell];
        *wall = extract(whole, cells);
    }
    if (!c->failed && fluid->interface.count == 0)
        case_fail(c, case_section(c, "mesh"), NULL,
                  "the fluid and the wall do not conform: they share no face. %s", CONFORM);
    free(cells);
}

void region_free(Region *region)
{
    mesh_free(&region->mesh);
    parent_map_free(&region->parent);
    free(region->interface.facet);
    free(region->outside.facet);
    free(region->is_shared);
}

typedef struct {
    Point centre;
    Point normal;
    double size;
} Patch;

static Patch patch_of(const Mesh *mesh, Facet facet)
{
    const double area = point_length(facet_area_vector(mesh, facet));
    return (Patch){facet_centre(mesh, facet), facet_normal(mesh, facet),
                   mesh->dim == 2 ? area / 2 : sqrt(area)};
}

static bool lie_against(const Patch *a, const Patch *b)
{
    if (point_dot(a->normal, b->normal) > -0.8)
        return false;
    const Point gap = point_minus(a->centre, b->centre);
    const double size = fmax(a->size, b->size);
    return point_length(gap) < size && fabs(point_dot(gap, a->normal)) < size / 4;
}

void regions_check_conformity(Case *c, const Region *fluid, const Boundary *faces,
                              const Region *wall)
{
    Patch *of_wall = NEW(Patch, wall->outside.count);
    for (int k = 0; k < wall->outside.count; k++)
        of_wall[k] = patch_of(&wall->mesh, wall->outside.facet[k]);
    for (int f = 0; f < faces->count && !c->failed; f++) {
        const Patch face = patch_of(&fluid->mesh, faces->facet[f]);
        const double *x = face.centre.x;
        for (int k = 0; k < wall->outside.count; k++)
            if (lie_against(&face, &of_wall[k]))
                case_fail(c, case_section(c, "mesh"), NULL,
                          "the fluid and the wall do not conform: at (%g, %g, %g) m they touch "
                          "without sharing a face, so fluid would leak out there. %s",
                          x[0], x[1], x[2], CONFORM);
    }
    free(of_wall);
}

int *region_nodes_in_whole(const Region *region, const Space *part, const Space *whole)
{
    int *node_in_whole = NEW(int, part->nodes);
    for (int cell = 0; cell < region->mesh.cells; cell++)
        for (int a = 0; a < part->element.nodes; a++)
            node_in_whole[space_cell(part, cell)[a]] =
                space_cell(whole, region->parent.cell[cell])[a];
    return node_in_whole;
}
