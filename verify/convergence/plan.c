/* The [mms] and [series LABEL] sections. A series' keys with a dot override the case; its keys
 * published-steps and published-newton list a paper's counts, which are only shown. */
#include "verify/convergence/plan.h"

#include "fem/io/text.h"
#include "linalg/memory.h"

const char *const REFINED_NAMES[] = {"space", "time", "both", NULL};

/* The number for a level in a list such as "5 5 6"; NaN if the list has none. */
static double listed_number(const Section *section, const char *key, int level)
{
    const Entry *entry = section_entry(section, key);
    const char *at = entry ? entry->value : "";
    double number = NAN;
    for (int k = 0; k <= level; k++) {
        char *end = NULL;
        number = strtod(at, &end);
        if (end == at)
            return NAN;
        at = end;
    }
    return number;
}

/* The published counts are listed by n, so they still fit if the user changes the meshes. */
void plan_attach_published(const Plan *plan, StudyRow *row)
{
    const Section *section = plan->section;
    row->published_steps = row->published_newton = NAN;
    for (int level = 0; level < MAX_STUDY_LEVELS; level++)
        if (listed_number(section, "published-n", level) == row->n) {
            row->published_steps = listed_number(section, "published-steps", level);
            row->published_newton = listed_number(section, "published-newton", level);
        }
}

/* Applies the series' overrides. False if one contradicts the command line. */
static bool apply_series(const Case *given, const Section *section, Case *c)
{
    static const char *const keys[] = {"published-n", "published-steps", "published-newton", NULL};
    for (int k = 0; k < section->count && !c->failed; k++) {
        const Entry *entry = &section->entry[k];
        const Entry *typed = case_lookup(given, entry->key);
        if (typed && typed->line == 0 && !names_equal(typed->value, entry->value))
            return false;
        if (strchr(entry->key, '.'))
            case_set(c, entry->key, entry->value);
        else if (names_find(keys, entry->key, "key", c->error) < 0)
            case_blame(c, section, entry->key);
    }
    return true;
}

static bool read_plan(Case *given, const Section *section, Plan *plan)
{
    static const char *const keys[] = {"levels", "refine", "field", "note", NULL};
    Case c = case_copy(given);
    const bool is_picked = apply_series(given, section, &c);
    if (is_picked) {
        *plan = (Plan){.text = case_copy(&c), .section = section};
        case_begin(&c);
        const Section *mms = case_section(&c, "mms");
        case_allow(&c, mms, keys);
        plan->rows = case_integer(&c, mms, "levels", 2, MAX_STUDY_LEVELS, 4);
        plan->rows_are_given = section_entry(mms, "levels");
        plan->refined = case_choice(&c, mms, "refine", REFINED_NAMES, REFINE_SPACE);
        if (plan->refined != REFINE_SPACE && case_section(&c, "time")->count == 0)
            case_fail(&c, mms, "refine", "the case has no [time] section, so no step to refine");
    }
    given->failed |= c.failed;
    case_free(&c);
    return is_picked;
}

int plans_read(Case *c, Plan **plans)
{
    int sections = 0;
    for (int k = 0; k < c->count; k++)
        sections += names_equal(c->section[k].kind, "series");
    *plans = NEW(Plan, sections + 1);
    int count = sections == 0 && read_plan(c, case_section(c, "series"), *plans);
    for (int k = 0; k < c->count; k++)
        if (names_equal(c->section[k].kind, "series"))
            count += read_plan(c, &c->section[k], *plans + count);
    if (count == 0)
        case_fail(c, case_section(c, "series"), NULL,
                  "no series of this study has the values "
                  "that the command line asks for; `corfem show %s` lists them",
                  c->path);
    return count;
}

Plan *plan_copy(const Plan *plan)
{
    Plan *copy = COPY(Plan, plan, 1);
    copy->text = case_copy(&plan->text);
    copy->text.error = &copy->error;
    return copy;
}

void plans_free(Plan *plans, int count)
{
    for (int k = 0; k < count; k++)
        case_free(&plans[k].text);
    free(plans);
}
