#include "fem/formula/heading.h"

#include "fem/formula/parse.h"
#include "fem/io/encoding.h"
#include "fem/io/text.h"
#include "linalg/memory.h"

#include <string.h>

static bool is_unit(const char *text)
{
    Unit unit;
    return formula_parse_unit(text, &unit);
}

static void copy_trimmed(char to[MAX_HEADING], const char *from, size_t length)
{
    char piece[MAX_HEADING];
    snprintf(piece, sizeof piece, "%.*s", length < MAX_HEADING ? (int)length : MAX_HEADING, from);
    snprintf(to, MAX_HEADING, "%s", text_trim(piece));
}

static void set_unit(Heading *heading, const char *from, size_t length)
{
    copy_trimmed(heading->unit, from, length);
    if (strcmp(heading->unit, "-") == 0 || strcmp(heading->unit, "1") == 0)
        *heading->unit = '\0';
}

/* Without brackets a unit must be spelt exactly; and of single letters only s and m count, since
 * p_A is more likely a pressure at A. */
static bool is_suffix_unit(const char *text)
{
    char first[MAX_HEADING];
    copy_trimmed(first, text, strcspn(text, "/^* "));
    return unit_find(first) && (text[1] || strchr("sm", *text)) && is_unit(text);
}

/* Where the sign before the unit stands, or else the end. */
static size_t find_suffix(const char *text)
{
    size_t at = 0;
    while (text[at] && !(strchr("/_ ", text[at]) && is_suffix_unit(text + at + 1)))
        at++;
    return at;
}

static Heading split(const char *cell)
{
    char text[MAX_HEADING];
    char *plain = text_plain(cell);
    copy_trimmed(text, plain, strlen(plain));
    free(plain);
    const size_t length = strlen(text);
    const size_t bracket = strcspn(text, "([");
    const bool has_brackets = bracket < length && strchr(")]", text[length - 1]);
    const size_t end = has_brackets ? bracket : find_suffix(text);
    Heading heading = {0};
    copy_trimmed(heading.name, text, end);
    if (end < length)
        set_unit(&heading, text + end + 1, length - end - 1 - has_brackets);
    return heading;
}

/* A cell that holds a unit alone, in brackets or not. */
static Heading as_unit(const char *cell)
{
    Heading heading = split(cell);
    if (*heading.name)
        set_unit(&heading, cell, strlen(cell));
    return heading;
}

static bool header_holds_units(const Csv *csv)
{
    for (int k = 0; k < csv->columns && csv->above.cells > 0; k++) {
        const Heading heading = as_unit(csv_cell(csv, &csv->header, k));
        if (*heading.unit)
            return is_unit(heading.unit);
    }
    return csv->above.cells > 0;
}

Heading heading_of(const Csv *csv, int column)
{
    if (!header_holds_units(csv))
        return split(csv_cell(csv, &csv->header, column));
    Heading heading = split(csv_cell(csv, &csv->above, column));
    const Heading below = as_unit(csv_cell(csv, &csv->header, column));
    if (*below.unit)
        memcpy(heading.unit, below.unit, sizeof heading.unit);
    return heading;
}
