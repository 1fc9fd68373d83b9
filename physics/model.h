/* physics: the run of a case (run.h) with its readings, history and checkpoints, and a folder
 * for each model. Only models.c knows those.
 * May use: all of linalg, nonlinear and fem; all of physics.
 *
 * A model is a table of functions, and a run is one case on its way through them:
 *
 *   read -> start -> solve, or step after step -> conclude
 *
 * `corfem run`, convergence studies and tables know a model only through this header. A new model
 * is a folder with a Model in it, and one line in models.c. */
#ifndef PHYSICS_MODEL_H
#define PHYSICS_MODEL_H

#include "fem/space.h"
#include "physics/case/mesh.h"
#include "physics/case/solver.h"
#include "physics/case/time.h"
#include "physics/history.h"
#include "physics/jacobian_check.h"

/* A file that a finished run leaves, named after the case with this ending. */
typedef struct {
    const char *ending;
    void (*write)(FILE *file, const Run *run);
} ResultFile;

/* A scalar that is computed only for the picture of a run. */
typedef struct {
    const char *name;
    const char *unit;
    double *(*compute)(const Run *run); /* at the nodes of its first field; to be freed */
} DerivedField;

enum { MAX_RUN_FIELDS = 12, MAX_RUN_STATES = 16, MAX_RESULT_FILES = 8 };

/* Functions may be NULL where the comment says so. */
typedef struct {
    const char *name; /* problem.physics */
    size_t size;      /* of the model's own struct, whose first member is the Run */
    /* Its sections besides problem, constants, mesh, solver, time, signal, probe and those of
     * studies; closed by a NULL kind. */
    const SectionKind *sections;
    TimeRules time;
    const char *const *solver_keys; /* or NULL: further keys of [solver], closed by NULL */
    /* Or NULL: readings that only some of its runs take, closed by NULL. A table may name them for
     * any run, and finds no value where they were not taken. */
    const char *const *optional_readings;
    bool has_no_mesh;

    /* Turns the case into formulas on run->mesh, and checks them; it may fail the case. A
     * convergence study changes those formulas before start. */
    void (*read)(Run *run);
    /* Discretises, sets the initial state and run->dofs, and lists its fields and states. */
    void (*start)(Run *run);
    /* These two report through run_count and run_fail. One is NULL if the model needs a [time], or
     * can have none. Steps count from 1, and one that fails leaves the fields as they were. */
    void (*solve)(Run *run);
    void (*step)(Run *run, int step);
    /* Or NULL. Drops what the solvers have learnt, such as a multigrid hierarchy, so that the next
     * step depends on the listed states alone, as it must after a restart. */
    void (*forget)(Run *run);
    /* Or NULL. Adds readings of the present state, the same ones each time, to those of the probes.
     * It is called at t = 0 and after each step, or after the solve whether that converged
     * or not. */
    void (*measure)(const Run *run, Readings *readings);
    /* Or NULL. Once at the end, converged or not: checks, and readings of the run as a whole. */
    void (*conclude)(Run *run, Readings *readings);
    /* The systems that it linearises, as the last solve or step left them; returns their number. */
    int (*list_equations)(Run *run, Equations list[MAX_EQUATIONS]);
    void (*release)(Run *run); /* whatever read and start made, if they ran */

    void (*describe)(FILE *file, const Run *run);   /* such as "forward, P2", for the text report */
    void (*print)(FILE *file, const Run *run);      /* NULL: the text report lists the readings */
    void (*write_json)(Json *json, const Run *run); /* or NULL: members besides the readings */
    void (*write_vtu)(FILE *file, const Run *run);  /* NULL: the fields on run->mesh */
    /* Or NULL. Lists further result files, and returns their number. */
    int (*list_files)(const Run *run, ResultFile files[MAX_RESULT_FILES]);
    DerivedField derived; /* or none */
} Model;

/* What probes read, result files hold, and convergence studies compare. */
typedef struct {
    const char *name; /* such as "displacement" */
    const char *unit;
    Field field; /* on run->mesh or on a part of it; its values stay where they are */
} NamedField;

/* An array that a checkpoint saves. */
typedef struct {
    double *values;
    size_t count;
} StateArray;

struct Run {
    /* What the case says. */
    const Model *model;
    Case *c;
    Mesh mesh;
    SolverOptions options;
    TimeOptions time;
    int mesh_number; /* the n by which a convergence study lists it */
    int probes;
    Probe *probe;

    /* What the model's start sets. */
    NamedField field[MAX_RUN_FIELDS];
    StateArray state[MAX_RUN_STATES];
    const LinearOptions *linear; /* that reports name: at first options.linear; or NULL */
    int fields;
    int states;
    int dofs;
    bool is_linear; /* it uses no nonlinear solver, so reports name none */

    /* How it has gone. */
    bool converged;           /* so far */
    Error failure;            /* why it did not converge */
    Error doubt;              /* about a run that converged: why a check did not pass */
    const char *reason;       /* one word, for programs */
    const char *failed_check; /* in a few words, if the user asked for that check; else NULL */
    RampResult work;          /* totals; its steps are load steps, or time steps that are done */
    double seconds;           /* of the set-up and the solve, without checks and files */
    Readings readings;        /* of the present state, and in the end of the whole run */
    History history;
    History effort; /* of each step of this process; apart, as times differ from run to run */
    ResidualLog residuals;
    JacobianCheck jacobian; /* empty unless the user asked for it */
    Location *probe_in;     /* [probe][field]: where it lies in that field's mesh */
};

const Model *model_at(int k); /* NULL after the last */

/* For a model's start. */
void run_add_field(Run *run, const char *name, const char *unit, Field field);
void run_add_state(Run *run, double *values, size_t count);
void run_add_stepper(Run *run, const Stepper *stepper); /* its memory, as a state */

/* For solve and step: adds the work to the totals, and fails the run if it did not converge. */
void run_count(Run *run, const RampResult *work);
/* Fails the run, or gives a failed one a better cause and remedy. */
void run_fail(Run *run, const char *reason, const char *format, ...) PRINTF_LIKE(3);

#endif
