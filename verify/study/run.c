/* Runs the pending cells, each recipe once.
 *
 * Every run is a child process, so that one that exhausts the memory costs only its own cells.
 * Small runs go side by side on one thread each; a timed or a large one has the machine to itself.
 * The parent never starts a thread, which is what makes fork safe beside OpenMP. */
#include "verify/study/measure.h"

#include "fem/io/text.h"
#include "linalg/machine.h"
#include "linalg/memory.h"

#include <errno.h>
#include <math.h>
#include <poll.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>
#ifdef __linux__
#include <sys/prctl.h>
#endif

typedef struct {
    const Study *study;
    StudyCell *cell;
} Member;

typedef struct {
    int count;
    Member *member;
    int rank; /* in the order of the files */
    double cost;
    bool alone;
    pid_t child; /* 0 unless it is running */
    int pipe;
    double started;
} Job;

typedef struct {
    const Studies *studies;
    int count;
    Job *job;
    int running;
    int done;
    double total_cost;
    double done_cost;
    double started;
    FILE *progress;
    MonitorLevel level;
    bool on_terminal;
    Error *error;
} Queue;

static void enlist(Queue *queue, Member member)
{
    int j = 0;
    while (j < queue->count && !cells_share_run(queue->job[j].member->cell, member.cell))
        j++;
    if (j == queue->count) {
        GROW(Job, queue->job, queue->count);
        queue->job[queue->count++] = (Job){.rank = j};
    }
    Job *job = &queue->job[j];
    GROW(Member, job->member, job->count);
    job->member[job->count++] = member;
    job->cost = fmax(job->cost, fmax(member.cell->cost, 1e-3));
    job->alone |= member.cell->rule.on_hardware || member.cell->threads > 1 ||
                  member.cell->memory * threads_count() > memory_installed() / 2;
}

/* Side by side the longest start first, so that all end together; then the others,
 * shortest first. */
static int compare_jobs(const void *first, const void *second)
{
    const Job *a = first;
    const Job *b = second;
    if (a->alone != b->alone)
        return a->alone - b->alone;
    if (a->cost != b->cost)
        return (a->cost < b->cost) == a->alone ? -1 : 1;
    return a->rank - b->rank;
}

static void plan(Queue *queue)
{
    const Studies *studies = queue->studies;
    for (const Study *study = studies->study; study < studies->study + studies->count; study++)
        for (StudyCell *cell = study->cell; cell < study_end(study); cell++)
            if (cell->pending)
                enlist(queue, (Member){study, cell});
    for (int j = 0; j < queue->count; j++)
        queue->total_cost += queue->job[j].cost;
    for (int j = 0; j < queue->count; j++) /* one thread would keep the others waiting for it */
        queue->job[j].alone |= queue->job[j].cost * threads_count() > queue->total_cost ||
                               queue->level == MONITOR_ITERATIONS;
    if (queue->count > 0)
        qsort(queue->job, (size_t)queue->count, sizeof *queue->job, compare_jobs);
}

static void describe(const Job *job, Error *name)
{
    const Member *first = job->member;
    error_set(name, "%s, row '%s', column '%s'", first->study->id,
              first->study->row[first->cell->row].section->name,
              first->study->column[first->cell->column].section->name);
}

_Noreturn static void work(const Queue *queue, const Job *job, int pipe)
{
#ifdef __linux__
    prctl(PR_SET_PDEATHSIG, SIGKILL); /* so that no run outlives a parent that is killed */
#endif
    if (!job->alone || job->member->cell->threads > 0)
        threads_set(max_int(job->member->cell->threads, 1));
    Question *questions = NEW(Question, job->count);
    Answer *answers = NEW(Answer, job->count);
    for (int k = 0; k < job->count; k++) {
        const Member *m = &job->member[k];
        questions[k] =
            (Question){.formula = m->cell->formula, .at = m->study->row[m->cell->row].at};
    }
    recipe_measure(job->member->cell->recipe, questions, job->count, queue->progress,
                   queue->level == MONITOR_ITERATIONS ? queue->level : MONITOR_QUIET, answers);
    FILE *parent = fdopen(pipe, "wb");
    if (parent) {
        fwrite(answers, sizeof *answers, (size_t)job->count, parent);
        fclose(parent);
    }
    _Exit(0);
}

static bool start(Queue *queue, Job *job)
{
    int ends[2];
    if (pipe(ends) != 0)
        return FAIL(queue->error, "cannot start a run: %s; try fewer --threads", strerror(errno));
    fflush(NULL);
    const pid_t child = fork();
    if (child == 0)
        work(queue, job, ends[1]);
    if (child < 0)
        error_set(queue->error, "cannot start a run: %s; try fewer --threads", strerror(errno));
    close(ends[1]);
    if (child < 0) {
        close(ends[0]);
        return false;
    }
    job->child = child;
    job->pipe = ends[0];
    job->started = clock_seconds();
    queue->running++;
    return true;
}

static bool receive(int pipe, Answer *answer)
{
    for (size_t have = 0; have < sizeof *answer;) {
        const ssize_t got = read(pipe, (char *)answer + have, sizeof *answer - have);
        if (got == 0 || (got < 0 && errno != EINTR))
            return false;
        have += got > 0 ? (size_t)got : 0;
    }
    return true;
}

static int reap(Queue *queue, Job *job)
{
    int status = 0;
    close(job->pipe);
    waitpid(job->child, &status, 0);
    job->child = 0;
    queue->running--;
    return status;
}

/* Memory runs out in two ways: the system kills the child, or an allocation fails and it exits with
 * status 2. Any other death is a defect, and must not pass for a cell that was not run. */
static bool explain_death(Queue *queue, const Job *job, int status)
{
    const bool killed = WIFSIGNALED(status) && WTERMSIG(status) == SIGKILL;
    if (!killed && !(WIFEXITED(status) && WEXITSTATUS(status) == 2))
        return FAIL(queue->error, "the run ended abnormally (%s %d)",
                    WIFSIGNALED(status) ? "signal" : "status",
                    WIFSIGNALED(status) ? WTERMSIG(status) : WEXITSTATUS(status));
    for (int k = 0; k < job->count; k++) {
        CellResult *result = &job->member[k].cell->result;
        free(result->detail);
        *result = (CellResult){RESULT_TOO_LARGE, NAN, 0,
                               text_copy(killed ? "the run was killed, as happens when memory "
                                                  "runs out"
                                                : "the run ran out of memory")};
    }
    return true;
}

static bool finish(Queue *queue, Job *job)
{
    bool ok = true;
    int k = 0;
    for (Answer answer; k < job->count && receive(job->pipe, &answer); k++) {
        if (answer.is_faulty && ok)
            ok = FAIL(queue->error, "%s", answer.detail.message);
        job->member[k].cell->result =
            (CellResult){answer.kind, answer.value, answer.cpu_seconds,
                         answer.kind == RESULT_MEASURED ? NULL : text_copy(answer.detail.message)};
    }
    const int status = reap(queue, job);
    ok = ok && (k == job->count || explain_death(queue, job, status));
    queue->done++;
    queue->done_cost += job->cost;
    if (!ok) {
        Error name;
        describe(job, &name);
        error_prepend(queue->error, "%s: ", name.message);
    }
    return ok && (!queue->studies->journal || studies_write_journal(queue->studies, queue->error));
}

/* The stated costs, at the pace of the runs so far; before there are any, at a second each. */
static double seconds_left(const Queue *queue)
{
    const double now = clock_seconds();
    const double prior = 0.05 * queue->total_cost;
    double done = queue->done_cost;
    for (const Job *job = queue->job; job < queue->job + queue->count; job++)
        done += job->child ? fmin(now - job->started, 0.9 * job->cost) : 0;
    const double pace = (now - queue->started + prior / threads_count()) / (done + prior);
    return fmax(queue->total_cost - done, 0) * pace;
}

static void show_progress(const Queue *queue, const Job *job)
{
    if (queue->level == MONITOR_QUIET)
        return;
    Error name;
    describe(job, &name);
    const long left = lround(fmin(seconds_left(queue), 1e9));
    fprintf(queue->progress, "%s%d of %d runs, about %ld:%02ld left",
            queue->on_terminal ? "\r" : "", queue->done, queue->count, left / 60, left % 60);
    fprintf(queue->progress, queue->on_terminal ? "  %.44s\033[K" : "  (%s)\n", name.message);
}

/* Until a run ends, or for a second. */
static bool wait_for_runs(Queue *queue)
{
    struct pollfd *pipes = NEW(struct pollfd, queue->running);
    int count = 0;
    for (const Job *job = queue->job; job < queue->job + queue->count; job++)
        if (job->child)
            pipes[count++] = (struct pollfd){.fd = job->pipe, .events = POLLIN};
    poll(pipes, (nfds_t)count, 1000);
    bool ok = true;
    count = 0;
    for (Job *job = queue->job; job < queue->job + queue->count && ok; job++)
        if (job->child) {
            const bool ended = pipes[count++].revents != 0;
            ok = !ended || finish(queue, job);
            if (ok && (ended || (queue->on_terminal && count == 1)))
                show_progress(queue, job);
        }
    free(pipes);
    return ok;
}

bool studies_run(const Studies *studies, FILE *progress, MonitorLevel level, Error *error)
{
    Queue queue = {.studies = studies,
                   .started = clock_seconds(),
                   .progress = progress,
                   .level = level,
                   .on_terminal = level == MONITOR_STEPS && isatty(fileno(progress)),
                   .error = error};
    plan(&queue);
    bool ok = true;
    for (int next = 0; ok && queue.done < queue.count;) {
        const bool has_room =
            next < queue.count && queue.running < (queue.job[next].alone ? 1 : threads_count());
        ok = has_room ? start(&queue, &queue.job[next++]) : wait_for_runs(&queue);
    }
    for (int j = 0; j < queue.count; j++) {
        if (queue.job[j].child) {
            kill(queue.job[j].child, SIGKILL);
            reap(&queue, &queue.job[j]);
        }
        free(queue.job[j].member);
    }
    if (queue.on_terminal)
        fputs("\r\033[K", progress);
    free(queue.job);
    return ok;
}
