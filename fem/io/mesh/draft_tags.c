/* VTK's files have no groups. Their tags are the values of an array on the cells and faces. */
#include "fem/io/mesh/draft.h"

#include "fem/io/text.h"
#include "linalg/memory.h"

#include <limits.h>
#include <math.h>
#include <string.h>

/* What corfem, Gmsh, SimVascular, VMTK, meshtool, meshio and FEniCS call them, in our order of
 * preference. The first is for cells and the second for faces. */
static const char *const USUAL_NAMES[] = {
    "region",      "boundary",    "gmsh:physical", "ModelFaceID", "ModelRegionID", "CellEntityIds",
    "elemTag",     "DOMAIN_ID",   "tag",           "tags",        "Material",      "MaterialID",
    "MaterialIDs", "material_id", "medit:ref",     "cell_tags",   "facet_tags",    "marker",
    "markers",     "label",       "labels",        "subdomains",  "boundaries",    "name_to_read"};

/* How many different whole numbers the array has on the items of a dimension, up to the limit; 0
 * if it has anything else there, or only zeros. */
static int count_tags(const Draft *draft, const DataArray *array, int dim)
{
    if (!array || array->on_points || array->components != 1)
        return 0;
    Labels seen = {0};
    bool are_tags = true;
    for (int i = 0; i < array->tuples && are_tags && seen.count <= MAX_GROUPS; i++) {
        const double value = array->value[i];
        if (draft->item[i].type->dim != dim || isnan(value))
            continue;
        are_tags = fabs(value) < INT_MAX && value == floor(value);
        if (are_tags)
            labels_add(&seen, (long)value, 0);
    }
    const int count = seen.count == 1 && labels_find(&seen, 0) == 0 ? 0 : seen.count;
    labels_free(&seen);
    return are_tags ? count : 0;
}

static bool numbers_things(const char *name)
{
    static const char *const parts[] = {"Global", "vtk", "geometrical", "artition", "Proc"};
    for (int k = 0; k < LENGTH(parts); k++)
        if (strstr(name, parts[k]))
            return true;
    return false;
}

/* An array of a usual name, else the first one of integers that has few values. */
static const DataArray *guess_array(const Draft *draft, int dim)
{
    enum { FEW = 256 };
    const DataArray *boundary = draft_find_array(draft, "boundary");
    if (dim < draft_dimension(draft) && count_tags(draft, boundary, dim))
        return boundary;
    for (int k = 0; k < LENGTH(USUAL_NAMES); k++) {
        const DataArray *array = draft_find_array(draft, USUAL_NAMES[k]);
        const int count = count_tags(draft, array, dim);
        if (count > 0 && count <= MAX_GROUPS / 2)
            return array;
    }
    for (int a = 0; a < draft->arrays; a++) {
        const DataArray *array = &draft->array[a];
        const int count = count_tags(draft, array, dim);
        if (array->is_integer && !numbers_things(array->name) && count > 0 && count <= FEW)
            return array;
    }
    return NULL;
}

static void fail_for_array(const Draft *draft, Scanner *in, const char *name)
{
    error_set(in->error, "%s: it has no array '%.80s' of whole numbers on its cells", in->path,
              name);
    const char *separator = ". It has ";
    for (int a = 0; a < draft->arrays; a++)
        if (!draft->array[a].on_points) {
            error_append(in->error, "%s%s", separator, draft->array[a].name);
            separator = ", ";
        }
    in->failed = true;
}

/* The first of the listed arrays that has tags on this dimension. */
static const DataArray *named_array(const Draft *draft, Scanner *in, const char *names, int dim)
{
    const int top = draft_dimension(draft);
    const DataArray *chosen = NULL;
    char *list = text_copy(names);
    char *rest = NULL;
    for (char *name = strtok_r(list, ",", &rest); name && !in->failed;
         name = strtok_r(NULL, ",", &rest)) {
        const DataArray *array = draft_find_array(draft, text_trim(name));
        if (!count_tags(draft, array, top) && !count_tags(draft, array, top - 1))
            fail_for_array(draft, in, text_trim(name));
        else if (!chosen && count_tags(draft, array, dim))
            chosen = array;
    }
    free(list);
    return chosen;
}

void draft_group_by_arrays(Draft *draft, Scanner *in, const char *names)
{
    if (in->failed || (names && names_equal(names, "none")))
        return;
    const int top = draft_dimension(draft);
    for (int dim = top; dim >= top - 1 && dim > 0; dim--) {
        const DataArray *array =
            names ? named_array(draft, in, names, dim) : guess_array(draft, dim);
        if (!array)
            continue;
        snprintf(dim == top ? draft->origin.region_array : draft->origin.boundary_array, MAX_NAME,
                 "%s", array->name);
        for (int i = 0; i < array->tuples && !in->failed; i++)
            if (draft->item[i].type->dim == dim && fabs(array->value[i]) < INT_MAX)
                draft_add_member(draft, in, dim, (int)array->value[i], i);
    }
}
