/* corfem: reads the arguments and hands them to a command of verify/commands. */
#include "fem/io/json.h"
#include "fem/io/output.h"
#include "fem/io/text.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "verify/commands/commands.h"
#include "verify/lesson/lesson.h"

#include <errno.h>
#include <signal.h>
#include <string.h>

enum { MAX_THREADS = 1024, MAX_ROW = 100000, MAX_BUDGET = 1000000000 };

typedef struct {
    const char *name;
    Status (*run)(const Request *request, Error *error);
    bool takes_keys;
    bool takes_rows;
} Command;

static const Command COMMANDS[] = {
    {"run", command_run, true, false},       {"mms", command_mms, true, false},
    {"table", command_table, true, true},    {"benchmark", command_benchmark, true, true},
    {"lesson", command_lesson, true, false}, {"mesh", command_mesh, true, false},
    {"list", command_list, false, false},    {"show", command_show, false, false},
    {"help", command_help, false, false}};

typedef enum {
    FLAG_JSON,
    FLAG_CSV,
    FLAG_QUIET,
    FLAG_VERBOSE,
    FLAG_HELP,
    FLAG_VERSION,
    FLAG_FULL,
    FLAG_MERGE,
    FLAG_RESUME,
    FLAG_CHECK_JACOBIAN,
    FLAG_PROFILE,
    FLAG_DRY_RUN,
    FLAG_ANSWERS,
    FLAG_CHECK,
    FLAG_OUT, /* from here on they take a value */
    FLAG_ROW,
    FLAG_BUDGET,
    FLAG_EMIT,
    FLAG_ERRORS,
    FLAG_SEED,
    FLAG_THREADS
} Flag;

static const char *const FLAGS[] = {
    "--json",  "--csv",    "--quiet",          "--verbose", "--help",    "--version", "--full",
    "--merge", "--resume", "--check-jacobian", "--profile", "--dry-run", "--answers", "--check",
    "--out",   "--row",    "--budget",         "--emit",    "--errors",  "--seed",    "--threads",
    NULL};

typedef struct {
    const char *command;
    Request request;
    bool wants_help;
    bool wants_version;
} Arguments;

_Noreturn void memory_exhausted(double bytes)
{
    fprintf(stderr,
            "corfem: out of memory, asking for %.3g GB more; use a coarser mesh, a lower "
            "degree, or an iterative solver\n",
            bytes / 1e9);
    output_remove_drafts();
    _Exit(STATUS_BAD_INPUT);
}

static void die_cleanly(int number)
{
    output_remove_drafts();
    signal(number, SIG_DFL);
    raise(number);
}

/* A signal that was ignored stays so, as under nohup. */
static void catch_signals(void)
{
    static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE, SIGXCPU};
    struct sigaction action = {.sa_handler = die_cleanly};
    sigfillset(&action.sa_mask);
    for (int k = 0; k < LENGTH(endings); k++) {
        struct sigaction before;
        if (sigaction(endings[k], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
            sigaction(endings[k], &action, NULL);
    }
    signal(SIGXFSZ, SIG_IGN); /* a limit on the size of files is then an error of writing */
}

static bool read_count(const char *flag, const char *text, int most, int *count, Error *error)
{
    char *end = NULL;
    const long number = strtol(text, &end, 10);
    if (*end || number < 1 || number > most)
        return FAIL(error, "%s needs a whole number from 1 to %d, not '%.40s'", flag, most, text);
    *count = (int)number;
    return true;
}

static bool read_seed(const char *text, long long *seed, Error *error)
{
    char *end = NULL;
    *seed = strtoll(text, &end, 10);
    return (end > text && !*end && *seed >= 0 && *seed <= MAX_SEED) ||
           FAIL(error, "--seed needs a whole number of at most 15 digits, not '%.40s'", text);
}

static bool set_threads(const char *text, Error *error)
{
    int count = 1;
    if (!read_count("--threads", text, MAX_THREADS, &count, error))
        return false;
    threads_set(count);
    return true;
}

static bool set_format(Request *request, Format format, Error *error)
{
    if (request->format != FORMAT_TEXT && request->format != format)
        return FAIL(error, "give --json or --csv, not both");
    request->format = format;
    return true;
}

static bool set_value(Request *request, Flag flag, const char *value, Error *error)
{
    switch (flag) {
    case FLAG_OUT:
        request->out = value;
        return true;
    case FLAG_EMIT:
        request->emit = value;
        return true;
    case FLAG_ERRORS:
        request->errors = value;
        return true;
    case FLAG_ROW:
        if (request->row > 0)
            return FAIL(error, "give --row once; run rows apart, and join them with --merge");
        return read_count("--row", value, MAX_ROW, &request->row, error);
    case FLAG_BUDGET:
        return read_count("--budget", value, MAX_BUDGET, &request->budget, error);
    case FLAG_SEED:
        return read_seed(value, &request->seed, error);
    default:
        return set_threads(value, error);
    }
}

static bool set_switch(Arguments *a, Flag flag, Error *error)
{
    Request *request = &a->request;
    if (flag == FLAG_JSON || flag == FLAG_CSV)
        return set_format(request, flag == FLAG_JSON ? FORMAT_JSON : FORMAT_CSV, error);
    if (flag == FLAG_QUIET || flag == FLAG_VERBOSE)
        request->monitor = flag == FLAG_QUIET ? MONITOR_QUIET : MONITOR_ITERATIONS;
    request->shows_answers |= flag == FLAG_ANSWERS;
    request->marks |= flag == FLAG_CHECK;
    request->full |= flag == FLAG_FULL;
    request->merge |= flag == FLAG_MERGE;
    request->resumes |= flag == FLAG_RESUME;
    request->checks_jacobian |= flag == FLAG_CHECK_JACOBIAN;
    request->profiles |= flag == FLAG_PROFILE;
    request->is_dry |= flag == FLAG_DRY_RUN;
    a->wants_help |= flag == FLAG_HELP;
    a->wants_version |= flag == FLAG_VERSION;
    return true;
}

/* Reads the flag at **next, and its value if it takes one, as --flag VALUE or --flag=VALUE. */
static bool read_flag(char ***next, Arguments *a, Error *error)
{
    const char *word = strcmp(**next, "-h") == 0 ? "--help" : **next;
    const char *equals = strchr(word, '=');
    char name[64];
    snprintf(name, sizeof name, "%.*s", (int)strcspn(word, "="), word);
    const int flag = names_find(FLAGS, name, "option", error);
    if (flag < 0)
        return false;
    if (flag < FLAG_OUT)
        return equals ? FAIL(error, "%s takes no value", name) : set_switch(a, (Flag)flag, error);
    const char *value = equals ? equals + 1 : *++*next;
    if (!value || strncmp(value, "--", 2) == 0)
        return FAIL(error, "%s needs a value after it", name);
    return set_value(&a->request, (Flag)flag, value, error);
}

/* A key's address has no slash, while a path with = in it usually has one before that. */
static bool is_assignment(const char *word)
{
    return word[strcspn(word, "=/")] == '=';
}

static bool read_arguments(char **argv, Arguments *a, Error *error)
{
    Request *request = &a->request;
    for (char **next = argv; *next; next++) {
        if (**next == '-') {
            if (!read_flag(&next, a, error))
                return false;
        } else if (!a->command) {
            a->command = *next;
        } else if (is_assignment(*next)) {
            request->overrides[request->override_count++] = *next;
        } else if (!request->subject) {
            request->subject = *next;
        } else if (request->merge || request->marks) {
            request->files[request->file_count++] = *next;
        } else {
            return FAIL(error,
                        "did not expect '%.80s'; put a value with spaces in quotes, as in "
                        "boundary.endo.pressure=\"1 kPa\"",
                        *next);
        }
    }
    return true;
}

static bool suits_command(const Request *r, const Command *command, Error *error)
{
    const char *name = command->name;
    if (r->override_count > 0 && !command->takes_keys)
        return FAIL(error, "%s takes no key=value", name);
    if ((r->full || r->row > 0 || r->budget > 0 || r->merge || r->resumes) && !command->takes_rows)
        return FAIL(
            error,
            "--full, --row, --budget, --resume and --merge are for table and benchmark, not %s",
            name);
    if ((r->checks_jacobian || r->profiles) && command->run != command_run)
        return FAIL(error, "%s is for run, not %s", r->profiles ? "--profile" : "--check-jacobian",
                    name);
    if ((r->emit || r->errors) && command->run != command_mms)
        return FAIL(error, "--emit and --errors are for mms, not %s", name);
    if ((r->shows_answers || r->marks || r->seed != NO_SEED) && command->run != command_lesson)
        return FAIL(error, "--answers, --check and --seed are for lesson, not %s", name);
    return true;
}

static Status dispatch(Arguments *a, Error *error)
{
    if (a->wants_version) {
        puts(a->request.format == FORMAT_JSON ? "{\"version\": \"" CORFEM_VERSION "\"}"
                                              : "corfem " CORFEM_VERSION);
        return STATUS_GOOD;
    }
    if (a->wants_help || !a->command)
        return command_help(&(Request){.format = a->request.format}, error);
    const char *names[LENGTH(COMMANDS) + 1] = {0};
    for (int k = 0; k < LENGTH(COMMANDS); k++)
        names[k] = COMMANDS[k].name;
    const int k = names_find(names, a->command, "command", error);
    if (k < 0)
        return STATUS_BAD_INPUT;
    if (!suits_command(&a->request, &COMMANDS[k], error))
        return STATUS_BAD_INPUT;
    if (a->request.is_dry)
        a->request.out = NULL;
    return COMMANDS[k].run(&a->request, error);
}

/* Even a refusal is one JSON object for those who asked for one. */
static void report_refusal(int argc, char **argv, const Error *error)
{
    for (int k = 1; k < argc; k++)
        if (strcmp(argv[k], "--json") == 0) {
            Json json = {.file = stdout};
            json_object(&json, NULL);
            json_text(&json, "error", error->message);
            json_end(&json);
            return;
        }
}

int main(int argc, char **argv)
{
    memory_keep_freed();
    catch_signals();
    Arguments a = {.request = {.overrides = NEW(const char *, argc),
                               .files = NEW(const char *, argc),
                               .monitor = MONITOR_STEPS,
                               .seed = NO_SEED}};
    Error error = {0};
    Status status =
        read_arguments(argv + (argc > 0), &a, &error) ? dispatch(&a, &error) : STATUS_BAD_INPUT;
    if (status == STATUS_BAD_INPUT)
        report_refusal(argc, argv, &error);
    if (fflush(stdout) != 0 || ferror(stdout)) {
        error_set(&error, "cannot write the results: %s", strerror(errno));
        status = STATUS_BAD_INPUT;
    }
    if (status != STATUS_GOOD)
        fprintf(stderr, "corfem: %s\n", error.message);
    free(a.request.overrides);
    free(a.request.files);
    return (int)status;
}
