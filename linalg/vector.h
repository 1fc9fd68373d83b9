/* Threaded operations on arrays of n doubles. */
#ifndef LINALG_VECTOR_H
#define LINALG_VECTOR_H

#include <stddef.h>

void vector_zero(size_t n, double *x);
void vector_copy(int n, const double *x, double *y);            /* y = x */
void vector_scale(int n, double a, const double *x, double *y); /* y = a x; y may be x */
void vector_add(int n, double a, const double *x, double *y);   /* y += a x */
void vector_blend(int n, const double *x, double b, double *y); /* y = x + b y */
void vector_sum(int n, const double *x, double a, const double *y, double *z); /* z = x + a y */
double vector_dot(int n, const double *x, const double *y);
double vector_norm(int n, const double *x);
double vector_distance(int n, const double *x, const double *y); /* |x - y| */

/* y += a x, and returns y . z, in one pass through memory. z may be y. */
double vector_add_dot(int n, double a, const double *x, double *y, const double *z);

#endif
