#include "fem/io/mesh/labels.h"

#include "linalg/memory.h"

/* Consecutive labels stay together in memory, and no stride of labels crowds one bucket. */
static size_t bucket(const Labels *labels, long label)
{
    const unsigned long bits = (unsigned long)label;
    return (bits + labels_stir(bits / 256)) & (labels->buckets - 1);
}

int labels_find(const Labels *labels, long label)
{
    int k = labels->count ? labels->head[bucket(labels, label)] : 0;
    while (k && labels->entry[k - 1].label != label)
        k = labels->entry[k - 1].next;
    return k ? labels->entry[k - 1].place : -1;
}

static void link_entry(Labels *labels, int k)
{
    int *head = &labels->head[bucket(labels, labels->entry[k].label)];
    labels->entry[k].next = *head;
    *head = k + 1;
}

int labels_add(Labels *labels, long label, int place)
{
    const int known = labels_find(labels, label);
    if (known >= 0)
        return known;
    if ((size_t)labels->count >= labels->buckets / 2) {
        labels->buckets = labels->buckets ? 4 * labels->buckets : 64;
        free(labels->head);
        labels->head = NEW(int, labels->buckets);
        for (int k = 0; k < labels->count; k++)
            link_entry(labels, k);
    }
    GROW(LabelEntry, labels->entry, labels->count)[labels->count] = (LabelEntry){label, place, 0};
    link_entry(labels, labels->count++);
    return place;
}

void labels_free(Labels *labels)
{
    free(labels->entry);
    free(labels->head);
    *labels = (Labels){0};
}

int labels_gaps(const Labels *labels)
{
    int runs = 0;
    for (int k = 0; k < labels->count; k++)
        runs += labels_find(labels, labels->entry[k].label - 1) < 0;
    return runs > 0 ? runs - 1 : 0;
}
