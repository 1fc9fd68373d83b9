/* What the terminal's report and the page both say. Each text is held by value. */
#ifndef VERIFY_STUDY_WORDING_H
#define VERIFY_STUDY_WORDING_H

#include "verify/study/study.h"

typedef struct {
    char text[48];
} Word;

Word word_computed(const StudyCell *cell);
Word word_published(const StudyCell *cell);

/* = agrees, ~ depends on hardware, a letter for the reason why it differs, ! fails. */
Word word_mark(const Study *study, const StudyCell *cell);

Error sentence_rule(const StudyCell *cell);
Error sentence_reason(const StudyCell *cell); /* empty unless it differs or was not run */
Error sentence_counts(const Study *study);

/* The paragraphs under a table: its rules, reasons, failures, what was left out, and notes. */
typedef struct {
    int count;
    char **text;
} Remarks;

Remarks study_remarks(const Studies *studies, const Study *study);
void remarks_free(Remarks *remarks);

/* A label "GROUP: NAME" puts a column in a group. The length of GROUP; 0 if there is none. */
int column_group_length(const Study *study, int column);
const char *column_short_label(const Study *study, int column);
int column_group_end(const Study *study, int column); /* one past the group's last column */

#endif
