/* corfem list, show and help: what is built in. */
#include "verify/commands/commands.h"

#include "fem/io/json.h"
#include "fem/io/output.h"
#include "fem/io/text.h"
#include "linalg/memory.h"
#include "physics/case/mesh.h"
#include "physics/solid/law.h"
#include "verify/data.h"

static const struct {
    const char *folder;
    const char *command;
} KINDS[] = {{"cases", "run"},      {"studies", "mms"},
             {"tables", "table"},   {"benchmarks", "benchmark"},
             {"lessons", "lesson"}, {"docs", "help"}};

typedef struct {
    Format format;
    Json json;
    const char *kind;
} Listing;

static void begin_kind(Listing *listing, const char *kind, const char *usage, const char *word)
{
    if (listing->format == FORMAT_JSON && listing->kind)
        json_end(&listing->json);
    if (listing->format == FORMAT_JSON)
        json_array(&listing->json, kind);
    else if (listing->format == FORMAT_TEXT)
        printf("%s%s (%s%s NAME)\n", listing->kind ? "\n" : "", kind, usage, word);
    listing->kind = kind;
}

static void list_item(Listing *listing, const char *name, const char *description)
{
    if (listing->format == FORMAT_JSON) {
        json_object(&listing->json, NULL);
        json_text(&listing->json, "name", name);
        json_text(&listing->json, "description", description);
        json_end(&listing->json);
    } else if (listing->format == FORMAT_CSV) {
        printf("%s,%s,", listing->kind, name);
        output_csv_text(stdout, description);
        putchar('\n');
    } else {
        printf(*description ? "  %-19s %s\n" : "  %s%s\n", name, description);
    }
}

static void list_files(Listing *listing, const char *folder)
{
    for (const DataFile *file = data_next(folder, NULL); file; file = data_next(folder, file)) {
        char *title = data_title(file->text);
        list_item(listing, file->name, title);
        free(title);
    }
}

static void list_laws(Listing *listing)
{
    for (int k = 0; law_at(k); k++) {
        Error parameters = {0};
        for (int p = 0; p < law_parameter_count(law_at(k)); p++)
            error_append(&parameters, "%s%s", p ? ", " : "", law_at(k)->parameter[p].name);
        list_item(listing, law_at(k)->name, parameters.message);
    }
}

/* The files of one folder, or of all if that is NULL. */
static Listing list_folders(Format format, const char *folder)
{
    Listing listing = {format, {.file = stdout}, NULL};
    if (format == FORMAT_JSON)
        json_object(&listing.json, NULL);
    else if (format == FORMAT_CSV)
        puts("kind,name,description");
    for (int k = 0; k < LENGTH(KINDS); k++)
        if (!folder || strcmp(folder, KINDS[k].folder) == 0) {
            begin_kind(&listing, KINDS[k].folder, "corfem ", KINDS[k].command);
            list_files(&listing, KINDS[k].folder);
        }
    return listing;
}

Status catalogue_list_folder(const Request *request, const char *folder)
{
    Listing listing = list_folders(request->format, folder);
    while (listing.json.depth > 0)
        json_end(&listing.json);
    return STATUS_GOOD;
}

Status command_list(const Request *request, Error *error)
{
    if (request->subject) {
        error_set(error, "list takes no name; `corfem show NAME` prints one item");
        return STATUS_BAD_INPUT;
    }
    Listing listing = list_folders(request->format, NULL);
    begin_kind(&listing, "shapes", "corfem ", "mesh");
    for (int k = 0; mesh_shape_name(k); k++)
        list_item(&listing, mesh_shape_name(k), "");
    begin_kind(&listing, "laws", "[material] law =", "");
    list_laws(&listing);
    while (listing.json.depth > 0)
        json_end(&listing.json);
    return STATUS_GOOD;
}

static Status print_file(const Request *request, const char *name, const char *text)
{
    if (request->format != FORMAT_JSON) {
        fputs(text, stdout);
        return STATUS_GOOD;
    }
    Json json = {.file = stdout};
    json_object(&json, NULL);
    json_text(&json, "name", name);
    json_text(&json, "text", text);
    json_end(&json);
    return STATUS_GOOD;
}

Status command_show(const Request *request, Error *error)
{
    if (!request->subject) {
        error_set(error, "show needs a name from `corfem list`");
        return STATUS_BAD_INPUT;
    }
    const DataFile *file = data_find(NULL, request->subject);
    if (file)
        return print_file(request, file->name, file->text);
    error_set(error, "nothing built in is called '%.80s'", request->subject);
    Nearest nearest = {.word = request->subject};
    for (file = DATA_FILES; file->folder; file++)
        nearest_offer(&nearest, file->name);
    nearest_suggest(&nearest, error);
    error_append(error, " `corfem list` gives the names");
    return STATUS_BAD_INPUT;
}

Status command_help(const Request *request, Error *error)
{
    static const char *const aliases[][2] = {
        {"run", "commands"},   {"mms", "verification"}, {"mesh", "commands"},
        {"list", "commands"},  {"show", "commands"},    {"help", "commands"},
        {"case", "cases"},     {"laws", "cases"},       {"material", "cases"},
        {"boundary", "cases"}, {"formulas", "cases"},   {"solver", "solvers"},
        {"table", "tables"},   {"benchmark", "tables"}, {"benchmarks", "tables"},
        {"lesson", "lessons"}};
    const char *topic = request->subject;
    for (int k = 0; k < LENGTH(aliases) && topic; k++)
        if (names_equal(topic, aliases[k][0]))
            topic = aliases[k][1];
    const DataFile *file = topic ? data_find("docs", topic) : data_find("help", "usage");
    if (file)
        return print_file(request, file->name, file->text);
    error_set(error, "there is no help on '%.80s'", request->subject);
    data_suggest("docs", request->subject, error);
    return STATUS_BAD_INPUT;
}
