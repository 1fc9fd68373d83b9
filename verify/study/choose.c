/* Which cells run. The costs come from the file and not from a clock, so the choice is the same on
 * every machine. */
#include "verify/study/study.h"

#include "fem/io/text.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

#include <string.h>

static bool needs_run(const StudyCell *cell)
{
    return cell_exists(cell) && cell->source == SOURCE_RUN && cell->result.kind < RESULT_DIVERGED;
}

bool cells_share_run(const StudyCell *a, const StudyCell *b)
{
    return strcmp(a->recipe, b->recipe) == 0 && a->threads == b->threads;
}

uint32_t cell_fingerprint(const StudyCell *cell)
{
    return text_hash(cell->recipe ? cell->recipe : "") ^ text_hash(cell->formula);
}

/* Those that must agree come first, and then the cheapest. */
static bool comes_before(const StudyCell *a, const StudyCell *b)
{
    return a->rule.must_agree != b->rule.must_agree ? a->rule.must_agree : a->cost < b->cost;
}

static void choose_within_budget(Study *study, double budget)
{
    for (double left = budget;;) {
        const StudyCell *best = NULL;
        for (const StudyCell *cell = study->cell; cell < study_end(study); cell++)
            if (needs_run(cell) && !cell->pending && cell->cost <= left &&
                (!best || comes_before(cell, best)))
                best = cell;
        if (!best)
            return;
        left -= best->cost;
        for (StudyCell *cell = study->cell; cell < study_end(study); cell++)
            cell->pending |= needs_run(cell) && cells_share_run(cell, best);
    }
}

/* To be freed; NULL if the machine will do. */
static char *why_too_large(const StudyCell *cell)
{
    if (cell->memory > memory_installed())
        return text_format("it needs about %.3g GB, and this machine has %.3g", cell->memory / 1e9,
                           memory_installed() / 1e9);
    if (cell->threads > threads_count())
        return text_format("it needs %d threads, and there are %d", cell->threads, threads_count());
    return NULL;
}

void study_choose(Study *study, int row, double budget)
{
    if (row == 0)
        choose_within_budget(study, budget);
    for (StudyCell *cell = study->cell; cell < study_end(study); cell++) {
        cell->pending |= needs_run(cell) && cell->row + 1 == row;
        char *reason = cell->pending ? why_too_large(cell) : NULL;
        if (reason) {
            cell->pending = false;
            cell->result.kind = RESULT_TOO_LARGE;
            cell->result.detail = reason;
        }
    }
}
