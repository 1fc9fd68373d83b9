#include "fem/io/scanner.h"

#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void scan_fail(Scanner *scanner, const char *format, ...)
{
    if (scanner->failed)
        return;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(scanner->error->message, sizeof scanner->error->message, format, arguments);
    va_end(arguments);
    long line = 1;
    for (const char *c = scanner->text; c < scanner->at; c++)
        line += *c == '\n';
    error_prepend(scanner->error, "%s:%ld: ", scanner->path, line);
    scanner->failed = true;
}

static void skip_space(Scanner *scanner)
{
    while (isspace((unsigned char)*scanner->at))
        scanner->at++;
}

static void fail_expecting(Scanner *scanner, const char *wanted)
{
    char found[32];
    if (scan_word(scanner, found, sizeof found))
        scan_fail(scanner, "expected %s but found '%s'; the file is damaged", wanted, found);
    else
        scan_fail(scanner, "the file ends where %s should be; it was cut short", wanted);
}

/* Moves past a number that ended at `end`, if that is the end of a word. */
static bool take_number(Scanner *scanner, const char *end, bool valid, const char *wanted)
{
    if (valid && end != scanner->at && (!*end || isspace((unsigned char)*end)))
        scanner->at = end;
    else
        fail_expecting(scanner, wanted);
    return !scanner->failed;
}

long scan_integer(Scanner *scanner)
{
    char *end = NULL;
    const long value = strtol(scanner->at, &end, 10);
    return take_number(scanner, end, true, "a whole number") ? value : 0;
}

int scan_int(Scanner *scanner)
{
    const long value = scan_integer(scanner);
    if (value < -INT_MAX || value > INT_MAX)
        scan_fail(scanner, "the number %ld is too large", value);
    return scanner->failed ? 0 : (int)value;
}

int scan_count(Scanner *scanner)
{
    const long count = scan_integer(scanner);
    if (count < 0 || count > (scanner->end - scanner->at) / 2 || count > INT_MAX / 2)
        scan_fail(scanner,
                  "the file claims %ld items but cannot hold them; it is damaged or was "
                  "cut short",
                  count);
    return scanner->failed ? 0 : (int)count;
}

double scan_real(Scanner *scanner)
{
    char *end = NULL;
    const double value = strtod(scanner->at, &end);
    return take_number(scanner, end, isfinite(value), "a number") ? value : 0;
}

bool scan_word(Scanner *scanner, char *word, size_t size)
{
    word[0] = '\0';
    if (scanner->failed)
        return false;
    skip_space(scanner);
    if (!*scanner->at)
        return false;
    const bool quoted = *scanner->at == '"';
    const char *first = scanner->at + quoted;
    const size_t length = strcspn(first, quoted ? "\"\n" : " \t\r\n\v\f");
    snprintf(word, size, "%.*s", (int)(length < size ? length : size), first);
    scanner->at = first + length + (first[length] == '"');
    return true;
}

void scan_expect(Scanner *scanner, const char *word)
{
    const char *before = scanner->at;
    char found[64];
    if (!scan_word(scanner, found, sizeof found) || strcmp(found, word) != 0) {
        scanner->at = before;
        fail_expecting(scanner, word);
    }
}

void scan_skip_line(Scanner *scanner)
{
    scanner->at += strcspn(scanner->at, "\n");
}
