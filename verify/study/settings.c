#include "verify/study/settings.h"

#include "fem/io/text.h"
#include "linalg/memory.h"
#include "verify/data.h"
#include "verify/study/measure.h"

#include <math.h>
#include <string.h>

enum { MAX_LAYERS = 32 };

static const char *const SETTINGS[] = {"use",        "command",   "case",
                                       "measure",    "derive",    "holds",
                                       "published",  "tolerance", "relative-tolerance",
                                       "least",      "most",      "hardware",
                                       "must-agree", "reasons",   "cost",
                                       "memory",     "decimals",  "threads",
                                       "first-row",  "last-row",  NULL};

typedef struct {
    Case *file;
    const Section *section;
} Layer;

typedef struct {
    Study *study;
    int row; /* these two count only the rows in which the column has cells */
    int rows;
    int count;
    Layer layer[MAX_LAYERS];
} Layers;

bool list_next(const char **list, const char *separators, char item[MAX_ITEM])
{
    *list += strspn(*list, separators);
    const size_t length = strcspn(*list, separators);
    snprintf(item, MAX_ITEM, "%.*s", length < MAX_ITEM ? (int)length : MAX_ITEM, *list);
    const char *trimmed = text_trim(item);
    memmove(item, trimmed, strlen(trimmed) + 1);
    *list += length;
    return length > 0;
}

bool study_failed(const Study *study)
{
    return study->file.failed || study->included.failed;
}

void settings_allow(Case *file, const Section *section, const char *const *own)
{
    const char *names[2 * LENGTH(SETTINGS)] = {0};
    int count = LENGTH(SETTINGS) - 1;
    memcpy(names, SETTINGS, sizeof SETTINGS);
    while (*own)
        names[count++] = *own++;
    for (int k = 0; k < section->count && !file->failed; k++) {
        const char *key = section->entry[k].key;
        if (!strchr(key, '.') && names_find(names, key, "key", file->error) < 0)
            case_blame(file, section, key);
    }
}

const Reason *reason_find(const Study *study, const char *name)
{
    for (int k = 0; k < study->reasons; k++)
        if (names_equal(study->reason[k].name, name))
            return &study->reason[k];
    return NULL;
}

static Layer find_set(Study *study, const char *name)
{
    Case *const files[] = {&study->file, &study->included};
    for (int f = 0; f < LENGTH(files); f++)
        for (int k = 0; k < files[f]->count; k++) {
            const Section *section = &files[f]->section[k];
            if (names_equal(section->kind, "set") && names_equal(section->name, name))
                return (Layer){files[f], section};
        }
    return (Layer){0};
}

static void add_layer(Layers *layers, Layer layer, int depth)
{
    const Entry *use = section_entry(layer.section, "use");
    char name[MAX_ITEM];
    for (const char *list = use ? use->value : "";
         !study_failed(layers->study) && list_next(&list, ",", name);) {
        const Layer set = find_set(layers->study, name);
        if (!set.section)
            case_fail(layer.file, layer.section, "use", "there is no [set %s]; add one", name);
        else if (depth == MAX_LAYERS)
            case_fail(layer.file, layer.section, "use", "the sets use each other in a circle");
        else
            add_layer(layers, set, depth + 1);
    }
    if (layers->count < MAX_LAYERS)
        layers->layer[layers->count++] = layer;
    else if (!study_failed(layers->study))
        case_fail(layer.file, layer.section, NULL, "a cell may draw on at most %d sections",
                  MAX_LAYERS);
}

/* The last that has the key; else the column's own, to blame for its absence. */
static Layer layer_of(const Layers *layers, const char *key)
{
    for (int k = layers->count - 1; k >= 0; k--)
        if (section_entry(layers->layer[k].section, key))
            return layers->layer[k];
    return layers->layer[layers->count - 1];
}

static const char *text_of(const Layers *layers, const char *key, const char *fallback)
{
    const Entry *entry = section_entry(layer_of(layers, key).section, key);
    return entry ? entry->value : fallback;
}

static void refuse(const Layers *layers, const char *key, const Error *cause)
{
    const Layer layer = layer_of(layers, key);
    if (!study_failed(layers->study))
        case_fail(layer.file, layer.section, key, "%s", cause->message);
}

/* The row's word in a list that has one for each row, or one for all. */
static bool word_of(const Layers *layers, const char *key, char word[MAX_ITEM])
{
    int count = 0;
    char item[MAX_ITEM];
    for (const char *list = text_of(layers, key, ""); list_next(&list, " \t", item); count++)
        if (count == 0 || count == layers->row)
            memcpy(word, item, MAX_ITEM);
    if (count > 1 && count != layers->rows) {
        Error cause;
        error_set(&cause, "there are %d values for %d rows; give one for each row, or one for all",
                  count, layers->rows);
        refuse(layers, key, &cause);
    }
    return count > 0;
}

static double parse_number(const Layers *layers, const char *key, const char *word, double least)
{
    char *end = NULL;
    const double number = strtod(word, &end);
    if (end > word && !*end && isfinite(number) && number >= least)
        return number;
    Error cause;
    error_set(&cause, "expected a plain number%s, not '%.40s'", least == 0 ? " of 0 or more" : "",
              word);
    refuse(layers, key, &cause);
    return 0;
}

static double number_of(const Layers *layers, const char *key, double least, double fallback)
{
    char word[MAX_ITEM];
    const bool given = word_of(layers, key, word) && strcmp(word, ".") != 0;
    return given ? parse_number(layers, key, word, least) : fallback;
}

static int choice_of(const Layers *layers, const char *key, const char *const *names)
{
    const Layer layer = layer_of(layers, key);
    return study_failed(layers->study) ? 0 : case_choice(layer.file, layer.section, key, names, 0);
}

static Published parse_published(const Layers *layers, char *word)
{
    Published published = {PUBLISHED_NUMBER, NAN, NAN, ""};
    snprintf(published.text, sizeof published.text, "%.47s", strcmp(word, "?") == 0 ? "" : word);
    char *dots = strstr(word, "..");
    if (strlen(word) == 1 && strchr(".?-", *word)) {
        published.kind = *word == '.'   ? PUBLISHED_NO_CELL
                         : *word == '?' ? PUBLISHED_NOTHING
                                        : PUBLISHED_DASH;
        return published;
    }
    if (dots)
        *dots = '\0';
    published.low = parse_number(layers, "published", word, -INFINITY);
    published.high =
        dots ? parse_number(layers, "published", dots + 2, published.low) : published.low;
    return published;
}

/* `published = published-newton` names a list in a convergence study's [series]. */
static Published read_published(const Layers *layers, const StudyCell *cell)
{
    char word[MAX_ITEM] = "?";
    word_of(layers, "published", word);
    Error cause = {0};
    if (strncmp(word, "published-", strlen("published-")) == 0 && !study_failed(layers->study) &&
        !recipe_published(cell->recipe, layers->study->row[cell->row].at, word, &cause))
        refuse(layers, "published", &cause);
    return parse_published(layers, word);
}

static CellRule read_rule(const Layers *layers)
{
    static const char *const no_yes[] = {"no", "yes", NULL};
    const CellRule rule = {.tolerance = number_of(layers, "tolerance", 0, 0),
                           .relative = number_of(layers, "relative-tolerance", 0, 0),
                           .least = number_of(layers, "least", -INFINITY, -INFINITY),
                           .most = number_of(layers, "most", -INFINITY, INFINITY),
                           .on_hardware = choice_of(layers, "hardware", no_yes),
                           .must_agree = choice_of(layers, "must-agree", no_yes),
                           .reasons = text_of(layers, "reasons", "")};
    char name[MAX_ITEM];
    for (const char *list = rule.reasons; list_next(&list, ",", name);)
        if (!reason_find(layers->study, name)) {
            Error cause;
            error_set(&cause, "there is no [reason %s]; add one", name);
            refuse(layers, "reasons", &cause);
        }
    return rule;
}

static char *base_case(const Layers *layers)
{
    const char *name = text_of(layers, "case", "");
    const Layer layer = layer_of(layers, "case");
    return !*name || data_find(NULL, name) ? text_copy(name)
                                           : case_path(layer.file, layer.section, "case");
}

static char *write_recipe(const Layers *layers, const char *overrides)
{
    char *base = base_case(layers);
    char *recipe =
        text_format("%s\n%s\n", COMMAND_NAMES[choice_of(layers, "command", COMMAND_NAMES)], base);
    free(base);
    for (int k = 0; k < layers->count; k++) {
        const Section *section = layers->layer[k].section;
        for (const Entry *e = section->entry; e && e < section->entry + section->count; e++)
            if (strchr(e->key, '.'))
                recipe_append(&recipe, e->key, strcmp(e->value, "unset") == 0 ? "" : e->value);
    }
    char *whole = text_format("%s%s", recipe, overrides);
    free(recipe);
    return whole;
}

static void read_source(const Layers *layers, StudyCell *cell)
{
    static const char *const keys[] = {"measure", "derive", "holds"};
    for (int k = 0; k < LENGTH(keys); k++)
        if (text_of(layers, keys[k], NULL)) {
            cell->source = (Source)k;
            cell->formula = text_of(layers, keys[k], NULL);
        }
    if (!cell->formula)
        refuse(layers, "measure",
               &(Error){.message = "say what to measure, as in measure = newton_per_step"});
}

static int row_number_of(const Layers *layers, const char *key, int least, int fallback)
{
    const Layer layer = layer_of(layers, key);
    if (study_failed(layers->study))
        return fallback;
    return case_integer(layer.file, layer.section, key, least, layers->study->rows, fallback);
}

void settings_read_cell(Study *study, StudyCell *cell, const char *overrides)
{
    Case *file = &study->file;
    Layers layers = {.study = study};
    add_layer(&layers, (Layer){file, case_section(file, "study")}, 0);
    add_layer(&layers, (Layer){file, study->row[cell->row].section}, 0);
    add_layer(&layers, (Layer){file, study->column[cell->column].section}, 0);
    cell->recipe = write_recipe(&layers, overrides);
    const int first = row_number_of(&layers, "first-row", 1, 1);
    layers.rows = row_number_of(&layers, "last-row", first, study->rows) - first + 1;
    layers.row = cell->row + 1 - first;
    if (layers.row >= 0 && layers.row < layers.rows)
        cell->published = read_published(&layers, cell);
    else
        cell->published = (Published){PUBLISHED_NO_CELL, NAN, NAN, ""};
    if (!cell_exists(cell))
        return;
    read_source(&layers, cell);
    cell->cost = number_of(&layers, "cost", 0, 1);
    cell->memory = 1e9 * number_of(&layers, "memory", 0, 0.3);
    cell->threads = (int)fmin(number_of(&layers, "threads", 0, 0), 1024);
    cell->decimals = (int)fmin(number_of(&layers, "decimals", 0, -1), 15);
    Error cause = {0};
    if (cell->source != SOURCE_RUN && !study_failed(study) && !cell_derive(study, cell, &cause))
        refuse(&layers, cell->source == SOURCE_HOLDS ? "holds" : "derive", &cause);
    cell->rule = read_rule(&layers);
    if (cell->published.kind == PUBLISHED_NOTHING && cell->source != SOURCE_HOLDS &&
        !cell->rule.on_hardware && isinf(cell->rule.least) && isinf(cell->rule.most))
        refuse(&layers, "published",
               &(Error){.message =
                            "a cell needs a rule: give published, least, most or hardware = yes"});
}
