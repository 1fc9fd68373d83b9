#include "verify/data.h"

#include "fem/io/text.h"
#include "linalg/memory.h"

#include <string.h>
#include <sys/stat.h>

enum { MAX_CASE_BYTES = 1 << 20 };

const DataFile *data_find(const char *folder, const char *name)
{
    if (!folder && data_find("cases", name))
        return data_find("cases", name);
    for (const DataFile *file = DATA_FILES; file->folder; file++) {
        const size_t length = strlen(file->folder);
        const bool names_folder = strncmp(name, file->folder, length) == 0 && name[length] == '/';
        const char *own = !folder && names_folder ? name + length + 1 : name;
        if ((!folder || strcmp(file->folder, folder) == 0) && names_equal(file->name, own))
            return file;
    }
    return NULL;
}

static int compare_naturally(const char *a, const char *b)
{
    for (; *a; a++, b++) {
        const size_t digits[] = {strspn(a, "0123456789"), strspn(b, "0123456789")};
        if (digits[0] > 0 && digits[1] > 0 && digits[0] != digits[1])
            return digits[0] < digits[1] ? -1 : 1;
        if (*a != *b)
            break;
    }
    return (unsigned char)*a - (unsigned char)*b;
}

/* Lessons go by the number in their title. */
static int compare_files(const DataFile *a, const DataFile *b)
{
    const bool by_title = strcmp(a->folder, "lessons") == 0;
    return compare_naturally(by_title ? a->text : a->name, by_title ? b->text : b->name);
}

const DataFile *data_next(const char *folder, const DataFile *after)
{
    const DataFile *next = NULL;
    for (const DataFile *file = DATA_FILES; file->folder; file++)
        if (strcmp(file->folder, folder) == 0 && (!after || compare_files(file, after) > 0) &&
            (!next || compare_files(file, next) < 0))
            next = file;
    return next;
}

void data_suggest(const char *folder, const char *name, Error *error)
{
    Nearest nearest = {.word = name};
    for (const DataFile *file = data_next(folder, NULL); file; file = data_next(folder, file))
        nearest_offer(&nearest, file->name);
    nearest_suggest(&nearest, error);
    const char *separator = " Choose from ";
    for (const DataFile *file = data_next(folder, NULL); file; file = data_next(folder, file)) {
        error_append(error, "%s%s", separator, file->name);
        separator = ", ";
    }
}

char *data_title(const char *text)
{
    text += strspn(text, "# ");
    return text_format("%.*s", (int)strcspn(text, "\r\n"), text);
}

char *data_stem(const char *path)
{
    const char *name = strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
    const char *dot = strrchr(name, '.');
    return text_format("%.*s", (int)(dot && dot > name ? (size_t)(dot - name) : strlen(name)),
                       name);
}

static Case open_file(const char *folder, const char *path, Error *error)
{
    const bool is_study = strcmp(folder, "cases") != 0;
    size_t size = 0;
    char *text =
        text_read_file(path, is_study ? "study file" : "case file", MAX_CASE_BYTES, &size, error);
    if (!text && !strpbrk(path, "./")) {
        error_append(error, ". Nor is that a built-in name");
        data_suggest(folder, path, error);
    }
    Case c = case_parse(path, text ? text : "", text ? size : 0, error);
    c.failed |= !text;
    free(text);
    return c;
}

Case data_open(const char *folder, const char *name, Error *error)
{
    struct stat status;
    const bool is_file = stat(name, &status) == 0 && !S_ISDIR(status.st_mode);
    const DataFile *built_in = data_find(folder, name);
    return built_in && !is_file ? case_parse(name, built_in->text, strlen(built_in->text), error)
                                : open_file(folder, name, error);
}

Case data_open_case(const char *folder, const char *name, const char *const *overrides, int count,
                    Error *error)
{
    const bool is_case = !data_find(folder, name) && data_find("cases", name);
    Case c = data_open(is_case ? "cases" : folder, name, error);
    for (int k = 0; k < count; k++)
        case_override(&c, overrides[k]);
    return c;
}
