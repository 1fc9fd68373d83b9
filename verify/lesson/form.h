/* A student's answers, as lines of key = value, and their marks. */
#ifndef VERIFY_LESSON_FORM_H
#define VERIFY_LESSON_FORM_H

#include "verify/lesson/lesson.h"

typedef struct {
    char *key;
    int line;     /* 0 on the command line */
    double value; /* NaN if it was left blank */
} Reply;

typedef struct {
    const char *path; /* NULL for the command line */
    long long seed;   /* or NO_SEED */
    int count;
    Reply *reply;
    Lesson lesson; /* with this student's seed */
} Form;

/* form.c. Start from {.seed = NO_SEED}, and free the form in either event. */
bool form_add(Form *form, const char *assignment, int line, Error *error);
bool form_read(Form *form, const char *path, Error *error);
bool form_is_blank(const Form *form);
bool form_blame(const Form *form, int line, Error *error); /* returns false */
void form_free(Form *form);
void form_write_blank(FILE *file, const Lesson *lesson);

/* mark.c: computes what the form's lesson, which has been read, asks for. */
bool form_mark(Form *form);

/* Passed: every answer is right. On the command line, only those that were given count. */
bool forms_passed(const Form *forms, int count, Error *why);
void forms_print(FILE *file, const Form *forms, int count);
void forms_write_json(FILE *file, const Form *forms, int count);
void forms_write_csv(FILE *file, const Form *forms, int count);

#endif
