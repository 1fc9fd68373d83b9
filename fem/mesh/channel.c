/* The channel of Schaefer and Turek (1996) and of Turek and Hron (2006).
 *
 *   +-----+-------+--------+----------------+
 *   |     +-------+--------+----------------+     A grid of graded lines leaves out a square around
 *   |     | ( O )=|========|                |     the cylinder, which a ring of cells fills. In the
 *   |     +-------+--------+----------------+     flat mesh, whose origin is the cylinder's centre,
 *   +-----+-------+--------+----------------+     the ring ends on a square of half the size.
 *
 * Only the ring's cells are curved. Diagonals point away from the centre, so the mesh around the
 * cylinder is symmetric and adds no lift of its own, and no triangle has two sides on the walls. */
#include "fem/mesh/generate.h"

#include "fem/mesh/chart.h"
#include "fem/mesh/lines.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

typedef struct {
    Chart chart;
    Channel channel;
    double half; /* of the square's side */
    double tip;  /* of the flag */
    Lines x;
    Lines y;
    Lines ring; /* from 0 on the cylinder to the ring's width on the axes */
    int left;   /* these four are the lines on which the square's sides lie */
    int right;
    int bottom;
    int top;
} ChannelChart;

/* Sizes of cells, before any is split. */
typedef struct {
    double square; /* along its sides */
    double flag;   /* across it */
    double corner; /* beside the corners of its tip */
    double middle; /* across the channel, beside the flag or the stagnation points */
    double wall;   /* across the channel, at its walls */
} Sizes;

static Sizes choose_sizes(const ChannelChart *chart)
{
    const Channel *c = &chart->channel;
    const double eighth = (double)c->around / DISK_SECTORS;
    const double h = chart->half / eighth;
    const double flag = c->flag_thickness / (2 * ceil(eighth * c->flag_thickness / chart->half));
    const double room = fmax(c->centre[1], c->height - c->centre[1]) - chart->half;
    return (Sizes){h, flag, c->flag == FLAG_NONE ? h : 0.7 * flag,
                   c->flag == FLAG_NONE ? 0.25 * h : 0.7 * flag,
                   fmax(1.2 * h, 0.3 * room / eighth)};
}

/* Cells shrink towards the flag's tip, whose corners are singular, and grow through the wake. */
static void make_x_lines(ChannelChart *chart, Sizes h)
{
    const Channel *c = &chart->channel;
    const double outlet = c->length - c->centre[0];
    Lines *x = &chart->x;
    *x = lines_create(-c->centre[0], c->split);
    chart->left = lines_add(x, -chart->half, 1.5 * h.wall, h.square);
    chart->right = lines_add(x, chart->half, h.square, h.square);
    if (c->flag != FLAG_NONE) {
        lines_add(x, (chart->half + chart->tip) / 2, 0.7 * h.square, h.square);
        lines_add(x, chart->tip, h.square, h.corner);
    }
    const double near_wake = x->at[x->count - 1] + 2 * chart->half;
    const bool has_far_wake = near_wake + chart->half < outlet;
    lines_add(x, has_far_wake ? near_wake : outlet, h.corner, 1.5 * h.square);
    if (has_far_wake)
        lines_add(x, outlet, 1.5 * h.square, 5 * h.wall);
}

static void make_y_lines(ChannelChart *chart, Sizes h)
{
    const Channel *c = &chart->channel;
    Lines *y = &chart->y;
    *y = lines_create(-c->centre[1], c->split);
    chart->bottom = lines_add(y, -chart->half, h.wall, h.square);
    if (c->flag != FLAG_NONE) {
        lines_add(y, -c->flag_thickness / 2, h.square, h.middle);
        lines_add(y, c->flag_thickness / 2, h.flag, h.flag);
    } else {
        lines_add(y, 0, h.square, h.middle);
    }
    chart->top = lines_add(y, chart->half, h.middle, h.square);
    lines_add(y, c->height - c->centre[1], h.square, h.wall);
}

static void make_lines(ChannelChart *chart)
{
    const Channel *c = &chart->channel;
    const Sizes h = choose_sizes(chart);
    const double on_cylinder = FULL_TURN * c->radius / c->around;
    make_x_lines(chart, h);
    make_y_lines(chart, h);
    chart->ring = lines_create(0, c->split);
    lines_add(&chart->ring, chart->half - c->radius, 0.4 * on_cylinder, 0.7 * h.square);
}

/* The corners go round the cell; its triangles share the diagonal from the first. */
static void add_cell(Mesh *mesh, const int corner[4], int first)
{
    const int vertices = mesh->geometry.nodes;
    for (int half = 0; half < (vertices == 4 ? 1 : 2); half++) {
        int *vertex = mesh->cell_points + (size_t)mesh->cells++ * vertices;
        for (int v = 0; v < vertices; v++)
            vertex[v] = corner[(first + 2 * half + v) % 4];
    }
}

static void add_grid(const ChannelChart *chart, Mesh *mesh)
{
    const Lines *x = &chart->x;
    const Lines *y = &chart->y;
    for (int i = 0; i < x->count; i++)
        for (int j = 0; j < y->count; j++) {
            const int p = mesh->points++;
            mesh->point[p] = (Point){{x->at[i], y->at[j]}};
            const bool in_square =
                i > chart->left && i <= chart->right && j > chart->bottom && j <= chart->top;
            if (i > 0 && j > 0 && !in_square)
                add_cell(mesh, (const int[]){p, p - y->count, p - y->count - 1, p - 1},
                         (x->at[i] + x->at[i - 1]) * (y->at[j] + y->at[j - 1]) < 0);
        }
}

static int square_perimeter(const ChannelChart *chart)
{
    return 2 * (chart->right - chart->left + chart->top - chart->bottom);
}

/* The grid's point so many steps anticlockwise from the square's lowest corner. */
static int square_point(const ChannelChart *chart, int steps)
{
    const int wide = chart->right - chart->left;
    const int high = chart->top - chart->bottom;
    const int i = min_int(steps, wide) - min_int(max_int(steps - wide - high, 0), wide);
    const int j = min_int(max_int(steps - wide, 0), high) - max_int(steps - 2 * wide - high, 0);
    return (chart->left + i) * chart->y.count + chart->bottom + j;
}

/* Ring 0 is on the cylinder, and the last is the grid's square. */
static int ring_point(const ChannelChart *chart, int ring, int steps)
{
    const int around = square_perimeter(chart);
    if (ring == chart->ring.count - 1)
        return square_point(chart, steps % around);
    return chart->x.count * chart->y.count + ring * around + steps % around;
}

static void add_ring(const ChannelChart *chart, Mesh *mesh)
{
    const int last = chart->ring.count - 1;
    for (int ring = 0; ring < last; ring++)
        for (int k = 0; k < square_perimeter(chart); k++) {
            const Point from = mesh->point[ring_point(chart, last, k)];
            const Point middle = point_add(from, 1, mesh->point[ring_point(chart, last, k + 1)]);
            const double scale = (1 + chart->ring.at[ring] / chart->ring.at[last]) / 2;
            mesh->point[mesh->points++] = point_scale(scale, from);
            /* The shorter diagonal leans outwards away from the square's nearest corner. */
            const bool nears_corner =
                (middle.x[0] * middle.x[1] > 0) == (fabs(middle.x[0]) > fabs(middle.x[1]));
            add_cell(mesh,
                     (const int[]){ring_point(chart, ring, k), ring_point(chart, ring + 1, k),
                                   ring_point(chart, ring + 1, k + 1),
                                   ring_point(chart, ring, k + 1)},
                     nears_corner);
        }
}

/* The angle, from the side's normal, of the cylinder's point that faces the place t of a side of
 * the square. The flag's edges must run straight. */
static double facing_angle(const ChannelChart *chart, double t, bool meets_flag)
{
    const double edge = meets_flag ? chart->channel.flag_thickness / 2 : 0;
    const double at_edge = asin(edge / chart->channel.radius);
    if (fabs(t) < edge)
        return at_edge * t / edge;
    return copysign(at_edge + (FULL_TURN / 8 - at_edge) * (fabs(t) - edge) / (chart->half - edge),
                    t);
}

/* The point of the square on the ray through a point of the ring; other points stay. */
static Point on_square(const ChannelChart *chart, Point p)
{
    return point_scale(fmax(chart->half / cube_rho(p), 1), p);
}

static Point place(const Chart *self, Point p)
{
    const ChannelChart *chart = (const ChannelChart *)self;
    const Channel *c = &chart->channel;
    const Point centre = {{c->centre[0], c->centre[1]}};
    const double depth = 2 * cube_rho(p) / chart->half - 1;
    if (depth >= 1)
        return point_add(centre, 1, p);
    const Point outer = on_square(chart, p);
    const int across = fabs(p.x[0]) > fabs(p.x[1]) ? 0 : 1; /* the axis normal to that side */
    const double angle =
        facing_angle(chart, outer.x[1 - across], across == 0 && c->flag != FLAG_NONE);
    Point inner = {{0}};
    inner.x[across] = copysign(c->radius * cos(angle), p.x[across]);
    inner.x[1 - across] = c->radius * sin(angle);
    return point_add(point_add(centre, 1 - depth, inner), depth, outer);
}

/* Its edges included. */
static bool is_in_flag(const ChannelChart *chart, Point p)
{
    const double slack = 1 + 1e-9;
    const Point q = on_square(chart, p);
    return chart->channel.flag != FLAG_NONE && q.x[0] > 0 && q.x[0] < slack * chart->tip &&
           fabs(q.x[1]) < slack * chart->channel.flag_thickness / 2;
}

enum { FLUID = 1, FLAG };

static int region(const Chart *self, Point p)
{
    const ChannelChart *chart = (const ChannelChart *)self;
    if (is_in_flag(chart, p))
        return chart->channel.flag == FLAG_RIGID ? NO_CELL : FLAG;
    return chart->channel.flag == FLAG_ONLY ? NO_CELL : FLUID;
}

static unsigned boundaries(const Chart *self, Point p)
{
    enum { INLET, OUTLET, WALLS, CYLINDER, BODY, INTERFACE, ROOT };
    const ChannelChart *chart = (const ChannelChart *)self;
    const double tiny = 1e-9 * chart->half;
    if (cube_rho(p) < chart->half / 2 + tiny)
        return 1 << CYLINDER | (is_in_flag(chart, p) ? 1 << ROOT : 1 << BODY);
    if (is_in_flag(chart, p))
        return 1 << INTERFACE | 1 << BODY;
    if (p.x[0] < chart->x.at[0] + tiny)
        return 1 << INLET;
    return p.x[0] > chart->x.at[chart->x.count - 1] - tiny ? 1 << OUTLET : 1 << WALLS;
}

/* The ring is as wide as the radius, or half as wide as the room around the cylinder. */
static double ring_width(const Channel *c)
{
    const double nearest = fmin(fmin(c->centre[0], c->length - c->centre[0]),
                                fmin(c->centre[1], c->height - c->centre[1]));
    const double room = nearest - c->radius;
    return fmin(c->radius, (c->flag == FLAG_NONE ? room : fmin(room, c->flag_length)) / 2);
}

static bool make_flat_mesh(ChannelChart *chart, Mesh *mesh, Error *error)
{
    *mesh = (Mesh){.dim = 2, .geometry = element_create(chart->channel.shape, 1)};
    make_lines(chart);
    if (chart->x.is_too_fine || chart->y.is_too_fine || chart->ring.is_too_fine)
        return FAIL(error, "the channel would have too many cells; use fewer, and check the units "
                           "of its measures");
    const double points = (double)chart->x.count * chart->y.count +
                          (double)chart->ring.count * square_perimeter(chart);
    if (!mesh_can_hold(2 * points, error))
        return false;
    mesh->point = NEW(Point, points);
    mesh->cell_points = NEW(int, 6 * points);
    add_grid(chart, mesh);
    add_ring(chart, mesh);
    return true;
}

bool mesh_channel(const Channel *channel, int degree, Mesh *mesh, Error *error)
{
    static const char *const regions[] = {"fluid", "flag", NULL};
    static const char *const names[] = {"inlet", "outlet",    "walls", "cylinder",
                                        "body",  "interface", "root",  NULL};
    ChannelChart chart = {{place, region, boundaries, regions, names, FLUID},
                          *channel,
                          .half = channel->radius + ring_width(channel),
                          .tip = channel->radius + channel->flag_length};
    const bool ok =
        make_flat_mesh(&chart, mesh, error) && chart_apply(&chart.chart, degree, mesh, error);
    free(chart.x.at);
    free(chart.y.at);
    free(chart.ring.at);
    return ok;
}
