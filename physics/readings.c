#include "physics/readings.h"

#include "fem/io/text.h"
#include "linalg/memory.h"

#include <math.h>
#include <string.h>

void readings_add_vector(Readings *readings, Path path, const char *unit, const double *values,
                         int count)
{
    Reading reading = {path, unit, .count = count};
    memcpy(reading.value, values, count * sizeof *values);
    GROW(Reading, readings->reading, readings->count)[readings->count] = reading;
    readings->count++;
}

void readings_add(Readings *readings, Path path, const char *unit, double value)
{
    readings_add_vector(readings, path, unit, &value, 1);
}

void readings_free(Readings *readings)
{
    free(readings->reading);
    *readings = (Readings){0};
}

static int depth_of(const Reading *reading)
{
    int depth = 1;
    while (depth < PATH_DEPTH && reading->path.part[depth])
        depth++;
    return depth;
}

const char *reading_quantity(const Reading *reading)
{
    return reading->path.part[depth_of(reading) - 1];
}

char *reading_name(const Reading *reading, int component)
{
    static const char *const endings[] = {"", ".0", ".1", ".2"};
    const char *const *part = reading->path.part;
    const char *ending = endings[reading->count > 1 ? component + 1 : 0];
    switch (depth_of(reading)) {
    case 1:
        return text_format("%s%s", part[0], ending);
    case 2:
        return text_format("%s.%s%s", part[0], part[1], ending);
    default:
        return text_format("%s.%s.%s%s", part[0], part[1], part[2], ending);
    }
}

static bool has_name(const Reading *reading, int component, const char *name)
{
    char *own = reading_name(reading, component);
    const bool equal = names_equal(own, name);
    free(own);
    return equal;
}

bool readings_find(const Readings *readings, const char *name, double *value)
{
    for (const Reading *r = readings->reading; r < readings->reading + readings->count; r++) {
        /* A plane vector has a third component too, so that one table serves 2D and 3D. */
        for (int j = 0; j < (r->count > 1 ? 3 : 1); j++)
            if (has_name(r, j, name)) {
                *value = r->value[j];
                return true;
            }
    }
    return false;
}

static bool share_path(const Reading *a, const Reading *b, int depth)
{
    for (int d = 0; d < depth; d++)
        if (!b->path.part[d] || strcmp(a->path.part[d], b->path.part[d]) != 0)
            return false;
    return true;
}

/* Writes those from `first` on that share its path to this depth, and are not yet written. */
static void write_members(Json *json, const Readings *readings, int first, int depth, bool *written)
{
    for (int k = first; k < readings->count; k++) {
        const Reading *reading = &readings->reading[k];
        if (written[k] || !share_path(&readings->reading[first], reading, depth))
            continue;
        const char *key = reading->path.part[depth];
        if (depth + 1 < depth_of(reading)) {
            json_object(json, key);
            write_members(json, readings, k, depth + 1, written);
            json_end(json);
        } else if (reading->count > 1) {
            json_numbers(json, key, reading->value, reading->count);
        } else {
            json_number(json, key, reading->value[0]);
        }
        written[k] = true;
    }
}

void readings_write_json(Json *json, const Readings *readings)
{
    bool *written = NEW(bool, readings->count);
    write_members(json, readings, 0, 0, written);
    free(written);
}

static void print_value(FILE *file, const Reading *reading)
{
    for (int j = 0; j < reading->count; j++) {
        fputs(j > 0 ? ", " : reading->count > 1 ? "(" : "", file);
        if (isfinite(reading->value[j]))
            fprintf(file, *reading->unit ? "%.6e" : "%.6g", reading->value[j]);
        else
            fputs("none", file);
    }
    const bool has_unit = *reading->unit && isfinite(reading->value[0]);
    fprintf(file, "%s%s%s\n", reading->count > 1 ? ")" : "", has_unit ? " " : "",
            has_unit ? reading->unit : "");
}

void readings_print(FILE *file, const Readings *readings, const char *group)
{
    for (const Reading *r = readings->reading; r < readings->reading + readings->count; r++) {
        const char *const *part = r->path.part;
        if (group && strcmp(part[0], group) != 0)
            continue;
        fprintf(file, "%-10s ", strcmp(part[0], "probes") == 0 ? "probe" : part[0]);
        if (depth_of(r) == 3)
            fprintf(file, "%s: %s ", part[1], part[2]);
        else if (depth_of(r) == 2)
            fprintf(file, "%s ", part[1]);
        print_value(file, r);
    }
}
