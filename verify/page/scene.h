/* What can be seen of a run's fields: triangles, and values at their corners. */
#ifndef VERIFY_PAGE_SCENE_H
#define VERIFY_PAGE_SCENE_H

#include "fem/skin.h"
#include "physics/run.h"

enum { WHOLE, CUT_OPEN, VIEWS };

/* One of the run's meshes. */
typedef struct {
    const Space *space; /* of its field of the highest degree */
    Skin view[VIEWS];   /* their corners count among the shown nodes */
    int shown;
    int *node; /* in the space, for each shown one */
} Part;

typedef struct {
    int parts;
    Part part[MAX_RUN_FIELDS];
    int cut_axis;
} Scene;

Scene scene_create(const Run *run);
void scene_free(Scene *scene);

/* The parts, and the names of the fields, as a JavaScript object. */
void scene_write(FILE *file, const Scene *scene, const Run *run);

/* The present values: a line for each component of each field. */
void scene_write_frame(FILE *file, const Scene *scene, const Run *run);

#endif
