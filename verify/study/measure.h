/* One run of a study: from a recipe to the values of the cells that share it. */
#ifndef VERIFY_STUDY_MEASURE_H
#define VERIFY_STUDY_MEASURE_H

#include "verify/study/settings.h"

/* The commands that a recipe may start with. The names are closed by NULL. */
typedef enum { COMMAND_RUN, COMMAND_MMS } Command;
extern const char *const COMMAND_NAMES[];

void recipe_append(char **recipe, const char *key, const char *value);

/* Replaces the word, a key of the recipe's [series], by that list's entry for mesh n. */
bool recipe_published(const char *recipe, double n, char word[MAX_ITEM], Error *error);

typedef struct {
    const char *formula;
    double at;
    bool even_if_failed; /* its work, `converged` and `load_reached` still count */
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

/* The same for a case that is open and has not begun. */
void case_measure(Case *c, Command command, const Question *questions, int count, FILE *progress,
                  MonitorLevel level, Answer *answers);

/* Reads and checks it without solving. False if it is faulty; one that is too large is not. */
bool recipe_check(const char *recipe, Error *error);
bool case_check(Case *c, Command command);

#endif
