/* verify/commands: a file for each command of main.c, with its reports.
 * May use: all of linalg, nonlinear and fem; all of physics and verify.
 *
 * A command prints its results on stdout and its progress on stderr, and returns the
 * exit status. */
#ifndef VERIFY_COMMANDS_COMMANDS_H
#define VERIFY_COMMANDS_COMMANDS_H

#include "fem/io/output.h"
#include "physics/case/solver.h"

#define CORFEM_VERSION "0.1.0"

typedef enum { STATUS_GOOD = 0, STATUS_FAILED = 1, STATUS_BAD_INPUT = 2 } Status;

typedef enum { FORMAT_TEXT, FORMAT_JSON, FORMAT_CSV } Format;

typedef struct {
    const char *subject; /* the case, study, mesh or topic; NULL if none was named */
    const char **overrides;
    int override_count;
    const char *out; /* NULL: write no files */
    Format format;
    MonitorLevel monitor;
    bool is_dry;          /* read and check, but neither solve nor write */
    bool checks_jacobian; /* these two are for run */
    bool profiles;
    const char *emit;   /* for mms: a language, or NULL */
    const char *errors; /* for mms: a file of another code's errors, or NULL */
    bool shows_answers; /* these three are for lessons */
    bool marks;
    long long seed; /* NO_SEED if none was given */
    bool full;      /* the rest are for tables and benchmarks */
    int row;        /* from 1; 0 if none was picked */
    int budget;     /* seconds of one core for each table; 0 if none was given */
    bool resumes;
    bool merge;
    const char **files; /* to merge, or to mark */
    int file_count;
} Request;

/* Unless the status is good, the error says why. */
Status command_run(const Request *request, Error *error);
Status command_mms(const Request *request, Error *error);
Status command_table(const Request *request, Error *error);
Status command_benchmark(const Request *request, Error *error);
Status command_lesson(const Request *request, Error *error);
Status command_mesh(const Request *request, Error *error);
Status command_list(const Request *request, Error *error);
Status command_show(const Request *request, Error *error);
Status command_help(const Request *request, Error *error);

/* Ends a dry run, and says so if the input was good. */
Status dry_run_end(const Request *request, bool is_good);

/* What `list` prints about one folder of data/. */
Status catalogue_list_folder(const Request *request, const char *folder);

/* The subject's name without folder and ending, and with this ending; to be freed. */
char *result_name(const char *subject, const char *ending);
/* A file in the folder of --out, named like that. Closing it says so on stderr. */
bool result_open(Output *output, const Request *request, const char *subject, const char *ending,
                 Error *error);
bool result_close(Output *output, const Request *request, Error *error);

#endif
