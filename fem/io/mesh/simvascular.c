/* SimVascular keeps each boundary in a file of its own, mesh-surfaces/NAME.vtp. There the array
 * GlobalNodeID gives each point's number in the volume, counted from 1. */
#include "fem/io/mesh/formats.h"

#include "fem/io/mesh/numbers.h"
#include "fem/io/text.h"
#include "fem/point.h"
#include "linalg/memory.h"

#include <string.h>

/* The volume's points, by their numbers and by their positions. */
typedef struct {
    Draft *draft;
    Labels by_number;
    Labels by_position;
} Volume;

static long node_number(const DataArray *numbers, int point)
{
    if (!numbers || !numbers->on_points || numbers->components != 1)
        return point + 1L;
    return is_index(numbers->value[point], 0x1p53) ? (long)numbers->value[point] : -1;
}

static bool are_close(Point a, Point b)
{
    return point_length(point_minus(a, b)) <= 1e-5 * point_length(a); /* as text rounds them */
}

/* By its number if that leads to the same place, else by the place alone; -1 if neither does. */
static int find_point(const Volume *volume, long number, Point x)
{
    const int point = labels_find(&volume->by_number, number);
    if (point >= 0 && are_close(volume->draft->point[point], x))
        return point;
    return labels_find(&volume->by_position, draft_position_label(x));
}

static void add_faces(const Volume *volume, const Draft *surface, Scanner *in, int number,
                      const char *name)
{
    Draft *draft = volume->draft;
    const DataArray *numbers = draft_find_array(surface, "GlobalNodeID");
    const int dim = draft_dimension(draft) - 1;
    draft_name_group(draft, in, dim, number, name);
    for (int i = 0; i < surface->items && !in->failed; i++) {
        const Item *item = &surface->item[i];
        if (item->type->dim != dim)
            continue;
        int nodes[MAX_NODES] = {0};
        for (int a = 0; a < item->type->nodes; a++) {
            const int p = draft_nodes(surface, i)[a];
            nodes[a] = find_point(volume, node_number(numbers, p), surface->point[p]);
            if (nodes[a] < 0)
                scan_fail(in,
                          "its point %d is no point of the volume mesh; export the faces and "
                          "the volume together",
                          p);
        }
        draft_add_item(draft, in, item->type, item->label, nodes);
        draft_add_member(draft, in, dim, number, draft->items - 1);
    }
}

static bool read_face_file(const Volume *volume, const char *folder, char *name, int number,
                           Error *error)
{
    char *path = text_format("%s/%s", folder, name);
    Scanner in = draft_open(path, error);
    Draft surface = {0};
    vtk_xml_read(&surface, &in);
    *strrchr(name, '.') = '\0';
    if (!in.failed)
        add_faces(volume, &surface, &in, number, name);
    draft_free(&surface);
    scanner_free(&in);
    free(path);
    return !in.failed;
}

bool simvascular_read_faces(Draft *draft, const char *folder, Error *error)
{
    Volume volume = {.draft = draft};
    const DataArray *numbers = draft_find_array(draft, "GlobalNodeID");
    for (int p = 0; p < draft->points; p++) {
        labels_add(&volume.by_number, node_number(numbers, p), p);
        labels_add(&volume.by_position, draft_position_label(draft->point[p]), p);
    }
    char **names = folder_names(folder, "", ".vtp");
    bool ok = true;
    for (int k = 0; names[k] && ok && draft_dimension(draft) > 1; k++)
        ok = read_face_file(&volume, folder, names[k], k + 1, error);
    folder_names_free(names);
    labels_free(&volume.by_number);
    labels_free(&volume.by_position);
    return ok;
}
