/* A single cell, stepped as a node of the tissue is:  v <- v + tau (I_app - I_ion(v, w)) */
#include "physics/electro/run.h"

#include "fem/io/text.h"
#include "linalg/memory.h"
#include "physics/electro/populate.h"
#include "physics/electro/stability.h"

typedef struct {
    Run base;
    Cells cells;
    Stimuli stimuli;
    bool is_recorded[MAX_CELL_VARIABLES];
    double unit[MAX_CELL_VARIABLES]; /* of each state, in SI */
    Program *current;                /* of each stimulus */
    Membrane membrane;
    double v;
    Maps maps;
} CellRun;

static const char *const SCHEMES[] = {"imex", NULL};

/* A list of states, or all. */
static void read_record(Case *c, CellRun *run)
{
    const Section *section = case_section(c, "cell");
    const Entry *entry = section_entry(section, "record");
    const CellModel *model = run->cells.model;
    const char *names[MAX_CELL_VARIABLES + 2] = {0};
    for (int s = 0; s < model->states; s++)
        names[s] = model->state[s].name;
    names[model->states] = "all";
    char *list = text_copy(entry ? entry->value : "");
    char *rest = NULL;
    for (char *word = strtok_r(list, " ,", &rest); word && !c->failed;
         word = strtok_r(NULL, " ,", &rest)) {
        const int found = names_find(names, word, "state", c->error);
        if (found < 0)
            case_blame(c, section, "record");
        for (int s = 0; s < model->states; s++)
            run->is_recorded[s] |= found == s || found == model->states;
    }
    free(list);
}

static void read_cell(Run *base)
{
    static const char *const keys[] = {"physics", NULL};
    CellRun *run = (CellRun *)base;
    Case *c = base->c;
    case_allow(c, case_section(c, "problem"), keys);
    case_choice(c, case_section(c, "time"), "scheme", SCHEMES, 0);
    for (const Section *s = c->section; s < c->section + c->count; s++)
        if (names_equal(s->kind, "mesh") || names_equal(s->kind, "probe"))
            case_fail(c, s, NULL, "a single cell has no mesh and no probes; remove the section");
    run->cells = cells_read(c, NULL);
    run->stimuli = stimuli_read(c, NULL);
    read_record(c, run);
}

static void start(Run *base)
{
    CellRun *run = (CellRun *)base;
    const CellModel *model = run->cells.model;
    const Formulas *f = base->c->scope.formulas;
    const Space point = {.nodes = 1, .point = &(Point){{0}}};
    run->membrane = populate(&run->cells, f, &point, base->time.scheme.step, &run->v);
    run->maps = maps_create(1, model->rest[0] * MILLI, run->cells.threshold, &run->v);
    run->current = NEW(Program, run->stimuli.count);
    for (int k = 0; k < run->stimuli.count; k++)
        run->current[k] = program_compile(f, run->stimuli.stimulus[k].current, 1);
    for (int s = 0; s < model->states; s++)
        run->unit[s] = cell_unit(&model->state[s]);
    base->dofs = 1 + model->states;
    base->linear = NULL;
    run_add_state(base, &run->v, 1);
    run_add_state(base, (double *)run->membrane.w, membrane_numbers(&run->membrane));
    run_add_state(base, run->maps.memory, MAP_ARRAYS);
}

static double applied_current(const CellRun *run, double time, double tau)
{
    double total = 0;
    for (int k = 0; k < run->stimuli.count; k++) {
        const double share = pulses_share(&run->stimuli.stimulus[k].pulses, time, tau);
        double current = 0;
        if (share > 0)
            program_at(&run->current[k], (Point){{0}}, WHOLE_LOAD_AT(time + tau), &current);
        total += share * current;
    }
    return total;
}

static void step(Run *base, int number)
{
    CellRun *run = (CellRun *)base;
    const double tau = base->time.scheme.step;
    const double time = (number - 1) * tau;
    if (stimuli_begin(&run->stimuli, time, tau))
        maps_note_rest(&run->maps, &run->v);
    double I_ion = 0;
    if (!stability_of_cells(base, membrane_advance(&run->membrane, &run->v, &I_ion), true))
        return;
    const double v = run->v + tau * (applied_current(run, time, tau) - I_ion);
    if (!isfinite(v)) {
        run_fail(base, "not-finite", "the stimulus is not finite; mend its formula");
        return;
    }
    maps_update(&run->maps, time, tau, &run->v, &v);
    run->v = v;
}

static void measure(const Run *base, Readings *readings)
{
    const CellRun *run = (const CellRun *)base;
    const CellModel *model = run->cells.model;
    double I_ion = 0;
    membrane_current(&run->membrane, &run->v, &I_ion);
    readings_add(readings, (Path){{"probes", "cell", "v"}}, "V", run->v);
    readings_add(readings, (Path){{"probes", "cell", "i_ion"}}, "A/F", I_ion);
    for (int s = 0; s < model->states; s++) {
        const char *unit = model->state[s].unit; /* mM is SI already */
        if (run->is_recorded[s])
            readings_add(readings, (Path){{"probes", "cell", model->state[s].name}},
                         strcmp(unit, "mV") == 0 ? "V" : unit,
                         run->unit[s] * membrane_state(&run->membrane, 0, s));
    }
}

static void conclude(Run *base, Readings *readings)
{
    const double weight = base->converged ? 1 : NAN;
    maps_read_probe(&((CellRun *)base)->maps, "cell", 1, &(int){0}, &weight, readings);
}

static void describe(FILE *file, const Run *base)
{
    const CellRun *run = (const CellRun *)base;
    const CellModel *model = run->cells.model;
    fprintf(file, "one cell, %s (%s)", model->name, model->type[run->membrane.type[0]]);
}

static void release(Run *base)
{
    CellRun *run = (CellRun *)base;
    for (int k = 0; k < run->stimuli.count && run->current; k++)
        program_free(&run->current[k]);
    free(run->current);
    membrane_free(&run->membrane);
    maps_free(&run->maps);
    free(run->cells.setting);
    free(run->stimuli.stimulus);
}

static const SectionKind SECTIONS[] = {
    {"cell", NAME_NONE}, {"stimulus", NAME_OPTIONAL}, {"initial", NAME_NONE}, {NULL, NAME_NONE}};

const Model MODEL_CELL = {
    .name = "cell",
    .size = sizeof(CellRun),
    .sections = SECTIONS,
    .time = {.scheme = {SCHEME_BACKWARD_EULER, .derivatives = 1}, .own_schemes = SCHEMES},
    .has_no_mesh = true,
    .read = read_cell,
    .start = start,
    .step = step,
    .measure = measure,
    .conclude = conclude,
    .release = release,
    .describe = describe,
    .print = electro_print,
    .write_json = stability_write_json,
};
