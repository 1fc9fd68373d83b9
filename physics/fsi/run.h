/* physics/fsi: split_case.c and regions.c part a case into a flow and a wall, and coupling.c
 * iterates between them.
 * May use: all of linalg, nonlinear and fem; physics, physics/case, physics/flow, physics/solid.
 *
 * Fluid-structure interaction as a model: a flow and a solid, each as it is on its own, and the
 * iteration that couples them. */
#ifndef PHYSICS_FSI_RUN_H
#define PHYSICS_FSI_RUN_H

#include "physics/flow/run.h"
#include "physics/fsi/coupling.h"
#include "physics/fsi/paper_norm.h"
#include "physics/fsi/split_case.h"
#include "physics/solid/run.h"

extern const Model MODEL_FSI;

typedef struct {
    Run base;
    Region fluid_region;
    Region wall_region;
    SplitCase cases;
    Scheme fluid_scheme;
    SolverOptions fluid_options;
    CouplingOptions coupling_options;
    ExprVector initial_acceleration; /* of the wall; only manufactured solutions have one */

    FlowPart fluid;
    SolidRun wall; /* it borrows its region's mesh */
    Coupling *coupling;
    PaperNorm fluid_norm; /* these two are empty unless the inner tolerance is the paper's */
    PaperNorm wall_norm;

    Space whole;
    int *fluid_node; /* in that space, for each of the fluid's */
    int *wall_node;
    double *displacement; /* on the whole mesh: the wall's, and that of the fluid's mesh */
} FsiRun;

void fsi_read(Run *base); /* read.c */

/* results.c */
void fsi_join_displacements(const FsiRun *run);
void fsi_measure(const Run *base, Readings *readings);
void fsi_conclude(Run *base, Readings *readings);
void fsi_describe(FILE *file, const Run *base);
void fsi_write_vtu(FILE *file, const Run *base);
int fsi_list_files(const Run *base, ResultFile files[MAX_RESULT_FILES]);

#endif
