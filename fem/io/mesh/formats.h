/* The readers of each format. They report faults through the scanner, which holds the
 * whole file. */
#ifndef FEM_IO_MESH_FORMATS_H
#define FEM_IO_MESH_FORMATS_H

#include "fem/io/mesh/draft.h"

void gmsh_read(Draft *draft, Scanner *in);
void vtk_xml_read(Draft *draft, Scanner *in); /* .vtu and .vtp */
void vtk_legacy_read(Draft *draft, Scanner *in);
void abaqus_read(Draft *draft, Scanner *in);

/* These two are sets of files. The base is a path without its ending. */
bool carp_read(Draft *draft, const char *base, Error *error);
/* Adds a boundary for each .vtp file of a folder to a draft that has the volume. */
bool simvascular_read_faces(Draft *draft, const char *folder, Error *error);

/* The arrays `fibre` and `sheet` from an openCARP .lon file, which has a row for each item. */
void carp_read_fibres(Draft *draft, Scanner *in);

/* The names in a folder that begin and end so, sorted and closed by NULL; free them and
 * the list. */
char **folder_names(const char *folder, const char *beginning, const char *ending);
void folder_names_free(char **names);

#endif
