/* verify/lesson: corfem lesson.
 * May use: all of linalg and fem; verify, verify/study.
 *
 * A lesson: text for a student, in which numbers are computed (docs/lessons.md).
 *
 *   read.c -> figures.c, with commands.c for each run -> print.c, handout.c or mark.c
 *
 * A figure is computed when it is first needed, by the very command that the student is shown. */
#ifndef VERIFY_LESSON_LESSON_H
#define VERIFY_LESSON_LESSON_H

#include "linalg/error.h"

#include <stdio.h>

typedef enum {
    BLOCK_HEADING,
    BLOCK_PARAGRAPH,
    BLOCK_ITEM, /* of a list */
    BLOCK_FORMULAS,
    BLOCK_TABLE,
    BLOCK_COMMAND,
    BLOCK_FILE,
    BLOCK_ASK,  /* for a figure, which the student must find */
    BLOCK_CLAIM /* a formula that must hold, or the text is wrong; it is never shown */
} BlockKind;

typedef enum { ASK_EXACT, ASK_ABSOLUTE, ASK_RELATIVE, ASK_YES_OR_NO } AskKind;

typedef struct {
    BlockKind kind;
    int line;
    bool is_answer;
    char *name;   /* of a file or of the figure asked for; an item's "-" or "1." */
    char *source; /* as written */
    char *text;   /* with its numbers filled in; NULL if it is not shown */
    int question; /* the rest is of an ask */
    AskKind ask;
    double tolerance;
} Block;

typedef enum { FIGURE_PARAMETER, FIGURE_DERIVED, FIGURE_MEASURED } FigureKind;

typedef struct {
    FigureKind kind;
    int line;
    bool is_answer;
    char *name;
    char *formula; /* of earlier figures, or of a run's measures */
    int command;   /* the block that measures it */
    double at;     /* the mesh n, in a convergence study */
    bool is_known;
    double value; /* NaN if its run failed */
} Figure;

typedef struct {
    const char *origin; /* a built-in name or a path, as the user gave it */
    long long seed;     /* 0 gives each parameter its usual value */
    FILE *progress;     /* NULL is silent */
    bool is_dry;        /* commands are checked and not run */
    bool shows_answers;
    Error *error;

    char *name; /* lesson_read sets the rest */
    char *title;
    int blocks;
    Block *block;
    int figures;
    Figure *figure;
} Lesson;

enum { NO_SEED = -1 };
#define MAX_SEED 999999999999999LL /* any student's number, and exact in JSON */

static inline Block *lesson_end(const Lesson *lesson)
{
    return lesson->block + lesson->blocks;
}

/* read.c. Free the lesson in either event. */
bool lesson_read(Lesson *lesson);
void lesson_free(Lesson *lesson);
bool lesson_blame(const Lesson *lesson, int line); /* says where the error is, and returns false */

/* figures.c. A formula or a text may use the first `visible` figures. */
Figure *figure_find(const Lesson *lesson, const char *name); /* NULL if there is none */
const Block *ask_find(const Lesson *lesson, const char *name);
bool figure_compute(Lesson *lesson, Figure *figure);
bool lesson_evaluate(Lesson *lesson, const char *formula, int visible, int line, double *value);
char *block_fill(Lesson *lesson, const Block *block, int visible); /* to be freed; or NULL */
bool lesson_fill(Lesson *lesson);
/* With all figures known: finds the first claim that fails, or ask that has no answer;
 * else NULL. */
bool lesson_test_claims(Lesson *lesson, const Block **broken);

/* commands.c: computes all figures of the command that measures this one. */
bool command_measure(Lesson *lesson, const Figure *figure);

/* print.c and handout.c, for a lesson that has been filled. */
char *ask_rule(const Block *ask);                          /* such as "within 2 %"; to be freed */
char *ask_value(const Block *ask, double value);           /* to be freed */
double ask_answer(const Lesson *lesson, const Block *ask); /* NaN unless answers are shown */
char *table_next_cell(char **row);                         /* cuts it out; NULL after the last */
void lesson_print(FILE *file, const Lesson *lesson);
void lesson_write_json(FILE *file, const Lesson *lesson, bool passed);
void lesson_write_csv(FILE *file, const Lesson *lesson);
void lesson_write_handout(FILE *file, const Lesson *lesson);

#endif
