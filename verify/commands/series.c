#include "verify/commands/series.h"

#include "fem/io/text.h"
#include "linalg/machine.h"
#include "linalg/memory.h"
#include "physics/checkpoint.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

static char *frame_ending(int step)
{
    return text_format("-%06d.vtu", step);
}

static char *path_of(const TimeSeries *series, const char *ending)
{
    char *name = result_name(series->request->subject, ending);
    char *path = text_format("%s/%s", series->request->out, name);
    free(name);
    return path;
}

static bool write_whole(const TimeSeries *series, const char *ending,
                        void (*write)(FILE *file, const Run *run), Error *error)
{
    Output output;
    if (!result_open(&output, series->request, series->request->subject, ending, error))
        return false;
    write(output.file, series->run);
    return output_close(&output, error);
}

static bool write_pvd(const TimeSeries *series, Error *error)
{
    Output output;
    if (!result_open(&output, series->request, series->request->subject, ".pvd", error))
        return false;
    fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"Collection\" version=\"0.1\">\n<Collection>\n",
          output.file);
    for (int k = 0; k < series->frames; k++) {
        char *ending = frame_ending(series->frame_step[k]);
        char *name = result_name(series->request->subject, ending);
        fprintf(output.file, "<DataSet timestep=\"%.12g\" file=\"",
                series->frame_step[k] * series->run->time.scheme.step);
        output_xml_text(output.file, name);
        fputs("\"/>\n", output.file);
        free(name);
        free(ending);
    }
    fputs("</Collection>\n</VTKFile>\n", output.file);
    return output_close(&output, error);
}

static void list_frame(TimeSeries *series, int step)
{
    GROW(int, series->frame_step, series->frames)[series->frames] = step;
    series->frames++;
}

static bool write_frame(TimeSeries *series, Error *error)
{
    const Run *run = series->run;
    if (run->fields == 0)
        return true;
    char *ending = frame_ending(run->work.steps);
    const bool ok = write_whole(series, ending, run_write_vtu, error);
    free(ending);
    list_frame(series, run->work.steps);
    return ok && write_pvd(series, error);
}

static bool write_checkpoint(TimeSeries *series, Error *error)
{
    const Run *run = series->run;
    const bool is_last = run->time.steps - run->work.steps < run->time.checkpoint_every;
    const double start = clock_seconds();
    if (!checkpoint_is_due(run) || (start < series->next_checkpoint && !is_last))
        return true;
    const bool ok = write_whole(series, ".checkpoint", checkpoint_write, error);
    series->next_checkpoint = start + 20 * (clock_seconds() - start);
    return ok;
}

static void write_history(FILE *file, const Run *run)
{
    history_write_csv(file, &run->history);
}

static bool refuse_csv(const TimeSeries *series, Error *error)
{
    const int cause = errno;
    char *path = path_of(series, ".csv");
    error_set(error, "cannot write '%s': %s", path, strerror(cause));
    free(path);
    return false;
}

/* A row goes out in one write, and is taken back if the disk had room for just a part of it. */
static bool append_row(const TimeSeries *series, Error *error)
{
    const History *history = &series->run->history;
    const off_t length = ftello(series->csv);
    history_write_row(series->csv, history, history->rows - 1);
    if (fflush(series->csv) == 0)
        return true;
    refuse_csv(series, error);
    if (ftruncate(fileno(series->csv), length) != 0)
        error_append(error, "; its last line is cut short");
    return false;
}

static void list_earlier_frames(TimeSeries *series)
{
    const Run *run = series->run;
    for (int step = 0; step < run->work.steps; step += run->time.output_every) {
        char *ending = frame_ending(step);
        char *path = path_of(series, ending);
        if (access(path, R_OK) == 0)
            list_frame(series, step);
        free(path);
        free(ending);
    }
}

/* The final files of an earlier run would pass for this one's, beside its frames. */
static void remove_earlier_report(const TimeSeries *series)
{
    char *path = path_of(series, ".json");
    remove(path);
    free(path);
}

bool series_open(TimeSeries *series, const Request *request, const Run *run, Error *error)
{
    enum { LONGEST_ROW = 1 << 20 };
    *series = (TimeSeries){.request = request, .run = run};
    list_earlier_frames(series);
    if (!write_frame(series, error) || !write_whole(series, ".csv", write_history, error))
        return false;
    remove_earlier_report(series);
    char *path = path_of(series, ".csv");
    series->csv = fopen(path, "ab");
    free(path);
    if (!series->csv)
        return refuse_csv(series, error);
    setvbuf(series->csv, NULL, _IOFBF, LONGEST_ROW);
    return write_checkpoint(series, error);
}

bool series_add_step(TimeSeries *series, Error *error)
{
    const Run *run = series->run;
    const bool has_frame =
        run->work.steps % run->time.output_every == 0 || run->work.steps == run->time.steps;
    return (!has_frame || write_frame(series, error)) && append_row(series, error) &&
           write_checkpoint(series, error);
}

void series_close(TimeSeries *series)
{
    if (series->csv)
        fclose(series->csv);
    free(series->frame_step);
}
