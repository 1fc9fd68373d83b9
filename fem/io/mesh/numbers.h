/* Numbers as binary files store them. */
#ifndef FEM_IO_MESH_NUMBERS_H
#define FEM_IO_MESH_NUMBERS_H

#include "fem/io/scanner.h"

typedef enum { NUMBER_SIGNED, NUMBER_UNSIGNED, NUMBER_REAL } NumberKind;

typedef struct {
    NumberKind kind;
    int size; /* 1, 2, 4 or 8 bytes; 0 stands for a type that is no number */
    bool is_big_endian;
} NumberType;

/* From a name of VTK's, in its XML or its legacy format. */
NumberType number_type_named(const char *name, bool is_big_endian);

/* Whole numbers are exact up to 2^53. */
double number_decode(const unsigned char *bytes, NumberType type);

/* The next number of a scanner; 0 after a fault. */
double scan_binary(Scanner *in, NumberType type);

typedef struct {
    size_t count;
    double *value;
} Numbers;

/* Whether a value can be used as an index below the bound. */
static inline bool is_index(double value, double bound)
{
    return value >= 0 && value < bound && value == (double)(long)value;
}

#endif
