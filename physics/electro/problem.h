/* Excitable tissue as formulas on a mesh: what a case says, before anything is discretised. With
 * v = u_i - u_e, and no current through the surface, the bidomain equations are
 *
 *    chi C_m (dv/dt + I_ion(v, w)) - div(D_i grad u_i) =  I_app
 *   -chi C_m (dv/dt + I_ion(v, w)) - div(D_e grad u_e) = -I_app,      integral of u_e = 0
 *
 * where D = sigma_l f f^T + sigma_t s s^T + sigma_n n n^T. The monodomain equation is the first of
 * them, with v for u_i. */
#ifndef PHYSICS_ELECTRO_PROBLEM_H
#define PHYSICS_ELECTRO_PROBLEM_H

#include "physics/electro/cell.h"
#include "physics/fibres/fibres.h"

enum { INTRA, EXTRA, MAX_POTENTIALS };

/* Where a section holds: in a region of the mesh, and there where the formula is not 0. */
typedef struct {
    const Tag *region; /* NULL for the whole mesh */
    Expr where;
} Zone;

typedef struct {
    bool *cells;      /* one flag for each cell of the mesh */
    Expr capacitance; /* chi C_m */
    ExprVector sigma[MAX_POTENTIALS];
} Conductor;

/* What a case can set in a cell. */
enum {
    SET_TYPE,
    SET_V,
    SET_PARAMETER,
    SET_STATE = SET_PARAMETER + MAX_CELL_VARIABLES,
    SETTABLE = SET_STATE + MAX_CELL_VARIABLES
};

typedef struct {
    Zone zone;
    int what;
    Expr value; /* in the cell model's units */
} CellSetting;

typedef struct {
    const CellModel *model;
    double threshold; /* of activation, in V */
    int settings;
    CellSetting *setting; /* where two hold, the later counts; where none does, the type's value */
} Cells;

typedef struct {
    double start;
    double duration;
    double period;
    int count;
} Pulses;

typedef struct {
    const Tag *region;        /* NULL for the whole mesh */
    const Boundary *boundary; /* if it is not NULL, the current is one for each unit of its area */
    Expr current[MAX_POTENTIALS]; /* the right-hand sides */
    Pulses pulses;
} Stimulus;

typedef struct {
    int count;
    Stimulus *stimulus;
} Stimuli;

typedef struct {
    const char *name; /* the case's */
    Point at;
    double sigma; /* of the bath */
} Electrode;

typedef struct {
    const Mesh *mesh;
    Formulas *formulas; /* the case's */
    int potentials;     /* 1 for the monodomain, 2 for the bidomain */
    int degree;
    double lumping; /* the share of the mass matrix that is moved to its diagonal */
    Fibres fibres;
    int conductors;
    Conductor *conductor;
    Cells cells;
    Stimuli stimuli;
    int electrodes;
    Electrode *electrode;
    /* Added to dw/dt, in the cell model's units a second. Only manufactured solutions use it. */
    Expr state_source[MAX_CELL_VARIABLES];
} TissueProblem;

/* Reads and checks all that describes the tissue. Free the problem even if the case fails. */
TissueProblem tissue_problem_read(Case *c, const Mesh *mesh, int potentials);
void tissue_problem_free(TissueProblem *problem);

/* The [cell] and [initial] sections, and the [stimulus] sections. A single cell has no mesh. */
Cells cells_read(Case *c, const Mesh *mesh);
void cells_set(Cells *cells, Zone zone, int what, Expr value);
Stimuli stimuli_read(Case *c, const Mesh *mesh);
Stimulus *stimuli_add(Stimuli *stimuli); /* one that is always on */

double cell_unit(const CellVariable *variable); /* in SI */

#endif
