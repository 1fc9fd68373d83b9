/* The pattern, the scatter map, and the threaded loop over batches. */
#include "fem/assembler.h"

#include "fem/local.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "linalg/profile.h"
#include "linalg/vector.h"

static Matrix make_block(Field test, Field trial)
{
    Graph test_nodes = space_cell_graph(test.space);
    Graph cells_at = graph_transpose(&test_nodes);
    graph_free(&test_nodes);
    Graph trial_nodes = space_cell_graph(trial.space);
    const Graph pattern = graph_product(&cells_at, &trial_nodes);
    graph_free(&cells_at);
    graph_free(&trial_nodes);
    return matrix_create(pattern, test.components, trial.components);
}

static uint32_t *make_scatter(const Space *test, const Space *trial, const Graph *pattern)
{
    const int m = test->element.nodes;
    const int n = trial->element.nodes;
    uint32_t *scatter = NEW_UNSET(uint32_t, (size_t)test->mesh->cells * m * n);
    OMP(parallel for if (threads_repay(100.0 * test->mesh->cells)))
    for (int cell = 0; cell < test->mesh->cells; cell++)
        for (int a = 0; a < m; a++) {
            const int row = space_cell(test, cell)[a];
            for (int b = 0; b < n; b++)
                scatter[((size_t)cell * m + a) * n + b] =
                    (uint32_t)graph_find(pattern, row, space_cell(trial, cell)[b]);
        }
    return scatter;
}

Assembler assembler_create(const Field *fields, int unknown_fields, int known_fields)
{
    const int n = unknown_fields;
    Assembler assembler = {.unknown_fields = n,
                           .fields = n + known_fields,
                           .jacobian = NEW(Matrix, n * n),
                           .scatter = NEW(uint32_t *, n * n)};
    memcpy(assembler.field, fields, assembler.fields * sizeof *fields);
    for (int f = 0; f < n; f++) {
        assembler.offset[f + 1] =
            assembler.offset[f] + fields[f].space->nodes * fields[f].components;
        for (int g = 0; g < n; g++) {
            assembler.jacobian[f * n + g] = make_block(fields[f], fields[g]);
            assembler.scatter[f * n + g] = make_scatter(fields[f].space, fields[g].space,
                                                        &assembler.jacobian[f * n + g].pattern);
        }
    }
    return assembler;
}

Assembler assembler_of_vectors(Field field)
{
    return (Assembler){.unknown_fields = 1,
                       .fields = 1,
                       .field = {field},
                       .offset = {0, field.space->nodes * field.components}};
}

void assembler_free(Assembler *assembler)
{
    for (int k = 0; k < assembler->unknown_fields * assembler->unknown_fields; k++) {
        matrix_free(&assembler->jacobian[k]);
        free(assembler->scatter[k]);
    }
    free(assembler->jacobian);
    free(assembler->scatter);
    *assembler = (Assembler){0};
}

/* Adds the term to r, or to the Jacobian if r is NULL. Returns the sum of the squares of the cells'
 * residuals, or -1 if a point is not admissible. */
static double assemble_term(const Assembler *assembler, const Term *term, const double *x,
                            double *r)
{
    const Schedule *schedule = &term->domain->schedule;
    double squares[MAX_CHUNKS] = {0};
    OMP(parallel if (schedule_wants_threads(schedule)))
    {
        Local *local = local_create(assembler, term, x);
        for (int colour = 0; colour < schedule->colours; colour++) {
            OMP(for schedule(dynamic))
            for (int k = schedule->colour_start[colour]; k < schedule->colour_start[colour + 1];
                 k++) {
                const Range batches = schedule_chunk(schedule, schedule->by_colour[k]);
                double sum = 0;
                bool admissible = true;
                for (int b = batches.from; b < batches.to && admissible; b++)
                    admissible =
                        r ? local_add_residual(local, b, r, &sum) : local_add_jacobian(local, b);
                squares[k] = admissible ? sum : -1;
            }
        }
        local_free(local);
    }
    double total = 0;
    for (int k = 0; k < schedule->chunks; k++) {
        if (squares[k] < 0)
            return -1;
        total += squares[k];
    }
    return total;
}

static Assembly assemble(const Assembler *assembler, const Term *const *terms, int count,
                         const double *x, double *r)
{
    double total = 0;
    for (int t = 0; t < count; t++) {
        if (!r && !terms[t]->derivatives)
            continue;
        const double squares = assemble_term(assembler, terms[t], x, r);
        if (squares < 0)
            return (Assembly){false, 0};
        total += squares;
    }
    return (Assembly){true, sqrt(total)};
}

Assembly assemble_residual(const Assembler *assembler, const Term *const *terms, int count,
                           const double *x, double *r)
{
    const Phase outer = profile_enter(PHASE_RESIDUALS);
    vector_zero(assembler->offset[assembler->unknown_fields], r);
    const Assembly assembly = assemble(assembler, terms, count, x, r);
    profile_leave(outer);
    return assembly;
}

bool assemble_jacobian(const Assembler *assembler, const Term *const *terms, int count,
                       const double *x)
{
    const Phase outer = profile_enter(PHASE_JACOBIANS);
    for (int k = 0; k < assembler->unknown_fields * assembler->unknown_fields; k++)
        vector_zero(matrix_entries(&assembler->jacobian[k]), assembler->jacobian[k].value);
    const bool admissible = assemble(assembler, terms, count, x, NULL).admissible;
    profile_leave(outer);
    return admissible;
}
