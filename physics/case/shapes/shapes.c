#include "physics/case/shapes/shapes.h"

#include "linalg/memory.h"
#include "physics/case/shapes/reader.h"

static const struct {
    const char *name;
    int (*make)(const ShapeReader *r, Mesh *mesh);
} SHAPES[] = {{"square", make_square},
              {"slab", make_slab},
              {"disk", make_disk},
              {"ellipsoid", make_ellipsoid},
              {"semicircle", make_semicircle},
              {"eclipse", make_eclipse},
              {"heart", make_heart},
              {"tube", make_tube},
              {"ring", make_ring},
              {"sphere", make_sphere},
              {"ellipsoid-patch", make_ellipsoid_patch},
              {"channel", make_channel},
              {"cook", make_cook}};

const char *mesh_shape_name(int k)
{
    return k < LENGTH(SHAPES) ? SHAPES[k].name : NULL;
}

int case_shape(Case *c, const Section *section, int refinements, Mesh *mesh)
{
    const char *names[LENGTH(SHAPES) + 1];
    for (int k = 0; k < LENGTH(names); k++)
        names[k] = mesh_shape_name(k);
    const int shape = case_choice(c, section, "shape", names, 0);
    return c->failed ? 0 : SHAPES[shape].make(&(ShapeReader){c, section, refinements}, mesh);
}
