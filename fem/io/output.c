#include "fem/io/output.h"

#include "fem/io/text.h"
#include "linalg/memory.h"

#include <errno.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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
    ok = ok && access(path, W_OK | X_OK) == 0;
    if (!ok)
        error_set(error, "cannot write to the folder '%s': %s; choose another with --out", folder,
                  strerror(errno));
    free(path);
    return ok;
}

static bool finish(Output *output, bool ok, Error *error)
{
    if (!ok) {
        error_set(error, "cannot write '%s': %s", output->path, strerror(errno));
        remove(output->draft);
    }
    free(output->path);
    free(output->draft);
    *output = (Output){0};
    return ok;
}

bool output_open(Output *output, const char *folder, const char *name, Error *error)
{
    output->path = folder ? text_format("%s/%s", folder, name) : text_copy(name);
    output->draft = text_format("%s.%ld.part", output->path, (long)getpid());
    output->file = fopen(output->draft, "wb");
    return output->file || finish(output, false, error);
}

bool output_close(Output *output, Error *error)
{
    const bool written = !ferror(output->file);
    const bool closed = fclose(output->file) == 0;
    return finish(output, written && closed && rename(output->draft, output->path) == 0, error);
}

int utf8_length(const char *text)
{
    static const unsigned least[] = {0, 0, 0x80, 0x800, 0x10000};
    const unsigned char *byte = (const unsigned char *)text;
    if (byte[0] < 0xC0 || byte[0] > 0xF4)
        return byte[0] < 0x80;
    const int length = 2 + (byte[0] >= 0xE0) + (byte[0] >= 0xF0);
    unsigned code = byte[0] & 0x7FU >> length;
    for (int k = 1; k < length; k++) {
        if ((byte[k] & 0xC0) != 0x80)
            return 0;
        code = code << 6 | (byte[k] & 0x3FU);
    }
    const bool surrogate = code >= 0xD800 && code < 0xE000;
    return code < least[length] || code > 0x10FFFF || surrogate ? 0 : length;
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
