/* A series of systems A x = b with one matrix, whose b changes little from one to the next. The
 * last few changes of the solution then all but span the next one. */
#ifndef LINALG_KRYLOV_FORECAST_H
#define LINALG_KRYLOV_FORECAST_H

enum { FORECAST_DEPTH = 8 };

typedef struct {
    int n;
    int seen;                                    /* solutions so far; 0 forgets them */
    double *x;                                   /* the last one, */
    double *Ax;                                  /* and its product */
    double *d[FORECAST_DEPTH];                   /* the last changes of x, the newest first */
    double *Ad[FORECAST_DEPTH];                  /* those of A x */
    double gram[FORECAST_DEPTH][FORECAST_DEPTH]; /* d_i . Ad_j for j >= i */
} Forecast;

Forecast forecast_create(int n);
void forecast_free(Forecast *forecast);

/* Notes a solution x and its product with A. */
void forecast_note(Forecast *forecast, const double *x, const double *Ax);

/* Takes a guess x and its residual r = A x - b, and moves both along the changes. */
void forecast_improve(const Forecast *forecast, double *x, double *r);

#endif
