#include "fem/io/text.h"

#include "linalg/machine.h"
#include "linalg/memory.h"

#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

/* Reads in pieces, since a pipe does not know its size. Stops once past the limit. */
static char *read_stream(FILE *file, size_t max_bytes, size_t *size)
{
    enum { PIECE = 4096 };
    typedef struct {
        char bytes[PIECE];
    } Piece;
    Piece *pieces = NULL;
    *size = 0;
    for (size_t count = 0; *size == count * PIECE; count++) {
        GROW(Piece, pieces, count);
        *size += fread(&pieces[count], 1, *size > max_bytes ? 1 : PIECE, file);
    }
    char *text = (char *)pieces;
    text[*size] = '\0';
    return text;
}

char *text_read_file(const char *path, const char *what, size_t max_bytes, size_t *size,
                     Error *error)
{
    FILE *file = fopen(path, "rb");
    char *text = file ? read_stream(file, max_bytes, size) : NULL;
    const bool unreadable = !file || ferror(file);
    if (unreadable)
        error_set(error, "cannot read the %s '%s': %s; check the path", what, path,
                  strerror(errno));
    else if (*size > max_bytes)
        error_set(error, "'%s' is too large for a %s: the limit is %zu MB", path, what,
                  max_bytes >> 20);
    if (file)
        fclose(file);
    if (!unreadable && *size <= max_bytes)
        return text;
    free(text);
    return NULL;
}

char *path_beside(const char *origin, const char *name, bool may_be_local)
{
    const char *slash = origin && *name != '/' ? strrchr(origin, '/') : NULL;
    char *path =
        slash ? text_format("%.*s/%s", (int)(slash - origin), origin, name) : text_copy(name);
    if (access(path, F_OK) != 0) /* as on Windows */
        for (char *c = path + strlen(path) - strlen(name); *c; c++)
            *c = (char)(*c == '\\' ? '/' : *c);
    if (!slash || !may_be_local || access(path, F_OK) == 0)
        return path;
    free(path);
    return path_beside(NULL, name, false);
}

char *text_copy(const char *text)
{
    return COPY(char, text, strlen(text) + 1);
}

char *text_format(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    const size_t size = (size_t)max_int(vsnprintf(NULL, 0, format, arguments), 0) + 1;
    va_end(arguments);
    char *text = NEW(char, size);
    va_start(arguments, format);
    vsnprintf(text, size, format, arguments);
    va_end(arguments);
    return text;
}

char *text_trim(char *text)
{
    while (isspace((unsigned char)*text))
        text++;
    size_t length = strlen(text);
    while (length > 0 && isspace((unsigned char)text[length - 1]))
        text[--length] = '\0';
    return text;
}

bool text_ends_with(const char *text, const char *end)
{
    return strlen(text) >= strlen(end) && names_equal(text + strlen(text) - strlen(end), end);
}

char *text_next_line(char **text)
{
    char *line = *text;
    *text += strcspn(line, "\n");
    if (**text)
        *(*text)++ = '\0';
    return line;
}

void text_stream_open(TextStream *stream)
{
    *stream = (TextStream){0};
    stream->file = open_memstream(&stream->text, &stream->size);
    if (!stream->file)
        memory_exhausted(BUFSIZ);
}

char *text_stream_close(TextStream *stream)
{
    const bool has_failed = ferror(stream->file);
    if (fclose(stream->file) != 0 || has_failed)
        memory_exhausted((double)stream->size);
    return stream->text;
}

int text_width(const char *text, size_t bytes)
{
    int width = 0;
    for (size_t k = 0; k < bytes; k++)
        width += ((unsigned char)text[k] & 0xC0) != 0x80;
    return width;
}

void text_print_indented(FILE *file, const char *text, int margin)
{
    enum { WIDTH = 96 };
    int column = 0;
    while (*text) {
        const size_t length = strcspn(text, " ");
        const int width = text_width(text, length);
        const bool fits = margin + column + width < WIDTH;
        if (column > 0)
            fprintf(file, fits ? " " : "\n%*s", margin, "");
        column = (fits ? column : 0) + width + 1;
        fwrite(text, 1, length, file);
        text += length + strspn(text + length, " ");
    }
    fputc('\n', file);
}

void text_print_wrapped(FILE *file, const char *text)
{
    text_print_indented(file, text, 0);
}

static int fold(char c)
{
    return c == '_' ? '-' : tolower((unsigned char)c);
}

bool names_equal(const char *a, const char *b)
{
    while (*a && fold(*a) == fold(*b)) {
        a++;
        b++;
    }
    return !*a && !*b;
}

int names_find(const char *const *names, const char *word, const char *what, Error *error)
{
    Nearest nearest = {.word = word};
    for (int k = 0; names[k]; k++) {
        if (names_equal(names[k], word))
            return k;
        nearest_offer(&nearest, names[k]);
    }
    error_set(error, "unknown %s '%.80s'", what, word);
    nearest_suggest(&nearest, error);
    for (int k = 0; names[k]; k++)
        error_append(error, "%s %s", k ? "," : " Choose from", names[k]);
    return -1;
}

/* Insertions, deletions, replacements and swaps of neighbours that turn a into b. */
static int edit_distance(const char *a, const char *b)
{
    enum { LONGEST = 40 };
    const int m = (int)strnlen(a, LONGEST);
    const int n = (int)strnlen(b, LONGEST);
    int d[LONGEST + 1][LONGEST + 1] = {{0}};
    for (int i = 0; i <= m; i++)
        for (int j = 0; j <= n; j++) {
            if (i == 0 || j == 0) {
                d[i][j] = i + j;
                continue;
            }
            d[i][j] = min_int(min_int(d[i - 1][j], d[i][j - 1]) + 1,
                              d[i - 1][j - 1] + (fold(a[i - 1]) != fold(b[j - 1])));
            if (i > 1 && j > 1 && fold(a[i - 1]) == fold(b[j - 2]) &&
                fold(a[i - 2]) == fold(b[j - 1]))
                d[i][j] = min_int(d[i][j], d[i - 2][j - 2] + 1);
        }
    return d[m][n];
}

void nearest_offer(Nearest *nearest, const char *name)
{
    const bool begins_alike = strncmp(nearest->word, name, 3) == 0;
    const int distance = edit_distance(nearest->word, name) * (begins_alike ? 1 : 2);
    if (!nearest->name || distance < nearest->distance) {
        nearest->name = name;
        nearest->distance = distance;
    }
}

void nearest_suggest(const Nearest *nearest, Error *error)
{
    if (nearest->name)
        error_append(error, "; did you mean '%s'?", nearest->name);
    else
        error_append(error, ".");
}

/* FNV-1a. */
uint32_t text_hash(const char *text)
{
    uint32_t hash = 2166136261U;
    for (; *text; text++)
        hash = (hash ^ (unsigned char)*text) * 16777619U;
    return hash;
}
