#include "fem/io/output.h"

#include "fem/io/encoding.h"
#include "fem/io/text.h"
#include "linalg/memory.h"

#include <errno.h>
#include <math.h>
#include <stdatomic.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The program's one mutable global: a signal handler can find the drafts in no other way. Whoever
 * takes a name out of its slot owns it. */
enum { MAX_DRAFTS = 256 };
static _Atomic(char *) drafts[MAX_DRAFTS];

static bool replace_draft(char *old, char *new)
{
    for (int k = 0; k < MAX_DRAFTS; k++) {
        char *expected = old;
        if (atomic_compare_exchange_strong(&drafts[k], &expected, new))
            return true;
    }
    return false;
}

void output_remove_drafts(void)
{
    for (int k = 0; k < MAX_DRAFTS; k++) {
        const char *draft = atomic_exchange(&drafts[k], NULL);
        if (draft)
            unlink(draft);
    }
}

static void release(Output *output)
{
    if (replace_draft(output->draft, NULL))
        free(output->draft);
    free(output->path);
    *output = (Output){0};
}

void output_discard(Output *output)
{
    if (output->file)
        fclose(output->file);
    if (output->draft) {
        unlink(output->draft);
        release(output);
    }
}

static bool refuse(Output *output, Error *error)
{
    const int cause = errno;
    const bool is_full = cause == ENOSPC || cause == EDQUOT || cause == EFBIG;
    error_set(error, "cannot write '%s': %s; %schoose another folder with --out", output->path,
              strerror(cause), is_full ? "make room, or " : "");
    output_discard(output);
    errno = cause;
    return false;
}

bool output_open(Output *output, const char *folder, const char *name, Error *error)
{
    *output = (Output){.path = folder ? text_format("%s/%s", folder, name) : text_copy(name)};
    output->draft = text_format("%s.%ld.part", output->path, (long)getpid());
    errno = EMFILE;
    if (replace_draft(NULL, output->draft))
        output->file = fopen(output->draft, "wb");
    return output->file || refuse(output, error);
}

bool output_finish(Output *output, Error *error)
{
    const bool is_written = fflush(output->file) == 0 && !ferror(output->file);
    const int cause = errno;
    const bool is_closed = fclose(output->file) == 0;
    output->file = NULL;
    errno = is_written ? errno : cause;
    return (is_written && is_closed) || refuse(output, error);
}

bool output_close(Output *output, Error *error)
{
    if (output->file && !output_finish(output, error))
        return false;
    if (rename(output->draft, output->path) != 0)
        return refuse(output, error);
    release(output);
    return true;
}

/* Only writing tells: access() passes a full disk, and lets root into any folder. */
static bool takes_a_file(const char *folder)
{
    Output probe;
    Error ignored;
    if (!output_open(&probe, folder, "corfem", &ignored))
        return false;
    const bool ok = write(fileno(probe.file), "\n", 1) == 1;
    const int cause = errno;
    output_discard(&probe);
    errno = cause;
    return ok;
}

bool output_prepare_folder(const char *folder, Error *error)
{
    char *path = text_format("%s/", folder);
    bool ok = *folder != '\0';
    errno = ENOENT;
    for (char *slash = strchr(path + 1, '/'); slash && ok; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        ok = mkdir(path, 0777) == 0 || errno == EEXIST;
        *slash = '/';
    }
    ok = ok && takes_a_file(folder);
    if (!ok)
        error_set(error, "cannot write to the folder '%s': %s; choose another with --out", folder,
                  strerror(errno));
    free(path);
    return ok;
}

void output_xml_text(FILE *file, const char *text)
{
    while (*text) {
        const int length = utf8_length(text);
        if (strchr("<>&\"'", *text))
            fprintf(file, "&#%d;", *text);
        else if (length == 0 || ((unsigned char)*text < ' ' && *text != '\n'))
            fputc('?', file);
        else
            fwrite(text, 1, length, file);
        text += length ? length : 1;
    }
}

void output_csv_text(FILE *file, const char *text)
{
    const bool looks_like_formula = *text && strchr("=+-@\t\r", *text); /* to a spreadsheet */
    if (!looks_like_formula && !strpbrk(text, ",\"\n\r")) {
        fputs(text, file);
        return;
    }
    fputs(looks_like_formula ? "\"'" : "\"", file);
    for (; *text; text++) {
        if (*text == '"')
            fputc('"', file);
        fputc(*text, file);
    }
    fputc('"', file);
}

void output_csv_number(FILE *file, double value)
{
    fputc(',', file);
    if (isfinite(value))
        fprintf(file, "%.12g", value);
}
