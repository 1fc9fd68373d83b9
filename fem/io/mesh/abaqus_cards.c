/* Abaqus input files (.inp), as its Keywords Reference gives them. A card is a keyword line and the
 * data lines after it. Only the cards that make the mesh are read; a part is read once for each of
 * its instances. */
#include "fem/io/mesh/formats.h"

#include "fem/io/mesh/abaqus.h"
#include "fem/io/mesh/abaqus_placement.h"
#include "fem/io/text.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

#include <string.h>
#include <sys/stat.h>

enum { MAX_FILES = 256, MAX_NESTING = 8 };

typedef enum {
    NODE,
    ELEMENT,
    NSET,
    ELSET,
    SURFACE_CARD,
    SYSTEM,
    INSTANCE,
    PART,
    END_PART,
    END_INSTANCE,
    SECTION,
    INCLUDE,
    FIRST_GENERATOR,
    OTHER = -1
} Keyword;

static const char *const KEYWORDS[] = {
    "Node",     "Element", "Nset",    "Elset",       "Surface",      "System",
    "Instance", "Part",    "EndPart", "EndInstance", "SolidSection", "Include",
    "Ngen",     "Nfill",   "Ncopy",   "Nmap",        "Elgen",        "Elcopy"};

typedef struct {
    Keyword keyword;
    int set;      /* that its data go into; -1 if none */
    int instance; /* whose labels they are */
    bool generates;
    const CellType *type;
    int labels; /* of an element that goes on in the next line */
    int label[1 + MAX_NODES];
} Card;

typedef struct {
    char name[MAX_NAME];
    Scanner text; /* at its first card */
} Part;

typedef struct {
    AbaqusModel model;
    Card card;
    int instance;            /* that is being read; 0 outside any */
    const Part *unread_part; /* of that instance, until it is placed */
    int parts_open;
    AbaqusPlacement placement;
    bool is_skipping; /* a part's own text, which its instances read */
    int nesting;
    int parts;
    Part part[MAX_INSTANCES];
    int files;
    Scanner file[MAX_FILES];
} Reader;

static void read_cards(Reader *r, Scanner *in, bool is_part);

static void read_node(Reader *r, Scanner *in, const AbaqusLine *line)
{
    Draft *draft = r->model.draft;
    const int label = abaqus_label(in, line, 0, 0);
    const long key = abaqus_key(r->instance, label);
    Point x;
    for (int j = 0; j < 3; j++)
        x.x[j] = abaqus_number(in, line, 1 + j, 0);
    if (labels_add(&r->model.nodes, key, draft->points) != draft->points)
        scan_fail(in, "two nodes have the number %d", label);
    draft_add_point(draft, in, placement_apply(&r->placement, x));
    if (r->card.set >= 0)
        abaqus_add_entry(&r->model, in, r->card.set, key);
}

static void read_element(Reader *r, Scanner *in, const AbaqusLine *line)
{
    Card *card = &r->card;
    Draft *draft = r->model.draft;
    for (int k = 0; k < line->fields && !in->failed; k++)
        if (*line->field[k] && card->labels > card->type->nodes)
            scan_fail(in, "element %d has more than its %d nodes", card->label[0],
                      card->type->nodes);
        else if (*line->field[k])
            card->label[card->labels++] = abaqus_label(in, line, k, 0);
    if (card->labels <= card->type->nodes || in->failed)
        return;
    const long key = abaqus_key(r->instance, card->label[0]);
    if (labels_add(&r->model.elements, key, draft->items) != draft->items)
        scan_fail(in, "two elements have the number %d", card->label[0]);
    const int *node = card->label + 1;
    const int ends_first[] = {node[0], node[2], node[1]}; /* a segment's middle stands between */
    draft_add_item(draft, in, card->type, card->label[0],
                   card->type == cell_type(1, 3) ? ends_first : node);
    if (card->set >= 0)
        abaqus_add_entry(&r->model, in, card->set, key);
    card->labels = 0;
}

static void read_set(Reader *r, Scanner *in, const AbaqusLine *line)
{
    const Card *card = &r->card;
    for (int k = 0; k < line->fields && !card->generates && !in->failed; k++)
        if (*line->field[k])
            abaqus_add_field(&r->model, in, card->set, card->instance, line->field[k], 0);
    if (!card->generates)
        return;
    const int first = abaqus_label(in, line, 0, 1);
    const int last = abaqus_label(in, line, 1, first);
    const int step = max_int(abaqus_label(in, line, 2, 1), 1);
    for (long label = first; label <= last && !in->failed; label += step)
        abaqus_add_entry(&r->model, in, card->set, abaqus_key(card->instance, (int)label));
}

static void read_surface(Reader *r, Scanner *in, const AbaqusLine *line)
{
    const char *name = line->fields > 1 ? line->field[1] : "";
    const bool is_side = (name[0] == 'S' || name[0] == 's') && name[1] >= '1' && name[1] <= '6';
    const int face = is_side ? name[1] - '0' : name[0] ? WHOLE_ELEMENT : FREE_FACES;
    const bool of_nodes = r->model.set[r->card.set].kind == NODE_SURFACE;
    if (*line->field[0])
        abaqus_add_field(&r->model, in, r->card.set, r->instance, line->field[0],
                         of_nodes ? 0 : face);
}

static void read_data(Reader *r, Scanner *in, const AbaqusLine *line)
{
    const Keyword keyword = r->card.keyword;
    if (keyword == NODE)
        read_node(r, in, line);
    else if (keyword == ELEMENT && r->card.type)
        read_element(r, in, line);
    else if ((keyword == NSET || keyword == ELSET) && r->card.set >= 0)
        read_set(r, in, line);
    else if (keyword == SURFACE_CARD && r->card.set >= 0)
        read_surface(r, in, line);
    else if (keyword == SYSTEM)
        placement_read_system(&r->placement, in, line);
    else if (keyword == INSTANCE)
        placement_read_instance(&r->placement, in, line);
}

/* A file that is missing may hold only materials, so that is a warning. */
static void include(Reader *r, Scanner *in, const char *name)
{
    if (r->files == MAX_FILES || r->nesting == MAX_NESTING)
        scan_fail(in, "more than %d files are included, or more than %d within each other",
                  MAX_FILES, MAX_NESTING);
    if (in->failed)
        return;
    const char *slash = name[0] == '/' ? NULL : strrchr(in->path, '/');
    char *path = text_format("%.*s%s", slash ? (int)(slash + 1 - in->path) : 0, in->path, name);
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode)) {
        snprintf(r->model.draft->origin.warning, sizeof r->model.draft->origin.warning,
                 "the included file '%.100s' is missing, so any mesh in it was left out", name);
        free(path);
        return;
    }
    Scanner *file = &r->file[r->files++];
    *file = draft_open(path, in->error);
    r->nesting++;
    read_cards(r, file, false);
    r->nesting--;
    in->failed = file->failed;
}

static void begin_part(Reader *r, Scanner *in, const char *name)
{
    if (r->parts == MAX_INSTANCES || r->instance > 0)
        scan_fail(in, "a part lies within another, or there are more than %d", MAX_INSTANCES);
    if (in->failed)
        return;
    Part *part = &r->part[r->parts++];
    snprintf(part->name, sizeof part->name, "%s", name);
    part->text = *in;
    r->is_skipping = true;
}

static void begin_instance(Reader *r, Scanner *in, const char *name, const char *part)
{
    AbaqusModel *model = &r->model;
    int p = 0;
    while (p < r->parts && !names_equal(r->part[p].name, part))
        p++;
    if (p == r->parts)
        scan_fail(in, "the instance is of the part '%.80s', which was not defined before", part);
    if (model->instances == MAX_INSTANCES || r->instance > 0)
        scan_fail(in, "an instance lies within another, or there are more than %d", MAX_INSTANCES);
    if (in->failed)
        return;
    snprintf(model->instance_name[model->instances], MAX_NAME, "%s", name);
    r->instance = ++model->instances;
    r->unread_part = &r->part[p];
}

/* Once the instance's data lines have placed it. */
static void read_part(Reader *r, Scanner *in)
{
    Scanner text = r->unread_part->text;
    r->unread_part = NULL;
    read_cards(r, &text, true);
    in->failed |= text.failed;
}

static void end_instance(Reader *r)
{
    r->instance = 0;
    r->placement = (AbaqusPlacement){0};
}

static const char *parameter_or(const AbaqusLine *line, const char *name, const char *fallback)
{
    const char *value = abaqus_parameter(line, name);
    return value ? value : fallback;
}

/* The set that a parameter names, which is made if it is new; -1 if there is no such parameter. */
static int named_set(Reader *r, Scanner *in, const AbaqusLine *line, const char *parameter,
                     SetKind kind)
{
    const char *name = abaqus_parameter(line, parameter);
    const int set = name ? abaqus_set(&r->model, in, kind, r->instance, name) : -1;
    if (set >= 0 && abaqus_parameter(line, "internal"))
        r->model.set[set].is_internal = true;
    return set;
}

static void begin_set(Reader *r, Scanner *in, const AbaqusLine *line)
{
    Card *card = &r->card;
    const bool of_nodes = card->keyword == NSET;
    const char *instance = abaqus_parameter(line, "instance");
    card->set = named_set(r, in, line, KEYWORDS[card->keyword], of_nodes ? NODE_SET : ELEMENT_SET);
    card->generates = abaqus_parameter(line, "generate");
    card->instance = instance ? abaqus_instance(&r->model, instance) : r->instance;
    if (card->instance < 0)
        scan_fail(in, "there is no instance '%.80s'", instance);
}

static void begin_elements(Reader *r, Scanner *in, const AbaqusLine *line)
{
    const char *type = parameter_or(line, "type", "");
    r->card.set = named_set(r, in, line, "elset", ELEMENT_SET);
    r->card.type = abaqus_cell_type(in, type);
    if (!r->card.type)
        snprintf(r->model.draft->origin.warning, sizeof r->model.draft->origin.warning,
                 "its elements of type '%.20s' were left out", type);
}

static void begin_card(Reader *r, Scanner *in, const AbaqusLine *line, Keyword keyword)
{
    const char *type = parameter_or(line, "type", "element");
    r->card = (Card){.keyword = keyword, .set = -1};
    if (in->failed)
        return;
    if (keyword >= FIRST_GENERATOR ||
        (keyword == NODE && !names_equal(parameter_or(line, "system", "R"), "R")))
        scan_fail(in,
                  "this *%s has Abaqus compute the mesh, which corfem does not; import the file "
                  "in Abaqus/CAE and write the input again",
                  KEYWORDS[keyword]);
    else if (keyword == NODE)
        r->card.set = named_set(r, in, line, "nset", NODE_SET);
    else if (keyword == ELEMENT)
        begin_elements(r, in, line);
    else if (keyword == NSET || keyword == ELSET)
        begin_set(r, in, line);
    else if (keyword == SURFACE_CARD && (names_equal(type, "element") || names_equal(type, "node")))
        r->card.set =
            named_set(r, in, line, "name", names_equal(type, "node") ? NODE_SURFACE : SURFACE);
    else if (keyword == SECTION)
        r->card.set = named_set(r, in, line, "elset", ELEMENT_SET);
    else if (keyword == SYSTEM)
        r->placement.system_lines = 0;
    else if (keyword == PART)
        begin_part(r, in, parameter_or(line, "name", ""));
    else if (keyword == INSTANCE)
        begin_instance(r, in, parameter_or(line, "name", ""), parameter_or(line, "part", ""));
    else if (keyword == END_INSTANCE && r->parts_open == 0)
        end_instance(r);
    if (keyword == SECTION && r->card.set >= 0)
        r->model.set[r->card.set].has_section = true;
    if ((keyword == NODE || keyword == ELEMENT) && abaqus_parameter(line, "input"))
        include(r, in, abaqus_parameter(line, "input"));
}

static Keyword keyword_of(const AbaqusLine *line)
{
    for (int k = 0; k < LENGTH(KEYWORDS) && line->is_keyword; k++)
        if (names_equal(KEYWORDS[k], line->field[0]))
            return (Keyword)k;
    return OTHER;
}

static void end_card(Reader *r, Scanner *in)
{
    if (r->card.labels > 0)
        scan_fail(in, "element %d lacks some of its nodes", r->card.label[0]);
    if (r->unread_part)
        read_part(r, in);
}

static void read_cards(Reader *r, Scanner *in, bool is_part)
{
    AbaqusLine *line = NEW_UNSET(AbaqusLine, 1);
    r->parts_open += is_part;
    while (abaqus_next_line(in, line)) {
        const Keyword keyword = keyword_of(line);
        if (keyword == END_PART && is_part)
            break;
        if (r->is_skipping) {
            r->is_skipping = keyword != END_PART;
        } else if (keyword == INCLUDE) { /* the card goes on in the other file */
            include(r, in, parameter_or(line, "input", ""));
        } else if (line->is_keyword) {
            end_card(r, in);
            begin_card(r, in, line, keyword);
        } else {
            read_data(r, in, line);
        }
    }
    if (is_part || r->nesting == 0)
        end_card(r, in);
    r->parts_open -= is_part;
    free(line);
}

void abaqus_read(Draft *draft, Scanner *in)
{
    Reader *r = NEW(Reader, 1);
    r->model.draft = draft;
    r->card.keyword = OTHER;
    read_cards(r, in, false);
    if (r->is_skipping)
        scan_fail(in, "the file ends where *End Part should be; it was cut short");
    const int unplaced = r->model.instances == 0 ? r->parts : 0; /* a file without an assembly */
    for (int p = 0; p < unplaced && !in->failed; p++) {
        begin_instance(r, in, r->part[p].name, r->part[p].name);
        end_card(r, in);
        end_instance(r);
    }
    if (!in->failed)
        abaqus_resolve(&r->model, in);
    for (int f = 0; f < r->files; f++) {
        free((char *)r->file[f].path);
        scanner_free(&r->file[f]);
    }
    abaqus_free(&r->model);
    free(r);
}
