/* How a cell of a study file gets its settings. */
#ifndef VERIFY_STUDY_SETTINGS_H
#define VERIFY_STUDY_SETTINGS_H

#include "verify/study/study.h"

enum { MAX_ITEM = 256 };

/* Copies the next item of a list, trimmed, and moves on. False at the list's end. */
bool list_next(const char **list, const char *separators, char item[MAX_ITEM]);

bool study_failed(const Study *study);

/* Refuses keys that are neither a case's, nor a cell's settings, nor among the section's own. */
void settings_allow(Case *file, const Section *section, const char *const *own);

/* From [study], its row and its column; the later wins, and each wins over the sets it uses. */
void settings_read_cell(Study *study, StudyCell *cell, const char *overrides);

const Reason *reason_find(const Study *study, const char *name); /* NULL if there is none */

#endif
