#include "fem/io/shapes_svg.h"

#include "fem/io/output.h"
#include "fem/moved_mesh.h"
#include "fem/point.h"
#include "fem/skin.h"
#include "linalg/memory.h"

enum { SHAPES = 2, LONGEST = 380, NARROWEST = 150, MARGIN = 24, TOP = 76 }; /* in pixels */

static const char *const COLOURS[SHAPES] = {"#0072b2", "#d55e00"};

typedef struct {
    FILE *file;
    Mesh shape[SHAPES]; /* with the same nodes */
    Skin skin;
    Box box;      /* of both */
    double scale; /* pixels a metre, the same in all panels */
} Drawing;

typedef struct {
    int across; /* the axis that points right */
    int up;
    int normal;
    double level; /* of the section along the normal, in the given shape */
    double left;
} Panel;

/* The part of a piece that lies in the section of the given shape, as it lies in shape s. */
static bool cut(const Drawing *d, const Panel *panel, const SkinPiece *piece, int s, Point end[2])
{
    const Point *given = d->shape[0].point;
    const Point *point = d->shape[s].point;
    if (d->shape[0].dim == 2) {
        end[0] = point[piece->point[0]];
        end[1] = point[piece->point[1]];
        return true;
    }
    bool is_cut = false;
    for (int v = 0; v < 3; v++) {
        const int a = piece->point[v];
        const int b = piece->point[(v + 1) % 3];
        const double from = given[a].x[panel->normal] - panel->level;
        const double to = given[b].x[panel->normal] - panel->level;
        if ((from > 0) != (to > 0)) {
            end[to > 0] = point_add(point[a], from / (from - to), point_minus(point[b], point[a]));
            is_cut = true;
        }
    }
    return is_cut;
}

static void put_point(const Drawing *d, const Panel *panel, char command, Point p)
{
    fprintf(d->file, "%c%.2f %.2f", command,
            panel->left + d->scale * (p.x[panel->across] - d->box.low.x[panel->across]),
            TOP + d->scale * (d->box.high.x[panel->up] - p.x[panel->up]));
}

/* The segments come in no order. But triangles from each of them to one fixed point cancel outside
 * the section, and so fill it. */
static void draw_section(const Drawing *d, const Panel *panel, int s, bool filled)
{
    fprintf(d->file,
            filled ? "<path fill=\"%s\" fill-opacity=\"0.18\" d=\""
                   : "<path stroke=\"%s\" fill=\"none\" stroke-width=\"1.2\" "
                     "stroke-linecap=\"round\" d=\"",
            COLOURS[s]);
    for (int k = 0; k < d->skin.count; k++) {
        Point end[2] = {0};
        if (!cut(d, panel, &d->skin.piece[k], s, end))
            continue;
        put_point(d, panel, 'M', end[0]);
        put_point(d, panel, 'L', end[1]);
        if (filled)
            put_point(d, panel, 'L', d->box.low);
        fputc('\n', d->file);
    }
    fputs("\"/>\n", d->file);
}

static void draw_panel(const Drawing *d, const Panel *panel)
{
    if (d->shape[0].dim == 3)
        fprintf(d->file, "<text x=\"%.0f\" y=\"%d\">section at %c = %.3g m</text>\n", panel->left,
                TOP - 26, "xyz"[panel->normal], panel -> level);
    fprintf(d->file, "<text x=\"%.0f\" y=\"%d\" fill=\"#666\">%c right, %c up</text>\n",
            panel->left, TOP - 10, "xyz"[panel->across], "xyz"[panel->up]);
    for (int s = 0; s < SHAPES; s++)
        draw_section(d, panel, s, true);
    for (int s = 0; s < SHAPES; s++)
        draw_section(d, panel, s, false);
}

static void draw_legend(const Drawing *d, const char *const *labels, double bottom)
{
    for (int s = 0; s < SHAPES; s++) {
        const int x = MARGIN + s * NARROWEST;
        fprintf(d->file, "<path d=\"M%d 20h20\" stroke=\"%s\" stroke-width=\"3\"/>", x, COLOURS[s]);
        fprintf(d->file, "<text x=\"%d\" y=\"24\">", x + 26);
        output_xml_text(d->file, labels[s]);
        fputs("</text>\n", d->file);
    }
    const double bar = pow(10, floor(log10(0.6 * LONGEST / d->scale)));
    fprintf(d->file, "<path d=\"M%d %.0fh%.2f\" stroke=\"#000\" stroke-width=\"2\"/>", MARGIN,
            bottom - 18, bar * d->scale);
    fprintf(d->file, "<text x=\"%.0f\" y=\"%.0f\">%g m</text>\n", MARGIN + bar * d->scale + 6,
            bottom - 14, bar);
}

static void fit(Drawing *d)
{
    const Box given = mesh_bounds(&d->shape[0]);
    const Box moved = mesh_bounds(&d->shape[1]);
    double longest = 0;
    for (int j = 0; j < 3; j++) {
        d->box.low.x[j] = fmin(given.low.x[j], moved.low.x[j]);
        d->box.high.x[j] = fmax(given.high.x[j], moved.high.x[j]);
        longest = fmax(longest, d->box.high.x[j] - d->box.low.x[j]);
    }
    d->scale = LONGEST / longest;
}

static void draw(const Drawing *d, const char *const *labels)
{
    Panel panel[] = {{0, 1, 2, 0, 0}, {0, 2, 1, 0, 0}, {1, 2, 0, 0, 0}};
    const int panels = d->shape[0].dim == 2 ? 1 : LENGTH(panel);
    const Box given = mesh_bounds(&d->shape[0]);
    const Point size = point_minus(d->box.high, d->box.low);
    double width = MARGIN;
    double height = 0;
    for (Panel *p = panel; p < panel + panels; p++) {
        const double middle = (given.low.x[p->normal] + given.high.x[p->normal]) / 2;
        p->level = fabs(middle) < 1e-3 * (given.high.x[p->normal] - middle) ? 0 : middle;
        p->left = width;
        width += fmax(d->scale * size.x[p->across], NARROWEST) + MARGIN;
        height = fmax(height, TOP + d->scale * size.x[p->up] + 2 * MARGIN);
    }
    width = fmax(width, 2 * (NARROWEST + MARGIN));
    fprintf(d->file,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%.0f\" height=\"%.0f\" "
            "viewBox=\"0 0 %.0f %.0f\" font-family=\"sans-serif\" font-size=\"12\">\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
            width, height, width, height);
    draw_legend(d, labels, height);
    for (int k = 0; k < panels; k++)
        draw_panel(d, &panel[k]);
    fputs("</svg>\n", d->file);
}

void shapes_write_svg(FILE *file, Field u, const char *given_label, const char *moved_label)
{
    Drawing d = {file, .shape = {moved_mesh_create(u, 0), moved_mesh_create(u, 1)}};
    d.skin = skin_create(&d.shape[0]);
    fit(&d);
    draw(&d, (const char *const[]){given_label, moved_label});
    free(d.skin.piece);
    moved_mesh_free(&d.shape[0]);
    moved_mesh_free(&d.shape[1]);
}
