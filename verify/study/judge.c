/* The verdict on a cell, the first of these that fits:
 *
 *   not run               it has no result
 *   agrees or differs     where either side diverged: they agree if both did
 *   depends on hardware   it is a time
 *   agrees or differs     by least <= ours <= most if it has bounds,
 *                         else by |ours - published| <= tolerance
 *
 * A cell fails if it differs for no stated reason, or from a number that it must agree with. */
#include "verify/study/settings.h"

#include "fem/io/text.h"
#include "linalg/memory.h"

#include <math.h>
#include <string.h>

const char *const RESULT_NAMES[] = {"left out", "too large", "diverged", "measured", NULL};
const char *const VERDICT_NAMES[] = {"agrees", "differs", "depends on hardware", "not run", NULL};

static bool is_within(const StudyCell *cell)
{
    const CellRule *rule = &cell->rule;
    const double ours = cell->result.value;
    if (isfinite(rule->least) || isfinite(rule->most))
        return ours >= rule->least && ours <= rule->most;
    if (cell->published.kind == PUBLISHED_NOTHING) /* a claim of our own */
        return ours != 0;
    const double rounding = 1e-14; /* so that 4.4 is within 0.3 of 4.1 */
    const double slack = rule->tolerance + (rule->relative + rounding) * fabs(cell->published.low);
    return ours >= cell->published.low - slack && ours <= cell->published.high + slack;
}

static Verdict verdict_on(const StudyCell *cell, Difference *difference)
{
    if (cell->result.kind < RESULT_DIVERGED)
        return VERDICT_NOT_RUN;
    const bool we_diverge = cell->result.kind == RESULT_DIVERGED;
    const bool they_diverge = cell->published.kind == PUBLISHED_DASH;
    *difference = we_diverge     ? DIFFERS_BY_DIVERGING
                  : they_diverge ? DIFFERS_BY_CONVERGING
                                 : DIFFERS_IN_VALUE;
    if (we_diverge || they_diverge)
        return we_diverge == they_diverge ? VERDICT_AGREES : VERDICT_DIFFERS;
    if (cell->rule.on_hardware)
        return VERDICT_HARDWARE;
    return is_within(cell) ? VERDICT_AGREES : VERDICT_DIFFERS;
}

/* The published number or, where none is printed, the bound that the cell misses. */
static double yardstick(const StudyCell *cell)
{
    if (cell->published.kind == PUBLISHED_NUMBER)
        return (cell->published.low + cell->published.high) / 2;
    return cell->result.value > cell->rule.most ? cell->rule.most : cell->rule.least;
}

static bool explains(const Reason *reason, const StudyCell *cell, Difference difference)
{
    if (reason->when != difference || cell->row < reason->first_row || cell->row > reason->last_row)
        return false;
    if (difference != DIFFERS_IN_VALUE || isinf(reason->factor))
        return true;
    const double ratio = cell->result.value / yardstick(cell);
    return ratio <= reason->factor && ratio >= 1 / reason->factor;
}

static void judge_cell(const Study *study, StudyCell *cell)
{
    Difference difference = DIFFERS_IN_VALUE;
    cell->verdict = verdict_on(cell, &difference);
    cell->reason = NULL;
    cell->fails = false;
    if (cell->verdict != VERDICT_DIFFERS)
        return;
    char name[MAX_ITEM];
    for (const char *list = cell->rule.reasons; !cell->reason && list_next(&list, ",", name);)
        if (explains(reason_find(study, name), cell, difference))
            cell->reason = reason_find(study, name);
    cell->fails = !cell->reason || (cell->rule.must_agree && difference != DIFFERS_BY_CONVERGING);
}

static void judge_study(Study *study)
{
    memset(study->count, 0, sizeof study->count);
    study->failures = 0;
    for (int c = 0; c < study->columns; c++)
        for (int r = 0; r < study->rows; r++) {
            StudyCell *cell = study_cell(study, r, c);
            if (!cell_exists(cell))
                continue;
            if (cell->source != SOURCE_RUN)
                cell_derive(study, cell, &(Error){0}); /* study_read has checked its formula */
            judge_cell(study, cell);
            study->count[cell->verdict]++;
            study->failures += cell->fails;
        }
}

void studies_judge(const Studies *studies)
{
    for (int s = 0; s < studies->count; s++)
        judge_study(&studies->study[s]);
}

bool studies_passed(const Studies *studies, Error *why)
{
    int ran = 0;
    for (const Study *study = studies->study; study < studies->study + studies->count; study++)
        for (const StudyCell *cell = study->cell; cell < study_end(study); cell++) {
            ran += cell_exists(cell) && cell->verdict != VERDICT_NOT_RUN;
            if (cell->fails)
                return FAIL(why, "%s failed: row '%s', column '%s' differs %s", study->id,
                            study->row[cell->row].section->name,
                            study->column[cell->column].section->name,
                            cell->rule.must_agree ? "and must agree" : "for no stated reason");
        }
    return ran > 0 || FAIL(why, "no cell ran, so nothing is verified");
}
