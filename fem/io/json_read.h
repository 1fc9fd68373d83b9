/* Reads JSON strictly (RFC 8259) into a tree. */
#ifndef FEM_IO_JSON_READ_H
#define FEM_IO_JSON_READ_H

#include "linalg/error.h"

#include <stddef.h>

typedef enum { JSON_NULL, JSON_BOOL, JSON_NUMBER, JSON_TEXT, JSON_ARRAY, JSON_OBJECT } JsonKind;

typedef struct JsonNode JsonNode;
struct JsonNode {
    JsonKind kind;
    char *key;     /* in an object */
    double number; /* finite; 1 for true */
    char *text;
    int count;
    JsonNode *child;
};

/* The error starts with the line's number. Free the tree in either event. */
bool json_parse(const char *text, size_t size, JsonNode *root, Error *error);
void json_node_free(JsonNode *node);

/* NULL unless the node is an object with such a member of this kind. */
const JsonNode *json_member(const JsonNode *node, const char *key, JsonKind kind);

#endif
