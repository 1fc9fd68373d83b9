#include "fem/io/csv.h"

#include "fem/io/encoding.h"
#include "fem/io/numeral.h"
#include "fem/io/text.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

#include <math.h>
#include <string.h>

enum { MAX_BYTES = 64 << 20, MAX_COLUMNS = 1000 };

/* Cuts one cell out of the text, in place, and returns the character that ended it. */
static char take_cell(char **next, char separator, int *lines, char **cell)
{
    char *in = *next + strspn(*next, separator == '\t' ? " " : " \t");
    char *out = *cell = in;
    if (*in == '"') {
        for (in++; *in && (*in != '"' || in[1] == '"'); in += 1 + (*in == '"')) {
            *lines += *in == '\n';
            *out++ = (char)(*in == '\n' ? ' ' : *in);
        }
        in += *in == '"';
    }
    while (*in && *in != '\n' && *in != separator && !(separator == ' ' && *in == '\t'))
        *out++ = *in++;
    const char end = *in;
    *next = in + (end != '\0');
    *out = '\0';
    *cell = text_trim(*cell);
    return end;
}

/* Without the empty cells at its end. A comment is no data, but it may be the header. */
static CsvRow take_row(char **next, char separator, int *lines, bool *is_comment)
{
    CsvRow row = {.line = ++*lines};
    const size_t indent = strspn(*next, " ");
    *is_comment = (*next)[indent] == '#' || (*next)[indent] == '%';
    *next += *is_comment ? indent + 1 : 0;
    int count = 0;
    for (char end = separator; end && end != '\n'; count++) {
        char *cell = NULL;
        end = take_cell(next, separator, lines, &cell);
        if (count > MAX_COLUMNS)
            continue;
        GROW(char *, row.cell, count)[count] = cell;
        row.cells = *cell ? count + 1 : row.cells;
    }
    return row;
}

static int count_filled(const CsvRow *row)
{
    int count = 0;
    for (int k = 0; k < row->cells; k++)
        count += *row->cell[k] != '\0';
    return count;
}

static int count_numbers(const CsvRow *row)
{
    int count = 0;
    for (int k = 0; k < row->cells; k++)
        count += numeral_read(row->cell[k]).is_valid;
    return count;
}

/* The one that gives the most rows with two numbers; of equals, the least likely to be a decimal
 * mark or padding. */
static char find_separator(const char *text)
{
    enum { SAMPLE_BYTES = 1 << 16 };
    char best = ',';
    int most = 0;
    for (const char *separator = "\t;|, "; *separator; separator++) {
        char *sample = text_format("%.*s", SAMPLE_BYTES, text);
        int rows = 0;
        int lines = 0;
        for (char *next = sample; *next;) {
            bool is_comment = false;
            const CsvRow row = take_row(&next, *separator, &lines, &is_comment);
            rows += !is_comment && count_numbers(&row) >= 2;
            free(row.cell);
        }
        free(sample);
        if (rows > most) {
            best = *separator;
            most = rows;
        }
    }
    return best;
}

static bool starts_data(const CsvRow *row)
{
    int first = 0;
    while (first < row->cells && !*row->cell[first])
        first++;
    return count_numbers(row) >= 2 ||
           (count_filled(row) >= 2 && numeral_read(row->cell[first]).is_valid);
}

static void split_rows(Csv *csv)
{
    int lines = 0;
    for (char *next = csv->text; *next;) {
        bool is_comment = false;
        CsvRow row = take_row(&next, csv->separator, &lines, &is_comment);
        if (!is_comment && (csv->rows > 0 ? row.cells > 0 : starts_data(&row))) {
            GROW(CsvRow, csv->row, csv->rows)[csv->rows] = row;
            csv->rows++;
        } else if (csv->rows == 0 && row.cells >= 2) {
            free(csv->above.cell);
            csv->above = csv->header;
            csv->header = row;
        } else {
            free(row.cell);
        }
    }
}

/* Spaces also part a name from its unit, as in "time (s)". */
static void join_bracketed_units(CsvRow *row)
{
    int kept = 0;
    for (int k = 0; k < row->cells; k++) {
        const char *cell = row->cell[k];
        char *name = kept > 0 ? row->cell[kept - 1] : NULL;
        if (name && strpbrk(cell, "([") == cell && !strpbrk(name, "(["))
            memmove(name + strlen(name), cell, strlen(cell) + 1); /* the cell lies after it */
        else
            row->cell[kept++] = row->cell[k];
    }
    row->cells = kept;
}

static bool check_widths(const Csv *csv, Error *error)
{
    const int named = max_int(csv->header.cells, csv->above.cells);
    const int width = named > 0 && csv->separator != ' ' ? named : csv->row[0].cells;
    for (int r = 0; r < csv->rows; r++) {
        const CsvRow *row = &csv->row[r];
        if (row->cells > MAX_COLUMNS)
            return FAIL(error, "%s:%d: a table may have at most %d columns", csv->path, row->line,
                        MAX_COLUMNS);
        if (row->cells > width && numeral_read(row->cell[row->cells - 1]).is_valid)
            return FAIL(error,
                        "%s:%d: this row has %d cells, but the table has %d columns; if its "
                        "numbers have decimal commas, save it with semicolons between them",
                        csv->path, row->line, row->cells, width);
    }
    return true;
}

/* Data frames are saved with a first column that has no name, and counts the rows. */
static bool is_row_count(const Csv *csv)
{
    if (csv->header.cells < 3 || *csv->header.cell[0] ||
        (csv->above.cells >= 3 && *csv->above.cell[0]))
        return false;
    for (int r = 0; r < csv->rows; r++)
        if (csv->row[r].cell[0][strspn(csv->row[r].cell[0], "0123456789")])
            return false;
    return true;
}

static void find_columns(Csv *csv)
{
    bool has_number[MAX_COLUMNS] = {0};
    for (int r = 0; r < csv->rows; r++)
        for (int k = 0; k < csv->row[r].cells; k++) {
            const Numeral numeral = numeral_read(csv->row[r].cell[k]);
            has_number[k] |= numeral.is_valid;
            csv->has_decimal_point |= numeral.mark == '.' && !numeral.may_group;
            csv->has_decimal_comma |= numeral.mark == ',' && !numeral.may_group;
        }
    csv->column = NEW(int, MAX_COLUMNS);
    for (int k = is_row_count(csv); k < MAX_COLUMNS; k++)
        if (has_number[k] || (csv->columns == 0 && k < csv->row[0].cells && *csv->row[0].cell[k]))
            csv->column[csv->columns++] = k;
}

bool csv_parse(const char *path, const char *bytes, size_t size, Csv *csv, Error *error)
{
    *csv = (Csv){.path = path, .text = text_decode(bytes, size)};
    if (!csv->text)
        return FAIL(error, "%s: this is not a text file; save the table as CSV", path);
    csv->separator = find_separator(csv->text);
    split_rows(csv);
    if (csv->separator == ' ')
        join_bracketed_units(&csv->header);
    if (csv->rows > 0 && !check_widths(csv, error))
        return false;
    if (csv->rows > 0)
        find_columns(csv);
    if (csv->columns < 2)
        return FAIL(error, "%s: found no two columns of numbers; write rows such as 0.1, 250",
                    path);
    return true;
}

bool csv_read(const char *path, Csv *csv, Error *error)
{
    size_t size = 0;
    char *bytes = text_read_file(path, "table", MAX_BYTES, &size, error);
    *csv = (Csv){0};
    const bool ok = bytes && csv_parse(path, bytes, size, csv, error);
    free(bytes);
    return ok;
}

void csv_free(Csv *csv)
{
    for (int r = 0; r < csv->rows; r++)
        free(csv->row[r].cell);
    free(csv->row);
    free(csv->header.cell);
    free(csv->above.cell);
    free(csv->column);
    free(csv->text);
}

const char *csv_cell(const Csv *csv, const CsvRow *row, int column)
{
    return csv->column[column] < row->cells ? row->cell[csv->column[column]] : "";
}

/* 1.234 and 1,234 are read with a decimal mark, unless the rest of the table speaks against it. */
static bool is_ambiguous(const Csv *csv, Numeral numeral)
{
    if (!numeral.may_group)
        return false;
    if (numeral.mark == '.')
        return csv->has_decimal_comma;
    return csv->has_decimal_point || (!csv->has_decimal_comma && csv->separator != ';');
}

bool csv_number(const Csv *csv, int row, int column, double *number, Error *error)
{
    const char *cell = csv_cell(csv, &csv->row[row], column);
    const Numeral numeral = numeral_read(cell);
    *number = *cell ? numeral.value : NAN;
    if (*cell && !numeral.is_valid)
        return FAIL(error, "%s:%d: '%.40s' is not a number; mend the cell or remove the row",
                    csv->path, csv->row[row].line, cell);
    if (is_ambiguous(csv, numeral))
        return FAIL(error,
                    "%s:%d: '%.40s' may be %g or %g; save the table with one kind of decimal mark, "
                    "and without separators of thousands",
                    csv->path, csv->row[row].line, cell, *number, 1000 * *number);
    return true;
}
