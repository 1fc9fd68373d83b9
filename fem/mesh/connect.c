/* From bare points and cells to a mesh that knows its orientation, surface and boundaries. */
#include "fem/mesh/mesh.h"

#include "fem/mesh/facets.h"
#include "fem/tuples.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

#include <math.h>
#include <string.h>

/* The determinant of the edges from vertex 0, over the product of their lengths. */
static double signed_shape(const Mesh *mesh, int cell)
{
    static const int neighbours[2][3] = {{1, 2, 3}, {1, 3, 4}}; /* in a simplex, in a cube */
    const int *along = neighbours[mesh->geometry.shape->is_cube];
    const int *vertex = mesh_cell(mesh, cell);
    double e[3][3] = {{0}, {0}, {0, 0, 1}};
    double squares = 1;
    for (int k = 0; k < mesh->dim; k++) {
        for (int j = 0; j < 3; j++)
            e[k][j] = mesh->point[vertex[along[k]]].x[j] - mesh->point[vertex[0]].x[j];
        squares *= e[k][0] * e[k][0] + e[k][1] * e[k][1] + e[k][2] * e[k][2];
    }
    const double det = e[0][0] * (e[1][1] * e[2][2] - e[1][2] * e[2][1]) -
                       e[0][1] * (e[1][0] * e[2][2] - e[1][2] * e[2][0]) +
                       e[0][2] * (e[1][0] * e[2][1] - e[1][1] * e[2][0]);
    return det / sqrt(squares);
}

static bool orient_cells(Mesh *mesh, Error *error)
{
    const Element *geometry = &mesh->geometry;
    int mirror[MAX_NODES]; /* what each node becomes in the mirror between vertices 0 and 1 */
    for (int a = 0; a < geometry->nodes; a++) {
        int parents[MAX_DEGREE];
        for (int p = 0; p < geometry->degree; p++) {
            const int v = geometry->parent[a][p];
            parents[p] = v ^ (v < 2 || geometry->shape->is_cube);
        }
        mirror[a] = element_find_node(geometry, parents);
    }
    for (int cell = 0; cell < mesh->cells; cell++) {
        const double shape = signed_shape(mesh, cell);
        if (!(fabs(shape) > 1e-14))
            return FAIL(error, "cell %ld is flat: it has no %s; mend the mesh or make it again",
                        mesh_cell_label(mesh, cell), mesh->dim == 2 ? "area" : "volume");
        if (shape > 0)
            continue;
        mesh->origin.mended[MENDED_REVERSED_CELLS]++;
        int given[MAX_NODES];
        memcpy(given, mesh_cell(mesh, cell), geometry->nodes * sizeof(int));
        for (int a = 0; a < geometry->nodes; a++)
            mesh->cell_points[(size_t)cell * geometry->nodes + a] = given[mirror[a]];
    }
    return true;
}

typedef struct {
    Facet first;
    bool odd; /* the sense in which its first cell goes round it */
    bool shared;
} Face;

/* Tells the two senses of a face apart: by whether the lowest vertex is followed by its higher
 * neighbour, or on a segment comes last. */
static bool is_odd(const int *vertices, int n)
{
    int lowest = 0;
    for (int k = 1; k < n; k++)
        lowest = vertices[k] < vertices[lowest] ? k : lowest;
    const int after = lowest == n - 1 ? 0 : lowest + 1;
    const int before = lowest == 0 ? n - 1 : lowest - 1;
    return n == 2 ? lowest == 1 : vertices[after] > vertices[before];
}

static bool fail_tangled(const Mesh *mesh, Facet facet, int other, Error *error)
{
    const Point x = facet_centre(mesh, facet);
    return FAIL(error,
                "the mesh is tangled at (%g, %g, %g): cell %ld overlaps cell %ld or its neighbour; "
                "mend the mesh or make it again",
                x.x[0], x.x[1], x.x[2], mesh_cell_label(mesh, facet.cell),
                mesh_cell_label(mesh, other));
}

/* Two cells on opposite sides of a face go round it in opposite senses; any others overlap. */
static bool match_faces(const Mesh *mesh, Tuples *tuples, Face **faces, Error *error)
{
    for (int cell = 0; cell < mesh->cells; cell++)
        for (int side = 0; side < mesh->geometry.shape->sides; side++) {
            int vertices[MAX_SIDE_VERTICES] = {0};
            const bool odd = is_odd(vertices, facet_corners(mesh, (Facet){cell, side}, vertices));
            const int known = tuples->count;
            const int f = tuples_add(tuples, vertices);
            if (f == known)
                GROW(Face, *faces, f)[f] = (Face){{cell, side}, odd, false};
            else if ((*faces)[f].shared || (*faces)[f].odd == odd)
                return fail_tangled(mesh, (Facet){cell, side}, (*faces)[f].first.cell, error);
            else
                (*faces)[f].shared = true;
        }
    return true;
}

static bool attach_faces(Mesh *mesh, const Tuples *tuples, const Face *faces,
                         const TaggedFace *tagged, int count, Error *error)
{
    for (int k = 0; k < count; k++) {
        Boundary *boundary = &mesh->boundary[tagged[k].boundary];
        const int f = tuples_find(tuples, tagged[k].vertex);
        if (f < 0)
            return FAIL(error,
                        "boundary '%s' has a face that is no side of any cell; mesh the "
                        "surface and the body together, and put every body in a physical group",
                        boundary->tag.name);
        boundary_add_facet(boundary, faces[f].first);
        boundary->interior |= faces[f].shared;
        mesh->origin.mended[MENDED_REVERSED_FACES] +=
            !faces[f].shared &&
            faces[f].odd != is_odd(tagged[k].vertex, mesh->geometry.shape->side_vertices);
    }
    return true;
}

/* A face that a file lists twice must not carry its load twice. */
static void drop_repeated_facets(Mesh *mesh)
{
    unsigned char *seen = NEW(unsigned char, mesh->cells); /* one bit for each side */
    for (Boundary *b = mesh->boundary; b < mesh->boundary + mesh->boundaries; b++) {
        int kept = 0;
        for (int k = 0; k < b->count; k++) {
            const Facet facet = b->facet[k];
            if (!(seen[facet.cell] >> facet.side & 1))
                b->facet[kept++] = facet;
            seen[facet.cell] |= 1 << facet.side;
        }
        mesh->origin.mended[MENDED_REPEATED_FACES] += b->count - kept;
        b->count = kept;
        for (int k = 0; k < kept; k++)
            seen[b->facet[k].cell] = 0;
    }
    free(seen);
}

static bool find_facets(Mesh *mesh, const TaggedFace *tagged, int count, Error *error)
{
    Tuples tuples = tuples_create(mesh->geometry.shape->side_vertices, mesh->points);
    Face *faces = NULL;
    GROW(Face, faces, 0);
    const bool ok = match_faces(mesh, &tuples, &faces, error) &&
                    attach_faces(mesh, &tuples, faces, tagged, count, error);
    for (int f = 0; ok && f < tuples.count; f++)
        if (!faces[f].shared)
            boundary_add_facet(&mesh->surface, faces[f].first);
    if (ok && count > 0)
        drop_repeated_facets(mesh);
    free(faces);
    tuples_free(&tuples);
    return ok;
}

void mesh_drop_unused_points(Mesh *mesh)
{
    enum { AS_VERTEX = 1, AS_OTHER_NODE = 2 };
    const Element *geometry = &mesh->geometry;
    int *index = NEW(int, mesh->points); /* first how a point is used, then its new number */
    for (int cell = 0; cell < mesh->cells; cell++)
        for (int a = 0; a < geometry->nodes; a++)
            index[mesh_cell(mesh, cell)[a]] |=
                a < geometry->shape->vertices ? AS_VERTEX : AS_OTHER_NODE;
    int kept = 0;
    mesh->vertices = 0;
    for (int p = 0; p < mesh->points; p++)
        if (index[p]) {
            mesh->vertices += index[p] & AS_VERTEX;
            mesh->point[kept] = mesh->point[p];
            index[p] = kept++;
        }
    for (size_t k = 0; k < (size_t)mesh->cells * geometry->nodes; k++)
        mesh->cell_points[k] = index[mesh->cell_points[k]];
    mesh->points = kept;
    free(index);
}

bool mesh_connect(Mesh *mesh, const TaggedFace *faces, int face_count, Error *error)
{
    if (!orient_cells(mesh, error) || !find_facets(mesh, faces, face_count, error))
        return false;
    const int points = mesh->points;
    mesh_drop_unused_points(mesh);
    mesh->origin.mended[MENDED_UNUSED_NODES] += points - mesh->points;
    const char *remedy = mesh->geometry.degree == 1
                             ? "mend the mesh, so that every cell is convex at its corners"
                             : "mend the mesh, as with `gmsh -optimize_ho`, or make it finer";
    return element_is_linear(&mesh->geometry) || mesh_check_jacobians(mesh, remedy, error);
}
