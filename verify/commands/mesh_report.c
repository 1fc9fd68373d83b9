#include "verify/commands/mesh_report.h"

#include "fem/integrate.h"
#include "fem/io/json.h"
#include "fem/io/output.h"
#include "fem/mesh/facets.h"
#include "fem/mesh/quality.h"
#include "linalg/memory.h"

static const struct {
    const char *key;
    const char *text; /* follows the count */
} MENDS[MEND_KINDS] = {
    [MENDED_REVERSED_CELLS] = {"reversed_cells", "reversed cells were turned"},
    [MENDED_REVERSED_FACES] = {"reversed_faces", "faces that pointed inwards were turned"},
    [MENDED_UNUSED_NODES] = {"unused_nodes", "unused nodes were dropped"},
    [MENDED_NUMBERING_GAPS] = {"numbering_gaps", "gaps in the nodes' numbers were closed"},
    [MENDED_MERGED_NODES] = {"merged_nodes", "nodes that the file's pieces share were merged"},
    [MENDED_REPEATED_CELLS] = {"repeated_cells", "repeats of a cell were dropped"},
    [MENDED_REPEATED_FACES] = {"repeated_faces", "repeats of a face in one boundary were dropped"},
    [MENDED_NEGATIVE_TAGS] = {"negative_tags", "negative tags lost their sign"},
    [MENDED_UNGROUPED_CELLS] = {"ungrouped_cells", "cells are in no region, and were kept"},
    [MENDED_MID_NODES] = {"mid_node_order", "cells had two mid-edge nodes put back in order"},
    [MENDED_SPLIT_CELLS] = {"split_cells", "quadrilaterals among triangles were cut in two"},
    [MENDED_COMPLETED_CELLS] = {"completed_cells", "cells of 8 or 20 nodes got their centres"}};

static int count_pieces(const Mesh *mesh)
{
    int *piece_of = NEW(int, mesh->cells);
    const int count = mesh_pieces(mesh, piece_of);
    free(piece_of);
    return count;
}

/* The faces of the surface that no boundary has. */
static int count_unnamed(const Mesh *mesh)
{
    bool *is_named = NEW(bool, (size_t)mesh->cells * mesh->geometry.shape->sides);
    for (int b = 0; b < mesh->boundaries; b++)
        for (int k = 0; k < mesh->boundary[b].count; k++)
            is_named[facet_index(mesh, mesh->boundary[b].facet[k])] = true;
    int count = 0;
    for (int k = 0; k < mesh->surface.count; k++)
        count += !is_named[facet_index(mesh, mesh->surface.facet[k])];
    free(is_named);
    return count;
}

static double region_volume(const Mesh *mesh, const Tag *region)
{
    bool *flags = mesh_region_cells(mesh, region);
    Domain cells = domain_of_cells(mesh, flags, element_volume_degree(&mesh->geometry));
    const double volume = domain_measure(&cells);
    domain_free(&cells);
    free(flags);
    return volume;
}

static void write_json_tags(Json *json, const Mesh *mesh)
{
    json_object(json, "boundaries");
    for (int b = 0; b < mesh->boundaries; b++) {
        json_object(json, mesh->boundary[b].tag.name);
        json_number(json, "number", mesh->boundary[b].tag.number);
        json_number(json, "faces", mesh->boundary[b].count);
        json_number(json, "area", boundary_area(mesh, &mesh->boundary[b]));
        json_bool(json, "interior", mesh->boundary[b].interior);
        json_end(json);
    }
    json_end(json);
    json_object(json, "regions");
    for (int r = 0; r < mesh->regions; r++) {
        json_object(json, mesh->region[r].name);
        json_number(json, "number", mesh->region[r].number);
        json_number(json, "cells", mesh_region_size(mesh, &mesh->region[r]));
        json_number(json, "volume", region_volume(mesh, &mesh->region[r]));
        json_end(json);
    }
    json_end(json);
}

static void write_json(const Mesh *mesh)
{
    const Box box = mesh_bounds(mesh);
    const Quality quality = mesh_quality(mesh);
    Json json = {.file = stdout};
    json_object(&json, NULL);
    json_number(&json, "dimension", mesh->dim);
    json_number(&json, "nodes", mesh->vertices);
    json_number(&json, "cells", mesh->cells);
    json_text(&json, "element", mesh->geometry.shape->name);
    json_number(&json, "order", mesh->geometry.degree);
    json_number(&json, "volume", mesh_volume(mesh));
    json_numbers(&json, "low", box.low.x, mesh->dim);
    json_numbers(&json, "high", box.high.x, mesh->dim);
    json_number(&json, "pieces", count_pieces(mesh));
    json_number(&json, "surface_faces", mesh->surface.count);
    json_number(&json, "unnamed_faces", count_unnamed(mesh));
    write_json_tags(&json, mesh);
    json_object(&json, "quality");
    json_number(&json, "min", quality.least);
    json_number(&json, "mean", quality.mean);
    json_number(&json, "worst_cell", (double)mesh_cell_label(mesh, quality.worst_cell));
    json_number(&json, "poor_cells", quality.poor_cells);
    json_number(&json, "shortest_edge", quality.shortest_edge);
    json_number(&json, "longest_edge", quality.longest_edge);
    json_end(&json);
    json_object(&json, "mended");
    for (int m = 0; m < MEND_KINDS; m++)
        json_number(&json, MENDS[m].key, mesh->origin.mended[m]);
    json_end(&json);
    json_end(&json);
}

static void write_csv(const Mesh *mesh)
{
    puts("boundary,number,faces,area");
    for (int b = 0; b < mesh->boundaries; b++) {
        output_csv_text(stdout, mesh->boundary[b].tag.name);
        printf(",%d,%d", mesh->boundary[b].tag.number, mesh->boundary[b].count);
        output_csv_number(stdout, boundary_area(mesh, &mesh->boundary[b]));
        putchar('\n');
    }
}

static void write_text_tags(const Mesh *mesh)
{
    for (const Boundary *b = mesh->boundary; b < mesh->boundary + mesh->boundaries; b++)
        printf("boundary   %s (%d): %d faces, %.9g %s%s\n", b->tag.name, b->tag.number, b->count,
               boundary_area(mesh, b), mesh->dim == 2 ? "m" : "m^2",
               b->interior ? ", inside the body" : "");
    const int unnamed = count_unnamed(mesh);
    if (unnamed > 0)
        printf(
            "surface    %d of %d faces are in no boundary; `where` or `feature-angle` names them\n",
            unnamed, mesh->surface.count);
    for (const Tag *r = mesh->region; r < mesh->region + mesh->regions; r++)
        printf("region     %s (%d): %d cells, %.9g m^%d\n", r->name, r->number,
               mesh_region_size(mesh, r), region_volume(mesh, r), mesh->dim);
    if (mesh->origin.boundary_array[0])
        printf("tags       of the boundaries are from the array '%s'\n",
               mesh->origin.boundary_array);
    if (mesh->origin.region_array[0])
        printf("tags       of the regions are from the array '%s'\n", mesh->origin.region_array);
}

static void write_text(const Mesh *mesh)
{
    const Box box = mesh_bounds(mesh);
    const Quality quality = mesh_quality(mesh);
    const int pieces = count_pieces(mesh);
    printf("cells      %d %s%s, %d vertices\n", mesh->cells,
           mesh->geometry.degree > 1 ? "curved " : "", mesh->geometry.shape->plural,
           mesh->vertices);
    if (pieces > 1)
        printf("pieces     %d, which share no node\n", pieces);
    printf("extent    ");
    for (int j = 0; j < mesh->dim; j++)
        printf("%s %c %g to %g m", j ? "," : "", "xyz"[j], box.low.x[j], box.high.x[j]);
    printf("\n%-11s%.9g m^%d\n", mesh->dim == 2 ? "area" : "volume", mesh_volume(mesh), mesh->dim);
    write_text_tags(mesh);
    printf("edges      %.3g to %.3g m\n", quality.shortest_edge, quality.longest_edge);
    printf("quality    mean %.3g, least %.3g in cell %ld; %d cells below %g (1 is ideal)\n",
           quality.mean, quality.least, mesh_cell_label(mesh, quality.worst_cell),
           quality.poor_cells, POOR_QUALITY);
    for (int m = 0; m < MEND_KINDS; m++)
        if (mesh->origin.mended[m] > 0)
            printf("mended     %d %s\n", mesh->origin.mended[m], MENDS[m].text);
}

void mesh_report(const Mesh *mesh, Format format)
{
    (format == FORMAT_JSON ? write_json : format == FORMAT_CSV ? write_csv : write_text)(mesh);
}
