/* Time schemes, on plain vectors. A step solves the model's equations for one vector y, at one
 * time, and the scheme says what the derivatives are there:
 *
 *   dx/dt = rate.factor y + rate.rest,    d2x/dt2 = acceleration.factor y + acceleration.rest
 *
 * So a kernel needs two numbers and two known fields, whichever scheme runs. y is the new x, but
 * for the generalised-alpha scheme, where it lies between the old and the new. */
#ifndef NONLINEAR_STEPPER_H
#define NONLINEAR_STEPPER_H

#include "nonlinear/ramp.h"

typedef enum {
    SCHEME_BACKWARD_EULER,
    SCHEME_BDF2,
    SCHEME_NEWMARK, /* for an equation of first order, the theta scheme with theta = gamma */
    SCHEME_GENERALISED_ALPHA
} SchemeKind;

typedef struct {
    SchemeKind kind;
    int derivatives; /* the equation's highest: 1 or 2 */
    double step;
    double beta;
    double gamma;
    double alpha_m; /* the weights of the old state, as Chung and Hulbert (1993) count them */
    double alpha_f;
} Scheme;

int scheme_order(const Scheme *scheme); /* of accuracy */

typedef struct {
    double factor;
    double *rest;
} Affine;

enum { STEPPER_ARRAYS = 6 };

typedef struct {
    Scheme scheme;
    int n;
    double *memory; /* STEPPER_ARRAYS * n numbers, all that a checkpoint needs: the next six */
    double *x;      /* at the end of the last step; the model sets x and v before the first */
    double *v;
    double *a;
    double *x_old; /* a step before x */
    double *v_old;
    double *x_older;
    int step;    /* that has begun; it and what follows are set by stepper_begin */
    double time; /* of y */
    Affine rate;
    Affine acceleration;
} Stepper;

Stepper stepper_create(const Scheme *scheme, int n);
void stepper_free(Stepper *stepper);

/* Steps count from 1. Newmark's schemes need the acceleration at t = 0, and for that a model takes
 * a step 0 like any other: a very short one, of which only the acceleration is kept. */
bool stepper_needs_step_zero(const Stepper *stepper);
void stepper_begin(Stepper *stepper, int step);
void stepper_accept(Stepper *stepper, const double *y);

/* The y_i with which x_i ends the step at this value; in step 0, has this acceleration. */
double stepper_prescribe(const Stepper *stepper, int i, double value);

/* y, from the polynomial through the last states. */
void stepper_predict(const Stepper *stepper, double *y);

/* Solves for y by Newton's method, from the last state. The system's set_load gets the share of the
 * step that its loads are to advance by: all of it, unless that fails and the options allow
 * a ramp. */
RampResult stepper_solve(const Stepper *stepper, NonlinearSystem *system, double *y,
                         const RampOptions *options);

#endif
