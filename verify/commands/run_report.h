/* What `corfem run` prints about a finished run. */
#ifndef VERIFY_COMMANDS_RUN_REPORT_H
#define VERIFY_COMMANDS_RUN_REPORT_H

#include "physics/run.h"

void run_report_text(FILE *file, const Run *run);
void run_report_json(FILE *file, const Run *run);
void run_report_csv(FILE *file, const Run *run);   /* the history, or else a row for each probe */
void run_report_plots(FILE *file, const Run *run); /* of the history, as SVG */
void run_report_plot_list(FILE *file, const Run *run); /* the same, as one SVG element each */
void run_report_profile(FILE *file);

#endif
