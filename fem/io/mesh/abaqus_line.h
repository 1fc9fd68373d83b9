/* The syntax of an Abaqus input file: a line is a *KEYWORD with parameters, or data, in fields
 * between commas. A line that begins with ** is a comment. */
#ifndef FEM_IO_MESH_ABAQUS_LINE_H
#define FEM_IO_MESH_ABAQUS_LINE_H

#include "fem/io/mesh/cell_types.h"
#include "fem/io/scanner.h"

enum { MAX_LINE = 4096, MAX_LINE_FIELDS = 256 };

/* Blanks mean nothing outside quotes, and are dropped: "*End Part" is the keyword "EndPart". */
typedef struct {
    bool is_keyword; /* then the first field is the keyword */
    int fields;
    const char *field[MAX_LINE_FIELDS];
    char text[MAX_LINE];
} AbaqusLine;

/* False at the end of the text. */
bool abaqus_next_line(Scanner *in, AbaqusLine *line);

/* The value of a keyword's parameter, empty if it has none; NULL if it is not there. */
const char *abaqus_parameter(const AbaqusLine *line, const char *name);

/* The number in a field; the fallback if the field is empty or missing. */
double abaqus_number(Scanner *in, const AbaqusLine *line, int field, double fallback);
int abaqus_label(Scanner *in, const AbaqusLine *line, int field, int fallback);

/* NULL for an element that is no part of a body, such as a spring. */
const CellType *abaqus_cell_type(Scanner *in, const char *name);

#endif
