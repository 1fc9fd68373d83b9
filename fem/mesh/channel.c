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
#include "linalg/machine.h"
#include "linalg/memory.h"

/* Rising coordinates of grid lines. */
typedef struct {
    int count;
    double *at;
    int square[2]; /* the lines on which the square's sides lie */
} Lines;

typedef struct {
    Chart chart;
    Channel channel;
    double half; /* the side of the square */
    double tip;  /* of the flag */
    Lines x;
    Lines y;
    Lines ring; /* from 0 on the cylinder to the ring's width on the axes */
} ChannelChart;

static void add_line(Lines *lines, double at)
{
    GROW(double, lines->at, lines->count)[lines->count] = at;
    lines->count++;
}

/* How many cells fill a length if their size changes geometrically from `first` to `last`. */
static double graded_count(double length, double first, double last)
{
    const double growth = log(last / first);
    return fmax(round(length / first * (growth == 0 ? 1 : growth / expm1(growth))), 1);
}

/* Adds those cells up to `end`, each cut in `split`. Returns the index of the last line. */
static int add_graded(Lines *lines, double end, double first, double last, int split)
{
    const double start = lines->at[lines->count - 1];
    const double growth = log(last / first);
    const int count = split * (int)graded_count(end - start, first, last);
    for (int i = 1; i < count; i++) {
        const double u = (double)i / count;
        add_line(lines,
                 start + (end - start) * (growth == 0 ? u : expm1(growth * u) / expm1(growth)));
    }
    add_line(lines, end);
    return lines->count - 1;
}

/* Sizes of cells, before any is split. */
typedef struct {
    double square; /* along its sides */
    double flag;   /* across it, and at its tip */
    double wall;   /* across the channel, at its walls */
} Sizes;

static Sizes choose_sizes(const ChannelChart *chart)
{
    const Channel *c = &chart->channel;
    const double eighth = (double)c->around / DISK_SECTORS;
    const double h = chart->half / eighth;
    const double flag = c->flag_thickness / (2 * ceil(eighth * c->flag_thickness / chart->half));
    const double room = fmax(c->centre[1], c->height - c->centre[1]) - chart->half;
    return (Sizes){h, c->flag == FLAG_NONE ? h : flag, fmax(1.2 * h, 0.3 * room / eighth)};
}

static void make_x_lines(ChannelChart *chart, Sizes h)
{
    const Channel *c = &chart->channel;
    Lines *x = &chart->x;
    add_line(x, -c->centre[0]);
    x->square[0] = add_graded(x, -chart->half, 1.5 * h.wall, h.square, c->split);
    x->square[1] = add_graded(x, chart->half, h.square, h.square, c->split);
    if (c->flag != FLAG_NONE) {
        add_graded(x, (chart->half + chart->tip) / 2, 0.7 * h.square, h.square, c->split);
        add_graded(x, chart->tip, h.square, 0.7 * h.flag, c->split);
    }
    const double wake = fmin(x->at[x->count - 1] + 2 * chart->half, c->length - c->centre[0]);
    const bool has_far_wake = wake + chart->half < c->length - c->centre[0];
    if (has_far_wake)
        add_graded(x, wake, 0.7 * h.flag, 1.5 * h.square, c->split);
    add_graded(x, c->length - c->centre[0], has_far_wake ? 1.5 * h.square : 0.7 * h.flag,
               has_far_wake ? 5 * h.wall : 1.5 * h.square, c->split);
}

static void make_y_lines(ChannelChart *chart, Sizes h)
{
    const Channel *c = &chart->channel;
    Lines *y = &chart->y;
    add_line(y, -c->centre[1]);
    y->square[0] = add_graded(y, -chart->half, h.wall, h.square, c->split);
    if (c->flag != FLAG_NONE) {
        add_graded(y, -c->flag_thickness / 2, h.square, 0.7 * h.flag, c->split);
        add_graded(y, c->flag_thickness / 2, h.flag, h.flag, c->split);
    }
    y->square[1] = add_graded(y, chart->half, c->flag == FLAG_NONE ? h.square : 0.7 * h.flag,
                              h.square, c->split);
    add_graded(y, c->height - c->centre[1], h.square, h.wall, c->split);
}

static void make_lines(ChannelChart *chart, Sizes h)
{
    const Channel *c = &chart->channel;
    const double on_cylinder = FULL_TURN * c->radius / c->around;
    make_x_lines(chart, h);
    make_y_lines(chart, h);
    add_line(&chart->ring, 0);
    add_graded(&chart->ring, chart->half - c->radius, 0.4 * on_cylinder, 0.7 * h.square, c->split);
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
                i > x->square[0] && i <= x->square[1] && j > y->square[0] && j <= y->square[1];
            if (i > 0 && j > 0 && !in_square)
                add_cell(mesh, (const int[]){p, p - y->count, p - y->count - 1, p - 1},
                         (x->at[i] + x->at[i - 1]) * (y->at[j] + y->at[j - 1]) < 0);
        }
}

static int square_perimeter(const ChannelChart *chart)
{
    return 2 * (chart->x.square[1] - chart->x.square[0] + chart->y.square[1] - chart->y.square[0]);
}

/* The grid's point so many steps anticlockwise from the square's lowest corner. */
static int square_point(const ChannelChart *chart, int steps)
{
    const int wide = chart->x.square[1] - chart->x.square[0];
    const int high = chart->y.square[1] - chart->y.square[0];
    const int i = min_int(steps, wide) - min_int(max_int(steps - wide - high, 0), wide);
    const int j = min_int(max_int(steps - wide, 0), high) - max_int(steps - 2 * wide - high, 0);
    return (chart->x.square[0] + i) * chart->y.count + chart->y.square[0] + j;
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
            mesh->point[mesh->points++] = point_add((Point){{0}}, scale, from);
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
    return point_add((Point){{0}}, fmax(chart->half / cube_rho(p), 1), p);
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

/* More than the mesh will have, and found without making its lines. */
static double most_cells(const ChannelChart *chart, Sizes h)
{
    const Channel *c = &chart->channel;
    const double fine = graded_count(4 * chart->half, h.flag, h.square) + c->around;
    const double rows = fine + c->height / h.square;
    const double columns = fine + c->length / h.square;
    return (double)c->split * c->split * rows * columns;
}

static bool make_flat_mesh(ChannelChart *chart, Mesh *mesh, Error *error)
{
    const Sizes h = choose_sizes(chart);
    *mesh = (Mesh){.dim = 2, .geometry = element_create(chart->channel.shape, 1)};
    if (!mesh_can_hold(most_cells(chart, h), error))
        return false;
    make_lines(chart, h);
    const size_t points = (size_t)chart->x.count * chart->y.count +
                          (size_t)chart->ring.count * square_perimeter(chart);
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
