#include "verify/page/scene.h"

#include "fem/mesh/submesh.h"
#include "linalg/memory.h"

#include <math.h>

static int part_of(const Scene *scene, const Mesh *mesh)
{
    int p = 0;
    while (p < scene->parts && scene->part[p].space->mesh != mesh)
        p++;
    return p;
}

/* The cut goes across it, to show the most. Of nearly equal axes it takes the first, since z is
 * usually the axis of revolution. */
static int shortest_axis(Box box)
{
    int axis = 0;
    for (int j = 1; j < 3; j++)
        if (box.high.x[j] - box.low.x[j] < 0.8 * (box.high.x[axis] - box.low.x[axis]))
            axis = j;
    return axis;
}

static bool is_below(const Mesh *mesh, int cell, int axis, double level)
{
    double sum = 0;
    for (int v = 0; v < mesh->geometry.shape->vertices; v++)
        sum += mesh->point[mesh_cell(mesh, cell)[v]].x[axis] - level;
    return sum < 0;
}

/* The surface of the cells on one side of the plane. */
static Skin cut_open(const Space *space, int axis, double level)
{
    const Mesh *mesh = space->mesh;
    bool *kept = NEW(bool, mesh->cells);
    bool any = false;
    for (int cell = 0; cell < mesh->cells; cell++) {
        kept[cell] = is_below(mesh, cell, axis, level);
        any |= kept[cell];
    }
    Skin skin = {0};
    if (any) {
        ParentMap map;
        Mesh half = mesh_extract(mesh, kept, &map);
        for (int f = 0; f < half.surface.count; f++)
            half.surface.facet[f].cell = map.cell[half.surface.facet[f].cell];
        skin = skin_of_facets(&space->element, space->cell_nodes, &half.surface);
        parent_map_free(&map);
        mesh_free(&half);
    }
    free(kept);
    return skin;
}

static void number_shown_nodes(Part *part)
{
    int *number = NEW(int, part->space->nodes); /* from 1 */
    for (const Skin *view = part->view; view < part->view + VIEWS; view++)
        for (int k = 0; k < view->count; k++)
            for (int *corner = view->piece[k].point; corner < view->piece[k].point + 3; corner++) {
                if (!number[*corner]) {
                    GROW(int, part->node, part->shown)[part->shown] = *corner;
                    number[*corner] = ++part->shown;
                }
                *corner = number[*corner] - 1;
            }
    free(number);
}

Scene scene_create(const Run *run)
{
    Scene scene = {0};
    for (const NamedField *named = run->field; named < run->field + run->fields; named++) {
        const Space *space = named->field.space;
        Part *part = &scene.part[part_of(&scene, space->mesh)];
        scene.parts += !part->space;
        if (!part->space || space->element.degree > part->space->element.degree)
            part->space = space;
    }
    const Box box = scene.parts > 0 ? mesh_bounds(&run->mesh) : (Box){0};
    scene.cut_axis = shortest_axis(box);
    const double level = (box.low.x[scene.cut_axis] + box.high.x[scene.cut_axis]) / 2;
    for (Part *part = scene.part; part < scene.part + scene.parts; part++) {
        const Space *space = part->space;
        const Mesh *mesh = space->mesh;
        if (mesh->dim == 2) {
            part->view[WHOLE] = skin_of_plane(&space->element, space->cell_nodes, mesh->cells);
        } else {
            part->view[WHOLE] = skin_of_facets(&space->element, space->cell_nodes, &mesh->surface);
            part->view[CUT_OPEN] = cut_open(space, scene.cut_axis, level);
        }
        number_shown_nodes(part);
    }
    return scene;
}

void scene_free(Scene *scene)
{
    for (Part *part = scene->part; part < scene->part + scene->parts; part++) {
        free(part->view[WHOLE].piece);
        free(part->view[CUT_OPEN].piece);
        free(part->node);
    }
}

static void write_part(FILE *file, const Part *part)
{
    fputs("{points: [", file);
    for (int k = 0; k < part->shown; k++) {
        const double *x = part->space->point[part->node[k]].x;
        fprintf(file, "%.6g,%.6g,%.6g,", x[0], x[1], x[2]);
    }
    fputs("],\nviews: [", file);
    for (const Skin *view = part->view; view < part->view + VIEWS; view++) {
        fputc('[', file);
        for (const SkinPiece *p = view->piece; p && p < view->piece + view->count; p++)
            fprintf(file, "%d,%d,%d,", p->point[0], p->point[1], p->point[2]);
        fputs("],\n", file);
    }
    fputs("]},\n", file);
}

/* The names and units are the program's own words, never a user's. */
static void write_field(FILE *file, const char *name, const char *unit, int components, int part)
{
    fprintf(file, "{name: \"%s\", unit: \"%s\", components: %d, part: %d},\n", name, unit,
            components, part);
}

void scene_write(FILE *file, const Scene *scene, const Run *run)
{
    fprintf(file, "{dimension: %d, cutAxis: %d, parts: [\n", run->mesh.dim, scene->cut_axis);
    for (int p = 0; p < scene->parts; p++)
        write_part(file, &scene->part[p]);
    fputs("], fields: [\n", file);
    for (const NamedField *named = run->field; named < run->field + run->fields; named++)
        write_field(file, named->name, named->unit, named->field.components,
                    part_of(scene, named->field.space->mesh));
    const DerivedField *derived = &run->model->derived;
    if (derived->compute)
        write_field(file, derived->name, derived->unit, 1, 0);
    fputs("]}", file);
}

/* The least and the greatest value, and then each value as two digits of base 64, from '?' on. The
 * last level stands for no value. */
static void write_component(FILE *file, const Part *part, const double *values, size_t stride)
{
    enum { BASE = 64, NONE = BASE * BASE - 1 };
    double low = INFINITY;
    double high = -INFINITY;
    for (int k = 0; k < part->shown; k++)
        if (isfinite(values[part->node[k] * stride])) {
            low = fmin(low, values[part->node[k] * stride]);
            high = fmax(high, values[part->node[k] * stride]);
        }
    fprintf(file, "%.6g %.6g ", low <= high ? low : 0, low <= high ? high : 0);
    for (int k = 0; k < part->shown; k++) {
        const double value = values[part->node[k] * stride];
        const double share = high > low ? (value - low) / (high - low) : 0;
        const int level = isfinite(value + share) ? (int)lround(share * (NONE - 1)) : NONE;
        putc_unlocked('?' + level / BASE, file);
        putc_unlocked('?' + level % BASE, file);
    }
    fputc('\n', file);
}

static void write_values(FILE *file, const Scene *scene, Field field)
{
    const Part *part = &scene->part[part_of(scene, field.space->mesh)];
    double *values = field_in_space(field, part->space);
    for (int j = 0; j < field.components; j++)
        write_component(file, part, values + j, field.components);
    free(values);
}

void scene_write_frame(FILE *file, const Scene *scene, const Run *run)
{
    for (int k = 0; k < run->fields; k++)
        write_values(file, scene, run->field[k].field);
    if (!run->model->derived.compute)
        return;
    double *values = run->model->derived.compute(run);
    write_values(file, scene, (Field){run->field[0].field.space, 1, values});
    free(values);
}
