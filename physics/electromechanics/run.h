/* physics/electromechanics: excitation.c runs the tissue, and run.c then the solid.
 * May use: all of linalg, nonlinear and fem; physics, physics/case, physics/electro,
 * physics/solid.
 *
 * A solid in motion whose active tension follows a wave of excitation. The coupling is one way:
 *
 *   tension(x, t) = T(x, t - activation(x))  once x is activated, and 0 before
 *
 * The mesh may be an image of the loaded body; its unloaded shape is then found first. */
#ifndef PHYSICS_ELECTROMECHANICS_RUN_H
#define PHYSICS_ELECTROMECHANICS_RUN_H

#include "physics/model.h"

extern const Model MODEL_ELECTROMECHANICS;

#endif
