#include "fem/domain.h"

#include "linalg/memory.h"

/* Puts the cell into the open batch of its side, and closes that batch once it is full. */
static void add_cell(Domain *domain, int open[MAX_SIDES], int cell, int side)
{
    if (open[side] < 0) {
        open[side] = domain->batches++;
        GROW(Batch, domain->batch, open[side])[open[side]] = (Batch){.side = side};
    }
    Batch *batch = &domain->batch[open[side]];
    for (int l = batch->count; l < LANES; l++)
        batch->cell[l] = cell;
    if (++batch->count == LANES)
        open[side] = -1;
}

static void make_schedule(Domain *domain)
{
    enum { LEAST_BATCHES = 16 };
    const Mesh *mesh = domain->mesh;
    Planner planner = planner_begin(domain->batches, LEAST_BATCHES, mesh->points);
    for (int b = 0; b < domain->batches; b++)
        for (int l = 0; l < LANES; l++)
            planner_write(&planner, b, mesh->geometry.shape->vertices,
                          mesh_cell(mesh, domain->batch[b].cell[l]));
    domain->schedule = planner_finish(&planner);
}

Domain domain_of_cells(const Mesh *mesh, const bool *chosen, int degree)
{
    Domain domain = {.mesh = mesh, .rule = {rule_on_cell(mesh->geometry.shape, degree)}};
    int open[MAX_SIDES] = {-1};
    domain.points = domain.rule[0].count;
    for (int k = 0; k < mesh->cells; k++)
        if (!chosen || chosen[k])
            add_cell(&domain, open, k, 0);
    make_schedule(&domain);
    return domain;
}

Domain domain_of_nodes(const Mesh *mesh, const Element *element)
{
    Domain domain = domain_of_cells(mesh, NULL, 1);
    rule_free(&domain.rule[0]);
    domain.points = element->nodes;
    domain.rule[0] =
        (Rule){element->nodes, NEW(Point, element->nodes), NEW(double, element->nodes)};
    for (int a = 0; a < element->nodes; a++)
        domain.rule[0].point[a] = element_node(element, a);
    return domain;
}

Domain domain_of_facets(const Mesh *mesh, const Boundary *boundary, int degree)
{
    const Shape *shape = mesh->geometry.shape;
    Domain domain = {.mesh = mesh, .on_facets = true};
    int open[MAX_SIDES];
    for (int side = 0; side < shape->sides; side++) {
        domain.rule[side] = rule_on_side(shape, side, degree);
        open[side] = -1;
    }
    domain.points = domain.rule[0].count;
    unsigned char *sides = NEW(unsigned char, mesh->cells); /* one bit for each */
    for (int k = 0; k < boundary->count; k++)
        sides[boundary->facet[k].cell] |= 1 << boundary->facet[k].side;
    for (int k = 0; k < mesh->cells; k++)
        for (int side = 0; side < shape->sides; side++)
            if (sides[k] >> side & 1)
                add_cell(&domain, open, k, side);
    free(sides);
    make_schedule(&domain);
    return domain;
}

void domain_free(Domain *domain)
{
    for (int side = 0; side < MAX_SIDES; side++)
        rule_free(&domain->rule[side]);
    free(domain->batch);
    *domain = (Domain){0};
}
