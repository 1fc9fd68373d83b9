/* How long a time step may be. With the cell states held, and g = dI_ion/dv:
 *
 *   an explicit current overshoots if  tau g > 1,  and is unstable if  tau g > 2
 *   the energy of an implicit step is convex if  tau g > -1  (the paper's condition 12) */
#ifndef PHYSICS_ELECTRO_STABILITY_H
#define PHYSICS_ELECTRO_STABILITY_H

#include "physics/model.h"

/* Each fails the run, or leaves a doubt in it, and returns whether it can go on. The first takes
 * what membrane_advance returns. */
bool stability_of_cells(Run *run, double greatest_slope, bool is_explicit);
bool stability_of_energy(Run *run, double least_slope);

/* The doubt, if there is one, for a model's reports. */
void stability_print(FILE *file, const Run *run);
void stability_write_json(Json *json, const Run *run);

#endif
