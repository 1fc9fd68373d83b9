#include "physics/case/mesh.h"

#include "fem/io/mesh/mesh_file.h"
#include "fem/io/text.h"
#include "fem/mesh/submesh.h"
#include "linalg/memory.h"
#include "physics/case/boundaries.h"

#include <math.h>
#include <string.h>

enum { MAX_REFINEMENTS = 20 };

/* Hearts and vessels measure between a fraction of a millimetre and a metre or two. */
static void warn_of_size(const Section *section, const Mesh *mesh, double scale)
{
    const Box box = mesh_bounds(mesh);
    double size = 0;
    for (int j = 0; j < 3; j++)
        size = fmax(size, box.high.x[j] - box.low.x[j]);
    const bool has_scale = section_entry(section, "scale");
    if (size > 2 && !has_scale)
        fprintf(stderr,
                "warning: the mesh is %.3g m across. If its file is in %s, give it scale = 1 %s; "
                "if that size is meant, scale = 1 m\n",
                size, size < 500 ? "mm" : "um", size < 500 ? "mm" : "um");
    else if (has_scale && (size > 2 || size < 2e-4) && scale != 1)
        fprintf(stderr,
                "warning: the mesh is %.3g m across. Check its scale, which is the length of one "
                "unit of the file\n",
                size);
}

static int read_file(Case *c, const Section *section, int refinements, Mesh *mesh)
{
    static const char *const keys[] = {"file", "scale", "refine", "tags", NULL};
    case_allow(c, section, keys);
    const double scale = case_positive(c, section, "scale", 1);
    if (scale < 1e-30 || scale > 1e30)
        case_fail(c, section, "scale", "must lie between 1e-30 and 1e30 m");
    char *path = case_path(c, section, "file");
    const Entry *tags = section_entry(section, "tags");
    if (!c->failed && !mesh_read(path, tags ? tags->value : NULL, mesh, c->error))
        case_blame(c, section, "file");
    free(path);
    if (c->failed)
        return 0;
    mesh_scale(mesh, scale);
    if (!c->has_warned_of_mesh) {
        warn_of_size(section, mesh, scale);
        if (mesh->origin.warning[0])
            fprintf(stderr, "warning: %s: %s\n", section_entry(section, "file")->value,
                    mesh->origin.warning);
    }
    c->has_warned_of_mesh = true;
    if (!mesh_refine(mesh, refinements, c->error))
        case_blame(c, section, "refine");
    return 1 << refinements;
}

static void check_degree(Case *c, const Shape *shape)
{
    const Section *problem = case_section(c, "problem");
    if (case_integer(c, problem, "degree", 1, MAX_DEGREE, 1) > shape->max_degree)
        case_fail(c, problem, "degree",
                  "%s have degrees up to %d; lower it, or use triangles or tetrahedra",
                  shape->plural, shape->max_degree);
}

bool *case_region_cells(Case *c, const Section *section, const char *key, const Mesh *mesh)
{
    bool *in_any = NEW(bool, mesh->cells);
    char *names = text_copy(section_entry(section, key)->value);
    char *rest = NULL;
    for (char *name = strtok_r(names, ",", &rest); name && !c->failed;
         name = strtok_r(NULL, ",", &rest)) {
        const Tag *region = mesh_find_region(mesh, text_trim(name), c->error);
        bool *in_this = mesh_region_cells(mesh, region);
        for (int cell = 0; cell < mesh->cells; cell++)
            in_any[cell] |= in_this[cell];
        free(in_this);
        if (!region)
            case_blame(c, section, key);
    }
    free(names);
    if (!memchr(in_any, true, mesh->cells))
        case_fail(c, section, key, "this has no cells; name a region of the mesh");
    return in_any;
}

static void keep_regions(Case *c, const Section *section, Mesh *mesh)
{
    const char *key = section_entry(section, "regions") ? "regions" : "region";
    if (section_entry(section, "regions") && section_entry(section, "region"))
        case_fail(c, section, key, "'region' says the same; list all in one, with commas");
    if (c->failed || !section_entry(section, key))
        return;
    bool *kept = case_region_cells(c, section, key, mesh);
    if (!c->failed) {
        const Mesh part = mesh_extract(mesh, kept, NULL);
        mesh_free(mesh);
        *mesh = part;
    }
    free(kept);
}

int case_mesh(Case *c, int refinements, Mesh *mesh)
{
    static const char *const sources[] = {"shape", "file",   "size", "cells",
                                          "scale", "refine", NULL};
    const Section *section = case_section(c, "mesh");
    const bool has_file = section_entry(section, "file");
    const bool has_shape = section_entry(section, "shape");
    *mesh = (Mesh){0};
    if (!has_file && !has_shape)
        case_allow(c, section, sources);
    if (has_file == has_shape)
        case_fail(c, section, NULL, "the case needs a [mesh] with either 'shape' or 'file'");
    refinements += case_integer(c, section, "refine", 0, MAX_REFINEMENTS, 0);
    if (refinements > MAX_REFINEMENTS)
        case_fail(c, section, "refine", "the mesh would have too many cells; refine it less");
    if (c->failed)
        return 0;
    const int n = (has_file ? read_file : case_shape)(c, section, refinements, mesh);
    if (!c->failed)
        check_degree(c, mesh->geometry.shape);
    keep_regions(c, section, mesh);
    case_boundaries(c, mesh);
    return c->failed ? 0 : n;
}

void case_check_size(Case *c, const Mesh *mesh, int degree, int components)
{
    const double unknowns = element_create(mesh->geometry.shape, degree).nodes * components;
    const double bytes = 6 * unknowns * unknowns * mesh->cells;
    const double limit = fmin(memory_installed(), 100e9); /* so that blocks count in 32 bits */
    if (bytes <= limit || c->failed)
        return;
    case_fail(c, case_section(c, "mesh"), NULL,
              "%d cells of degree %d need about %.0f GB, too much: the limit here is %.0f GB; "
              "use a coarser mesh or a lower degree",
              mesh->cells, degree, bytes / 1e9, limit / 1e9);
    c->error->is_too_large = true;
}

static Probe read_probe(Case *c, const Section *section, const Mesh *mesh)
{
    static const char *const keys[] = {"at", NULL};
    Point at = {{0}};
    case_allow(c, section, keys);
    case_require(c, section, "at");
    case_vector(c, section, "at", mesh->dim);
    case_numbers(c, section, "at", case_value(c, section, "at").count, false, at.x);
    const Location location = mesh_locate(mesh, at);
    const Box box = mesh_bounds(mesh);
    if (location.outside > PROBE_SLACK)
        case_fail(c, section, "at",
                  "(%g, %g, %g) m is outside the mesh, which lies between (%g, %g, %g) and "
                  "(%g, %g, %g) m; check the point and its units",
                  at.x[0], at.x[1], at.x[2], box.low.x[0], box.low.x[1], box.low.x[2],
                  box.high.x[0], box.high.x[1], box.high.x[2]);
    return (Probe){section->name, at, location};
}

int case_probes(Case *c, const Mesh *mesh, Probe **probes)
{
    int count = 0;
    *probes = NEW(Probe, c->count);
    for (int k = 0; k < c->count && !c->failed; k++)
        if (names_equal(c->section[k].kind, "probe"))
            (*probes)[count++] = read_probe(c, &c->section[k], mesh);
    return count;
}
