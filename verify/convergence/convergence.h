/* verify/convergence: corfem mms.
 * May use: all of linalg, nonlinear and fem; physics, physics/case, verify, verify/manufactured.
 *
 * A convergence study: a case with an exact solution, solved on finer and finer meshes, or with
 * shorter and shorter time steps.
 *
 *   plan.c -> run.c, with trial.c for each solve -> judge.c
 *
 * Where an order falls short, isolate.c parts the error in time from that in space, and diagnose.c
 * looks for the cause. For another code, emit.c prints the sources, and foreign.c reads
 * its errors. */
#ifndef VERIFY_CONVERGENCE_CONVERGENCE_H
#define VERIFY_CONVERGENCE_CONVERGENCE_H

#include "fem/formula/print.h"
#include "fem/norms.h"
#include "physics/case/solver.h"

enum { MAX_STUDY_LEVELS = 12, MAX_SERIES_ROWS = 32, MAX_LABEL = 128 };

typedef struct {
    double n; /* cells along a side; or time steps, where only they are refined */
    double h; /* the size of the cells or steps, in any unit */
    int dofs;
    RampResult ramp;
    ErrorNorms errors; /* NaN if the solve failed */
    Error failure;     /* why, if it did */
    double l2_order;   /* from the row before; NaN in the first */
    double h1_order;
    double published_steps; /* NaN if there is none */
    double published_newton;
} StudyRow;

typedef enum { REFINE_SPACE, REFINE_TIME, REFINE_BOTH } Refined;

/* What the errors are measured on, and against. */
typedef enum {
    ISOLATION_NONE,
    ISOLATION_EXTRAPOLATED, /* the limit of shorter and shorter steps, against the exact field */
    ISOLATION_REFERENCE,    /* against a solve with much shorter steps on the same mesh */
    ISOLATION_LINEAR_FIELD  /* the exact field is made linear in space */
} Isolation;

/* Why a series does not show its order. */
typedef enum {
    CAUSE_NONE,
    CAUSE_EXACT,
    CAUSE_ROUND_OFF,
    CAUSE_NOT_SOLVED,
    CAUSE_TOLERANCE,
    CAUSE_QUADRATURE,
    CAUSE_TOO_COARSE,
    CAUSE_NOT_SMOOTH,
    CAUSE_LOCKING,
    CAUSE_INVERSION,
    CAUSE_UNSTABLE,
    CAUSE_STALLED,
    CAUSE_UNKNOWN
} Cause;

extern const char *const REFINED_NAMES[];

typedef struct {
    char label[MAX_LABEL];
    const char *field;
    Refined refined;
    Isolation isolation;
    bool is_in_time;
    bool is_in_space; /* the elements hold the exact field */
    bool is_zero;     /* as that is 0 */
    int degree;
    double l2_order; /* that are expected; NaN for a norm that another code does not give */
    double h1_order;
    int rows;
    StudyRow row[MAX_SERIES_ROWS];
    bool passed;
    Cause cause;
    Error verdict;
} Series;

typedef struct {
    int count;
    Series *series;
    bool passed;
    double seconds;
    const char *foreign_size; /* for another code's errors: "h", "dt" or "n"; else NULL */
} Convergence;

/* False if the case is faulty; free the series in either event. An override on the command line
 * of a key that the series set picks those that agree with it. */
bool convergence_run(Case *c, FILE *progress, MonitorLevel level, Convergence *study);

/* Reads each series on its first mesh, and solves nothing. */
bool convergence_check(Case *c);

/* As convergence_run, for a table of another code's errors. The case says which orders
 * to expect. */
bool convergence_read(const char *path, Case *c, Convergence *study);

extern const char *const LANGUAGE_NAMES[];

/* The fields and sources of its first series as code, to be freed; NULL if the case is faulty. */
char *convergence_emit(Case *c, Language language);

void convergence_print(FILE *file, const Convergence *study);
void convergence_write_csv(FILE *file, const Convergence *study);
void convergence_write_json(FILE *file, const Convergence *study);
void convergence_write_svg(FILE *file, const Convergence *study, const char *title);

#endif
