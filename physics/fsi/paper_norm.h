/* The size of a Newton increment as Langer and Yang take it, and the readings of their
 * Tables 1 to 6. */
#ifndef PHYSICS_FSI_PAPER_NORM_H
#define PHYSICS_FSI_PAPER_NORM_H

#include "fem/assembler.h"
#include "nonlinear/newton.h"
#include "physics/readings.h"

typedef struct {
    Increments base;
    const Assembler *assembler;
    Domain cells;
    double unit[2]; /* what an unknown of each field is in the paper's units */
} PaperNorm;

/* Makes Newton's method go by this norm, which must stay where it is. */
void paper_norm_start(PaperNorm *norm, const Assembler *assembler, const double unit[2],
                      bool adapts, NewtonOptions *options);
void paper_norm_free(PaperNorm *norm);

/* Of the last solve, as GROUP.increment.K and so on; 0 for a step K that was not needed. */
void paper_norm_read(const PaperNorm *norm, const char *group, Readings *readings);

#endif
