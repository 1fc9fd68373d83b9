/* A binary heap of vertices, greatest gain first. The arrays are the caller's. */
#ifndef LINALG_HEAP_H
#define LINALG_HEAP_H

typedef struct {
    const int *gain; /* of each vertex */
    int *vertex;     /* at each place */
    int *place;      /* of each vertex */
    int size;
} Heap;

static inline void heap_put(Heap *h, int v, int at)
{
    h->vertex[at] = v;
    h->place[v] = at;
}

/* After v's gain has grown. */
static inline void heap_raise(Heap *h, int v)
{
    int at = h->place[v];
    for (; at > 0 && h->gain[h->vertex[(at - 1) / 2]] <= h->gain[v]; at = (at - 1) / 2)
        heap_put(h, h->vertex[(at - 1) / 2], at);
    heap_put(h, v, at);
}

/* After it has fallen. */
static inline void heap_lower(Heap *h, int v)
{
    int at = h->place[v];
    for (int child = 2 * at + 1; child < h->size; child = 2 * at + 1) {
        child += child + 1 < h->size && h->gain[h->vertex[child + 1]] > h->gain[h->vertex[child]];
        if (h->gain[h->vertex[child]] <= h->gain[v])
            break;
        heap_put(h, h->vertex[child], at);
        at = child;
    }
    heap_put(h, v, at);
}

static inline void heap_push(Heap *h, int v)
{
    h->place[v] = h->size++;
    heap_raise(h, v);
}

static inline int heap_pop(Heap *h)
{
    const int top = h->vertex[0];
    const int last = h->vertex[--h->size];
    h->place[last] = 0;
    heap_lower(h, last);
    return top;
}

#endif
