/* Quadrilaterals and hexahedra, distorted and with their vertices in every order. */
#include "verify/tests/test.h"

#include "fem/cavity.h"
#include "fem/integrate.h"
#include "fem/io/gmsh.h"
#include "fem/io/mesh/mesh_file.h"
#include "fem/laplace.h"
#include "fem/mesh/generate.h"
#include "fem/overlap.h"
#include "fem/point.h"
#include "fem/skin.h"
#include "linalg/random.h"

TEST(cube_quadrature_is_exact_along_each_axis)
{
    for (int dim = 2; dim <= 3; dim++)
        for (int degree = 0; degree <= 9; degree++) {
            Rule rule = rule_on_cell(shape_cube(dim), degree);
            double sum = 0;
            for (int q = 0; q < rule.count; q++) {
                const double *x = rule.point[q].x;
                sum += rule.weight[q] * pow(x[0] * x[1] * (dim == 3 ? x[2] : 1), degree);
            }
            CHECK_NEAR(sum * pow(degree + 1, dim), 1, 1e-13);
            rule_free(&rule);
        }
}

/* Lists a cell's vertices as after a random turn or reflection. */
static void shuffle_cell(Mesh *mesh, int cell, Random *random)
{
    const Element *element = &mesh->geometry;
    const int turn = (int)(mesh->dim * random_uniform(random));
    const int flips = (int)(8 * random_uniform(random));
    int before[MAX_VERTICES];
    memcpy(before, mesh_cell(mesh, cell), element->nodes * sizeof(int));
    for (int v = 0; v < element->nodes; v++) {
        Point xi = {{0}};
        for (int j = 0; j < mesh->dim; j++)
            xi.x[(j + turn) % mesh->dim] = fabs((flips >> j & 1) - element_node(element, v).x[j]);
        mesh->cell_points[cell * element->nodes + v] = before[element_node_at(element, xi)];
    }
}

/* The unit cube in n^dim cells, none of them a parallelepiped, by way of a file. */
static const char *distorted_cube(Test *t, int dim, int n, int order)
{
    Mesh mesh;
    Error error = {0};
    Random random = {5};
    const char *path = test_path(t, "cube.msh");
    mesh_block(shape_cube(dim), (Point){{0}}, (Point){{1, 1, 1}}, (int[]){n, n, n}, &mesh, &error);
    for (int p = 0; p < mesh.points; p++)
        for (int j = 0; j < dim; j++)
            if (mesh.point[p].x[j] > 0 && mesh.point[p].x[j] < 1)
                mesh.point[p].x[j] += 0.36 * (random_uniform(&random) - 0.5) / n;
    TaggedFace *faces = NEW(TaggedFace, mesh.surface.count);
    int count = 0;
    for (int b = 0; b < mesh.boundaries; b++) {
        for (int k = 0; k < mesh.boundary[b].count; k++) {
            const Facet f = mesh.boundary[b].facet[k];
            for (int v = 0; v < mesh.geometry.shape->side_vertices; v++)
                faces[count].vertex[v] = mesh_cell(&mesh, f.cell)[shape_cube(dim)->side[f.side][v]];
            faces[count++].boundary = b;
        }
        mesh.boundary[b].count = 0;
    }
    mesh.surface.count = 0;
    for (int cell = 0; cell < mesh.cells; cell++)
        shuffle_cell(&mesh, cell, &random);
    CHECK(mesh_connect(&mesh, faces, count, &error));
    mesh_set_degree(&mesh, order);
    FILE *file = fopen(path, "w");
    gmsh_write(file, &mesh);
    fclose(file);
    free(faces);
    mesh_free(&mesh);
    return path;
}

/* The patch test: a linear function is harmonic, and lies in the space however cells are bent. */
static void check_patch(Test *t, const Mesh *mesh, int degree, int n)
{
    const Point slope = {{1, -2, 0.7}};
    const Point point = {{0.37, 0.81, mesh->dim == 3 ? 0.55 : 0}};
    Space space = space_create(mesh, degree);
    CHECK(space.nodes == (int)pow(n * degree + 1, mesh->dim));
    bool *fixed = space_nodes_on(&space, &mesh->surface);
    double *u = NEW(double, space.nodes);
    for (int node = 0; node < space.nodes; node++)
        u[node] = fixed[node] ? point_dot(slope, space.point[node]) : 0;
    laplace_solve(&space, fixed, u);
    const Location location = mesh_locate(mesh, point);
    double value = 0;
    field_at((Field){&space, 1, u}, location, &value);
    CHECK(location.outside == 0);
    CHECK_NEAR(value, point_dot(slope, point), 1e-8);
    free(u);
    free(fixed);
    space_free(&space);
}

static void check_surface(Test *t, const Mesh *mesh, int n)
{
    const Skin skin = skin_create(mesh);
    const Overlap overlap = overlap_find(mesh);
    const int steps = n * mesh->geometry.degree;
    CHECK(skin.count == (mesh->dim == 2 ? 4 * steps : 12 * steps * steps));
    CHECK(overlap.count == 0);
    CHECK_NEAR(cavity_volume(mesh, &mesh->surface), -1, 1e-13);
    Boundary open_box = {0};
    for (int b = 1; b < mesh->boundaries; b++) {
        CHECK_NEAR(boundary_area(mesh, &mesh->boundary[b]), 1, 1e-13);
        for (int k = 0; k < mesh->boundary[b].count; k++)
            boundary_add_facet(&open_box, mesh->boundary[b].facet[k]);
    }
    CHECK_NEAR(cavity_volume(mesh, &open_box), -1, 1e-13);
    free(open_box.facet);
    free(skin.piece);
    free(overlap.crossing);
}

TEST(cube_meshes_are_read_refined_measured_and_pass_the_patch_test)
{
    for (int dim = 2; dim <= 3; dim++)
        for (int order = 1; order <= 2; order++) {
            Mesh mesh;
            Error error = {0};
            test_context(t, "Q%d in %dD", order, dim);
            if (!CHECK(mesh_read(distorted_cube(t, dim, 2, order), NULL, &mesh, &error)))
                continue;
            CHECK(mesh_refine(&mesh, 1, &error));
            CHECK(mesh_check_jacobians(&mesh, "", &error));
            CHECK_NEAR(mesh_volume(&mesh), 1, 1e-13);
            check_patch(t, &mesh, order, 4);
            check_surface(t, &mesh, 4);
            mesh_free(&mesh);
        }
}

/* Each level is distorted afresh, so the cells do not tend to parallelepipeds. */
static void check_orders(Test *t, int dim, int degree, int n, const char *keys)
{
    const char *path = test_write(t, "body.ini",
                                  "[material]\nlaw = neo-hookean\nmu = 1\nlambda = 2\n"
                                  "[boundary xmin]\ndisplacement = 0\n[boundary ymax]\n"
                                  "pressure = 0.1\nspring-normal = 2\n");
    double l2[2];
    double h1[2];
    for (int level = 0; level < 2; level++) {
        const Outcome study = corfem(t,
                                     "mms %s mesh.file=%s problem.degree=%d mms.levels=2 %s --json "
                                     "'exact.displacement=0.05*(sin(2*x+y),cos(x-2*y+z)%s)'",
                                     path, distorted_cube(t, dim, n << level, 1), degree, keys,
                                     dim == 3 ? ",sin(x+y-z)" : "");
        test_context(t, "Q%d in %dD, %s: %s", degree, dim, keys, study.err);
        l2[level] = JSON(study.out, "series.0.rows.0.l2");
        h1[level] = JSON(study.out, "series.0.rows.0.h1");
    }
    CHECK(log2(l2[0] / l2[1]) > degree + 0.8);
    CHECK(log2(h1[0] / h1[1]) > degree - 0.15);
}

TEST(cube_solids_keep_their_order_on_distorted_quadrilaterals)
{
    check_orders(t, 2, 1, 16, "problem.direction=forward");
    check_orders(t, 2, 2, 6, "problem.direction=inverse");
}

SLOW_TEST(cube_solids_keep_their_order_on_distorted_hexahedra)
{
    check_orders(t, 3, 1, 4, "problem.direction=inverse");
    check_orders(t, 3, 2, 2, "problem.direction=forward");
}

TEST(cube_keys_are_read_and_bad_ones_refused)
{
    const Outcome slab = corfem(t, "mesh slab element=hex 'cells=(2,3,4)' 'origin=(-1,2,3)'");
    CHECK_CONTAINS(slab.out, "24 hexahedra, 60 vertices");
    CHECK_CONTAINS(slab.out, "x -1 to 0 m, y 2 to 3 m, z 3 to 4 m");
    const Outcome flat = corfem(t, "mesh square element=hexahedron");
    CHECK(flat.status == 2);
    CHECK_CONTAINS(flat.err, "quadrilateral");
    const Outcome cubic = corfem(t, "run slab mesh.element=hexahedron problem.degree=3");
    CHECK(cubic.status == 2);
    CHECK_CONTAINS(cubic.err, "hexahedra have degrees up to 2");
    const Outcome dart =
        corfem(t, "mesh %s",
               test_write(t, "dart.msh",
                          "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n"
                          "3 0.4 0.4 0\n4 0 1 0\n$EndNodes\n$Elements\n1\n77 3 2 1 1 1 2 3 4\n"
                          "$EndElements\n"));
    CHECK(dart.status == 2);
    CHECK_CONTAINS(dart.err, "cell 77");
}
