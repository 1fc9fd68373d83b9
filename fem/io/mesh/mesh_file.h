/* fem/io/mesh: a reader for each format in formats.h, which fills the draft of draft.h.
 * May use: linalg, fem, fem/io, fem/mesh.
 *
 * Mesh files of every format that corfem reads. */
#ifndef FEM_IO_MESH_MESH_FILE_H
#define FEM_IO_MESH_MESH_FILE_H

#include "fem/io/mesh/draft.h"

/* Tells the format from the path and the first bytes. `tags` lists the arrays of a VTK file that
 * hold its tags; if it is NULL, they are guessed. Free the result after a failure too. */
bool mesh_read(const char *path, const char *tags, Mesh *mesh, Error *error);
bool draft_read(const char *path, const char *tags, Draft *draft, Error *error);

#endif
