/* A convergence study: a case with an exact solution, solved on finer and finer meshes, or with
 * shorter and shorter time steps.
 *
 * Each [series LABEL] section gives one curve for each exact field. Its keys with a dot override
 * the case; its keys published-steps and published-newton list a paper's counts, which are only
 * shown. */
#ifndef VERIFY_CONVERGENCE_H
#define VERIFY_CONVERGENCE_H

#include "fem/norms.h"
#include "physics/case_solver.h"

enum { MAX_STUDY_LEVELS = 12, MAX_LABEL = 96 };

typedef struct {
    int n; /* cells along a side; or time steps, where only they are refined */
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

extern const char *const REFINED_NAMES[];

typedef struct {
    char label[MAX_LABEL];
    const char *field;
    Refined refined;
    bool is_in_time;
    int degree;
    int l2_order; /* that are expected */
    int h1_order;
    int rows;
    StudyRow row[MAX_STUDY_LEVELS];
    bool passed;
    Error verdict;
} Series;

typedef struct {
    int count;
    Series *series;
    bool passed;
    double seconds;
} Convergence;

/* False if the case is faulty; free the series in either event. An override on the command line
 * of a key that the series set picks those that agree with it. */
bool convergence_run(Case *c, FILE *progress, MonitorLevel level, Convergence *study);

void convergence_print(FILE *file, const Convergence *study);
void convergence_write_csv(FILE *file, const Convergence *study);
void convergence_write_json(FILE *file, const Convergence *study);
void convergence_write_svg(FILE *file, const Convergence *study, const char *title);

#endif
