#include "fem/io/encoding.h"

#include "linalg/memory.h"

#include <stdbool.h>
#include <stdint.h>
#include <string.h>

enum { BYTE_ORDER_MARK = 0xFEFF, REPLACEMENT = 0xFFFD, END_OF_FILE = 0x1A };

static bool is_surrogate(uint32_t code)
{
    return code >= 0xD800 && code < 0xE000;
}

/* Returns the length, which is 0 unless a valid character lies within the bytes that are left. */
static int read_utf8(const unsigned char *byte, size_t left, uint32_t *code)
{
    static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
    *code = byte[0];
    if (byte[0] < 0xC0 || byte[0] > 0xF4)
        return byte[0] < 0x80;
    const int length = 2 + (byte[0] >= 0xE0) + (byte[0] >= 0xF0);
    *code &= 0x7FU >> length;
    for (int k = 1; k < length; k++) {
        if ((size_t)k >= left || (byte[k] & 0xC0) != 0x80)
            return 0;
        *code = *code << 6 | (byte[k] & 0x3FU);
    }
    return *code < least[length] || *code > 0x10FFFF || is_surrogate(*code) ? 0 : length;
}

int utf8_length(const char *text)
{
    uint32_t code = 0;
    return read_utf8((const unsigned char *)text, SIZE_MAX, &code);
}

static char *write_utf8(char *out, uint32_t code)
{
    static const unsigned char lead[] = {0, 0xC0, 0xE0, 0xF0};
    const int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    *out++ = (char)(lead[more] | code >> 6 * more);
    for (int k = more - 1; k >= 0; k--)
        *out++ = (char)(0x80 | (code >> 6 * k & 0x3F));
    return out;
}

static uint32_t from_windows_1252(unsigned char byte)
{
    static const uint16_t codes[] = {0x20AC, 0x81,   0x201A, 0x192,  0x201E, 0x2026, 0x2020, 0x2021,
                                     0x2C6,  0x2030, 0x160,  0x2039, 0x152,  0x8D,   0x17D,  0x8F,
                                     0x90,   0x2018, 0x2019, 0x201C, 0x201D, 0x2022, 0x2013, 0x2014,
                                     0x2DC,  0x2122, 0x161,  0x203A, 0x153,  0x9D,   0x17E,  0x178};
    return byte >= 0x80 && byte < 0xA0 ? codes[byte - 0x80] : byte;
}

typedef struct {
    const unsigned char *at;
    size_t left;
    int width; /* of a code unit, in bytes */
    bool is_big_endian;
} Source;

static uint32_t take_unit(Source *source)
{
    if (source->left < (size_t)source->width) { /* the file was cut short */
        source->left = 0;
        return REPLACEMENT;
    }
    uint32_t unit = 0;
    for (int k = 0; k < source->width; k++)
        unit = unit << 8 | source->at[source->is_big_endian ? k : source->width - 1 - k];
    source->at += source->width;
    source->left -= source->width;
    return unit;
}

/* A byte that is not UTF-8 is taken for Windows-1252. */
static uint32_t take_character(Source *source)
{
    uint32_t code = 0;
    if (source->width == 1) {
        const int length = read_utf8(source->at, source->left, &code);
        if (length == 0)
            return from_windows_1252((unsigned char)take_unit(source));
        source->at += length;
        source->left -= length;
        return code;
    }
    code = take_unit(source);
    if (source->width == 2 && code >= 0xD800 && code < 0xDC00)
        code = 0x10000 + ((code & 0x3FF) << 10 | (take_unit(source) & 0x3FF));
    return code > 0x10FFFF || is_surrogate(code) ? REPLACEMENT : code;
}

/* Wide text starts with a byte-order mark, or else with an ASCII character and so with zeros. */
static Source detect(const char *bytes, size_t size)
{
    for (int width = 4; width > 1; width /= 2)
        for (int big = 0; big < 2; big++) {
            const Source source = {(const unsigned char *)bytes, size, width, big};
            Source probe = source;
            const uint32_t first = take_unit(&probe);
            if (first == BYTE_ORDER_MARK || (first > 0 && first < 0x80))
                return source;
        }
    return (Source){(const unsigned char *)bytes, size, 1, false};
}

static bool is_invisible(uint32_t code)
{
    return code == BYTE_ORDER_MARK || code == END_OF_FILE || code == 0xAD || code == 0x2060 ||
           (code >= 0x200B && code <= 0x200F) || (code >= 0x202A && code <= 0x202E);
}

static uint32_t straighten(uint32_t code)
{
    if (code == 0xA0 || (code >= 0x2000 && code <= 0x200A) || code == 0x202F || code == 0x3000)
        return ' ';
    if (code >= 0x201C && code <= 0x201E)
        return '"';
    return code == '\r' || code == 0x2028 ? '\n' : code;
}

char *text_decode(const char *bytes, size_t size)
{
    char *text = NEW_UNSET(char, 3 * size + 1);
    char *out = text;
    uint32_t before = 0;
    for (Source source = detect(bytes, size); source.left > 0;) {
        const uint32_t code = take_character(&source);
        if (code == 0) {
            free(text);
            return NULL;
        }
        if (!is_invisible(code) && !(code == '\n' && before == '\r'))
            out = write_utf8(out, straighten(code));
        before = code;
    }
    *out = '\0';
    return text;
}

static const char *spelling(uint32_t code)
{
    static const struct {
        uint32_t first;
        uint32_t last;
        const char *ascii;
    } signs[] = {{0x2010, 0x2015, "-"},  {0x2212, 0x2212, "-"},  {0xB5, 0xB5, "u"},
                 {0x3BC, 0x3BC, "u"},    {0xD7, 0xD7, "*"},      {0xB7, 0xB7, " "},
                 {0x22C5, 0x22C5, " "},  {0x2217, 0x2217, "*"},  {0xB0, 0xB0, " deg "},
                 {0x3C0, 0x3C0, " pi "}, {0x3A9, 0x3A9, "Ohm"},  {0x2126, 0x2126, "Ohm"},
                 {0x2264, 0x2264, "<="}, {0x2265, 0x2265, ">="}, {0x2018, 0x2019, "'"}};
    for (int k = 0; k < LENGTH(signs); k++)
        if (code >= signs[k].first && code <= signs[k].last)
            return signs[k].ascii;
    return NULL;
}

/* The digit or sign that a raised character stands for; 0 for any other. */
static char lower(uint32_t code)
{
    static const uint32_t raised[] = {0x2070, 0xB9,   0xB2,   0xB3,   0x2074, 0x2075,
                                      0x2076, 0x2077, 0x2078, 0x2079, 0x207B};
    for (int k = 0; k < LENGTH(raised); k++)
        if (code == raised[k])
            return "0123456789-"[k];
    return 0;
}

char *text_plain(const char *text)
{
    const size_t size = strlen(text);
    char *plain = NEW(char, 5 * size + 1);
    char *out = plain;
    bool was_raised = false;
    bool is_quoted = false;
    for (Source source = {(const unsigned char *)text, size, 1, false}; source.left > 0;) {
        const uint32_t code = straighten(take_character(&source));
        is_quoted ^= code == '"';
        const bool is_raised = !is_quoted && lower(code);
        if (is_raised && !was_raised)
            *out++ = '^';
        if (is_raised)
            *out++ = lower(code);
        else if (!is_quoted && spelling(code))
            out = stpcpy(out, spelling(code));
        else if (!is_quoted && code >= 0xFF01 && code <= 0xFF5E) /* East Asian full width */
            *out++ = (char)(code - 0xFF01 + '!');
        else if (!is_invisible(code))
            out = write_utf8(out, code);
        was_raised = is_raised;
    }
    return plain;
}
