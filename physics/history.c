#include "physics/history.h"

#include "fem/io/output.h"
#include "fem/io/text.h"
#include "linalg/memory.h"

static void set_layout(History *history, const Readings *readings)
{
    history->layout =
        (Readings){readings->count, COPY(Reading, readings->reading, readings->count)};
    history->columns = 1;
    for (int k = 0; k < readings->count; k++)
        history->columns += readings->reading[k].count;
    history->column = NEW(double *, history->columns);
}

void history_add_row(History *history, const double *row)
{
    for (int k = 0; k < history->columns; k++)
        GROW(double, history->column[k], history->rows)[history->rows] = row[k];
    history->rows++;
}

void history_add(History *history, double time, const Readings *readings)
{
    if (!history->column)
        set_layout(history, readings);
    double *row = NEW(double, history->columns);
    double *next = row;
    *next++ = time;
    for (const Reading *r = readings->reading; r < readings->reading + readings->count; r++)
        for (int j = 0; j < r->count; j++)
            *next++ = r->value[j];
    history_add_row(history, row);
    free(row);
}

void history_free(History *history)
{
    for (int k = 0; k < history->columns; k++)
        free(history->column[k]);
    free(history->column);
    readings_free(&history->layout);
    *history = (History){0};
}

static char *column_name(const History *history, int column)
{
    const Reading *reading = history->layout.reading;
    int component = column - 1;
    while (component >= reading->count)
        component -= reading++->count;
    return reading_name(reading, component);
}

int history_find(const History *history, const char *name)
{
    int found = 0;
    for (int k = 1; k < history->columns && !found; k++) {
        char *own = column_name(history, k);
        found = names_equal(own, name) ? k : 0;
        free(own);
    }
    return found;
}

static void history_write_header(FILE *file, const History *history)
{
    fputs("time", file);
    for (int k = 1; k < history->columns; k++) {
        char *name = column_name(history, k);
        fputc(',', file);
        output_csv_text(file, name);
        free(name);
    }
    fputc('\n', file);
}

void history_write_row(FILE *file, const History *history, int row)
{
    fprintf(file, "%.12g", history->column[0][row]);
    for (int k = 1; k < history->columns; k++)
        output_csv_number(file, history->column[k][row]);
    fputc('\n', file);
}

void history_write_csv(FILE *file, const History *history)
{
    history_write_header(file, history);
    for (int row = 0; row < history->rows; row++)
        history_write_row(file, history, row);
}
