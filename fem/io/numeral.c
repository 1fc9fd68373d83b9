#include "fem/io/numeral.h"

#include "fem/io/encoding.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char DIGITS[] = "0123456789";

/* How far digits such as 12,345,678 reach; 0 if they are not grouped so. */
static size_t grouped_length(const char *text)
{
    const size_t lead = strspn(text, DIGITS);
    const char separator = text[lead];
    if (lead < 1 || lead > 3 || *text == '0' || !separator || !strchr(".,' ", separator))
        return 0;
    size_t length = lead;
    while (text[length] == separator && strspn(text + length + 1, DIGITS) == 3)
        length += 4;
    return length > lead ? length : 0;
}

/* Rewrites the digits for strtod. One point or comma before three digits stays a decimal mark. */
static void standardise(char *digits, Numeral *numeral)
{
    const size_t lead = strspn(digits, DIGITS);
    size_t grouped = grouped_length(digits);
    const bool is_one_mark = grouped == lead + 4 && strchr(".,", digits[lead]);
    numeral->may_group = is_one_mark && !digits[grouped];
    if (is_one_mark && !strpbrk(digits + grouped, ".,"))
        grouped = 0;
    const char separator = digits[lead];
    char *out = digits;
    for (size_t k = 0; digits[k]; k++) {
        char c = digits[k];
        if (k < grouped && c == separator)
            continue;
        if (c == '.' || c == ',') {
            numeral->mark = c;
            c = grouped > 0 && c == separator ? '?' : '.';
        }
        *out++ = (char)(tolower((unsigned char)c) == 'd' ? 'e' : c);
    }
    *out = '\0';
}

Numeral numeral_read(const char *text)
{
    Numeral numeral = {0};
    char *plain = text_plain(text);
    standardise(plain + (*plain == '-' || *plain == '+'), &numeral);
    char *end = plain;
    if (!plain[strspn(plain, "0123456789.eE+-")])
        numeral.value = strtod(plain, &end);
    numeral.is_valid = end > plain && !*end && isfinite(numeral.value);
    free(plain);
    return numeral.is_valid ? numeral : (Numeral){0};
}
