/* usage: run-tests CORFEM [--quick] [WORD]     runs the tests whose name has the word
 *
 * Each test is a process of its own, so that a crash fails just that one. JOBS of them run at once:
 * by default one for each core, and four at most. */
#include "verify/tests/test.h"

#include "fem/io/text.h"
#include "linalg/machine.h"

#include <stdarg.h>
#include <sys/wait.h>
#include <unistd.h>

enum { MAX_JOBS = 4 };

struct Test {
    const char *program;
    char *folder;
    Error context;
    int checks;
    int failures;
    bool skipped;
    int text_count;
    char **texts;
};

static TestEntry *registered; /* sorted by name; written only before main */

void test_register(TestEntry *entry)
{
    TestEntry **link = &registered;
    while (*link && strcmp((*link)->name, entry->name) < 0)
        link = &(*link)->next;
    entry->next = *link;
    *link = entry;
}

_Noreturn void memory_exhausted(double bytes)
{
    printf("out of memory, asking for %g bytes\n", bytes);
    abort();
}

bool test_check(Test *t, bool holds, const char *file, int line, const char *format, ...)
{
    enum { MOST_SHOWN = 10 };
    t->checks++;
    if (holds || ++t->failures > MOST_SHOWN)
        return holds;
    va_list arguments;
    va_start(arguments, format);
    printf("  %s:%d: ", file, line);
    vprintf(format, arguments);
    printf(t->context.message[0] ? "  [%s]\n" : "%s\n", t->context.message);
    va_end(arguments);
    return false;
}

bool test_near(Test *t, double value, double expected, double tolerance, const char *file, int line,
               const char *what)
{
    return test_check(t, fabs(value - expected) <= tolerance, file, line,
                      "%s is %.12g, not within %.3g of %.12g", what, value, tolerance, expected);
}

bool test_contains(Test *t, const char *text, const char *part, const char *file, int line)
{
    return test_check(t, text && strstr(text, part), file, line, "'%s' is not in '%.400s'", part,
                      text ? text : "(nothing)");
}

void test_context(Test *t, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(t->context.message, sizeof t->context.message, format, arguments);
    va_end(arguments);
}

bool test_has_shared(Test *t)
{
    t->skipped = access("../shared/cases", R_OK) != 0;
    return !t->skipped;
}

static const char *keep(Test *t, char *text)
{
    GROW(char *, t->texts, t->text_count);
    t->texts[t->text_count++] = text;
    return text;
}

const char *test_path(Test *t, const char *name)
{
    return keep(t, text_format("%s/%s", t->folder, name));
}

const char *test_write(Test *t, const char *name, const char *text)
{
    const char *path = test_path(t, name);
    FILE *file = fopen(path, "wb");
    if (!file || fputs(text, file) < 0 || fclose(file) != 0)
        test_check(t, false, __FILE__, __LINE__, "cannot write %s", path);
    return path;
}

const char *test_read(Test *t, const char *path)
{
    Error error;
    size_t size = 0;
    return keep(t, text_read_file(path, "file", 1 << 28, &size, &error));
}

static int shell(char *command)
{
    const int status = system(command); // NOLINT(cert-env33-c): the tests' own commands
    free(command);
    return WIFEXITED(status) && WEXITSTATUS(status) < 126 ? WEXITSTATUS(status) : -1;
}

/* The words come last, so that they may redirect the output elsewhere. */
static Outcome capture(Test *t, const char *program, const char *words)
{
    const char *out = test_path(t, "stdout");
    const char *err = test_path(t, "stderr");
    const int status = shell(text_format("%s >'%s' 2>'%s' %s", program, out, err, words));
    return (Outcome){status, test_read(t, out), test_read(t, err)};
}

const char *test_program(const Test *t)
{
    return t->program;
}

Outcome test_shell(Test *t, const char *commands)
{
    char *group = text_format("(cd '%s' && %s)", t->folder, commands);
    const Outcome outcome = capture(t, group, "");
    test_context(t, "%.300s: %.300s", commands, outcome.err);
    free(group);
    return outcome;
}

Outcome corfem(Test *t, const char *format, ...)
{
    char words[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(words, sizeof words, format, arguments);
    va_end(arguments);
    char *program = text_format("'%s'", t->program);
    const Outcome outcome = capture(t, program, words);
    free(program);
    test_context(t, "corfem %.600s", words);
    if (outcome.status < 0 || outcome.status > 2)
        test_check(t, false, __FILE__, __LINE__, "it crashed: %.2000s", outcome.err);
    return outcome;
}

typedef enum { PASSED, FAILED, SKIPPED, VERDICTS } Verdict;

static Verdict run_test(const TestEntry *entry, const char *program)
{
    static const char *const words[] = {"ok", "FAILED", "skipped (no ../shared)"};
    const char *temporary = getenv("TMPDIR") ? getenv("TMPDIR") : "/tmp";
    Test t = {.program = program, .folder = text_format("%s/corfem-test-XXXXXX", temporary)};
    const double start = clock_seconds();
    const bool has_folder = mkdtemp(t.folder);
    if (has_folder) {
        entry->run(&t);
        shell(text_format("rm -rf '%s'", t.folder));
    }
    const Verdict verdict = t.failures ? FAILED : t.skipped ? SKIPPED : t.checks ? PASSED : FAILED;
    printf("%-72s %5.1f s  %s\n", entry->name, clock_seconds() - start, words[verdict]);
    fflush(stdout);
    for (int k = 0; k < t.text_count; k++)
        free(t.texts[k]);
    free(t.texts);
    free(t.folder);
    return verdict;
}

typedef struct {
    const TestEntry *entry;
    pid_t process;
} Job;

typedef struct {
    const char *program;
    int running;
    Job job[MAX_JOBS];
    int count[VERDICTS];
} Runner;

static void await_one(Runner *runner)
{
    int status = 0;
    const pid_t ended = wait(&status);
    Job *job = runner->job;
    while (job < runner->job + runner->running - 1 && job->process != ended)
        job++;
    const bool has_verdict = WIFEXITED(status) && WEXITSTATUS(status) < VERDICTS;
    if (!has_verdict)
        printf("%-72s %9s FAILED: it crashed\n", job->entry->name, "");
    runner->count[has_verdict ? WEXITSTATUS(status) : FAILED]++;
    *job = runner->job[--runner->running];
}

static void start_test(Runner *runner, const TestEntry *entry)
{
    fflush(stdout);
    const pid_t process = fork();
    if (process == 0)
        exit(run_test(entry, runner->program));
    if (process < 0)
        runner->count[FAILED]++;
    else
        runner->job[runner->running++] = (Job){entry, process};
}

static long count_jobs(void)
{
    const char *asked = getenv("JOBS");
    const long jobs = asked ? strtol(asked, NULL, 10) : sysconf(_SC_NPROCESSORS_ONLN);
    return jobs < 1 ? 1 : jobs < MAX_JOBS ? jobs : MAX_JOBS;
}

int main(int argc, char **argv)
{
    const bool quick = argc > 2 && strcmp(argv[2], "--quick") == 0;
    const char *word = argc > 2 + quick ? argv[2 + quick] : "";
    const long jobs = count_jobs();
    Runner runner = {.program = argv[1]};
    setvbuf(stdout, NULL, _IOFBF, 1 << 16); /* so that a test's lines stay together */
    for (int slow = !quick; slow >= 0 && argc > 1; slow--) /* the short ones fill the end */
        for (const TestEntry *entry = registered; entry; entry = entry->next) {
            if (entry->is_slow != slow || !strstr(entry->name, word))
                continue;
            if (runner.running == jobs)
                await_one(&runner);
            start_test(&runner, entry);
        }
    while (runner.running > 0)
        await_one(&runner);
    const int *count = runner.count;
    printf("%d passed, %d failed", count[PASSED], count[FAILED]);
    if (count[SKIPPED])
        printf(", %d skipped", count[SKIPPED]);
    putchar('\n');
    return count[FAILED] > 0 || count[PASSED] + count[SKIPPED] == 0;
}
