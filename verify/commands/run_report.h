/* What `corfem run` prints. */
#ifndef VERIFY_COMMANDS_RUN_REPORT_H
#define VERIFY_COMMANDS_RUN_REPORT_H

#include "physics/solid/run.h"

void run_report_text(FILE *file, const SolidRun *run);
void run_report_json(FILE *file, const SolidRun *run);
void run_report_csv(FILE *file, const SolidRun *run);

#endif
