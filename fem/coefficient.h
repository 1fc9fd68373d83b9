/* Formulas evaluated once at the quadrature points of a domain, for kernels to look up. */
#ifndef FEM_COEFFICIENT_H
#define FEM_COEFFICIENT_H

#include "fem/formula/program.h"
#include "fem/integrate.h"

typedef struct Coefficient Coefficient;
struct Coefficient {
    const Domain *domain;
    const Coefficient *inputs; /* or NULL */
    Program program;
    size_t stride; /* between points; 0 if the values are the same at all, and stored once */
    Lanes *value;
    Instant *held; /* at which the values were taken; NULL if they are no formulas */
};

/* Evaluates the formulas under the whole load, at t = 0. */
Coefficient coefficient_create(const Domain *domain, const Formulas *f, const Expr *formulas,
                               int count);
/* The same, taken a distance along an axis from each point. */
Coefficient coefficient_shifted(const Domain *domain, Formulas *f, const Expr *formulas, int count,
                                int axis, double distance);
/* The same, where placeholders stand for the values of another, which varies in space. */
Coefficient coefficient_of_inputs(const Coefficient *inputs, const Formulas *f,
                                  const Expr *formulas, int count);
/* The same for a quantity that is computed from a field. */
Coefficient coefficient_of_quantity(const Domain *domain, const Field *field,
                                    const Quantity *quantity);
/* h^power, where h is the edge of the regular cell that has the cell's volume. */
Coefficient coefficient_of_cell_size(const Domain *cells, double power);
void coefficient_free(Coefficient *coefficient);

/* Evaluates them anew, if they depend on the load or the time. */
void coefficient_set(const Coefficient *coefficient, Instant now);

static inline const Lanes *coefficient_at(const Coefficient *coefficient, const Points *at)
{
    return coefficient->value + at->index * coefficient->stride;
}

/* The formulas at some points, or at the nodes of a space: all values of one, then of the next. */
void formulas_at_points(const Formulas *f, const Expr *formulas, int count, const Point *point,
                        int points, double time, double *values);
void space_interpolate(const Space *space, const Formulas *f, const Expr *formulas, int count,
                       double time, double *values);

bool expr_varies_in_space(const Formulas *f, Expr e);

/* The least and greatest values of a formula, and where they are. A value that is not finite counts
 * as both, and makes them NaN. */
typedef struct {
    double least;
    double greatest;
    Point at_least;
} Extremes;

Extremes extremes_on_domain(const Domain *domain, const Formulas *f, Expr e);
/* At the points whose flag is set, or at all if there are no flags. */
Extremes extremes_at_points(const Point *points, const bool *chosen, int count, const Formulas *f,
                            Expr e);

#endif
