/* dy/dt = rate(t, y) from y(0) = initial, by the classical Runge-Kutta method. The result is a
 * table with several rows for each of the case's time steps. */
#include "physics/case/signals.h"

#include "fem/formula/program.h"
#include "fem/io/text.h"
#include "linalg/memory.h"

enum { ROWS_PER_STEP = 32, MAX_ROWS = 10000000 };

/* In the rate's formula, y takes the place of the coordinate x. */
static double rate_at(const Program *rate, double t, double y)
{
    double value = 0;
    program_at(rate, (Point){{y}}, WHOLE_LOAD_AT(t), &value);
    return value;
}

static double runge_kutta(const Program *rate, double t, double y, double h)
{
    const double k1 = rate_at(rate, t, y);
    const double k2 = rate_at(rate, t + h / 2, y + h / 2 * k1);
    const double k3 = rate_at(rate, t + h / 2, y + h / 2 * k2);
    const double k4 = rate_at(rate, t + h, y + h * k3);
    return y + h / 6 * (k1 + 2 * k2 + 2 * k3 + k4);
}

static Program read_rate(Case *c, const Section *section)
{
    Formulas *f = c->scope.formulas;
    const Expr x = expr_variable(f, VARIABLE_X);
    scope_bind(&c->scope, section->name, value_scalar(expr_variable(f, VARIABLE_COUNT)));
    case_require(c, section, "rate");
    const Expr typed = case_scalar(c, section, "rate");
    for (int j = VARIABLE_X; j <= VARIABLE_Z; j++)
        if (expr_depends(f, typed, j))
            case_fail(c, section, "rate", "a signal is the same everywhere; remove x, y and z");
    const Expr rate = expr_substitute(f, typed, VARIABLE_COUNT, 1, &x);
    return program_compile(f, &rate, 1);
}

/* The method is stable while h |d rate / dy| is under 2.78, and accurate well below that. */
static bool is_resolved(const Program *rate, double t, double y, double h)
{
    const double dy = 1e-6 * (fabs(y) + h * fabs(rate_at(rate, t, y))) + 1e-300;
    return h * fabs(rate_at(rate, t, y + dy) - rate_at(rate, t, y)) <= dy;
}

static void bind_signal(Case *c, const Section *section, int rows, double h)
{
    static const char *const keys[] = {"rate", "initial", NULL};
    Formulas *f = c->scope.formulas;
    case_allow(c, section, keys);
    Polyline *signal = NEW(Polyline, 1);
    *signal = (Polyline){.name = text_copy(section->name),
                         .rows = rows,
                         .x = NEW(double, rows),
                         .y = NEW(double, rows),
                         .next = f->polylines};
    f->polylines = signal;
    signal->y[0] = case_number(c, section, "initial", 0);
    Program rate = read_rate(c, section);
    for (int k = 1; k < rows && !c->failed; k++) {
        signal->x[k] = k * h;
        signal->y[k] = runge_kutta(&rate, signal->x[k - 1], signal->y[k - 1], h);
        if (!is_resolved(&rate, signal->x[k], signal->y[k], h))
            case_fail(c, section, "rate",
                      "at t = %g s the signal is not finite, or changes too fast to follow; mend "
                      "the formula, or shorten time.step",
                      k * h);
    }
    program_free(&rate);
    scope_bind(&c->scope, section->name,
               value_scalar(expr_polyline(f, signal, false, expr_variable(f, VARIABLE_TIME))));
}

void case_bind_signals(Case *c, const TimeOptions *time)
{
    for (const Section *s = c->section; s < c->section + c->count && !c->failed; s++) {
        if (!names_equal(s->kind, "signal"))
            continue;
        if (time->steps == 0)
            case_fail(c, s, NULL, "a signal is a function of time; add a [time] section");
        else if (time->steps > MAX_ROWS / ROWS_PER_STEP)
            case_fail(c, s, NULL, "a case with a signal can have %d steps at most; use a table",
                      MAX_ROWS / ROWS_PER_STEP);
        else if (!formula_is_name(s->name) || unit_is_reserved(s->name) ||
                 scope_find(&c->scope, s->name))
            case_fail(c, s, NULL, "a signal needs a new name, made of letters, digits and _");
        else
            bind_signal(c, s, time->steps * ROWS_PER_STEP + 1, time->scheme.step / ROWS_PER_STEP);
    }
}
