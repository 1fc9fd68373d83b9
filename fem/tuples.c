#include "fem/tuples.h"

#include "linalg/machine.h"
#include "linalg/memory.h"

#include <string.h>

enum { SPREAD = 4 };

Tuples tuples_create(int length, int vertices)
{
    const size_t buckets = (size_t)SPREAD * length * vertices + SPREAD;
    return (Tuples){.length = length, .buckets = buckets, .head = NEW(int, buckets)};
}

void tuples_free(Tuples *tuples)
{
    free(tuples->tuple);
    free(tuples->head);
}

static Tuple sorted(int length, const int *vertices)
{
    if (length > MAX_TUPLE) {
        Tuple key = sorted(MAX_TUPLE, vertices);
        key.vertex[2] = min_int(key.vertex[2], vertices[MAX_TUPLE]);
        return sorted(MAX_TUPLE, key.vertex);
    }
    const int a = vertices[0];
    const int b = length > 1 ? vertices[1] : 0;
    const int c = length > 2 ? vertices[2] : 0;
    const int middle = max_int(min_int(a, b), min_int(max_int(a, b), c));
    return (Tuple){{min_int(a, min_int(b, c)), middle, max_int(a, max_int(b, c))}, 0};
}

/* By the sum of the vertices, so that tuples that are near in the mesh are near in memory. */
static size_t bucket(const Tuple *key)
{
    const size_t sum = (size_t)key->vertex[0] + key->vertex[1] + key->vertex[2];
    return SPREAD * sum + (size_t)key->vertex[2] % SPREAD;
}

static int search(const Tuples *tuples, const Tuple *key)
{
    int k = tuples->head[bucket(key)] - 1;
    while (k >= 0 && memcmp(tuples->tuple[k].vertex, key->vertex, sizeof key->vertex) != 0)
        k = tuples->tuple[k].next - 1;
    return k;
}

int tuples_find(const Tuples *tuples, const int *vertices)
{
    const Tuple key = sorted(tuples->length, vertices);
    return search(tuples, &key);
}

int tuples_add(Tuples *tuples, const int *vertices)
{
    Tuple key = sorted(tuples->length, vertices);
    const int known = search(tuples, &key);
    if (known >= 0)
        return known;
    key.next = tuples->head[bucket(&key)];
    GROW(Tuple, tuples->tuple, tuples->count)[tuples->count] = key;
    tuples->head[bucket(&key)] = ++tuples->count;
    return tuples->count - 1;
}
