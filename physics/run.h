/* A case of any model, from its text to its numbers. */
#ifndef PHYSICS_RUN_H
#define PHYSICS_RUN_H

#include "physics/model.h"

/* How many more times than the case says to halve the cells and the time step. */
typedef struct {
    int space;
    int time;
} Refinement;

/* Reads and checks the case, which has had case_begin and must outlive the run. Returns NULL if the
 * case fails. */
Run *run_read(Case *c, Refinement refinement, FILE *monitor, MonitorLevel level);
void run_start(Run *run);
void run_free(Run *run); /* which may be NULL */

/* All that is left of a run that has started: its steps, or its steady solve, and its checks. */
void run_solve(Run *run);
bool run_has_steps_left(const Run *run);
void run_step(Run *run);

/* After the run has finished, converged or not. */
void run_check_jacobian(Run *run);

double run_time(const Run *run);                               /* that it has reached */
const NamedField *run_field(const Run *run, const char *name); /* NULL if it has none */

/* Takes the readings of the present state anew. */
void run_take_readings(Run *run);

/* A number by its name in docs/tables.md; NaN where the run has no value for it. Returns false if
 * the name is unknown. */
bool run_measure(const Run *run, const char *name, double *value);

void run_write_vtu(FILE *file, const Run *run);

#endif
