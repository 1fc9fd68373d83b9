/* A method, as the driver in newton.c sees it: it proposes the direction of each step of one solve.
 * This is the first member of the struct that holds the method's memory. */
#ifndef NONLINEAR_DIRECTION_H
#define NONLINEAR_DIRECTION_H

#include "nonlinear/line.h"

typedef struct Direction Direction;
struct Direction {
    /* Sets line->dx, and line->first_t if that is not 1. It adds its linear iterations to the
     * result, and there sets the reason if it returns false. */
    bool (*propose)(Direction *self, Line *line, NewtonResult *result);
    void (*destroy)(Direction *self);
};

/* The options must outlive the direction. */
Direction *newton_direction(int n, const NewtonOptions *options);
Direction *lbfgs_direction(int n, const NewtonOptions *options);
Direction *ngmres_direction(int n, const NewtonOptions *options);
Direction *ncg_direction(int n, const NewtonOptions *options);
Direction *accelerated_direction(int n, const NewtonOptions *options);

/* Counts the work of a correction. False, with the reason set, if it is of no use. */
bool accept_correction(LinearResult linear, NewtonResult *result);

#endif
