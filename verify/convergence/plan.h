/* What the files of this folder share. */
#ifndef VERIFY_CONVERGENCE_PLAN_H
#define VERIFY_CONVERGENCE_PLAN_H

#include "verify/convergence/convergence.h"
#include "verify/manufactured/manufactured.h"

/* One [series LABEL] of a study, or a case that has none. It gives a curve for each exact field.
 * Its rows may run in any order and on any thread, once the first has. */
typedef struct {
    Case text; /* with the series' overrides; it has not begun */
    const Section *section;
    FILE *progress; /* NULL is silent */
    bool is_verbose;
    Refined refined;
    int rows;
    bool rows_are_given;
    bool failed; /* the case is faulty, and the error says how */
    Error error;

    int fields; /* the rest is set by its first row */
    int time_order;
    bool has_waves; /* its equation has a second derivative in time */
    Suspects suspects;
    Series series[MAX_EXACT_FIELDS];
} Plan;

/* plan.c: returns their number. Free them even if the case fails. */
int plans_read(Case *c, Plan **plans);
Plan *plan_copy(const Plan *plan); /* to be changed for an experiment */
void plans_free(Plan *plans, int count);
void plan_attach_published(const Plan *plan, StudyRow *row);

/* trial.c: one manufactured problem. */
typedef struct {
    Case c;
    Error error;
    Run *run;
    Exact exact;
} Trial;

/* These return NULL, and fail the plan, if its case is faulty. */
Trial *trial_read(Plan *plan, Refinement refinement);
Trial *trial_solve(Plan *plan, Refinement refinement);
void trial_free(Trial *trial); /* which may be NULL */

Field trial_field(const Trial *trial, int k);
size_t field_length(Field field);
/* Of these values in the space of field k, against the exact field or against zero. */
ErrorNorms trial_errors(const Trial *trial, int k, const double *values);
ErrorNorms trial_norms(const Trial *trial, int k, const double *values);
ErrorNorms trial_interpolation_errors(const Trial *trial, int k);
/* Enters a solve as a row of each of the plan's series. */
void trial_record(const Trial *trial, Plan *plan, int level);

/* run.c */
void plan_run_row(Plan *plan, int level);
void plan_say(const Plan *plan, const char *news);

/* judge.c: the verdict from the errors alone. */
void series_set_orders(Series *series);
void series_judge(Series *series);
bool plan_judge(Plan *plan); /* whether all its series pass */
bool series_is_improving(const Series *series);
bool series_has_stalled(const Series *series);
/* Adds a sentence to the verdict. */
void series_explain(Series *series, Cause cause, const char *format, ...) PRINTF_LIKE(3);

/* isolate.c and diagnose.c: for a plan that has not passed. */
void plan_isolate(Plan *plan);
void plan_diagnose(Plan *plan);

#endif
