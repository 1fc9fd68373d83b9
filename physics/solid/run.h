/* A solid case from its text to its numbers: what `corfem run` and the tables share. */
#ifndef PHYSICS_SOLID_RUN_H
#define PHYSICS_SOLID_RUN_H

#include "fem/overlap.h"
#include "physics/case_mesh.h"
#include "physics/solid/results.h"
#include "physics/solid/sellier.h"

typedef struct {
    bool ran;
    bool passed;
    RoundTrip trip;
    Error failure; /* why it did not pass */
} RunCheck;

typedef struct {
    Mesh mesh;
    SolidProblem problem;
    SolverOptions options;
    UnloadOptions unload;
    Probe *probe;
    int probes;
    Reload *sellier; /* NULL unless that is the method */
    Solid *solid;    /* what Newton's method solves: for Sellier's, the forward problem */
    Field found;     /* the displacement from the given mesh to the computed shape */
    RampResult ramp;
    bool converged;
    const char *reason; /* one word, for programs */
    Error failure;      /* why it did not converge */
    double given_volume;
    double found_volume;
    double seconds;  /* of the set-up and the solve, without the check */
    Mesh found_mesh; /* this and what follows are empty unless it converged */
    int cavities;
    Cavity *cavity;
    Overlap overlap; /* of the found mesh */
    RunCheck check;
} SolidRun;

/* The case has had case_begin, and must outlive the run. Returns NULL if the case fails. */
SolidRun *solid_run_create(Case *c, FILE *monitor, MonitorLevel level);
void solid_run_solve(SolidRun *run); /* and checks */
void solid_run_free(SolidRun *run);  /* which may be NULL */

/* From the probe's point of the given mesh to the computed shape. */
Point solid_run_probe(const SolidRun *run, int probe);

/* A number by its name in docs/unloading.md; NaN where the run has no value for it. Returns false
 * if the name is unknown. */
bool solid_run_measure(const SolidRun *run, const char *name, double *value);

#endif
