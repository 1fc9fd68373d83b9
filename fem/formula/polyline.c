#include "fem/formula/polyline.h"

#include <math.h>
#include <stdlib.h>

double polyline_at(const Polyline *polyline, bool is_slope, double x)
{
    int low = 0;
    int high = polyline->rows - 1;
    if (isnan(x))
        return x;
    if (x < polyline->x[low] || x >= polyline->x[high])
        return is_slope ? 0 : polyline->y[x < polyline->x[low] ? low : high];
    while (high - low > 1) { /* x[low] <= x < x[high] */
        const int middle = low + (high - low) / 2;
        *(polyline->x[middle] <= x ? &low : &high) = middle;
    }
    const double slope =
        (polyline->y[high] - polyline->y[low]) / (polyline->x[high] - polyline->x[low]);
    return is_slope ? slope : polyline->y[low] + slope * (x - polyline->x[low]);
}

void polylines_free(Polyline *list)
{
    while (list) {
        Polyline *next = list->next;
        free(list->name);
        free(list->x);
        free(list->y);
        free(list);
        list = next;
    }
}
