/* Writes JSON as it goes. The key is NULL inside an array and for the outermost object. */
#ifndef FEM_IO_JSON_H
#define FEM_IO_JSON_H

#include <stdbool.h>
#include <stdio.h>

enum { JSON_MAX_DEPTH = 16 };

/* Set the file and zero the rest. */
typedef struct {
    FILE *file;
    int depth;
    char closer[JSON_MAX_DEPTH];
    bool needs_comma;
} Json;

void json_object(Json *json, const char *key);
void json_array(Json *json, const char *key);
void json_end(Json *json); /* of the innermost object or array */

void json_text(Json *json, const char *key, const char *text);
void json_bool(Json *json, const char *key, bool value);
/* With the fewest digits that read back exactly; null if it is not finite. */
void json_number(Json *json, const char *key, double value);
void json_numbers(Json *json, const char *key, const double *values, int count);

#endif
