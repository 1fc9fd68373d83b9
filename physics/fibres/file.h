/* Fibres from a file: an openCARP .lon, or arrays on the cells or the points of a mesh file. */
#ifndef PHYSICS_FIBRES_FILE_H
#define PHYSICS_FIBRES_FILE_H

#include "fem/coefficient.h"
#include "physics/case/case.h"

/* A vector within one cell:  v(x) = value + sum of slope_j (x - centre)_j */
typedef struct {
    Point centre;
    Point value;
    Point slope[3];
} LinearVector;

typedef struct {
    LinearVector *fibre; /* for each cell of the mesh */
    LinearVector *sheet; /* NULL if the file has none */
} FibreFile;

/* From the key `file`; `fibre` and `sheet` may name its arrays. Free it even if the case fails. */
FibreFile fibre_file_read(Case *c, const Section *section, const Mesh *mesh, bool needs_sheet);
void fibre_file_free(FibreFile *file);

/* As fibres_frames. */
Coefficient fibre_file_frames(const FibreFile *file, const Domain *domain, int axis,
                              double distance);

#endif
