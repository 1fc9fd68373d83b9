/* openCARP's text files, as the CARPentry manual gives them. Each opens with a count, and nodes
 * count from 0.
 *
 *   BASE.pts         x y z
 *   BASE.elem        type, nodes, and perhaps a region
 *   BASE.lon         the fibre of each element, and its sheet too if the first line says 2
 *   BASE.NAME.surf   the faces of a boundary, written like elements
 *   BASE.NAME.vtx    the nodes of a boundary, after a line that says intra or extra */
#include "fem/io/mesh/formats.h"

#include "fem/io/text.h"
#include "fem/point.h"
#include "linalg/memory.h"

#include <ctype.h>
#include <string.h>
#include <unistd.h>

static void expect_end(Scanner *in, int count)
{
    if (scan_peek(in))
        scan_fail(in, "the file goes on after the %d lines that it should have", count);
}

static void read_points(Draft *draft, Scanner *in)
{
    const int count = scan_count(in);
    for (int k = 0; k < count && !in->failed; k++) {
        Point point;
        for (int j = 0; j < 3; j++)
            point.x[j] = scan_real(in);
        draft_add_point(draft, in, point);
    }
    expect_end(in, count);
}

static int read_node(const Draft *draft, Scanner *in)
{
    const int node = scan_int(in);
    if (node < 0 || node >= draft->points)
        scan_fail(in, "node %d is used, but the .pts file has only nodes 0 to %d", node,
                  draft->points - 1);
    return in->failed ? 0 : node;
}

static Point diagonal_product(const Draft *draft, const int *quad)
{
    const Point *x = draft->point;
    return point_cross(point_minus(x[quad[2]], x[quad[0]]), point_minus(x[quad[3]], x[quad[1]]));
}

/* Files go round the second face of a hexahedron in either sense; we need that of the first. */
static void align_faces(const Draft *draft, int *node)
{
    if (point_dot(diagonal_product(draft, node), diagonal_product(draft, node + 4)) > 0)
        return;
    const int fifth = node[5];
    node[5] = node[7];
    node[7] = fifth;
}

/* Returns its dimension. */
static int read_element(Draft *draft, Scanner *in, long label)
{
    static const char *const names[] = {"Ln", "cH", "Tr", "Qd", "Tt", "Hx", NULL};
    static const int sizes[][2] = {{1, 2}, {1, 2}, {2, 3}, {2, 4}, {3, 4}, {3, 8}};
    char word[16];
    if (!scan_word(in, word, sizeof word))
        scan_expect(in, "an element");
    int k = 0;
    while (names[k] && !names_equal(names[k], word))
        k++;
    if (!names[k]) {
        scan_fail(in, "the element type '%s' is not supported; mesh with Tr, Qd, Tt or Hx", word);
        return 0;
    }
    const CellType *type = cell_type(sizes[k][0], sizes[k][1]);
    int nodes[MAX_NODES] = {0};
    for (int a = 0; a < type->nodes; a++)
        nodes[a] = read_node(draft, in);
    if (type->nodes == 8 && !in->failed)
        align_faces(draft, nodes);
    draft_add_item(draft, in, type, label, nodes);
    return type->dim;
}

static bool line_goes_on(const Scanner *in)
{
    return in->at[strspn(in->at, " \t\r")] > ' ';
}

static void read_elements(Draft *draft, Scanner *in)
{
    const int count = scan_count(in);
    for (int k = 0; k < count && !in->failed; k++) {
        const int dim = read_element(draft, in, k);
        if (line_goes_on(in))
            draft_add_member(draft, in, dim, scan_int(in), k);
    }
    expect_end(in, count);
}

void carp_read_fibres(Draft *draft, Scanner *in)
{
    const char *start = in->at;
    const double heading = scan_real(in);
    int directions = heading == 2 ? 2 : 1;
    if (line_goes_on(in)) { /* old files have no heading, and only fibres */
        in->at = start;
        directions = 1;
    } else if (heading != 1 && heading != 2) {
        scan_fail(in, "the first line must be 1 or 2, the number of directions for each element");
    }
    double *values[2] = {NULL, NULL};
    for (int d = 0; d < directions; d++) {
        const DataArray *array = draft_add_array(draft, in, d ? "sheet" : "fibre", false, 3);
        values[d] = array ? array->value : NULL;
    }
    for (int i = 0; i < draft->items && !in->failed; i++) {
        if (!scan_peek(in))
            scan_fail(in, "the file has %d rows, but the mesh has %d elements", i, draft->items);
        for (int k = 0; k < 3 * directions && values[k / 3]; k++)
            values[k / 3][3 * (size_t)i + k % 3] = scan_real(in);
    }
    expect_end(in, draft->items);
}

/* A file may hold several lists; all make one boundary. */
static void read_surface(Draft *draft, Scanner *in, int number, const char *name)
{
    const int dim = draft_dimension(draft);
    for (long label = 0; !in->failed && scan_peek(in);) {
        const int count = scan_count(in);
        scan_skip_line(in);
        for (int k = 0; k < count && !in->failed; k++) {
            if (read_element(draft, in, label++) != dim - 1)
                scan_fail(in, "this is no face of the mesh's cells");
            scan_skip_line(in);
            draft_add_member(draft, in, dim - 1, number, draft->items - 1);
        }
    }
    if (!in->failed && dim > 0)
        draft_name_group(draft, in, dim - 1, number, name);
}

static void read_vertices(Draft *draft, Scanner *in, int number, const char *name)
{
    while (scan_peek(in) == '#')
        scan_skip_line(in);
    const int count = scan_count(in);
    if (isalpha((unsigned char)scan_peek(in)))
        scan_skip_line(in);
    for (int k = 0; k < count && !in->failed; k++) {
        draft_add_member(draft, in, GROUP_OF_NODES, number, read_node(draft, in));
        scan_skip_line(in);
    }
    draft_name_group(draft, in, GROUP_OF_NODES, number, name);
}

static bool exists(const char *base, const char *name, const char *ending)
{
    char *path = text_format("%s.%s.%s", base, name, ending);
    const bool found = access(path, F_OK) == 0;
    free(path);
    return found;
}

/* BASE.NAME.pts would be another mesh, and meshtool repeats NAME.surf as NAME.surf.vtx. */
static bool read_boundary(Draft *draft, const char *base, const char *name, bool of_nodes,
                          int *number, Error *error)
{
    if (exists(base, name, "pts") || strchr(name, '.') || (of_nodes && exists(base, name, "surf")))
        return true;
    char *path = text_format("%s.%s.%s", base, name, of_nodes ? "vtx" : "surf");
    Scanner in = draft_open(path, error);
    (of_nodes ? read_vertices : read_surface)(draft, &in, ++*number, name);
    scanner_free(&in);
    free(path);
    return !in.failed;
}

static bool read_boundaries(Draft *draft, const char *base, Error *error)
{
    const char *slash = strrchr(base, '/');
    char *folder = slash ? text_format("%.*s/", (int)(slash - base), base) : text_copy(".");
    char *beginning = text_format("%s.", slash ? slash + 1 : base);
    int number = 1000; /* apart from the tags that faces have in the .elem file */
    bool ok = true;
    for (int of_nodes = 0; of_nodes < 2; of_nodes++) {
        char **names = folder_names(folder, beginning, of_nodes ? ".vtx" : ".surf");
        for (int k = 0; names[k] && ok; k++) {
            *strrchr(names[k], '.') = '\0';
            ok = read_boundary(draft, base, names[k] + strlen(beginning), of_nodes, &number, error);
        }
        folder_names_free(names);
    }
    free(folder);
    free(beginning);
    return ok;
}

static bool read_file(Draft *draft, const char *base, const char *ending,
                      void (*read)(Draft *, Scanner *), Error *error)
{
    char *path = text_format("%s.%s", base, ending);
    Scanner in = draft_open(path, error);
    read(draft, &in);
    scanner_free(&in);
    free(path);
    return !in.failed;
}

bool carp_read(Draft *draft, const char *base, Error *error)
{
    return read_file(draft, base, "pts", read_points, error) &&
           read_file(draft, base, "elem", read_elements, error) &&
           (!draft->wants_fields || read_file(draft, base, "lon", carp_read_fibres, error)) &&
           read_boundaries(draft, base, error);
}
