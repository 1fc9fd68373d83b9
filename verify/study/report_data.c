/* Studies as JSON and CSV, one record for each cell. */
#include "verify/study/wording.h"

#include "fem/io/json.h"
#include "fem/io/output.h"

#include <math.h>

static double published_value(const StudyCell *cell)
{
    return (cell->published.low + cell->published.high) / 2;
}

static double computed_value(const StudyCell *cell)
{
    return cell->result.kind == RESULT_MEASURED ? cell->result.value : NAN;
}

static void write_cell(Json *json, const Study *study, const StudyCell *cell)
{
    json_object(json, NULL);
    json_text(json, "study", study->id);
    json_text(json, "row", study->row[cell->row].section->name);
    json_number(json, "row_number", cell->row + 1);
    json_text(json, "column", study->column[cell->column].section->name);
    json_number(json, "published", published_value(cell));
    json_text(json, "printed", word_published(cell).text);
    json_number(json, "computed", computed_value(cell));
    json_text(json, "verdict", VERDICT_NAMES[cell->verdict]);
    json_bool(json, "fails", cell->fails);
    json_text(json, "rule", sentence_rule(cell).message);
    json_text(json, "reason", sentence_reason(cell).message);
    json_text(json, "outcome", RESULT_NAMES[cell->result.kind]);
    json_text(json, "detail", cell->result.detail ? cell->result.detail : "");
    json_number(json, "cpu_seconds", cell->result.cpu_seconds);
    json_number(json, "fingerprint", cell_fingerprint(cell));
    json_end(json);
}

static void write_summary(Json *json, const Study *study)
{
    static const char *const keys[] = {"agrees", "differs", "depends_on_hardware", "not_run"};
    json_object(json, NULL);
    json_text(json, "id", study->id);
    json_text(json, "title", study->title);
    json_text(json, "against", study->against);
    json_text(json, "source", study->source ? study->source : "");
    json_text(json, "stand_in", study->stand_in ? study->stand_in : "");
    json_number(json, "rows", study->rows);
    for (int v = 0; v < VERDICTS; v++)
        json_number(json, keys[v], study->count[v]);
    json_number(json, "fails", study->failures);
    json_end(json);
}

void studies_write_json(FILE *file, const Studies *studies)
{
    Json json = {.file = file};
    json_object(&json, NULL);
    json_bool(&json, "passed", studies_passed(studies, &(Error){0}));
    json_text(&json, "overrides", studies->overrides);
    json_array(&json, "studies");
    for (int s = 0; s < studies->count; s++)
        write_summary(&json, &studies->study[s]);
    json_end(&json);
    json_array(&json, "cells");
    for (const Study *study = studies->study; study < studies->study + studies->count; study++)
        for (const StudyCell *cell = study->cell; cell < study_end(study); cell++)
            if (cell_exists(cell))
                write_cell(&json, study, cell);
    json_end(&json);
    json_end(&json);
}

bool studies_write_journal(const Studies *studies, Error *error)
{
    Output output;
    if (!output_open(&output, NULL, studies->journal, error))
        return false;
    studies_judge(studies);
    studies_write_json(output.file, studies);
    return output_close(&output, error);
}

static void write_field(FILE *file, const char *text)
{
    fputc(',', file);
    output_csv_text(file, text);
}

static void write_line(FILE *file, const Study *study, const StudyCell *cell)
{
    output_csv_text(file, study->id);
    write_field(file, study->row[cell->row].section->name);
    write_field(file, study->column[cell->column].section->name);
    output_csv_number(file, published_value(cell));
    output_csv_number(file, computed_value(cell));
    write_field(file, VERDICT_NAMES[cell->verdict]);
    write_field(file, cell->fails ? "yes" : "no");
    write_field(file, RESULT_NAMES[cell->result.kind]);
    write_field(file, sentence_rule(cell).message);
    write_field(file, sentence_reason(cell).message);
    fputc('\n', file);
}

void studies_write_csv(FILE *file, const Studies *studies)
{
    fputs("study,row,column,published,computed,verdict,fails,outcome,rule,reason\n", file);
    for (const Study *study = studies->study; study < studies->study + studies->count; study++)
        for (const StudyCell *cell = study->cell; cell < study_end(study); cell++)
            if (cell_exists(cell))
                write_line(file, study, cell);
}
