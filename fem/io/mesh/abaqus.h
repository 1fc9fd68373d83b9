/* What the two halves of the Abaqus reader share. An input file may use a node, an element or a set
 * before it defines it, so abaqus_cards.c only collects, and abaqus_sets.c then resolves. */
#ifndef FEM_IO_MESH_ABAQUS_H
#define FEM_IO_MESH_ABAQUS_H

#include "fem/io/mesh/draft.h"

enum { MAX_INSTANCES = 256 };

/* Each instance of a part numbers its nodes and elements afresh. Instance 0 is the assembly. */
static inline long abaqus_key(int instance, int label)
{
    return instance * (1L << 32) + label;
}

typedef enum { NODE_SET, ELEMENT_SET, SURFACE, NODE_SURFACE } SetKind;

/* In a surface, an entry is FACES times an element's key, plus one of these or n for the
 * face Sn. */
enum { FREE_FACES = 0, WHOLE_ELEMENT = 7, FACES };

typedef struct {
    SetKind kind;
    int instance;
    char name[MAX_NAME];
    bool is_internal; /* made by Abaqus/CAE for its own use */
    bool has_section;
    size_t count;
    long *entry; /* keys */
} AbaqusSet;

typedef struct {
    Draft *draft; /* its items have the labels of their nodes until they are resolved */
    Labels nodes;
    Labels elements;
    int instances;
    char instance_name[MAX_INSTANCES][MAX_NAME];
    int sets;
    AbaqusSet *set;
    size_t entries; /* of all sets */
} AbaqusModel;

/* The index of a set, which is added if it is new; -1 after a failure. */
int abaqus_set(AbaqusModel *model, Scanner *in, SetKind kind, int instance, const char *name);
void abaqus_add_entry(AbaqusModel *model, Scanner *in, int set, long entry);
int abaqus_instance(const AbaqusModel *model, const char *name); /* -1 if there is none */

/* Adds what a field names, a label or a set of that kind, perhaps after an instance and a dot. In a
 * SURFACE each gets the face. */
void abaqus_add_field(AbaqusModel *model, Scanner *in, int set, int instance, const char *field,
                      int face);

/* Gives the items their nodes, and makes groups of the sets. */
void abaqus_resolve(AbaqusModel *model, Scanner *in);
void abaqus_free(AbaqusModel *model);

#endif
