#include "fem/io/mesh/abaqus_line.h"

#include "fem/io/text.h"
#include "linalg/memory.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <string.h>
#include <strings.h>

/* Appends the rest of the scanner's line, and returns the new length. */
static size_t take_fields(Scanner *in, AbaqusLine *line, size_t length)
{
    for (bool is_quoted = false; *in->at && *in->at != '\n'; in->at++) {
        const char c = *in->at;
        is_quoted ^= c == '"';
        if (c == '"' || c == '\r' || (!is_quoted && (c == ' ' || c == '\t')))
            continue;
        if (length + 1 == MAX_LINE || line->fields == MAX_LINE_FIELDS) {
            if (line->is_keyword || isdigit((unsigned char)line->text[0])) /* else it is a title */
                scan_fail(in, "the line has more than %d characters or %d fields", MAX_LINE,
                          MAX_LINE_FIELDS);
            continue;
        }
        line->text[length++] = c;
        if (c == ',' && !is_quoted) {
            line->text[length - 1] = '\0';
            line->field[line->fields++] = line->text + length;
        }
    }
    line->text[length] = '\0';
    return length;
}

bool abaqus_next_line(Scanner *in, AbaqusLine *line)
{
    while (scan_peek(in) == '*' && in->at[1] == '*')
        scan_skip_line(in);
    if (in->failed || !*in->at)
        return false;
    line->is_keyword = *in->at == '*';
    in->at += line->is_keyword;
    line->fields = 1;
    line->field[0] = line->text;
    size_t length = take_fields(in, line, 0);
    /* After a closing comma, a keyword's parameters go on in the next line. */
    while (line->is_keyword && line->fields > 1 && !*line->field[line->fields - 1] && !in->failed &&
           isalpha((unsigned char)scan_peek(in)) && in->at[strcspn(in->at, "=\n")] == '=')
        length = take_fields(in, line, length);
    return !in->failed;
}

const char *abaqus_parameter(const AbaqusLine *line, const char *name)
{
    const size_t length = strlen(name);
    for (int k = 1; k < line->fields; k++) {
        const char *field = line->field[k];
        if (strncasecmp(field, name, length) == 0 && (!field[length] || field[length] == '='))
            return field + length + (field[length] == '=');
    }
    return NULL;
}

double abaqus_number(Scanner *in, const AbaqusLine *line, int field, double fallback)
{
    if (field >= line->fields || !*line->field[field])
        return fallback;
    char text[64];
    snprintf(text, sizeof text, "%s", line->field[field]);
    char *exponent = strpbrk(text, "dD"); /* as Fortran writes it */
    if (exponent)
        *exponent = 'e';
    char *end = NULL;
    const double value = strtod(text, &end);
    if (*end || !isfinite(value))
        scan_fail(in, "expected a number but found '%.32s'", line->field[field]);
    return in->failed ? 0 : value;
}

int abaqus_label(Scanner *in, const AbaqusLine *line, int field, int fallback)
{
    if (field >= line->fields || !*line->field[field])
        return fallback;
    char *end = NULL;
    const long label = strtol(line->field[field], &end, 10);
    if (*end || label < 0 || label >= INT_MAX)
        scan_fail(in, "expected the number of a node or an element but found '%.32s'",
                  line->field[field]);
    return in->failed ? 0 : (int)label;
}

/* A type's name is a family, the number of nodes, and letters that do not concern the mesh. */
const CellType *abaqus_cell_type(Scanner *in, const char *name)
{
    static const struct {
        const char *name;
        int dim;
    } families[] = {{"C3D", 3}, {"DC3D", 3}, {"AC3D", 3}, {"EC3D", 3}, {"FC3D", 3},  {"F3D", 2},
                    {"CPE", 2}, {"CPS", 2},  {"CPEG", 2}, {"CAX", 2},  {"DC2D", 2},  {"AC2D", 2},
                    {"S", 2},   {"STRI", 2}, {"DS", 2},   {"M3D", 2},  {"SFM3D", 2}, {"R3D", 2},
                    {"T2D", 1}, {"T3D", 1},  {"R2D", 1}};
    if (strncasecmp(name, "STRI65", 6) == 0)
        return cell_type(2, 6);
    if (strncasecmp(name, "B21", 3) == 0 || strncasecmp(name, "B31", 3) == 0)
        return cell_type(1, 2);
    for (int k = 0; k < LENGTH(families); k++) {
        const size_t length = strlen(families[k].name);
        if (strncasecmp(name, families[k].name, length) != 0 ||
            !isdigit((unsigned char)name[length]))
            continue;
        const long nodes = strtol(name + length, NULL, 10);
        const CellType *type = nodes <= 20 ? cell_type(families[k].dim, (int)nodes) : NULL;
        if (!type)
            scan_fail(in,
                      "elements of type %.20s are not supported; use those of 4, 10, 8 or 20 "
                      "nodes in a solid, or of 3, 6, 4 or 8 in a plane",
                      name);
        return type;
    }
    return NULL;
}
