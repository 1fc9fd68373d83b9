/* With g = ln(last / first), line i of n lies at the share (e^(g i/n) - 1) / (e^g - 1) of a
 * stretch, whose cells have the mean size first (e^g - 1) / g. */
#include "fem/mesh/lines.h"

#include "linalg/memory.h"

#include <math.h>

static void add_line(Lines *lines, double at)
{
    GROW(double, lines->at, lines->count)[lines->count] = at;
    lines->count++;
}

Lines lines_create(double start, int split)
{
    Lines lines = {.split = split};
    add_line(&lines, start);
    return lines;
}

int lines_add(Lines *lines, double end, double first, double last)
{
    const double most = 1e6;
    const double start = lines->at[lines->count - 1];
    const double g = log(last / first);
    const double mean = g == 0 ? first : first * expm1(g) / g;
    const double n = lines->split * fmax(round((end - start) / mean), 1);
    lines->is_too_fine |= n > most;
    for (int i = 1; i < n && !lines->is_too_fine; i++)
        add_line(lines, start + (end - start) * (g == 0 ? i / n : expm1(g * i / n) / expm1(g)));
    add_line(lines, end);
    return lines->count - 1;
}
