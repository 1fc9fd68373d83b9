/* Studies as one page that needs no other file and runs no script. */
#include "verify/study/wording.h"

#include "fem/io/output.h"
#include "fem/io/text.h"
#include "linalg/memory.h"
#include "verify/html.h"
#include "verify/plot.h"

#include <math.h>

static void write_cell(FILE *file, const Study *study, const StudyCell *cell)
{
    static const char *const classes[] = {"agrees", "differs", "hardware", "absent"};
    if (!cell_exists(cell)) {
        fputs("<td class=\"ours\"></td><td></td>", file);
        return;
    }
    const char *class = cell->fails ? "fails" : classes[cell->verdict];
    fprintf(file, "<td class=\"ours %s\" title=\"%s", class, VERDICT_NAMES[cell->verdict]);
    html_element(file, " (", sentence_rule(cell).message, "). ");
    html_element(file, "", sentence_reason(cell).message, "\">");
    html_element(file, "", word_computed(cell).text, "</td>");
    fprintf(file, "<td class=\"%s\">", class);
    output_xml_text(file, word_published(cell).text);
    html_element(file, "<sup>", word_mark(study, cell).text, "</sup></td>");
}

static void write_row(FILE *file, const Study *study, int row, int first, int end)
{
    bool is_blank = true;
    for (int c = first; c < end; c++)
        is_blank &= !cell_exists(study_cell(study, row, c));
    if (is_blank)
        return;
    fprintf(file, "<tr><td class=\"absent\">%d</td>", row + 1);
    html_element(file, "<th>", study->row[row].section->name, "</th>");
    for (int c = first; c < end; c++)
        write_cell(file, study, study_cell(study, row, c));
    fputs("</tr>\n", file);
}

static void write_group(FILE *file, const Study *study, int first, int end)
{
    char *group =
        text_format("%.*s", column_group_length(study, first), study->column[first].section->name);
    html_element(file, "<div class=\"wide\"><table><caption>", group, "</caption>\n");
    free(group);
    fputs("<tr><th colspan=\"2\"></th>", file);
    for (int c = first; c < end; c++)
        html_element(file, "<th colspan=\"2\">", column_short_label(study, c), "</th>");
    html_element(file, "</tr>\n<tr><th>row</th><th>", study->row_heading, "</th>");
    for (int c = first; c < end; c++)
        html_element(file, "<th>ours</th><th>", study->against, "</th>");
    fputs("</tr>\n", file);
    for (int r = 0; r < study->rows; r++)
        write_row(file, study, r, first, end);
    fputs("</table></div>\n", file);
}

/* Leaves the curve empty if it has no point to draw. */
static void trace(const Study *study, const StudyPlot *plot, int column, Curve *curve)
{
    bool has_point = false;
    for (int r = plot->first_row; r <= plot->last_row; r++) {
        const StudyCell *cell = study_cell(study, r, column);
        const double ours = cell->result.kind == RESULT_MEASURED ? cell->result.value : NAN;
        const double y = curve->style ? (cell->published.low + cell->published.high) / 2 : ours;
        curve_add(curve, study->row[r].at, y);
        has_point |= isfinite(y);
    }
    if (has_point)
        return;
    free(curve->x);
    free(curve->y);
    *curve = (Curve){0};
}

/* Ours are full lines, and the published ones dashed in the same colour. */
static void write_plot(FILE *file, const Study *study, const StudyPlot *plot)
{
    Curve *curves = NEW(Curve, 2 * plot->columns);
    char *labels[2 * MAX_PLOT_COLUMNS] = {0};
    int count = 0;
    for (int k = 0; k < 2 * plot->columns; k++) {
        const int column = plot->column[k / 2];
        labels[k] = text_format("%s, %s", study->column[column].section->name,
                                k % 2 ? study->against : "ours");
        curves[count] = (Curve){.label = labels[k], .colour = k / 2, .style = k % 2 * (1 + k / 2)};
        trace(study, plot, column, &curves[count]);
        count += curves[count].count > 0;
    }
    const Plot drawn = {{plot->x_label, plot->log_x}, {plot->y_label, plot->log_y}, count, curves};
    if (count > 0)
        plot_write_svg(file, plot->title, &drawn, 1);
    for (int k = 0; k < LENGTH(labels); k++)
        free(labels[k]);
    curves_free(curves, count);
}

static void write_study(FILE *file, const Studies *studies, const Study *study)
{
    html_element(file, "<h2 id=\"", study->id, "\">");
    html_element(file, "", study->title, "</h2>\n");
    if (study->note)
        html_element(file, "<p>", study->note, "</p>\n");
    for (int first = 0; first < study->columns; first = column_group_end(study, first))
        write_group(file, study, first, column_group_end(study, first));
    Remarks remarks = study_remarks(studies, study);
    for (int k = 0; k < remarks.count; k++)
        html_element(file, "<p class=\"remark\">", remarks.text[k], "</p>\n");
    remarks_free(&remarks);
    for (int p = 0; p < study->plots; p++)
        write_plot(file, study, &study->plot[p]);
}

static void write_contents(FILE *file, const Studies *studies)
{
    fputs("<div class=\"wide\"><table>\n<tr><th colspan=\"2\"></th>", file);
    for (int v = 0; v < VERDICTS; v++)
        fprintf(file, "<th>%s</th>", VERDICT_NAMES[v]);
    fputs("<th>fails</th></tr>\n", file);
    for (const Study *study = studies->study; study < studies->study + studies->count; study++) {
        html_element(file, "<tr><th class=\"text\"><a href=\"#", study->id, "\">");
        html_element(file, "", study->id, "</a></th>");
        html_element(file, "<td class=\"text\">", study->title, "</td>");
        for (int v = 0; v < VERDICTS; v++)
            fprintf(file, "<td>%d</td>", study->count[v]);
        fprintf(file, "<td class=\"%s\">%d</td></tr>\n", study->failures ? "fails" : "agrees",
                study->failures);
    }
    fputs("</table></div>\n", file);
}

void studies_write_html(FILE *file, const Studies *studies)
{
    char *title = text_format("corfem %s %s", studies->command,
                              studies->count > 1 ? "all" : studies->study->id);
    html_begin(file, title);
    free(title);
    Error why = {
        .message = "of the cells that ran, none differs without a stated reason, and none differs "
                   "where it must agree"};
    const bool passed = studies_passed(studies, &why);
    html_element(file, passed ? "<p><b>Passed:</b> " : "<p><b>Failed:</b> ", why.message,
                 ".</p>\n");
    write_contents(file, studies);
    for (int s = 0; s < studies->count; s++)
        write_study(file, studies, &studies->study[s]);
    html_end(file);
}
