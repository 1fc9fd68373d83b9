#include "verify/fuzz/fuzz.h"

#include "linalg/memory.h"

#include <ctype.h>
#include <string.h>

/* Numbers at the edges of ranges, and the marks that give our formats their structure. */
static const char *const NUMBERS[] = {"0",
                                      "-1",
                                      "1",
                                      "2",
                                      "3",
                                      "4",
                                      "5",
                                      "8",
                                      "9",
                                      "10",
                                      "12",
                                      "20",
                                      "27",
                                      "255",
                                      "65536",
                                      "0.5",
                                      "",
                                      "2147483647",
                                      "-2147483648",
                                      "4294967296",
                                      "1000000000000",
                                      "99999999999999999999",
                                      "1e308",
                                      "1e-320",
                                      "nan",
                                      "inf"};
static const char *const MARKS[] = {"\n", " ",  ",", ";", "\"", "'",       "<", ">",
                                    "/",  "=",  "*", "$", "(",  ")",       "[", "]",
                                    "^",  "\\", "%", "&", ".",  "\xFF\xFE"};

static size_t pick(Random *random, size_t bound)
{
    return (size_t)(random_uniform(random) * (double)bound);
}

static void replace(Bytes *b, size_t at, size_t length, const char *with, size_t with_length)
{
    if (b->size - length + with_length > b->capacity)
        return;
    char *copy = COPY(char, with, with_length); /* it may be a part of the bytes */
    memmove(b->byte + at + with_length, b->byte + at + length, b->size - at - length);
    memcpy(b->byte + at, copy, with_length);
    b->size = b->size - length + with_length;
    free(copy);
}

static void replace_number(Bytes *b, size_t at, const char *with)
{
    while (at < b->size && !isdigit((unsigned char)b->byte[at]))
        at++;
    size_t end = at;
    while (end < b->size && isdigit((unsigned char)b->byte[end]))
        end++;
    replace(b, at, end - at, with, strlen(with));
}

static size_t next_line(const Bytes *b, size_t at)
{
    const char *end = memchr(b->byte + at, '\n', b->size - at);
    return end ? (size_t)(end + 1 - b->byte) : b->size;
}

static void mutate_once(Bytes *b, Random *random)
{
    enum {
        FLIP,
        SET,
        NUMBER,
        SMALL_NUMBER,
        MARK,
        DROP,
        COPY_PIECE,
        DROP_LINE,
        COPY_LINES,
        CUT,
        KINDS
    };
    const size_t at = pick(random, b->size);
    const size_t from = pick(random, b->size);
    const size_t length = pick(random, b->size - from < 16 ? b->size - from + 1 : 17);
    const size_t line = next_line(b, from);
    const char *mark = MARKS[random_below(random, LENGTH(MARKS))];
    switch (random_below(random, KINDS)) {
    case FLIP:
        b->byte[at] = (char)(b->byte[at] ^ 1 << random_below(random, 8));
        break;
    case SET:
        b->byte[at] = "\0\1\2\4\x7F\x80\xFF"[random_below(random, 7)];
        break;
    case NUMBER:
        replace_number(b, at, NUMBERS[random_below(random, LENGTH(NUMBERS))]);
        break;
    case SMALL_NUMBER:
        replace_number(b, at, NUMBERS[random_below(random, 10)]);
        break;
    case MARK:
        replace(b, at, pick(random, 2), mark, strlen(mark));
        break;
    case DROP:
        replace(b, from, length, "", 0);
        break;
    case COPY_PIECE:
        replace(b, at, 0, b->byte + from, length);
        break;
    case DROP_LINE:
        replace(b, line, next_line(b, line) - line, "", 0);
        break;
    case COPY_LINES:
        replace(b, next_line(b, at), 0, b->byte + line,
                next_line(b, line + pick(random, (b->size - line) / 4)) - line);
        break;
    default:
        b->size = at;
    }
}

void mutate(Bytes *bytes, Random *random)
{
    for (int changes = 0; bytes->size > 0 && (changes == 0 || random_below(random, 2)); changes++)
        mutate_once(bytes, random);
}
