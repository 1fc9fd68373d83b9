/* physics/solid: problem.h is what a case says, solid.h its discrete system, body.c and
 * surface.c the weak form, and stress.c the stresses of a law.
 * May use: all of linalg, nonlinear and fem; physics, physics/case, physics/fibres,
 * physics/solid/laws.
 *
 * The solid as a model: static or in motion, forward or inverse. */
#ifndef PHYSICS_SOLID_RUN_H
#define PHYSICS_SOLID_RUN_H

#include "fem/overlap.h"
#include "physics/run.h"
#include "physics/solid/sellier.h"

extern const Model MODEL_SOLID;

typedef struct {
    bool ran;
    bool passed;
    RoundTrip trip;
} RunCheck;

typedef struct {
    Run base;
    SolidProblem problem;
    UnloadOptions unload;
    Reload *sellier; /* NULL unless that is the method */
    Solid *solid;    /* what Newton's method solves: for Sellier's, the forward problem */
    Field found;     /* the displacement from the given mesh to the computed shape */
    Mesh found_mesh; /* this and what follows are empty unless the run has ended well */
    Overlap overlap; /* of the found mesh */
    RunCheck check;
} SolidRun;

/* run.c */
void solid_run_step(Run *base, int number);
void solid_run_forget(Run *base);
int solid_list_equations(Run *base, Equations list[MAX_EQUATIONS]);

/* check.c: the round trip. */
bool solid_wants_check(const SolidRun *run);
void solid_check(SolidRun *run);

/* measure.c: readings of the present state, and of the run as a whole. */
void solid_measure(const Run *base, Readings *readings);
void solid_summarise(const SolidRun *run, Readings *readings);
/* Only a run that checks has these. Closed by NULL. */
extern const char *const ROUND_TRIP_READINGS[];

/* results.c: the given mesh, or the found one if that is not NULL, with the displacement to the
 * other, the stress, the strain and the fibres. */
void solid_write_vtu(FILE *file, const SolidRun *run, const Mesh *found);
double *solid_von_mises(const Run *base);

/* report.c */
void solid_describe(FILE *file, const Run *base);
void solid_print(FILE *file, const Run *base);
void solid_write_json(Json *json, const Run *base);
void solid_write_given_vtu(FILE *file, const Run *base);
int solid_list_files(const Run *base, ResultFile files[MAX_RESULT_FILES]);

/* What a Model that extends SolidRun has in common with the solid's. */
#define SOLID_MODEL_PARTS                                                                          \
    .time = {.scheme = {SCHEME_BACKWARD_EULER, .derivatives = 2}}, .step = solid_run_step,         \
    .forget = solid_run_forget, .measure = solid_measure, .list_equations = solid_list_equations,  \
    .describe = solid_describe, .write_json = solid_write_json,                                    \
    .write_vtu = solid_write_given_vtu, .list_files = solid_list_files,                            \
    .derived = {"von Mises stress", "Pa", solid_von_mises}

#endif
