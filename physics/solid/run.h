/* The solid as a model: static or in motion, forward or inverse. */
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

/* check.c: the round trip. */
bool solid_wants_check(const SolidRun *run);
void solid_check(SolidRun *run);

/* measure.c: readings of the present state, and of the run as a whole. */
void solid_measure(const Run *base, Readings *readings);
void solid_summarise(const SolidRun *run, Readings *readings);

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

#endif
