#include "verify/data.h"

#include "fem/io/text.h"
#include "linalg/memory.h"

#include <string.h>
#include <sys/stat.h>

enum { MAX_CASE_BYTES = 1 << 20 };

const DataFile *data_find(const char *folder, const char *name)
{
    for (const DataFile *file = DATA_FILES; file->folder; file++)
        if ((!folder || strcmp(file->folder, folder) == 0) && names_equal(file->name, name))
            return file;
    return NULL;
}

void data_suggest(const char *folder, const char *name, Error *error)
{
    Nearest nearest = {.word = name};
    for (const DataFile *file = DATA_FILES; file->folder; file++)
        if (strcmp(file->folder, folder) == 0)
            nearest_offer(&nearest, file->name);
    nearest_suggest(&nearest, error);
    const char *separator = " Choose from ";
    for (const DataFile *file = DATA_FILES; file->folder; file++)
        if (strcmp(file->folder, folder) == 0) {
            error_append(error, "%s%s", separator, file->name);
            separator = ", ";
        }
}

char *data_title(const char *text)
{
    text += strspn(text, "# ");
    return text_format("%.*s", (int)strcspn(text, "\r\n"), text);
}

static Case open_file(const char *folder, const char *path, Error *error)
{
    size_t size = 0;
    char *text = text_read_file(path, "case file", MAX_CASE_BYTES, &size, error);
    if (!text && !strpbrk(path, "./")) {
        error_append(error, ". Nor is that a built-in name");
        data_suggest(folder, path, error);
    }
    Case c = case_parse(path, text ? text : "", text ? size : 0, error);
    c.failed |= !text;
    free(text);
    return c;
}

Case data_open_case(const char *folder, const char *name, const char *const *overrides, int count,
                    Error *error)
{
    struct stat status;
    const bool is_file = stat(name, &status) == 0 && !S_ISDIR(status.st_mode);
    const DataFile *built_in =
        data_find(folder, name) ? data_find(folder, name) : data_find("cases", name);
    Case c = built_in && !is_file ? case_parse(name, built_in->text, strlen(built_in->text), error)
                                  : open_file(folder, name, error);
    for (int k = 0; k < count; k++)
        case_override(&c, overrides[k]);
    return c;
}
