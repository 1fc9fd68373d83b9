#include "fem/io/scanner.h"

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

void scanner_free(Scanner *scanner)
{
    free((char *)scanner->text);
}

static bool is_space(char c)
{
    return c == ' ' || (c >= '\t' && c <= '\r');
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

char scan_peek(Scanner *scanner)
{
    while (is_space(*scanner->at))
        scanner->at++;
    return *(scanner->failed ? "" : scanner->at);
}

static void fail_expecting(Scanner *scanner, const char *wanted)
{
    char found[32];
    if (scan_word(scanner, found, sizeof found))
        scan_fail(scanner, "expected %s but found '%s'; the file is damaged", wanted, found);
    else
        scan_fail(scanner, "the file ends where %s should be; it was cut short", wanted);
}

/* Moves past a number that ended at `end`, if that is the end of a word or of XML text. */
static bool take_number(Scanner *scanner, const char *end, bool valid, const char *wanted)
{
    if (valid && end != scanner->at && (!*end || is_space(*end) || *end == '<'))
        scanner->at = end;
    else
        fail_expecting(scanner, wanted);
    return !scanner->failed;
}

/* Adds up to 18 digits to the number, and returns where it stopped. */
static const char *take_digits(const char *at, long *number)
{
    while (is_digit(*at) && *number < 100000000000000000)
        *number = 10 * *number + (*at++ - '0');
    return at;
}

long scan_integer(Scanner *scanner)
{
    const char sign = scan_peek(scanner);
    const char *digits = scanner->at + (sign == '-' || sign == '+');
    long value = 0;
    const char *end = take_digits(digits, &value);
    if (!take_number(scanner, end, end != digits, "a whole number"))
        return 0;
    return sign == '-' ? -value : value;
}

int scan_int(Scanner *scanner)
{
    const long value = scan_integer(scanner);
    if (value < -INT_MAX || value > INT_MAX)
        scan_fail(scanner, "the number %ld is too large", value);
    return scanner->failed ? 0 : (int)value;
}

int scan_check_count(Scanner *scanner, double count)
{
    if (count < 0 || count > (double)(scanner->end - scanner->at) || 2 * count > INT_MAX)
        scan_fail(scanner,
                  "the file claims %.0f items but cannot hold them; it is damaged or was cut short",
                  count);
    return scanner->failed ? 0 : (int)count;
}

int scan_count(Scanner *scanner)
{
    return scan_check_count(scanner, (double)scan_integer(scanner));
}

/* Most numbers of a mesh are whole, and strtod takes several times as long over them. */
static double take_real(Scanner *scanner, bool must_be_finite)
{
    scan_peek(scanner);
    long whole = 0;
    const char *after = take_digits(scanner->at, &whole);
    if (is_space(*after))
        return take_number(scanner, after, true, "a number") ? (double)whole : 0;
    char *end = NULL;
    const double value = strtod(scanner->at, &end);
    return take_number(scanner, end, isfinite(value) || !must_be_finite, "a number") ? value : 0;
}

double scan_real(Scanner *scanner)
{
    return take_real(scanner, true);
}

double scan_number(Scanner *scanner)
{
    return take_real(scanner, false);
}

bool scan_word(Scanner *scanner, char *word, size_t size)
{
    word[0] = '\0';
    if (!scan_peek(scanner))
        return false;
    const bool quoted = *scanner->at == '"';
    const char *first = scanner->at + quoted;
    const size_t length = strcspn(first, quoted ? "\"\n" : " \t\r\n\v\f");
    snprintf(word, size, "%.*s", (int)(length < size ? length : size), first);
    scanner->at = first + length + (quoted && first[length] == '"');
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

void scan_next_line(Scanner *scanner)
{
    scan_skip_line(scanner);
    scanner->at += *scanner->at == '\n';
}

bool scan_find(Scanner *scanner, const char *text)
{
    const size_t length = strlen(text);
    for (const char *at = scanner->at;
         !scanner->failed && (at = memchr(at, text[0], scanner->end - at)); at++)
        if (strncmp(at, text, length) == 0) {
            scanner->at = at;
            return true;
        }
    return false;
}

const unsigned char *scan_bytes(Scanner *scanner, size_t count)
{
    if (count > (size_t)(scanner->end - scanner->at))
        scan_fail(scanner, "the file ends in the middle of its numbers; it was cut short");
    if (scanner->failed)
        return NULL;
    scanner->at += count;
    return (const unsigned char *)scanner->at - count;
}
