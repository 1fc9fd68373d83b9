/* physics/case: case files, and the sections that all models share, each in the file of its
 * name.
 * May use: all of linalg, nonlinear and fem; physics/case/shapes.
 *
 * A case is sections of keys with formulas for values. After its first fault, whose message names
 * the file and the line, the case is `failed` and its readers return their fallbacks; so a model
 * reads all that it needs and looks at `failed` once. */
#ifndef PHYSICS_CASE_CASE_H
#define PHYSICS_CASE_CASE_H

#include "fem/formula/parse.h"

#include <stddef.h>

typedef struct {
    char *key;
    char *value;
    int line; /* 0 if it came from the command line */
} Entry;

typedef struct {
    char *kind; /* [kind name] */
    char *name; /* empty if it has none */
    int line;
    int count;
    Entry *entry;
} Section;

typedef struct {
    char *path; /* or the name of a built-in case */
    int count;
    Section *section;
    Scope scope; /* x, y, z, t and the constants, once case_begin has run */
    Error *error;
    bool failed;
    bool has_warned_of_mesh; /* a study reads it once for each level */
} Case;

/* Free the case whether or not it failed. */
Case case_parse(const char *path, const char *text, size_t size, Error *error);
Case case_copy(const Case *c); /* of its text; it has not begun */
Case case_copy_sections(const Case *c, const char *const *kinds); /* only those; closed by NULL */
void case_free(Case *c);

/* Applies section.key=value or section.name.key=value. An empty value removes the key. */
void case_override(Case *c, const char *assignment);
void case_set(Case *c, const char *address, const char *value);
const Entry *case_lookup(const Case *c, const char *address); /* NULL if it is not set */

/* Evaluates the constants. Call it after the last override. */
void case_begin(Case *c);

typedef enum { NAME_NONE, NAME_OPTIONAL, NAME_NEEDED } Naming;

typedef struct {
    const char *kind;
    Naming naming;
} SectionKind;

/* Refuses any section that is in neither list. Each is closed by a NULL kind. */
void case_allow_sections(Case *c, const SectionKind *common, const SectionKind *own);

/* A section that the case lacks is returned as an empty one. */
const Section *case_section(const Case *c, const char *kind);
const Entry *section_entry(const Section *section, const char *key); /* NULL if it has none */

/* Fails the case with a message that says where the key, or else the section, stands. */
void case_fail(Case *c, const Section *section, const char *key, const char *format, ...)
    PRINTF_LIKE(4);
/* The same, for a cause that is already in c->error. */
void case_blame(Case *c, const Section *section, const char *key);

/* Refuses any other key. Lists of names are closed by NULL. */
void case_allow(Case *c, const Section *section, const char *const *keys);
void case_allow_both(Case *c, const Section *section, const char *const *keys,
                     const char *const *more); /* which may be NULL */
void case_require(Case *c, const Section *section, const char *key);

/* These return the fallback, or zero, where the key is absent. */
int case_choice(Case *c, const Section *section, const char *key, const char *const *names,
                int fallback);
Value case_value(Case *c, const Section *section, const char *key);
Expr case_scalar(Case *c, const Section *section, const char *key);
ExprVector case_vector(Case *c, const Section *section, const char *key, int dim);
double case_number(Case *c, const Section *section, const char *key, double fallback);
double case_positive(Case *c, const Section *section, const char *key, double fallback);
int case_integer(Case *c, const Section *section, const char *key, int least, int most,
                 int fallback);
/* Fills `count` numbers; one number alone stands for all if may_repeat. */
void case_numbers(Case *c, const Section *section, const char *key, int count, bool may_repeat,
                  double *numbers);
/* Whether any value has a unit with a dimension: if not, the case is a textbook's, of
 * pure numbers. */
bool case_has_units(const Case *c);
char *case_path(const Case *c, const Section *section, const char *key); /* to be freed */

#endif
