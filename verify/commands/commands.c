/* What the commands share: the end of a dry run, and the names of result files. */
#include "verify/commands/commands.h"

#include "fem/io/text.h"
#include "linalg/memory.h"
#include "verify/data.h"

Status dry_run_end(const Request *request, bool is_good)
{
    if (is_good && request->format != FORMAT_CSV)
        puts(request->format == FORMAT_JSON ? "{\"dry_run\": true}"
                                            : "dry run: the input is good, and nothing was solved");
    return is_good ? STATUS_GOOD : STATUS_BAD_INPUT;
}

char *result_name(const char *subject, const char *ending)
{
    char *stem = data_stem(subject);
    char *name = text_format("%s%s", stem, ending);
    free(stem);
    return name;
}

bool result_open(Output *output, const Request *request, const char *subject, const char *ending,
                 Error *error)
{
    char *name = result_name(subject, ending);
    const bool ok = output_open(output, request->out, name, error);
    free(name);
    return ok;
}

bool result_close(Output *output, const Request *request, Error *error)
{
    char *path = text_copy(output->path);
    const bool ok = output_close(output, error);
    if (ok && request->monitor > MONITOR_QUIET)
        fprintf(stderr, "wrote %s\n", path);
    free(path);
    return ok;
}
