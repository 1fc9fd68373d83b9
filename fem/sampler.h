/* Evaluates the geometry and some fields at the quadrature points of a batch. All integration goes
 * through here, and each thread has a sampler of its own. */
#ifndef FEM_SAMPLER_H
#define FEM_SAMPLER_H

#include "fem/domain.h"
#include "fem/space.h"
#include "fem/tensor.h"

enum { MAX_FIELDS = 6, MAX_VALUES = 16 };

/* One quadrature point in each cell of a batch: all that a kernel sees. */
typedef struct {
    size_t index;  /* among the domain's points: where a Coefficient keeps its values */
    bool is_moved; /* the mesh has a motion: weight, x, normal and grad are of the moved one */
    Lanes weight;  /* of the rule, times the volume or the area that it stands for */
    Vec3 x;
    Vec3 normal;           /* on facets: outward, of unit length */
    Lanes height;          /* on facets: of the cell above the facet */
    Lanes u[MAX_VALUES];   /* the components of all fields, one field after the other */
    Vec3 grad[MAX_VALUES]; /* their gradients */
    Mat3 moved;            /* d(moved position)/d(position in the mesh), if is_moved */
} Points;

/* What a kernel reads of a field. The rest is not computed. */
typedef enum { READS_ALL, READS_VALUES, READS_NOTHING } Reads;

typedef struct {
    Field field;
    Basis *basis; /* for each side, at each point of its rule */
    Lanes *nodal; /* of the loaded batch: node by node, its components */
    Reads reads;
    bool has_one_gradient; /* in each cell */
} SampledField;

typedef struct {
    const Domain *domain;
    int fields;
    SampledField field[MAX_FIELDS];
    SampledField geometry;
    SampledField motion; /* if points.is_moved */
    int batch;
    Mat3 inverse; /* of dx/dxi at the latest point */
    Lanes det;
    Points points;
} Sampler;

Sampler *sampler_create(const Domain *domain, const Field *fields, int count);
void sampler_free(Sampler *sampler);

/* From now on it samples the mesh moved by this displacement, X = x + motion. Indices stay as they
 * were, so a Coefficient moves with the material. A field without a space leaves the mesh still. */
void sampler_move(Sampler *sampler, Field motion);

void sampler_load(Sampler *sampler, int batch);

/* Call it for q = 0, 1, ... in turn. */
const Points *sampler_point(Sampler *sampler, int q);

/* Whether the motion has turned a cell inside out at the latest point. */
static inline bool sampler_is_inverted(const Sampler *sampler)
{
    return sampler->points.is_moved && !lanes_all_above(sampler->det, 0);
}

static inline const Basis *sampler_basis(const Sampler *sampler, const SampledField *field, int q)
{
    return &field->basis[sampler->domain->batch[sampler->batch].side * sampler->domain->points + q];
}

#endif
