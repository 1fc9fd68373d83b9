/* From the numbers that a file gives its nodes, elements or groups to their places in
 * our arrays. */
#ifndef FEM_IO_MESH_LABELS_H
#define FEM_IO_MESH_LABELS_H

#include <stddef.h>

typedef struct {
    long label;
    int place;
    int next; /* 1 + the next entry in the same bucket; 0 if none */
} LabelEntry;

/* A hash table; it is empty when zeroed. */
typedef struct {
    int count;
    LabelEntry *entry;
    size_t buckets; /* a power of two */
    int *head;      /* 1 + the first entry in each bucket; 0 if none */
} Labels;

int labels_find(const Labels *labels, long label); /* -1 if it is not there */

/* Returns the label's place: the given one, unless it had one already. */
int labels_add(Labels *labels, long label, int place);

/* How many runs of unused numbers lie between the labels. */
int labels_gaps(const Labels *labels);

void labels_free(Labels *labels);

/* Stirs the bits of a number, so that sums of such numbers make a label for a set. */
static inline unsigned long labels_stir(unsigned long bits)
{
    bits = (bits ^ bits >> 31) * 0x9E3779B97F4A7C15U;
    bits = (bits ^ bits >> 29) * 0xD6E8FEB86659FD93U;
    return bits ^ bits >> 32;
}

#endif
