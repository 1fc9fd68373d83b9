/* A convergence study: a case with an exact solution, solved on finer and finer meshes.
 *
 * Each [series LABEL] section is one curve. Its keys with a dot override the case; its keys
 * published-steps and published-newton list a paper's counts, which are only shown. */
#ifndef VERIFY_CONVERGENCE_H
#define VERIFY_CONVERGENCE_H

#include "fem/norms.h"
#include "physics/case_solver.h"

enum { MAX_STUDY_LEVELS = 12, MAX_LABEL = 64 };

typedef struct {
    int n;
    int dofs;
    RampResult ramp;
    ErrorNorms errors; /* NaN if the solve failed */
    Error failure;     /* why, if it did */
    double l2_order;   /* from the row before; NaN in the first */
    double h1_order;
    double published_steps; /* NaN if there is none */
    double published_newton;
} StudyRow;

typedef struct {
    char label[MAX_LABEL];
    int degree;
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
