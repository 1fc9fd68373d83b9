/* Two shapes of one body, drawn over each other as SVG. */
#ifndef FEM_IO_SHAPES_SVG_H
#define FEM_IO_SHAPES_SVG_H

#include "fem/space.h"

#include <stdio.h>

/* The mesh of u, and that mesh moved by u, with a label each. A plane body is drawn whole. Of a
 * solid one it draws three sections through the middle, and where u takes them. */
void shapes_write_svg(FILE *file, Field u, const char *given_label, const char *moved_label);

#endif
