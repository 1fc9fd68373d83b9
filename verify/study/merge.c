/* Results that were run apart, or earlier. Only the computed values are taken; the verdicts are
 * made anew. */
#include "verify/study/study.h"

#include "fem/io/json_read.h"
#include "fem/io/text.h"
#include "linalg/memory.h"

#include <math.h>
#include <string.h>
#include <unistd.h>

enum { MAX_RESULT_BYTES = 32 << 20 };

static const char *text_member(const JsonNode *node, const char *key)
{
    const JsonNode *member = json_member(node, key, JSON_TEXT);
    return member ? member->text : "";
}

static bool read_result(const JsonNode *node, CellResult *result, Error *error)
{
    const JsonNode *computed = json_member(node, "computed", JSON_NUMBER);
    const JsonNode *seconds = json_member(node, "cpu_seconds", JSON_NUMBER);
    const int kind = names_find(RESULT_NAMES, text_member(node, "outcome"), "outcome", error);
    if (kind < 0)
        return false;
    *result = (CellResult){(ResultKind)kind, computed ? computed->number : NAN,
                           seconds ? seconds->number : 0, NULL};
    return (kind == RESULT_MEASURED) == (computed != NULL) ||
           FAIL(error, "a cell's outcome and its computed value contradict each other");
}

static bool contradicts(const StudyCell *cell, const CellResult *result)
{
    const CellResult *earlier = &cell->result;
    if (earlier->kind < RESULT_DIVERGED || result->kind < RESULT_DIVERGED)
        return false;
    return earlier->kind != result->kind ||
           (!cell->rule.on_hardware &&
            fabs(earlier->value - result->value) > 1e-6 * fabs(result->value));
}

/* Whether the record has a result, and the cell would be run today as it was then. */
static bool is_still_good(const JsonNode *node, const StudyCell *cell)
{
    const JsonNode *fingerprint = json_member(node, "fingerprint", JSON_NUMBER);
    return cell && fingerprint && fingerprint->number == cell_fingerprint(cell) &&
           !names_equal(text_member(node, "outcome"), RESULT_NAMES[RESULT_TOO_LARGE]);
}

static StudyCell *find_cell(const Study *study, const char *row, const char *column)
{
    const int r = heading_find(study->row, study->rows, row);
    const int c = heading_find(study->column, study->columns, column);
    return r >= 0 && c >= 0 && cell_exists(study_cell(study, r, c)) ? study_cell(study, r, c)
                                                                    : NULL;
}

static bool merge_cell(const Study *study, const JsonNode *node, bool resumes, Error *error)
{
    const char *row = text_member(node, "row");
    const char *column = text_member(node, "column");
    StudyCell *cell = find_cell(study, row, column);
    if (resumes && !is_still_good(node, cell))
        return true;
    if (!cell)
        return FAIL(error, "%s has no cell in row '%.80s', column '%.80s'", study->id, row, column);
    CellResult result;
    if (!read_result(node, &result, error))
        return false;
    if (cell->source != SOURCE_RUN)
        return true;
    if (contradicts(cell, &result))
        return FAIL(error,
                    "an earlier file has another result in row '%.80s', column '%.80s'; leave "
                    "one of the two out",
                    row, column);
    if (result.kind > cell->result.kind) {
        free(cell->result.detail);
        cell->result = result;
        if (*text_member(node, "detail"))
            cell->result.detail = text_copy(text_member(node, "detail"));
    }
    return true;
}

static bool merge_tree(const Studies *studies, const JsonNode *root, Error *error)
{
    const JsonNode *cells = json_member(root, "cells", JSON_ARRAY);
    if (!cells)
        return FAIL(error, "it has no cells; merge what `corfem %s ID --row K --json` prints",
                    studies->command);
    if (strcmp(text_member(root, "overrides"), studies->overrides) != 0)
        return FAIL(error, "it was run with other key=value settings (%.200s); give the same here",
                    *text_member(root, "overrides") ? text_member(root, "overrides") : "none");
    int taken = 0;
    for (int k = 0; k < cells->count; k++)
        for (int s = 0; s < studies->count; s++)
            if (names_equal(text_member(&cells->child[k], "study"), studies->study[s].id)) {
                if (!merge_cell(&studies->study[s], &cells->child[k], studies->journal != NULL,
                                error))
                    return false;
                taken++;
            }
    return taken > 0 || FAIL(error, "it has no cell of %s; check the name and the file",
                             studies->count == 1 ? studies->study->id : "a built-in study");
}

bool studies_merge(Studies *studies, const char *path, Error *error)
{
    size_t size = 0;
    char *text = text_read_file(path, "result file", MAX_RESULT_BYTES, &size, error);
    if (!text)
        return false;
    JsonNode root;
    const bool parsed = json_parse(text, size, &root, error);
    const bool merged = parsed && merge_tree(studies, &root, error);
    if (!parsed)
        error_append(error, "; this is not whole JSON, so run its rows again with --json");
    if (!merged)
        error_prepend(error, parsed ? "%s: " : "%s:", path);
    json_node_free(&root);
    free(text);
    return merged;
}

bool studies_resume(Studies *studies, Error *error)
{
    return access(studies->journal, F_OK) != 0 || studies_merge(studies, studies->journal, error);
}
