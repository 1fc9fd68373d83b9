/* Integrals and nodal means of pointwise quantities. */
#ifndef FEM_INTEGRATE_H
#define FEM_INTEGRATE_H

#include "fem/sampler.h"

enum { MAX_QUANTITIES = 24 };

/* The first member of a struct that holds its data, to which evaluate casts self. */
typedef struct Quantity Quantity;
struct Quantity {
    int count;
    void (*evaluate)(const Quantity *self, const Points *at, Lanes *values);
};

/* The field, which may be NULL, is what the quantity finds in Points. */
void integrate(const Domain *domain, const Field *field, const Quantity *quantity, double *totals);
/* The same, with several fields. */
void integrate_fields(const Domain *domain, const Field *fields, int count,
                      const Quantity *quantity, double *totals);

/* The volume of a domain of cells, or the area of one of facets. */
double domain_measure(const Domain *domain);
double mesh_volume(const Mesh *mesh);
double boundary_area(const Mesh *mesh, const Boundary *boundary);

/* Means over the cells around each node, weighted by volume: add one or more domains,
 * then finish. */
typedef struct {
    const Space *space;
    int count;
    double *sums;    /* count for each node */
    double *volumes; /* one for each node */
} NodalMeans;

NodalMeans means_create(const Space *space, int count);
void means_add(const NodalMeans *means, const Domain *domain, const Field *fields, int count,
               const Quantity *quantity);
double *means_finish(NodalMeans *means); /* count values for each node, to be freed */

#endif
