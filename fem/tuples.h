/* Numbers small sets of vertices, such as faces or the parents of a node, as they are first met. */
#ifndef FEM_TUPLES_H
#define FEM_TUPLES_H

#include <stddef.h>

enum { MAX_TUPLE = 3 }; /* a quadrilateral is known by the lowest three of its four vertices */

typedef struct {
    int vertex[MAX_TUPLE]; /* sorted */
    int next;              /* 1 + the next tuple in the same bucket; 0 if none */
} Tuple;

typedef struct {
    int length; /* of each tuple */
    int count;
    Tuple *tuple;
    size_t buckets;
    int *head; /* 1 + the first tuple in each bucket; 0 if none */
} Tuples;

Tuples tuples_create(int length, int vertices);
void tuples_free(Tuples *tuples);

/* The order of the vertices does not matter. */
int tuples_add(Tuples *tuples, const int *vertices);        /* its number, new or old */
int tuples_find(const Tuples *tuples, const int *vertices); /* -1 if it is not there */

#endif
