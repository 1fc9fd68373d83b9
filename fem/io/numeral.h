/* A number as any locale writes it: -1.5e3, 1d-3, 0,25, 1 234,5, 1,234.5 or 1'234.5. */
#ifndef FEM_IO_NUMERAL_H
#define FEM_IO_NUMERAL_H

#include <stdbool.h>

typedef struct {
    bool is_valid; /* and finite */
    double value;
    char mark;      /* '.' or ',' if it has a decimal mark, else 0 */
    bool may_group; /* the mark could also be a separator of thousands, as in 1,234 */
} Numeral;

Numeral numeral_read(const char *text);

#endif
