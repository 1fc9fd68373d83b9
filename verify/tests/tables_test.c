/* The built-in tables and benchmarks. */
#include "verify/tests/test.h"

#include "verify/data.h"
#include "verify/study/study.h"

TEST(tables_are_sound_listed_and_shown)
{
    static const char *const folders[] = {"tables", "benchmarks"};
    const char *list = corfem(t, "list").out;
    for (int f = 0; f < LENGTH(folders); f++)
        for (const DataFile *file = data_next(folders[f], NULL); file;
             file = data_next(folders[f], file)) {
            Error error = {0};
            Study study;
            const bool is_sound = study_read(&study, folders[f], file->name, "", &error);
            test_context(t, "%s %s", file->name, error.message);
            CHECK(is_sound && study.source && study.plots > 0);
            CHECK_CONTAINS(list, study.title);
            CHECK(strcmp(corfem(t, "show %s/%s", folders[f], file->name).out, file->text) == 0);
            study_free(&study);
        }
    const char *tables = corfem(t, "table").out;
    const char *ninth = strstr(tables, "inverse-9 ");
    CHECK(ninth && strstr(ninth, "inverse-10 ") && !strstr(tables, "disk-pressure"));
}

TEST(tables_run_by_default_every_count_that_must_agree)
{
    static const char *const ids[] = {"inverse-3", "inverse-4", "inverse-6"};
    for (int k = 0; k < LENGTH(ids); k++) {
        Study study;
        if (CHECK(study_read(&study, "tables", ids[k], "", &(Error){0}))) {
            study_choose(&study, 0, 80);
            int demanded = 0;
            for (const StudyCell *cell = study.cell; cell < study_end(&study); cell++) {
                demanded += cell->rule.must_agree;
                CHECK(!cell->rule.must_agree || cell->memory > 0.3e9 || cell->pending);
            }
            CHECK(demanded >= study.rows);
        }
        study_free(&study);
    }
}

/* Its measures name the round trip, which these rows do not make. */
SLOW_TEST(tables_measure_may_name_a_reading_that_the_run_does_not_take)
{
    const Outcome run = corfem(t, "table inverse-14 --budget 1 --json");
    CHECK(run.status == 0 && JSON(run.out, "studies.0.not_run") > 0);
    CHECK(JSON(run.out, "cells.12.computed") > 0);
}

/* Both the file's values and ours must solve (mu + p) J - mu + lambda ln J = 0. */
SLOW_TEST(tables_disk_pressure_follows_both_branches)
{
    const Outcome run = corfem(t, "benchmark disk-pressure --json");
    CHECK(run.status == 0 && JSON(run.out, "studies.0.not_run") == 0);
    int beyond_fold = 0;
    int unsolvable = 0;
    for (int k = 0; json_at(run.out, "cells.%d", k); k++) {
        const char *row = json_at(run.out, "cells.%d.row", k);
        const double given = strtod(row + strlen("\"p = "), NULL);
        test_context(t, "%.10s", row);
        for (int ours = 0; ours < 2; ours++) {
            const double found = JSON(run.out, "cells.%d.%s", k, ours ? "computed" : "published");
            const double p = row[1] == 'p' ? given : found;
            const double J = row[1] == 'p' ? found : given;
            if (row[1] == 'p' && p < -1 - exp(-2))
                unsolvable += CHECK(isnan(J));
            else
                CHECK_BELOW(1 + p + (log(J) - 1) / J, ours ? 1e-4 : 1e-5);
            beyond_fold += J > exp(2);
        }
    }
    CHECK(beyond_fold >= 6 && unsolvable >= 4);
    CHECK(corfem(t, "benchmark disk-pressure --row 1 material.lambda=1.01").status == 1);
}

SLOW_TEST(tables_rows_agree_with_the_paper)
{
    const Outcome second = corfem(t, "table inverse-2 --row 2 --threads 1 --json");
    CHECK(second.status == 0 && JSON(second.out, "cells.4.computed") == 5);
    CHECK(JSON(second.out, "cells.6.published") == 7); /* from the convergence study's file */
    const Outcome fourth = corfem(t, "table inverse-4 --row 2 --threads 1 --json");
    CHECK(fourth.status == 0 && JSON(fourth.out, "studies.0.agrees") >= 6);
    const Outcome sixth = corfem(t, "table inverse-6 --row 2 --threads 1 --json");
    CHECK(sixth.status == 0 && JSON(sixth.out, "studies.0.agrees") == 4);
}
