/* A series of systems A x = b with one matrix, whose b changes little from one to the next. The
 * last few changes of the solution then all but span the next one. */
#ifndef LINALG_KRYLOV_SERIES_H
#define LINALG_KRYLOV_SERIES_H

enum { SERIES_DEPTH = 8 };

typedef struct {
    int n;
    int seen;                                /* solutions so far; 0 forgets them */
    double *x;                               /* the last one, */
    double *Ax;                              /* and its product */
    double *d[SERIES_DEPTH];                 /* the last changes of x, the newest first */
    double *Ad[SERIES_DEPTH];                /* those of A x */
    double gram[SERIES_DEPTH][SERIES_DEPTH]; /* d_i . Ad_j for j >= i */
} Series;

Series series_create(int n);
void series_free(Series *series);

/* Notes a solution x and its product with A. */
void series_note(Series *series, const double *x, const double *Ax);

/* Takes a guess x and its residual r = A x - b, and moves both along the changes. */
void series_improve(const Series *series, double *x, double *r);

#endif
