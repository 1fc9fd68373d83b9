/* corfem lesson, --dry-run, and the commands that the pages show. */
#include "verify/tests/test.h"

#include "fem/io/text.h"
#include "verify/data.h"

/* A bar of length 1 under the traction T stretches by T / young, as its strain is tiny. */
static const char BAR[] =
    "# A <bar>\n"
    "@vary T = 2e-6 from 1e-6 to 9e-6 by 1e-7\n"
    "## Run\n"
    "Take u_h & `a<b`.\n"
    "@file bar.ini\n"
    "[mesh]\nshape = square\ncells = 1\n"
    "[material]\nlaw = svk\nyoung = 1\npoisson = 0\n"
    "[boundary xmin]\ndisplacement = 0\n"
    "[boundary xmax]\ntraction = (${T}, 0)\n"
    "[probe tip]\nat = (1, 0)\n"
    "@end\n"
    "$ corfem run bar.ini \\\n  \"material.young=2 * 2\" --out a=b/c # x.y=1\n"
    "@measure tip = probes.tip.displacement.0\n"
    "@measure works = converged\n"
    "\n1. How far?\n"
    "@ask tip within 1 %: the tip\n"
    "@ask works yes/no: does it converge?\n"
    "## Answers\n"
    "The secret is ${tip / T:4}.\n"
    "@file secret.txt\n${tip}\n@end\n"
    "@claim abs(tip / T - 0.25) < 1e-4\n";

static const char *write_bar(Test *t, const char *more)
{
    char *text = text_format("%s%s", BAR, more);
    const char *path = test_write(t, "bar.md", text);
    free(text);
    return path;
}

TEST(lesson_answers_come_from_the_commands_and_stay_hidden)
{
    const char *path = write_bar(t, "");
    Outcome run = corfem(t, "lesson %s --out %s --json", path, test_path(t, "out"));
    const char *handout = test_read(t, test_path(t, "out/bar.html"));
    CHECK(run.status == 0 && !strstr(run.out, "secret") && !strstr(run.err, "solving"));
    CHECK(isnan(JSON(run.out, "questions.0.computed")));
    CHECK_CONTAINS(handout, "<h1>A &#60;bar&#62;</h1>");
    CHECK_CONTAINS(handout, "u<sub>h</sub> &#38; <code>a&#60;b</code>");
    CHECK(handout && !strstr(handout, "secret") && !test_read(t, test_path(t, "out/secret.txt")));
    CHECK_CONTAINS(test_read(t, test_path(t, "out/bar.ini")), "traction = (2e-06, 0)");
    run = corfem(t, "lesson %s --answers --seed 5 --json", path);
    CHECK(run.status == 0 && JSON(run.out, "passed") == 1);
    CHECK_NEAR(JSON(run.out, "questions.0.computed") / JSON(run.out, "parameters.T"), 0.25, 1e-4);
    CHECK_CONTAINS(run.out, "The secret is 0.2500.");
}

TEST(lesson_seeds_spread_over_the_range_and_never_change)
{
    const char *path = write_bar(t, "");
    int thirds[3] = {0};
    for (int seed = 1; seed <= 24; seed++) {
        const double T =
            JSON(corfem(t, "lesson %s --seed %d --json", path, seed).out, "parameters.T");
        if (CHECK(T >= 1e-6 && T <= 9e-6))
            thirds[(int)((T - 1e-6) / 2.7e-6)]++;
    }
    CHECK(thirds[0] >= 4 && thirds[1] >= 4 && thirds[2] >= 4);
    /* Handouts that were printed must still be marked right. */
    const Outcome run = corfem(t, "lesson newton --seed 8 --json");
    CHECK(JSON(run.out, "parameters.q") == 0.53 && JSON(run.out, "parameters.load") == 0.0029);
}

TEST(lesson_marks_forms_by_their_own_seeds)
{
    const char *path = write_bar(t, "");
    CHECK(corfem(t, "lesson %s --check tip=0.504um", path).status == 0);
    CHECK(corfem(t, "lesson %s --check tip=0.506um", path).status == 1);
    CHECK(corfem(t, "lesson %s --check tip=0.5um works=no", path).status == 1);
    CHECK(corfem(t, "lesson %s --check tip=", path).status == 1);
    const char *right =
        test_write(t, "a.txt", "\xEF\xBB\xBFseed = 0\r\nTip = 1e-6/2 # mine\r\nworks = Yes\r\n");
    const char *copied = test_write(t, "b.txt", "seed = 5\ntip = 1e-6/2\nworks =\n");
    const Outcome run = corfem(t, "lesson %s --check %s %s --json", path, right, copied);
    CHECK(run.status == 1 && JSON(run.out, "forms.0.passed") == 1);
    CHECK(JSON(run.out, "forms.1.wrong") == 1 && JSON(run.out, "forms.1.blank") == 1);
    CHECK(isnan(JSON(run.out, "forms.1.marks.0.computed")));
    CHECK_CONTAINS(corfem(t, "lesson %s --check %s --seed 6", path, copied).err,
                   "states the seed 5");
    CHECK_CONTAINS(corfem(t, "lesson %s --check tpi=1", path).err, "did you mean 'tip'");
    CHECK_CONTAINS(
        corfem(t, "lesson %s --check %s", path, test_write(t, "c.txt", "\ntip = far\n")).err,
        "c.txt:2: tip needs a number");
}

TEST(lesson_never_replaces_a_form_that_has_answers)
{
    const char *path = write_bar(t, "");
    const char *form = test_write(t, "bar-form.txt", "seed = 3\ntip =\n");
    CHECK(corfem(t, "lesson %s --seed 4 --out %s", path, test_path(t, "")).status == 0);
    CHECK_CONTAINS(test_read(t, form), "seed = 4");
    test_write(t, "bar-form.txt", "seed = 4\ntip = 17\n");
    CHECK(corfem(t, "lesson %s --seed 4 --out %s", path, test_path(t, "")).status == 0);
    CHECK(corfem(t, "lesson %s --seed 5 --out %s", path, test_path(t, "")).status == 2);
    CHECK_CONTAINS(test_read(t, form), "tip = 17");
}

TEST(lesson_faults_name_their_line)
{
    static const struct {
        const char *more;
        int status;
        const char *message;
    } faults[] = {
        {"@claim tip > 1", 1, "it claims tip > 1"},
        {"@claim not (gone > 1)\n@measure gone = residual.99", 1, "it claims not"},
        {"@lett a = 1", 2, "did you mean '@let'"},
        {"@let a = a + 1", 2, "unknown name"},
        {"@let Tip = 1", 2, "defined on line"},
        {"@vary a = 1 from 2 to 1 by 1", 2, "expected plain numbers"},
        {"@measure a = probes.top.displacement.0", 2, "measure = probes.top"},
        {"@ask nothing: x", 2, "ask for 'nothing' once"},
        {"@file ../a\n@end", 2, "a plain name"},
        {"@file a\nb", 2, "does not end"},
        {"${tip", 2, "lacks its }"},
        {"$ ls\n@measure a = dofs", 2, "needs 'corfem run CASE'"},
        {"$ corfem run bar.ini mesh.cels=2\n@measure a = dofs", 2, "did you mean 'cells'"},
        {"$ corfem run bar.ini mesh.cells=${a}\n@measure a = dofs", 2, "unknown name"}};
    int line = 1;
    for (const char *c = BAR; *c; c++)
        line += *c == '\n';
    char *place = text_format("bar.md:%d: ", line);
    for (int k = 0; k < LENGTH(faults); k++) {
        const Outcome run = corfem(t, "lesson %s --answers", write_bar(t, faults[k].more));
        CHECK(run.status == faults[k].status);
        CHECK_CONTAINS(run.err, place);
        CHECK_CONTAINS(run.err, faults[k].message);
    }
    free(place);
    CHECK_CONTAINS(corfem(t, "lesson newtn").err, "did you mean 'newton'");
    CHECK(corfem(t, "lesson newton --seed -1").status == 2);
    CHECK(corfem(t, "run slab --answers").status == 2);
}

SLOW_TEST(lessons_say_what_their_numbers_show)
{
    int count = 0;
    for (const DataFile *file = data_next("lessons", NULL); file;
         file = data_next("lessons", file)) {
        const Outcome run =
            corfem(t, "lesson %s --answers --seed %d --json --quiet", file->name, ++count);
        CHECK(run.status == 0 && isfinite(JSON(run.out, "questions.1.computed")));
        test_check(t, !*run.err, __FILE__, __LINE__, "%s", run.err);
    }
    CHECK(count >= 15);
}

TEST(dry_run_checks_the_input_and_writes_nothing)
{
    static const char *const commands[] = {"run slab", "mms cauchy-eshelby",
                                           "benchmark disk-pressure"};
    for (int k = 0; k < LENGTH(commands); k++) {
        const Outcome run =
            corfem(t, "%s --dry-run --json --out %s", commands[k], test_path(t, "out"));
        CHECK(run.status == 0 && JSON(run.out, "dry_run") == 1 && !*run.err);
        CHECK_CONTAINS(corfem(t, "%s --dry-run material.muu=1", commands[k]).err,
                       "did you mean 'mu'");
    }
    CHECK(test_shell(t, "test ! -e out").status == 0);
}

static Outcome try_commands(Test *t, const char *pages)
{
    char *command = text_format("cd \"$OLDPWD\" && sh verify/tests/commands.sh '%s' %s",
                                test_program(t), pages);
    const Outcome outcome = test_shell(t, command);
    free(command);
    return outcome;
}

/* .ci/run tries all pages and lessons. */
SLOW_TEST(commands_of_pages_and_lessons_work)
{
    CHECK_CONTAINS(try_commands(t, "docs/commands.md docs/lessons.md newton").out, " 0 failed");
    const char *page =
        test_write(t, "page.md",
                   "Try `corfem run CASE\n--jason` or `make nothing`.\n\n"
                   "    corfem run disk boundary.rim.pressure=-2\n"
                   "    corfem run disk \\\n      boundary.rim.pressure=-2 # exit status 1\n"
                   "    corfem run disk boundary.rim.pressure=-2 # long\n");
    const Outcome outcome = try_commands(t, page);
    CHECK(outcome.status == 1);
    CHECK_CONTAINS(outcome.out, "page.md:4: status 1, not 0");
    CHECK_CONTAINS(outcome.out, "2 commands run, 3 checked, 3 failed");
}
