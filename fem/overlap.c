/* Tests the flat pieces of the surface against each other. A tree of bounding boxes leaves each
 * piece a few candidates, so the work grows as n log n. */
#include "fem/overlap.h"

#include "fem/point.h"
#include "fem/skin.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

enum { LEAF_PIECES = 4 };

/* As a share of a piece's size: nearer than this is touching. */
static const double TOUCH = 1e-7;

typedef struct {
    Box box;
    SkinPiece skin;
} Piece;

typedef struct {
    Box box;
    int from; /* its pieces */
    int to;
    int child; /* the first of two; 0 in a leaf */
} Node;

typedef struct {
    const Mesh *mesh;
    Piece *piece;
    int nodes;
    Node *node;
    int *boundary_of; /* for each side of each cell, 1 + its boundary; NULL until it is needed */
    Overlap overlap;
} Search;

static void box_include(Box *box, Box other)
{
    for (int j = 0; j < 3; j++) {
        box->low.x[j] = other.low.x[j] < box->low.x[j] ? other.low.x[j] : box->low.x[j];
        box->high.x[j] = other.high.x[j] > box->high.x[j] ? other.high.x[j] : box->high.x[j];
    }
}

static bool boxes_meet(const Box *a, const Box *b)
{
    for (int j = 0; j < 3; j++)
        if (a->high.x[j] < b->low.x[j] || b->high.x[j] < a->low.x[j])
            return false;
    return true;
}

/* Sorts the node's pieces to the two sides of the middle of its longest axis, and returns the first
 * of the second side. */
static int split(Piece *piece, const Node *node)
{
    const Point size = point_minus(node->box.high, node->box.low);
    int axis = 0;
    for (int j = 1; j < 3; j++)
        axis = size.x[j] > size.x[axis] ? j : axis;
    const double twice_middle = node->box.low.x[axis] + node->box.high.x[axis];
    int second = node->from;
    for (int k = node->from; k < node->to; k++)
        if (piece[k].box.low.x[axis] + piece[k].box.high.x[axis] < twice_middle) {
            const Piece kept = piece[second];
            piece[second++] = piece[k];
            piece[k] = kept;
        }
    return second > node->from && second < node->to ? second : (node->from + node->to) / 2;
}

static void build_tree(Search *search, int index, int from, int to)
{
    Node *node = &search->node[index];
    *node = (Node){search->piece[from].box, from, to, 0};
    for (int k = from + 1; k < to; k++)
        box_include(&node->box, search->piece[k].box);
    if (to - from <= LEAF_PIECES)
        return;
    const int second = split(search->piece, node);
    node->child = search->nodes;
    search->nodes += 2;
    build_tree(search, node->child, from, second);
    build_tree(search, node->child + 1, second, to);
}

/* Whether a point in the plane of a piece, or on its line, lies within it. */
static bool is_within(int dim, const Point *corner, Point normal, Point x)
{
    for (int v = 0; v < dim; v++) {
        const Point edge = point_minus(corner[(v + 1) % dim], corner[v]);
        const Point arm = point_minus(x, corner[v]);
        const double share =
            dim == 2 ? point_dot(edge, arm) : point_dot(point_cross(edge, arm), normal);
        if (share <= TOUCH * point_dot(normal, normal))
            return false;
    }
    return true;
}

/* Whether an edge of a passes through b, and if so where. */
static bool pierces(const Mesh *mesh, const Piece *a, const Piece *b, Point *at)
{
    const int dim = mesh->dim;
    Point corner[MAX_SIDE_VERTICES] = {0};
    for (int v = 0; v < dim; v++)
        corner[v] = mesh->point[b->skin.point[v]];
    const Point first = point_minus(corner[1], corner[0]);
    const Point second = dim == 2 ? (Point){{0, 0, 1}} : point_minus(corner[2], corner[0]);
    const Point normal = point_cross(first, second);
    const double touch = TOUCH * sqrt(point_dot(first, first) * point_dot(normal, normal));
    for (int v = 0; v < dim; v++) {
        const Point p = mesh->point[a->skin.point[v]];
        const Point q = mesh->point[a->skin.point[(v + 1) % dim]];
        const double above = point_dot(point_minus(p, corner[0]), normal);
        const double below = -point_dot(point_minus(q, corner[0]), normal);
        if (above * below <= 0 || fabs(above) <= touch || fabs(below) <= touch)
            continue;
        *at = point_add(p, above / (above + below), point_minus(q, p));
        if (is_within(dim, corner, normal, *at))
            return true;
    }
    return false;
}

static int boundary_of(Search *search, Facet facet)
{
    const Mesh *mesh = search->mesh;
    if (!search->boundary_of) {
        search->boundary_of = NEW_TABLE(int, mesh->cells, MAX_SIDES);
        for (int b = mesh->boundaries - 1; b >= 0; b--)
            for (int k = 0; k < mesh->boundary[b].count; k++) {
                const Facet f = mesh->boundary[b].facet[k];
                search->boundary_of[(size_t)f.cell * MAX_SIDES + f.side] = 1 + b;
            }
    }
    return search->boundary_of[(size_t)facet.cell * MAX_SIDES + facet.side] - 1;
}

static void note_crossing(Search *search, Facet a, Facet b, Point at)
{
    const int low = min_int(boundary_of(search, a), boundary_of(search, b));
    const int high = max_int(boundary_of(search, a), boundary_of(search, b));
    Overlap *overlap = &search->overlap;
    for (int k = 0; k < overlap->count; k++)
        if (overlap->crossing[k].boundary[0] == low && overlap->crossing[k].boundary[1] == high) {
            overlap->crossing[k].pairs++;
            return;
        }
    GROW(Crossing, overlap->crossing, overlap->count);
    overlap->crossing[overlap->count++] = (Crossing){{low, high}, 1, at};
}

static void test_leaves(Search *search, const Node *one, const Node *other)
{
    for (int i = one->from; i < one->to; i++)
        for (int k = one == other ? i + 1 : other->from; k < other->to; k++) {
            const Piece *a = &search->piece[i];
            const Piece *b = &search->piece[k];
            Point at;
            if (boxes_meet(&a->box, &b->box) &&
                (pierces(search->mesh, a, b, &at) || pierces(search->mesh, b, a, &at)))
                note_crossing(search, a->skin.facet, b->skin.facet, at);
        }
}

/* All pairs with a piece from each node; the two may be the same. */
static void test_nodes(Search *search, const Node *a, const Node *b)
{
    const Node *children = &search->node[a->child];
    if (!boxes_meet(&a->box, &b->box))
        return;
    if (a->to - a->from < b->to - b->from) {
        test_nodes(search, b, a);
    } else if (!a->child) {
        test_leaves(search, a, b);
    } else if (a == b) {
        test_nodes(search, &children[0], &children[0]);
        test_nodes(search, &children[0], &children[1]);
        test_nodes(search, &children[1], &children[1]);
    } else {
        test_nodes(search, &children[0], b);
        test_nodes(search, &children[1], b);
    }
}

static int by_importance(const void *first, const void *second)
{
    const Crossing *a = first;
    const Crossing *b = second;
    const int itself = (b->boundary[0] == b->boundary[1]) - (a->boundary[0] == a->boundary[1]);
    if (itself)
        return itself;
    if (a->pairs != b->pairs)
        return a->pairs < b->pairs ? 1 : -1;
    const int k = a->boundary[0] == b->boundary[0];
    return a->boundary[k] - b->boundary[k];
}

Overlap overlap_find(const Mesh *mesh)
{
    const Skin skin = skin_create(mesh);
    Search search = {mesh, NEW(Piece, skin.count), 1, .node = NEW(Node, 2 * (size_t)skin.count)};
    for (int k = 0; k < skin.count; k++) {
        const int *point = skin.piece[k].point;
        search.piece[k] = (Piece){{mesh->point[point[0]], mesh->point[point[0]]}, skin.piece[k]};
        for (int v = 1; v < mesh->dim; v++)
            box_include(&search.piece[k].box, (Box){mesh->point[point[v]], mesh->point[point[v]]});
    }
    if (skin.count > 0) {
        build_tree(&search, 0, 0, skin.count);
        test_nodes(&search, search.node, search.node);
    }
    if (search.overlap.count > 1)
        qsort(search.overlap.crossing, search.overlap.count, sizeof(Crossing), by_importance);
    free(skin.piece);
    free(search.piece);
    free(search.node);
    free(search.boundary_of);
    return search.overlap;
}
