/* A run that cannot write, or is interrupted, leaves the earlier results whole and no drafts. */
#include "verify/tests/test.h"

#include <dirent.h>
#include <sys/resource.h>

#define SMALL "run slab mesh.cells=2 --quiet "

static int count_files(const char *path)
{
    DIR *folder = opendir(path);
    int count = 0;
    for (const struct dirent *entry = NULL; folder && (entry = readdir(folder));)
        count += entry->d_name[0] != '.';
    if (folder)
        closedir(folder);
    return count;
}

typedef struct {
    int files;
    const char *vtu;
    const char *json;
} Results;

static Results read_results(Test *t)
{
    return (Results){count_files(test_path(t, "out")), test_read(t, test_path(t, "out/slab.vtu")),
                     test_read(t, test_path(t, "out/slab.json"))};
}

static void check_unchanged(Test *t, Results before)
{
    const Results after = read_results(t);
    CHECK(before.files > 2 && after.files == before.files);
    CHECK(before.vtu && after.vtu && strcmp(after.vtu, before.vtu) == 0);
    CHECK(before.json && after.json && strcmp(after.json, before.json) == 0);
}

/* A limit on the size of files stands in for a full disk. */
TEST(output_that_does_not_fit_leaves_the_earlier_results)
{
    const char *out = test_path(t, "out");
    CHECK(corfem(t, SMALL "--out %s", out).status == 0);
    const Results before = read_results(t);
    struct rlimit usual;
    getrlimit(RLIMIT_FSIZE, &usual);
    fflush(stdout);
    setrlimit(RLIMIT_FSIZE, &(struct rlimit){1024, usual.rlim_max});
    const Outcome run = corfem(t, SMALL "material.young=20e3 --out %s", out);
    setrlimit(RLIMIT_FSIZE, &usual);
    CHECK(run.status == 2);
    CHECK_CONTAINS(run.err, "make room");
    check_unchanged(t, before);
}

/* The run waits for its case in a pipe, which gives us time to make its last draft a pipe too. It
 * is then stuck there, with the other drafts written, until the signal comes. */
TEST(output_that_is_interrupted_leaves_the_earlier_results)
{
    const char *folder = test_path(t, "");
    CHECK(corfem(t, SMALL "--out %s/out", folder).status == 0);
    const Results before = read_results(t);
    CHECK(corfem(t, "show slab >%s/text; mkfifo %s/slab.ini", folder, folder).status == 0);
    const Outcome run = corfem(
        t,
        "run %s/slab.ini mesh.cells=3 --out %s/out & pid=$!; cd %s; exec 2>shell; "
        "mkfifo out/slab.json.$pid.part; cat text >slab.ini; n=0; "
        "until [ -s out/slab.svg.$pid.part ] || [ $((n += 1)) = 1200 ]; do sleep 0.05; done; "
        "kill $pid; wait $pid; status=$?; rm -f out/slab.json.$pid.part; "
        "[ $status = 143 ] && [ $n -lt 1200 ]",
        folder, folder, folder);
    CHECK(run.status == 0);
    check_unchanged(t, before);
}

TEST(output_folder_is_tried_before_the_solve)
{
    const Outcome run = corfem(t, "run slab mesh.cells=2 --out /proc");
    CHECK(run.status == 2 && !strstr(run.err, "Newton"));
    CHECK_CONTAINS(run.err, "cannot write to the folder");
}
