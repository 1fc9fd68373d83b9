/* The exact fields and their sources as code, to verify another program with. Each is one function
 * of x, y, z and t, and of the outward normal if it needs that. */
#include "verify/convergence/plan.h"

#include "fem/io/text.h"
#include "linalg/memory.h"

#include <ctype.h>

const char *const LANGUAGE_NAMES[] = {"c", "python", "fortran", "latex", NULL};

enum { MAX_IDENTIFIER = 64 }; /* Fortran's limit, and the closing NUL */

typedef struct {
    char name[MAX_IDENTIFIER];
    const char *meaning;
    int rank;
    int dim;
    bool has_normal;
    Printed code; /* a tensor row by row */
} Function;

/* Users' names reach the code only as letters, digits and _. */
static void copy_as_name(char name[MAX_IDENTIFIER], const char *text)
{
    snprintf(name, MAX_IDENTIFIER, "%s", text);
    for (char *at = name; *at; at++)
        *at = isalnum((unsigned char)*at) ? *at : '_';
}

static const char *arguments(const Function *g)
{
    return g->has_normal ? "x, y, z, t, nx, ny, nz" : "x, y, z, t";
}

static void write_c(FILE *file, const Function *g)
{
    fprintf(file, "\n/* %s */\n%s %s(double x, double y, double z, double t%s", g->meaning,
            g->rank ? "void" : "double", g->name,
            g->has_normal ? ", double nx, double ny, double nz" : "");
    for (int r = 0; r < g->rank; r++)
        fprintf(file, "%s[%d]", r == 0 ? ", double out" : "", g->dim);
    fprintf(file, ")\n{\n    (void)x, (void)y, (void)z, (void)t%s;\n",
            g->has_normal ? ", (void)nx, (void)ny, (void)nz" : "");
    for (const Definition *d = g->code.definition; d < g->code.definition + g->code.definitions;
         d++)
        fprintf(file, "    const double %s = %s;\n", d->name, d->text);
    for (int k = 0; k < g->code.outputs; k++)
        if (g->rank == 0)
            fprintf(file, "    return %s;\n", g->code.output[k]);
        else if (g->rank == 1)
            fprintf(file, "    out[%d] = %s;\n", k, g->code.output[k]);
        else
            fprintf(file, "    out[%d][%d] = %s;\n", k / g->dim, k % g->dim, g->code.output[k]);
    fputs("}\n", file);
}

static void write_python(FILE *file, const Function *g)
{
    fprintf(file, "\n\ndef %s(%s):\n    \"\"\"%s\"\"\"\n", g->name,
            g->has_normal ? arguments(g) : "x, y, z=0.0, t=0.0", g->meaning);
    for (const Definition *d = g->code.definition; d < g->code.definition + g->code.definitions;
         d++)
        fprintf(file, "    %s = %s\n", d->name, d->text);
    fprintf(file, "    return %.*s", g->rank, "((");
    for (int k = 0; k < g->code.outputs; k++)
        fprintf(file, "%s%s",
                k == 0         ? ""
                : g->rank == 1 ? ",\n            "
                : k % g->dim   ? ",\n             "
                               : "),\n            (",
                g->code.output[k]);
    fprintf(file, "%.*s\n", g->rank, "))");
}

static void write_fortran(FILE *file, const Function *g)
{
    fprintf(file, "\n  ! %.120s\n  pure function %s(%s) result(out)\n", g->meaning, g->name,
            arguments(g));
    fprintf(file, "    double precision, intent(in) :: %s\n    double precision :: out",
            arguments(g));
    for (int r = 0; r < g->rank; r++)
        fprintf(file, "%s%d%s", r == 0 ? "(" : ", ", g->dim, r + 1 == g->rank ? ")" : "");
    if (g->code.definitions > 0)
        fprintf(file, ", s(%d)", g->code.definitions);
    fputc('\n', file);
    for (const Definition *d = g->code.definition; d < g->code.definition + g->code.definitions;
         d++)
        fprintf(file, "    %s = %s\n", d->name, d->text);
    for (int k = 0; k < g->code.outputs; k++)
        if (g->rank == 0)
            fprintf(file, "    out = %s\n", g->code.output[k]);
        else if (g->rank == 1)
            fprintf(file, "    out(%d) = %s\n", k + 1, g->code.output[k]);
        else
            fprintf(file, "    out(%d, %d) = %s\n", k / g->dim + 1, k % g->dim + 1,
                    g->code.output[k]);
    fprintf(file, "  end function %s\n", g->name);
}

static void write_latex(FILE *file, const Function *g)
{
    fprintf(file,
            "\n\\medskip\\noindent\\verb!%s!, written $f$:\\\\\n\\verb!%s!\n\\begin{align*}\n",
            g->name, g->meaning);
    for (const Definition *d = g->code.definition; d < g->code.definition + g->code.definitions;
         d++)
        fprintf(file, "  %s &= %s \\\\\n", d->name, d->text);
    for (int k = 0; k < g->code.outputs; k++) {
        const char indices[] = {"xyz"[g->rank == 2 ? k / g->dim : k], "xyz"[k % g->dim]};
        fprintf(file, "  f_{%.*s} &= %s%s\n", g->rank, indices, g->code.output[k],
                k + 1 < g->code.outputs ? " \\\\" : "");
    }
    fputs("\\end{align*}\n", file);
}

static const struct {
    const char *comment[2]; /* what opens and closes one */
    const char *head;
    void (*write)(FILE *file, const Function *g);
    const char *tail;
} WRITERS[] = {{{"/* ", " */"}, "#include <math.h>\n", write_c, ""},
               {{"# ", ""}, "", write_python, ""},
               {{"! ", ""},
                "module manufactured\n  implicit none\ncontains\n",
                write_fortran,
                "end module manufactured\n"},
               {{"% ", ""},
                "\\documentclass{article}\n\\usepackage{amsmath}\n\\usepackage[margin=2cm]{"
                "geometry}\n\\allowdisplaybreaks\n\\begin{document}\n",
                write_latex,
                "\\end{document}\n"}};

typedef struct {
    Case *c;
    Language language;
    int dim;
    int count;
    Function *function;
} Emitter;

/* What has no formula is a table, or a placeholder for fibres. */
static bool is_printable(const Formulas *f, const Expr *outputs, int count)
{
    int *needed = formulas_uses(f, outputs, count);
    bool is = true;
    for (int id = 0; id < f->count; id++)
        is &= !needed[id] || !(f->node[id].polyline || f->node[id].depends >> VARIABLE_COUNT ||
                               !isfinite(f->node[id].number));
    free(needed);
    return is;
}

static void add_function(Emitter *e, const char *prefix, Source source)
{
    Formulas *f = e->c->scope.formulas;
    const Expr whole = expr_number(f, 1);
    Function g = {.meaning = source.meaning, .rank = source.rank, .dim = e->dim};
    Expr outputs[9];
    int count = 0;
    for (int i = 0; i < (g.rank == 2 ? g.dim : 1); i++)
        for (int j = 0; j < (g.rank > 0 ? g.dim : 1); j++, count++) {
            outputs[count] = expr_substitute(f, source.value.row[i].a[j], VARIABLE_LOAD, 1, &whole);
            for (int n = VARIABLE_NX; n <= VARIABLE_NZ; n++)
                g.has_normal |= expr_depends(f, outputs[count], n);
        }
    if (!is_printable(f, outputs, count))
        case_fail(e->c, case_section(e->c, "exact"), NULL,
                  "%s has no formula to print: it depends on a table, a signal, or fibres from a "
                  "rule or a file, or it is not finite; give those as formulas",
                  source.name);
    if (e->c->failed)
        return;
    char *name = text_format("%s%s%s%s", prefix, source.name, source.region ? "_" : "",
                             source.region ? source.region : "");
    copy_as_name(g.name, name);
    free(name);
    g.code = formulas_print(f, outputs, count, e->language);
    GROW(Function, e->function, e->count)[e->count] = g;
    e->count++;
}

static void add_functions(Emitter *e, const Trial *trial)
{
    const Exact *exact = &trial->exact;
    for (int k = 0; k < exact->count; k++) {
        const ExactField *field = &exact->field[k];
        const int rank = trial_field(trial, k).components > 1;
        add_function(e, "exact_",
                     (Source){field->name, "the exact field", NULL, rank, {{field->value}}});
        add_function(e, "grad_",
                     (Source){field->name,
                              rank ? "its gradient; row i is that of component i" : "its gradient",
                              NULL, rank + 1, vexpr_gradient(e->c->scope.formulas, field->value)});
    }
    for (int k = 0; k < exact->sources; k++)
        add_function(e, "", exact->source[k]);
}

static void write_imports(FILE *file, const Emitter *e)
{
    unsigned ops = 0;
    for (int k = 0; k < e->count; k++)
        ops |= e->function[k].code.ops;
    const char *before = "from math import ";
    for (Op op = OP_ATAN2; op <= OP_FLOOR; op++)
        if (ops >> op & 1) {
            fprintf(file, "%s%s", before, op_function_name(op));
            before = ", ";
        }
    if (*before == ',')
        fputs("  # or from numpy, for arrays\n", file);
}

static void write_code(FILE *file, const Emitter *e, const Run *run)
{
    const char *const *comment = WRITERS[e->language].comment;
    fprintf(file, "%sA manufactured solution from corfem, in %dD and SI units: ", comment[0],
            e->dim);
    run->model->describe(file, run);
    fprintf(file, "%s\n%sx, y, z is a point of the mesh, and n its outward unit normal.%s\n",
            comment[1], comment[0], comment[1]);
    fputs(WRITERS[e->language].head, file);
    if (e->language == LANGUAGE_PYTHON)
        write_imports(file, e);
    for (int k = 0; k < e->count; k++)
        WRITERS[e->language].write(file, &e->function[k]);
    fputs(WRITERS[e->language].tail, file);
}

static char *emit_trial(Trial *trial, Language language)
{
    Emitter e = {.c = &trial->c, .language = language, .dim = trial->run->mesh.dim};
    run_start(trial->run);
    add_functions(&e, trial);
    char *code = NULL;
    if (!trial->c.failed) {
        TextStream stream;
        text_stream_open(&stream);
        write_code(stream.file, &e, trial->run);
        code = text_stream_close(&stream);
    }
    for (int k = 0; k < e.count; k++)
        printed_free(&e.function[k].code);
    free(e.function);
    return code;
}

char *convergence_emit(Case *c, Language language)
{
    Plan *plans = NULL;
    const int count = plans_read(c, &plans);
    Trial *trial = c->failed ? NULL : trial_read(plans, (Refinement){0});
    char *code = trial ? emit_trial(trial, language) : NULL;
    if (!code && !c->failed)
        *c->error = trial ? trial->error : plans->error;
    trial_free(trial);
    plans_free(plans, count);
    return code;
}
