/* A strict reader of JSON, so that the tests see the program's output as other programs will. */
#include "verify/tests/test.h"

#include <ctype.h>
#include <stdarg.h>

/* These return what follows the piece, less its spaces; or NULL if the text is not valid. */

static const char *skip_space(const char *at)
{
    return at ? at + strspn(at, " \t\r\n") : NULL;
}

static const char *skip_mark(const char *at, char mark)
{
    return at && *at == mark ? skip_space(at + 1) : NULL;
}

static const char *skip_string(const char *at)
{
    if (!at || *at != '"')
        return NULL;
    for (at++; *at != '"'; at++)
        if ((unsigned char)*at < ' ' || (*at == '\\' && (!*++at || !strchr("\"\\/bfnrtu", *at))))
            return NULL;
    return skip_space(at + 1);
}

static const char *skip_value(const char *at);

/* Walks an object or an array. If it meets the member or the index `wanted`, it returns that. */
static const char *walk(const char *at, const char *wanted, size_t length)
{
    const char closer = *at == '{' ? '}' : ']';
    at = skip_space(at + 1);
    for (long index = 0; at && *at != closer; index++) {
        at = index > 0 ? skip_mark(at, ',') : at;
        const char *key = at;
        at = closer == '}' ? skip_mark(skip_string(at), ':') : at;
        if (at && wanted &&
            (closer == ']' ? index == strtol(wanted, NULL, 10)
                           : strncmp(key + 1, wanted, length) == 0 && key[1 + length] == '"'))
            return at;
        at = skip_value(at);
    }
    return wanted ? NULL : skip_mark(at, closer);
}

static const char *skip_value(const char *at)
{
    static const char *const words[] = {"true", "false", "null"};
    if (!at || *at == '"')
        return skip_string(at);
    if (*at == '{' || *at == '[')
        return walk(at, NULL, 0);
    for (int k = 0; k < LENGTH(words); k++)
        if (strncmp(at, words[k], strlen(words[k])) == 0)
            return skip_space(at + strlen(words[k]));
    char *end = NULL;
    return isdigit((unsigned char)at[*at == '-']) && isfinite(strtod(at, &end)) ? skip_space(end)
                                                                                : NULL;
}

const char *json_at(const char *json, const char *path, ...)
{
    char steps[256];
    va_list arguments;
    va_start(arguments, path);
    vsnprintf(steps, sizeof steps, path, arguments);
    va_end(arguments);
    const char *at = skip_space(json);
    const char *end = skip_value(at);
    if (!end || *end)
        return NULL;
    for (const char *step = steps; at && *step;) {
        const size_t length = strcspn(step, "."); /* a key that has a dot is written with / */
        char key[sizeof steps];
        for (size_t k = 0; k <= length; k++)
            key[k] = (char)(k == length ? '\0' : step[k] == '/' ? '.' : step[k]);
        at = *at == '{' || *at == '[' ? walk(at, key, length) : NULL;
        step += length + (step[length] == '.');
    }
    return at;
}

double json_value(const char *at)
{
    if (at && (*at == 't' || *at == 'f'))
        return *at == 't';
    return at && (*at == '-' || isdigit((unsigned char)*at)) ? strtod(at, NULL) : NAN;
}
