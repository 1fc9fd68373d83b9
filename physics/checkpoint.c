/* Format 1, in the machine's own byte order:
 *
 *   Header,   the history row by row,   the model's state arrays,   a checksum of all before it
 *
 * Every size comes from the run, never from the file, so a damaged file allocates nothing. */
#include "physics/checkpoint.h"

#include "linalg/memory.h"

#include <errno.h>
#include <stdint.h>
#include <string.h>

static const char MAGIC[24] = "corfem checkpoint 1\n";

typedef struct {
    char magic[sizeof MAGIC];
    uint64_t problem; /* hashes of what a restart may not change */
    uint64_t scheme;
    int32_t columns;
    int32_t steps;
    int32_t failed_steps;
    int32_t solves;
    int32_t iterations;
    int32_t linear_iterations;
} Header;

/* FNV-1a, taken eight bytes at a time. */
static uint64_t hash(uint64_t sum, const void *data, size_t bytes)
{
    for (size_t at = 0; at < bytes; at += sizeof sum) {
        uint64_t word = 0;
        memcpy(&word, (const char *)data + at, bytes - at < sizeof word ? bytes - at : sizeof word);
        sum = (sum ^ word) * 0x100000001b3U;
        sum ^= sum >> 32;
    }
    return sum;
}

/* The mesh goes by its connections, whose numbers do not depend on how a compiler rounds. */
static uint64_t hash_problem(const Run *run)
{
    const Mesh *mesh = &run->mesh;
    uint64_t sum = hash(1, run->model->name, strlen(run->model->name));
    sum = hash(sum, mesh->cell_points, (size_t)mesh->cells * mesh->geometry.nodes * sizeof(int));
    for (int k = 0; k < run->states; k++)
        sum = hash(sum, &run->state[k].count, sizeof run->state[k].count);
    return sum;
}

static Header header_of(const Run *run)
{
    const Scheme *s = &run->time.scheme;
    const float scheme[] = {(float)s->kind, (float)s->step}; /* 1 ms is 0.001 s, however typed */
    Header header = {.problem = hash_problem(run),
                     .scheme = hash(1, scheme, sizeof scheme),
                     .columns = run->history.columns,
                     .steps = run->work.steps,
                     .failed_steps = run->work.failed_steps,
                     .solves = run->work.solves,
                     .iterations = run->work.iterations,
                     .linear_iterations = run->work.linear_iterations};
    memcpy(header.magic, MAGIC, sizeof MAGIC);
    return header;
}

bool checkpoint_is_due(const Run *run)
{
    return run->work.steps % run->time.checkpoint_every == 0;
}

typedef struct {
    FILE *file;
    uint64_t sum;
} Stream;

static void put(Stream *stream, const void *data, size_t bytes)
{
    fwrite(data, 1, bytes, stream->file);
    stream->sum = hash(stream->sum, data, bytes);
}

static bool get(Stream *stream, void *data, size_t bytes)
{
    if (fread(data, 1, bytes, stream->file) != bytes)
        return false;
    stream->sum = hash(stream->sum, data, bytes);
    return true;
}

void checkpoint_write(FILE *file, const Run *run)
{
    Stream stream = {.file = file};
    const Header header = header_of(run);
    put(&stream, &header, sizeof header);
    for (int row = 1; row < run->history.rows; row++)
        for (int k = 0; k < run->history.columns; k++)
            put(&stream, &run->history.column[k][row], sizeof(double));
    for (int k = 0; k < run->states; k++)
        put(&stream, run->state[k].values, run->state[k].count * sizeof(double));
    fwrite(&stream.sum, sizeof stream.sum, 1, file);
}

static bool check_header(const Header *found, const Run *run, Error *error)
{
    const Header own = header_of(run);
    if (memcmp(found->magic, MAGIC, sizeof MAGIC) != 0 || found->steps < 0)
        return FAIL(error, "this is no corfem checkpoint; name the .checkpoint file of a run");
    if (found->problem != own.problem)
        return FAIL(error, "it is of another model, mesh or degree; restart with the same case");
    if (found->scheme != own.scheme)
        return FAIL(error, "it has another time.step or time.scheme; restart with the same");
    if (found->columns != own.columns)
        return FAIL(error, "it has other probes or boundaries; restart with the same");
    if (found->steps > run->time.steps)
        return FAIL(error, "it stands at t = %g s, after the end of this run; raise time.end",
                    found->steps * run->time.scheme.step);
    return true;
}

static bool read_body(Stream *stream, int steps, Run *run)
{
    double *row = NEW(double, run->history.columns);
    bool whole = true;
    for (int step = 1; step <= steps && whole; step++) {
        whole = get(stream, row, run->history.columns * sizeof *row);
        history_add_row(&run->history, row);
    }
    free(row);
    for (int k = 0; k < run->states && whole; k++)
        whole = get(stream, run->state[k].values, run->state[k].count * sizeof(double));
    uint64_t sum = 0;
    return whole && fread(&sum, sizeof sum, 1, stream->file) == 1 && sum == stream->sum;
}

static bool read_stream(Stream *stream, Run *run, Error *error)
{
    Header header = {0};
    get(stream, &header, sizeof header);
    if (!check_header(&header, run, error))
        return false;
    if (!read_body(stream, header.steps, run))
        return FAIL(error, "it is cut short or damaged; run the case again from the start");
    run->work = (RampResult){.load = 1,
                             .steps = header.steps,
                             .failed_steps = header.failed_steps,
                             .solves = header.solves,
                             .iterations = header.iterations,
                             .linear_iterations = header.linear_iterations};
    run_take_readings(run);
    return true;
}

bool checkpoint_read(const char *path, Run *run, Error *error)
{
    Stream stream = {.file = fopen(path, "rb")};
    const bool ok =
        stream.file ? read_stream(&stream, run, error) : FAIL(error, "%s", strerror(errno));
    if (stream.file)
        fclose(stream.file);
    if (!ok)
        error_prepend(error, "cannot restart from %.200s: ", path);
    return ok;
}
