/* The files that a run in time keeps up to date, so that all are whole wherever it is stopped: a
 * .vtu for each frame, the .pvd that lists them, the history as .csv, and a checkpoint. */
#ifndef VERIFY_COMMANDS_SERIES_H
#define VERIFY_COMMANDS_SERIES_H

#include "physics/run.h"
#include "verify/commands/commands.h"

typedef struct {
    const Request *request;
    const Run *run;
    int frames;
    int *frame_step;
    FILE *csv;              /* open at its end */
    double next_checkpoint; /* by the clock, so that they take a small share of the time */
} TimeSeries;

/* Writes the run as it stands. After a restart it keeps the earlier frames that the folder has. */
bool series_open(TimeSeries *series, const Request *request, const Run *run, Error *error);
bool series_add_step(TimeSeries *series, Error *error);
void series_close(TimeSeries *series);

#endif
