#include "fem/io/json.h"

#include "fem/io/encoding.h"

#include <math.h>
#include <stdlib.h>

static void write_string(FILE *file, const char *text)
{
    fputc('"', file);
    while (*text) {
        const int length = utf8_length(text);
        if (*text == '"' || *text == '\\')
            fprintf(file, "\\%c", *text);
        else if (length == 0 || (unsigned char)*text < ' ') /* a stray byte is taken as Latin-1 */
            fprintf(file, "\\u%04x", (unsigned char)*text);
        else
            fwrite(text, 1, length, file);
        text += length ? length : 1;
    }
    fputc('"', file);
}

static void begin_value(Json *json, const char *key)
{
    if (json->needs_comma)
        fputs(", ", json->file);
    if (key) {
        write_string(json->file, key);
        fputs(": ", json->file);
    }
    json->needs_comma = true;
}

static void begin_container(Json *json, const char *key, const char brackets[2])
{
    begin_value(json, key);
    fputc(brackets[0], json->file);
    json->closer[json->depth++] = brackets[1];
    json->needs_comma = false;
}

void json_object(Json *json, const char *key)
{
    begin_container(json, key, "{}");
}

void json_array(Json *json, const char *key)
{
    begin_container(json, key, "[]");
}

void json_end(Json *json)
{
    fputc(json->closer[--json->depth], json->file);
    json->needs_comma = true;
    if (json->depth == 0)
        fputc('\n', json->file);
}

void json_text(Json *json, const char *key, const char *text)
{
    begin_value(json, key);
    write_string(json->file, text);
}

void json_bool(Json *json, const char *key, bool value)
{
    begin_value(json, key);
    fputs(value ? "true" : "false", json->file);
}

void json_number(Json *json, const char *key, double value)
{
    char text[32] = "null";
    for (int digits = 15; digits <= 17 && isfinite(value); digits++) {
        snprintf(text, sizeof text, "%.*g", digits, value + 0.0); /* + 0.0 turns -0 into 0 */
        if (strtod(text, NULL) == value)
            break;
    }
    begin_value(json, key);
    fputs(text, json->file);
}

void json_numbers(Json *json, const char *key, const double *values, int count)
{
    json_array(json, key);
    for (int k = 0; k < count; k++)
        json_number(json, NULL, values[k]);
    json_end(json);
}
