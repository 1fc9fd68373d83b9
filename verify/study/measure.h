/* One run of a study: from a recipe to the values of the cells that share it. */
#ifndef VERIFY_STUDY_MEASURE_H
#define VERIFY_STUDY_MEASURE_H

#include "verify/study/settings.h"

/* The commands that a recipe may start with, closed by NULL. */
extern const char *const COMMAND_NAMES[];

void recipe_append(char **recipe, const char *key, const char *value);

/* Replaces the word, a key of the recipe's [series], by that list's entry for mesh n. */
bool recipe_published(const char *recipe, double n, char word[MAX_ITEM], Error *error);

typedef struct {
    const char *formula;
    double at;
} Question;

/* Plain data, so that it can pass through a pipe. */
typedef struct {
    bool is_faulty; /* the case or the formula is, and the detail says how */
    ResultKind kind;
    double value;
    double cpu_seconds;
    Error detail;
} Answer;

void recipe_measure(const char *recipe, const Question *questions, int count, FILE *progress,
                    MonitorLevel level, Answer *answers);

#endif
