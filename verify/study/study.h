/* verify/study: corfem table and corfem benchmark.
 * May use: all of linalg, nonlinear and fem; physics, physics/case, verify, verify/convergence.
 *
 * A study: a paper's table or a benchmark, read from a text file (docs/tables.md).
 *
 * Its life is read, choose, run (or merge), judge, report. Published values are read here and used
 * by judge.c and the reports; a run sees only its recipe. */
#ifndef VERIFY_STUDY_STUDY_H
#define VERIFY_STUDY_STUDY_H

#include "physics/case/solver.h"

#include <stdint.h>
#include <stdio.h>

typedef enum {
    PUBLISHED_NO_CELL, /* the table has a blank here */
    PUBLISHED_NOTHING, /* a cell of our own */
    PUBLISHED_DASH,    /* no convergence, or no solution */
    PUBLISHED_NUMBER   /* or an interval */
} PublishedKind;

typedef struct {
    PublishedKind kind;
    double low;
    double high;
    char text[48]; /* as printed */
} Published;

typedef enum { RESULT_LEFT_OUT, RESULT_TOO_LARGE, RESULT_DIVERGED, RESULT_MEASURED } ResultKind;

typedef struct {
    ResultKind kind;
    double value;       /* if measured */
    double cpu_seconds; /* of the whole run */
    char *detail;       /* why there is no value; may be NULL */
} CellResult;

typedef enum { VERDICT_AGREES, VERDICT_DIFFERS, VERDICT_HARDWARE, VERDICT_NOT_RUN } Verdict;
enum { VERDICTS = VERDICT_NOT_RUN + 1 };

/* In the order of the enums, and closed by NULL. */
extern const char *const RESULT_NAMES[];
extern const char *const VERDICT_NAMES[];

typedef enum { DIFFERS_IN_VALUE, DIFFERS_BY_CONVERGING, DIFFERS_BY_DIVERGING } Difference;

/* It explains one kind of difference, and values only up to a factor apart. */
typedef struct {
    const char *name;
    const char *text;
    Difference when;
    double factor;
    int first_row; /* from 0; it explains no row outside these two */
    int last_row;
} Reason;

typedef enum {
    SOURCE_RUN,    /* the formula names what a run measures */
    SOURCE_DERIVE, /* it names other cells */
    SOURCE_HOLDS   /* it compares other cells, and a diverged one counts as infinite */
} Source;

typedef struct {
    double tolerance;
    double relative; /* times the published value, it adds to the tolerance */
    double least;    /* bounds, which replace the tolerance; infinite if there is none */
    double most;
    bool on_hardware;
    bool must_agree;
    const char *reasons; /* names, with commas between */
} CellRule;

typedef struct {
    int row;
    int column;
    Published published;
    CellRule rule;
    Source source;
    const char *formula;
    char *recipe;  /* lines: the command, the base case, and assignments. Equal ones run once. */
    double cost;   /* seconds of one core */
    double memory; /* bytes */
    int threads;   /* that it must have; 0 leaves that to the runner */
    int decimals;  /* -1: six significant digits */
    bool pending;
    CellResult result;
    Verdict verdict;
    const Reason *reason; /* why it differs; NULL if no stated reason fits */
    bool fails;
} StudyCell;

typedef struct {
    const Section *section; /* whose name is the label */
    double at;              /* its abscissa in plots; the n of a convergence study */
} Heading;

enum { MAX_PLOT_COLUMNS = 12 };

typedef struct {
    const char *title;
    const char *x_label;
    const char *y_label;
    bool log_x;
    bool log_y;
    int first_row;
    int last_row;
    int columns;
    int column[MAX_PLOT_COLUMNS];
} StudyPlot;

typedef struct {
    char *id;
    char *title;
    Case file;
    Case included;
    const char *row_heading;
    const char *against; /* what the published values are called, such as "paper" */
    const char *source;  /* these three may be NULL */
    const char *note;
    const char *stand_in;
    int rows;
    Heading *row;
    int columns;
    Heading *column;
    StudyCell *cell; /* row by row */
    int reasons;
    Reason *reason;
    int plots;
    StudyPlot *plot;
    int count[VERDICTS];
    int failures;
} Study;

/* The studies of one command, which share their runs and their report. */
typedef struct {
    const char *command; /* "table" or "benchmark" */
    char *overrides;     /* the command line's assignments, one a line */
    char *journal;       /* the JSON file that takes each result as it comes; may be NULL */
    int count;
    Study *study;
} Studies;

static inline StudyCell *study_cell(const Study *study, int row, int column)
{
    return &study->cell[row * study->columns + column];
}

static inline StudyCell *study_end(const Study *study)
{
    return study_cell(study, study->rows, 0);
}

static inline bool cell_exists(const StudyCell *cell)
{
    return cell->published.kind != PUBLISHED_NO_CELL;
}

/* The file of this name, or else the built-in study. Free it in either event. */
bool study_read(Study *study, const char *folder, const char *name, const char *overrides,
                Error *error);
void study_free(Study *study);
int heading_find(const Heading *headings, int count, const char *label); /* -1 if there is none */

bool cells_share_run(const StudyCell *a, const StudyCell *b);

/* Changes with the cell's recipe and its measure. */
uint32_t cell_fingerprint(const StudyCell *cell);

/* Marks cells without a result as pending: those of one row (from 1), or with row 0 those that fit
 * in the budget, which is in seconds of one core. */
void study_choose(Study *study, int row, double budget);

/* Runs the pending cells. False if a case or a measure is faulty. */
bool studies_run(const Studies *studies, FILE *progress, MonitorLevel level, Error *error);

/* Takes the results from a file that studies_write_json wrote. */
bool studies_merge(Studies *studies, const char *path, Error *error);

/* The same from the journal, if it exists, but without the cells that have changed since. */
bool studies_resume(Studies *studies, Error *error);
bool studies_write_journal(const Studies *studies, Error *error);

/* Fills a derived cell from the results of others, or from their published values. */
bool cell_derive(const Study *study, StudyCell *cell, Error *error);

void studies_judge(const Studies *studies);

/* Passed: some cell ran and none fails. If not, `why` says so. */
bool studies_passed(const Studies *studies, Error *why);

void studies_print(FILE *file, const Studies *studies);
void studies_write_csv(FILE *file, const Studies *studies);
void studies_write_json(FILE *file, const Studies *studies);
void studies_write_html(FILE *file, const Studies *studies);

#endif
