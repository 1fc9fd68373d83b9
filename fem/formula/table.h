/* table("file.csv", "column", argument): a column of a CSV file as a function of its first one. */
#ifndef FEM_FORMULA_TABLE_H
#define FEM_FORMULA_TABLE_H

#include "fem/formula/scope.h"
#include "fem/io/csv.h"

typedef struct {
    char *file;
    char *column;   /* its name, or its number from 1; NULL if the table has only two */
    Value argument; /* with a count of 0, it is the time */
} TableCall;

bool table_value(const Scope *scope, const TableCall *call, Value *value, Error *error);

/* In SI, by the units in the header. Free the polyline's arrays even if this fails. */
bool table_polyline(const Csv *csv, const char *column, bool is_of_time, Polyline *polyline,
                    Error *error);

#endif
