/* A run in time, saved so that it can go on later with the digits of an unbroken run. */
#ifndef PHYSICS_CHECKPOINT_H
#define PHYSICS_CHECKPOINT_H

#include "physics/run.h"

/* Whether the run stands at a step from which a restart repeats it exactly: see Model.forget. */
bool checkpoint_is_due(const Run *run);
void checkpoint_write(FILE *file, const Run *run);

/* Into a run that has just started. If it fails, the run's state is undefined. */
bool checkpoint_read(const char *path, Run *run, Error *error);

#endif
