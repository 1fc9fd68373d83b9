/* Each line of the case goes to the fluid, to the wall, or to both, and keeps its number. */
#include "physics/fsi/split_case.h"

#include "fem/io/text.h"
#include "fem/mesh/facets.h"
#include "linalg/memory.h"
#include "physics/flow/problem.h"

typedef enum { TO_NEITHER = 0, TO_FLUID = 1, TO_WALL = 2, TO_BOTH = 3 } Sides;

typedef struct {
    char *kind;
    char *key; /* NULL for all */
    Sides to;
    char *new_kind; /* these are NULL if it keeps its own */
    char *new_key;
} Route;

/* The first that fits holds. What has none goes to the wall. */
static const Route ROUTES[] = {
    {"problem", "degree", TO_BOTH, NULL, NULL},
    {"time", NULL, TO_BOTH, NULL, NULL},
    {"fluid", "region", TO_NEITHER, NULL, NULL},
    {"fluid", "where", TO_NEITHER, NULL, NULL},
    {"fluid", NULL, TO_FLUID, NULL, NULL},
    {"load", "gravity", TO_BOTH, NULL, NULL},
    {"load", "body-force", TO_BOTH, NULL, NULL},
    {"initial", "velocity", TO_FLUID, NULL, NULL},
    {"initial", "wall-velocity", TO_WALL, NULL, "velocity"},
    {"exact", "pressure", TO_NEITHER, NULL, NULL},
    {"exact", "wall-pressure", TO_WALL, NULL, "pressure"},
    {"solver", NULL, TO_BOTH, NULL, NULL},
    {"fluid-solver", NULL, TO_FLUID, "solver", NULL},
    {"wall-solver", NULL, TO_WALL, "solver", NULL},
};

static Route find_route(const Section *section, const char *key)
{
    for (const Route *r = ROUTES; r < ROUTES + LENGTH(ROUTES); r++)
        if (names_equal(r->kind, section->kind) && (!r->key || names_equal(r->key, key)))
            return *r;
    return (Route){.to = TO_WALL};
}

/* A part's own solver keys override those of [solver], wherever they stand. */
static void put(Case *part, const Section *from, Route route, Entry entry)
{
    char *kind = route.new_kind ? route.new_kind : from->kind;
    Section *to = part->section;
    while (to < part->section + part->count &&
           !(names_equal(to->kind, kind) && names_equal(to->name, from->name)))
        to++;
    if (to == part->section + part->count)
        part->section[part->count++] = (Section){kind, from->name, from->line, 0, NULL};
    entry.key = route.new_key ? route.new_key : entry.key;
    const Entry *before = section_entry(to, entry.key);
    if (!before) {
        GROW(Entry, to->entry, to->count)[to->count] = entry;
        to->count++;
    } else if (route.new_kind) {
        to->entry[before - to->entry] = entry;
    }
}

static void deliver(SplitCase *split, const Section *section, Route route, Entry entry)
{
    if (route.to & TO_FLUID)
        put(&split->fluid, section, route, entry);
    if (route.to & TO_WALL)
        put(&split->wall, section, route, entry);
}

/* Whether the region has faces of this boundary besides those of the interface. */
static bool has_own_faces(const Region *region, const char *name)
{
    const Boundary *boundary = mesh_find_boundary(&region->mesh, name, &(Error){0});
    for (int f = 0; boundary && f < boundary->count; f++)
        if (!region->is_shared[facet_index(&region->mesh, boundary->facet[f])])
            return true;
    return false;
}

static bool is_listed(const char *const *names, const char *name)
{
    return names_find(names, name, "key", &(Error){0}) >= 0;
}

/* A pressure or a traction acts on whichever has faces there; on the interface, on the wall. */
static void split_boundary(Case *c, SplitCase *split, const Section *section, const Region *fluid,
                           const Region *wall)
{
    static const char *const of_both[] = {"pressure", "traction", NULL};
    const bool in_fluid = has_own_faces(fluid, section->name);
    const bool in_wall = has_own_faces(wall, section->name) || !in_fluid;
    const Sides present = (in_fluid ? TO_FLUID : 0) | (in_wall ? TO_WALL : 0);
    for (const Entry *entry = section->entry; entry < section->entry + section->count; entry++) {
        Sides to = in_wall ? TO_WALL : TO_FLUID;
        if (is_listed(of_both, entry->key))
            to = present;
        else if (is_listed(FLOW_BOUNDARY_KEYS, entry->key))
            to = TO_FLUID;
        if (!(to & present))
            case_fail(c, section, entry->key,
                      "this is for the fluid, but the boundary is the wall's or the interface, "
                      "where the fluid moves with the wall; remove the line");
        deliver(split, section, (Route){.to = to}, *entry);
    }
}

SplitCase split_case(Case *c, const Mesh *whole, const Region *fluid, const Region *wall)
{
    SplitCase split = {*c, *c};
    split.fluid.count = split.wall.count = 0;
    split.fluid.section = NEW(Section, c->count);
    split.wall.section = NEW(Section, c->count);
    for (const Section *s = c->section; s < c->section + c->count && !c->failed; s++) {
        if (!names_equal(s->kind, "boundary"))
            for (int k = 0; k < s->count; k++)
                deliver(&split, s, find_route(s, s->entry[k].key), s->entry[k]);
        else if (mesh_find_boundary(whole, s->name, c->error) ||
                 mesh_find_boundary(&wall->mesh, s->name, &(Error){0}))
            split_boundary(c, &split, s, fluid, wall);
        else
            case_blame(c, s, NULL);
    }
    split_case_share_fault(&split, c);
    return split;
}

static void free_part(Case *part)
{
    for (int k = 0; k < part->count; k++)
        free(part->section[k].entry);
    free(part->section);
}

void split_case_free(SplitCase *split)
{
    free_part(&split->fluid);
    free_part(&split->wall);
}

void split_case_share_fault(SplitCase *split, Case *c)
{
    c->failed |= split->fluid.failed || split->wall.failed;
    split->fluid.failed = split->wall.failed = c->failed;
}
