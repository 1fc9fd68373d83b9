/* The study runner, on small study files whose right answers are known. */
#include "verify/tests/test.h"

#include "fem/io/text.h"

/* A square stretched by e along x and held along y: its area is 1 + e. With e = -2 it would turn
 * inside out, so that row diverges. */
#define SQUARE                                                                                     \
    "[study]\nmesh.shape = square\nmesh.size = (1, 1)\nmesh.cells = (2, 2)\n"                      \
    "material.law = neo-hookean\nmaterial.mu = 1\nmaterial.lambda = 1\nsolver.steps = 1\n"         \
    "boundary.xmin.displacement = (0, 0)\nboundary.xmax.displacement = (e, 0)\n"                   \
    "boundary.ymin.displacement-y = 0\nboundary.ymax.displacement-y = 0\n"                         \
    "measure = volume.found\ntolerance = 1e-5\n"
#define ROWS                                                                                       \
    "[row small]\nconstants.e = 0.1\n[row large]\nconstants.e = 0.5\n"                             \
    "[row none]\nconstants.e = -2\n"
#define REASONS                                                                                    \
    "[reason near]\nfactor = 1.2\ntext = is near\n[reason lucky]\nwhen = we-converge\n"            \
    "text = is lucky\n[reason unlucky]\nwhen = we-diverge\ntext = is unlucky\n"                    \
    "[reason late]\nfirst-row = 2\ntext = is late\n"

static const char *study_file(Test *t, const char *columns)
{
    char *text = text_format("%s%s", SQUARE ROWS REASONS, columns);
    const char *path = test_write(t, "square.ini", text);
    free(text);
    return path;
}

static bool has_text(const char *at, const char *text)
{
    return at && *at == '"' && strncmp(at + 1, text, strlen(text)) == 0 &&
           at[1 + strlen(text)] == '"';
}

static bool is_null(const char *at)
{
    return at && strncmp(at, "null", 4) == 0;
}

static int occurrences(const char *text, const char *part)
{
    int count = 0;
    for (const char *at = text; at && (at = strstr(at, part)); at++)
        count++;
    return count;
}

SLOW_TEST(study_verdicts_follow_the_rule_and_can_fail)
{
    static const struct {
        const char *column;
        const char *verdict;
        int cell;
        bool passed;
    } cases[] = {
        {"published = 1.1 1.5 -", "agrees", 2, true},
        {"published = 1.1 1.6 -", "differs", 1, false},
        {"published = 1.1 1.6 -\ntolerance = 0.11", "agrees", 1, true},
        {"published = 1.1 1.6 -\nrelative-tolerance = 0.06", "differs", 1, false},
        {"published = 1.1 1.6 -\nrelative-tolerance = 0.07", "agrees", 1, true},
        {"published = 1.1 1.4..1.6 -", "agrees", 1, true},
        {"published = 1.1 1.51..1.6 -", "differs", 1, false},
        {"published = 1.1 1.6 -\nreasons = lucky, near", "differs", 1, true},
        {"published = 1.1 1.9 -\nreasons = near", "differs", 1, false},
        {"published = 1.1 1.2 -\nreasons = near", "differs", 1, false},
        {"published = 1.1 1.6 -\nreasons = near\nmust-agree = yes", "differs", 1, false},
        {"published = 1.1 - -\nreasons = near, unlucky", "differs", 1, false},
        {"published = 1.1 - -\nreasons = lucky\nmust-agree = yes", "differs", 1, true},
        {"published = 1.1 1.5 3\nreasons = near, lucky", "differs", 2, false},
        {"published = 1.1 1.5 3\nreasons = unlucky", "differs", 2, true},
        {"published = 1.1 1.5 3\nreasons = unlucky\nmust-agree = yes", "differs", 2, false},
        {"published = 70 80 -\nhardware = yes", "depends on hardware", 0, true},
        {"published = 70 80 90\nhardware = yes", "differs", 2, false},
        {"published = ? ? .\nmost = 1.6", "agrees", 1, true},
        {"published = ? ? .\nmost = 1.4", "differs", 1, false},
        {"published = ? ? .\nleast = 1.2", "differs", 0, false},
        {"published = ? ? .\nmost = 1.4\nreasons = near", "differs", 1, true},
        {"published = ? ? .\nmost = 1.2\nreasons = near", "differs", 1, false},
        {"published = ? ? .\nleast = 1.2\nreasons = near", "differs", 0, true},
        {"published = 1.1 9 -\nreasons = late", "differs", 1, true},
        {"published = 9 1.5 -\nreasons = a\n[reason a]\nlast-row = 1\ntext = a", "differs", 0,
         true},
        {"published = 1.1 9 -\nreasons = a\n[reason a]\nlast-row = 1\ntext = a", "differs", 1,
         false},
        {"published = 9 1.5 -\nreasons = late", "differs", 0, false},
        {"published = 1.1 9 -\ncost = 1 1000 1", "not run", 1, true},
        {"published = 1.1 1.5 -\ncost = 1000", "not run", 0, false}};
    for (int k = 0; k < LENGTH(cases); k++) {
        char *column = text_format("[column area]\n%s\n", cases[k].column);
        const Outcome run = corfem(t, "table %s --json", study_file(t, column));
        free(column);
        test_context(t, "%s", cases[k].column);
        CHECK(has_text(json_at(run.out, "cells.%d.verdict", cases[k].cell), cases[k].verdict));
        CHECK(JSON(run.out, "passed") == cases[k].passed);
        CHECK(run.status == (cases[k].passed ? 0 : 1));
    }
}

TEST(study_computes_without_the_published_values)
{
    const Outcome run =
        corfem(t, "table %s --json", study_file(t, "[column area]\npublished = 7 - 8\n"));
    CHECK_NEAR(JSON(run.out, "cells.0.computed"), 1.1, 1e-6);
    CHECK_NEAR(JSON(run.out, "cells.1.computed"), 1.5, 1e-6);
    CHECK(JSON(run.out, "cells.0.published") == 7);
    CHECK(is_null(json_at(run.out, "cells.1.published")));
    CHECK(is_null(json_at(run.out, "cells.2.computed")));
    CHECK(has_text(json_at(run.out, "cells.1.row"), "large"));
    CHECK(has_text(json_at(run.out, "cells.1.column"), "area"));
}

static const char DERIVED[] = "[column area]\npublished = 1.1 1.5 -\n"
                              "[column strain]\nmeasure = volume.found / volume.given - 1 - e\n"
                              "published = 0 0 -\n"
                              "[column growth]\nderive = {area} / {area @ -1}\npublished = . ? ?\n"
                              "[column grows]\nholds = {area} > {area @ 1}\n";

TEST(study_cells_share_runs_and_derive_others)
{
    const Outcome run = corfem(t, "table %s --json", study_file(t, DERIVED));
    CHECK(run.status == 0);
    CHECK_CONTAINS(run.err, "3 of 3 runs, about 0:00 left");
    CHECK(JSON(run.out, "cells.2.computed") == 0 && JSON(run.out, "cells.2.published") == 0);
    CHECK_NEAR(JSON(run.out, "cells.5.computed"), 1.5 / 1.1, 1e-6);
    CHECK_NEAR(JSON(run.out, "cells.5.published"), 1.5 / 1.1, 1e-15);
    CHECK(is_null(json_at(run.out, "cells.9.computed")));
    CHECK(JSON(run.out, "cells.10.computed") == 1); /* a divergence ranks last */
}

TEST(study_leaves_out_what_does_not_fit_and_says_so)
{
    const char *file = study_file(t, "[column area]\npublished = 1.1 1.5 -\ncost = 50 60 20\n");
    CHECK_CONTAINS(corfem(t, "table %s", file).out, "Rows left out: 2. ");
    CHECK_CONTAINS(corfem(t, "table %s --full", file).out, "passed: 3 agree");
    CHECK_CONTAINS(corfem(t, "table %s --row 2", file).out, "Rows left out: 1, 3. ");
    CHECK(*corfem(t, "table %s --quiet", file).err == '\0');
}

TEST(study_resumes_with_the_cells_that_are_missing_or_changed)
{
    const char *file = study_file(t, "[column area]\npublished = 1.1 1.5 -\ncost = 50 60 20\n");
    const char *out = test_path(t, "out");
    const Outcome first = corfem(t, "table %s --budget 20 --resume --out %s", file, out);
    CHECK_CONTAINS(first.out, "Rows left out: 1, 2. ");
    const Outcome rest = corfem(t, "table %s --full --resume --out %s --csv", file, out);
    CHECK_CONTAINS(rest.err, "2 of 2 runs");
    CHECK(strcmp(rest.out, corfem(t, "table %s --full --csv", file).out) == 0);
    CHECK(!strstr(corfem(t, "table %s --full --resume --out %s", file, out).err, " runs"));
    study_file(t, "[column area]\npublished = 1.1 1.5 -\nmeasure = volume.given\n");
    const Outcome changed = corfem(t, "table %s --resume --out %s --json", file, out);
    CHECK_NEAR(JSON(changed.out, "cells.0.computed"), 1, 1e-12);
    CHECK(corfem(t, "table %s --resume --out %s solver.steps=2", file, out).status == 2);
}

TEST(study_that_stops_keeps_the_runs_that_ended)
{
    const char *file = study_file(t, "[column area]\npublished = 1.1 . .\ncost = 2\n"
                                     "[column bad]\npublished = 1 . .\nmaterial.mu = -1\n");
    CHECK(corfem(t, "table %s --resume --threads 1 --out %s", file, test_path(t, "out")).status ==
          2);
    CHECK_NEAR(JSON(test_read(t, test_path(t, "out/square.json")), "cells.0.computed"), 1.1, 1e-6);
}

TEST(study_cell_that_is_too_large_is_not_run)
{
    static const char *const causes[] = {"memory = 1e6", "mesh.cells = (1e5, 1e5)"};
    for (int k = 0; k < LENGTH(causes); k++) {
        char *columns = text_format(
            "[column area]\npublished = 1.1 . .\n[column huge]\npublished = 1 . .\n%s", causes[k]);
        const Outcome run = corfem(t, "table %s --json --full", study_file(t, columns));
        free(columns);
        test_context(t, "%s", causes[k]);
        CHECK(run.status == 0 && has_text(json_at(run.out, "cells.1.verdict"), "not run"));
        CHECK_CONTAINS(run.out, "Too large for the machine");
    }
}

TEST(study_rows_run_apart_merge_into_one_run)
{
    const char *file = study_file(t, DERIVED);
    const char *out = test_path(t, "rows");
    for (int row = 1; row <= 3; row++)
        CHECK(corfem(t, "table %s --row %d --out %s", file, row, out).status == 0);
    const Outcome merged =
        corfem(t, "table %s --merge %s/*-row-*.json %s/square-row-1.json --csv", file, out, out);
    CHECK(merged.status == 0 && occurrences(merged.out, ",agrees,") == 11);
    CHECK(strcmp(merged.out, corfem(t, "table %s --full --csv --threads 1", file).out) == 0);
    CHECK(strcmp(merged.out, corfem(t, "table %s --full --csv --threads 2", file).out) == 0);
    CHECK_CONTAINS(corfem(t, "table %s --merge %s/square-row-1.json", file, out).out,
                   "Rows left out: 2, 3.");
}

#define RESULT(members) "{\"cells\": [{\"study\": \"square\", \"column\": \"area\", " members "}]}"
#define SMALL(value) RESULT("\"row\": \"small\", \"outcome\": \"measured\", \"computed\": " value)

TEST(study_merge_judges_anew_and_refuses_bad_files)
{
    static const char *const cases[][2] = {
        {"", "not whole JSON"},
        {"{\"cells\": [\n{\"study\"", "b.json:2: "},
        {"[1]", "it has no cells"},
        {"{\"cells\": [3]}", "no cell of square"},
        {"{\"cells\": [], \"overrides\": \"a.b=1\\n\"}", "other key=value settings"},
        {RESULT("\"row\": \"tiny\""), "no cell in row 'tiny'"},
        {RESULT("\"row\": \"small\", \"outcome\": \"fine\""), "unknown outcome"},
        {SMALL("\"1.1\""), "contradict each other"},
        {SMALL("1.1"), "an earlier file has another result"}};
    const char *file = study_file(t, DERIVED);
    const char *forged = test_write(t, "a.json", SMALL("2, \"verdict\": \"agrees\""));
    CHECK(corfem(t, "table %s --merge %s", file, forged).status == 1);
    for (int k = 0; k < LENGTH(cases); k++) {
        const Outcome run =
            corfem(t, "table %s --merge %s %s", file, forged, test_write(t, "b.json", cases[k][0]));
        test_context(t, "%s", cases[k][0]);
        CHECK(run.status == 2);
        CHECK_CONTAINS(run.err, cases[k][1]);
    }
}

TEST(study_text_stays_text)
{
    const char *file = test_write(
        t, "text.ini",
        SQUARE "title = <script>\nnote = <script>\nrows = <script>\nagainst = <script>\n"
               "[row =1+1,<script>]\nconstants.e = 0.1\n"
               "[column <script>: \"a\"<script>]\npublished = 2\nreasons = r\n"
               "[reason r]\ntext = @<script> \" onclick=\"x\n"
               "[plot <script>]\ncolumns = <script>: \"a\"<script>\ny = </svg><script>\n");
    const Outcome run = corfem(t, "table %s --csv --out %s", file, test_path(t, "out"));
    CHECK(run.status == 0);
    CHECK_CONTAINS(run.out, "text,\"'=1+1,<script>\",\"<script>: \"\"a\"\"<script>\",2,");
    CHECK_CONTAINS(run.out, ",\"'@<script>");
    const char *page = test_read(t, test_path(t, "out/text.html"));
    CHECK(occurrences(page, "&#60;script&#62;") > 10 && occurrences(page, "<script") == 0);
    CHECK(occurrences(page, "onclick=\"") == 0 && occurrences(page, "</svg>") == 1);
    CHECK(occurrences(page, "src=") == 0 && occurrences(page, "<link") == 0);
    CHECK(corfem(t, "table %s --merge %s", file, test_path(t, "out/text.json")).status == 0);
}

TEST(study_file_faults_name_their_place)
{
    static const char *const cases[][2] = {
        {"", "needs [row LABEL] and [column LABEL]"},
        {"[colum a]\n", "did you mean 'column'"},
        {"[column a]\npublishd = 1\n", "square.ini:34: [column a] publishd: unknown key"},
        {"[column a]\npublished = 1 2\n", "2 values for 3 rows"},
        {"[column a]\npublished = 1 2 nan\n", "not 'nan'"},
        {"[column a]\npublished = 1\ncost = -1\n", "0 or more"},
        {"[column a]\n", "a cell needs a rule"},
        {"[column a]\npublished = 1\nreasons = far\n", "no [reason far]"},
        {"[column a]\nuse = b\n", "no [set b]"},
        {"[set b]\nuse = b\n[column a]\nuse = b\n", "in a circle"},
        {"[column a]\nderive = {a}\n", "no column to the left"},
        {"[column a]\npublished = 1\n[column b]\nderive = {a @ -1}\n", "from 1 to 3"},
        {"[column a]\npublished = 1\n[column b]\nderive = {a\n", "{LABEL}"},
        {"[column a]\npublished = 1\n[plot p]\ncolumns = b\n", "no [column b]"},
        {"[column a]\npublished = 1\n[plot p]\ncolumns = a\nfirst-row = 3\nlast-row = 2\n",
         "from 3"},
        {"[column a]\npublished = 1\n[reason r]\ntext = r\nfirst-row = 3\nlast-row = 2\n",
         "from 3"},
        {"[column a]\npublished = 1\nmeasure = speed\n", "column 'a': measure = speed"},
        {"[column a]\npublished = 1\nmeasure = x\n", "expected one number"},
        {"[column a]\npublished = 1\nmaterial.mu = -1\n", "must be positive"},
        {"[column a]\npublished = 1\ncase = missing.ini\n", "cannot read"}};
    for (int k = 0; k < LENGTH(cases); k++) {
        const Outcome run = corfem(t, "table %s", study_file(t, cases[k][0]));
        test_context(t, "%s", cases[k][0]);
        CHECK(run.status == 2 && !*run.out);
        CHECK_CONTAINS(run.err, cases[k][1]);
    }
}

TEST(study_commands_refuse_bad_arguments)
{
    static const char *const cases[][2] = {
        {"table inverse-13", "did you mean 'inverse-"},
        {"benchmark inverse-3", "disk-pressure"},
        {"table inverse-3 --row 7", "rows 1 to 6"},
        {"table inverse-3 --row 0", "--row needs a whole number"},
        {"table inverse-3 --row", "needs a value"},
        {"table inverse-3 --row 1 --row 2", "once"},
        {"table all --row 1", "not all"},
        {"table --full", "name a table"},
        {"table inverse-3 --merge", "needs the JSON files"},
        {"table inverse-3 --merge absent.json", "cannot read"},
        {"table inverse-3 --merge a.json --full", "runs nothing"},
        {"table inverse-6 material.young=-1", "must be positive"},
        {"table inverse-3 --resume", "needs --out"},
        {"table inverse-3 --full --budget 9", "no --budget"},
        {"run slab --full", "are for table and benchmark"}};
    for (int k = 0; k < LENGTH(cases); k++) {
        const Outcome run = corfem(t, "%s --json", cases[k][0]);
        test_context(t, "%s", cases[k][0]);
        CHECK(run.status == 2 && json_at(run.out, "error"));
        CHECK_CONTAINS(run.err, cases[k][1]);
    }
}

TEST(study_rows_can_be_time_steps_and_columns_can_skip_rows)
{
    const char *path = test_write(
        t, "steps.ini",
        SQUARE "constants.e = 0.1 * t^2\nmaterial.density = 0\ntime.step = 1\ntime.end = 2\n"
               "[row 1]\n[row 2]\n[row all]\n"
               "[column area]\nlast-row = 2\nmeasure = volume.found.at.row\npublished = 1.1 1.4\n"
               "[column work]\nfirst-row = 3\npublished = 0\nmeasure = nonlinear_iterations - "
               "step.nonlinear_iterations.at.1 - step.nonlinear_iterations.at.2\n"
               "[column time]\nfirst-row = 3\nmeasure = step.cpu_seconds.max\nleast = 0\n");
    const Outcome run = corfem(t, "table %s --json", path);
    CHECK(run.status == 0);
    CHECK_NEAR(JSON(run.out, "studies.0.agrees"), 4, 0);
    CHECK(!json_at(run.out, "cells.4"));
}
