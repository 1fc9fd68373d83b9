/* Rush and Larsen's step for the gates, which is exact while v stands still:
 *
 *   y <- steady + (y - steady) exp(-tau / time)  =  a(v) + b(v) y
 *
 * a and b hold most of a cell model's exponentials, so they are tabulated against v. */
#ifndef PHYSICS_ELECTRO_GATES_H
#define PHYSICS_ELECTRO_GATES_H

#include "physics/electro/cell.h"

typedef struct GateRow GateRow;

typedef struct {
    const CellModel *model;
    int type;
    double tau;
    GateRow *row;
} GateTable;

GateTable gate_table_create(const CellModel *model, int type, double tau);
void gate_table_free(GateTable *table);

/* Each lane has the table of its own type of cell. */
void gates_advance(const GateTable *const table[LANES], Lanes v, Lanes *w);

#endif
