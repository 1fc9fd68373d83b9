/* An array is text, or bytes that are raw or in base64. The bytes are
 *
 *   size, data                                                              if not compressed
 *   blocks, block size, last block's size, each compressed size, blocks     if compressed
 *
 * Writers differ in whether they pad the base64 between the sizes and the data. */
#include "fem/io/mesh/vtk_arrays.h"

#include "fem/io/inflate.h"
#include "linalg/memory.h"

#include <math.h>
#include <string.h>

typedef struct {
    Scanner *in;
    bool is_raw;
    unsigned bits; /* of base64, decoded and not yet taken */
    int pending;   /* how many */
} Source;

/* -1 if the character is no digit of base64. */
static int digit_value(char c)
{
    return c >= 'A' && c <= 'Z'   ? c - 'A'
           : c >= 'a' && c <= 'z' ? c - 'a' + 26
           : c >= '0' && c <= '9' ? c - '0' + 52
           : c == '+'             ? 62
           : c == '/'             ? 63
                                  : -1;
}

static void decode_base64(Source *s, unsigned char *bytes, size_t count)
{
    signed char value_of[256];
    for (int c = 0; c < 256; c++)
        value_of[c] = (signed char)(c < 128 ? digit_value((char)c) : -1);
    const char *at = s->in->at;
    for (size_t k = 0; k < count; at++) {
        const int value = (int)value_of[(unsigned char)*at];
        if (value >= 0) {
            s->bits = s->bits << 6 | (unsigned)value;
            s->pending += 6;
        } else if (*at == '=') {
            s->pending = 0;
        } else if (!*at || !strchr(" \t\r\n", *at)) {
            scan_fail(s->in, "an array ends before its data do; the file is damaged or cut short");
            return;
        }
        if (s->pending >= 8) {
            s->pending -= 8;
            bytes[k++] = (unsigned char)(s->bits >> s->pending);
        }
    }
    s->in->at = at;
}

/* The next bytes, to be freed; NULL after a fault. */
static unsigned char *take_bytes(Source *s, double count)
{
    if (count > (double)(s->in->end - s->in->at))
        scan_fail(s->in,
                  "an array claims %.0f bytes, but the file cannot hold them; it is damaged "
                  "or was cut short",
                  count);
    if (s->in->failed)
        return NULL;
    if (s->is_raw)
        return COPY(unsigned char, scan_bytes(s->in, (size_t)count), count);
    unsigned char *bytes = NEW_UNSET(unsigned char, count);
    decode_base64(s, bytes, (size_t)count);
    if (!s->in->failed)
        return bytes;
    free(bytes);
    return NULL;
}

static double take_size(Source *s, NumberType type)
{
    unsigned char *bytes = take_bytes(s, type.size);
    const double size = bytes ? number_decode(bytes, type) : 0;
    free(bytes);
    return size;
}

static void check_size(Scanner *in, double numbers, double most)
{
    if (numbers > most)
        scan_fail(in, "an array has %.0f numbers where at most %.0f fit; the file is damaged",
                  numbers, most);
    else if (numbers * sizeof(double) > memory_installed() / 4)
        scan_fail(in, "an array of %.0f numbers is too large for this machine's memory", numbers);
}

/* Its size is checked against the compressed bytes before anything is allocated for it. */
static unsigned char *take_compressed(Source *s, NumberType header, int each, double most,
                                      double *size)
{
    const double blocks = take_size(s, header);
    const double full = take_size(s, header);
    const double partial = take_size(s, header);
    const double last = partial > 0 ? partial : full;
    unsigned char *sizes = take_bytes(s, blocks * header.size);
    double total = 0;
    for (size_t b = 0; sizes && b < (size_t)blocks; b++)
        total += number_decode(sizes + b * header.size, header);
    unsigned char *packed = take_bytes(s, total);
    *size = blocks > 0 ? (blocks - 1) * full + last : 0;
    check_size(s->in, *size / each, fmin(most, total * INFLATE_MAX_RATIO / each));
    unsigned char *bytes = s->in->failed ? NULL : NEW_UNSET(unsigned char, *size);
    for (size_t b = 0, from = 0, to = 0; !s->in->failed && b < (size_t)blocks; b++) {
        const size_t in_size = (size_t)number_decode(sizes + b * header.size, header);
        const size_t out_size = (size_t)(b + 1 == (size_t)blocks ? last : full);
        if (!inflate_zlib(packed + from, in_size, bytes + to, out_size))
            scan_fail(s->in, "an array's compressed data are damaged; copy or save the file again");
        from += in_size;
        to += out_size;
    }
    free(sizes);
    free(packed);
    return bytes;
}

static Numbers read_binary(Source *s, const VtkEncoding *encoding, NumberType type, double most)
{
    double size = 0;
    unsigned char *bytes = NULL;
    if (encoding->is_compressed) {
        bytes = take_compressed(s, encoding->header, type.size, most, &size);
    } else {
        size = take_size(s, encoding->header);
        bytes = take_bytes(s, size);
        check_size(s->in, size / type.size, most);
    }
    Numbers numbers = {bytes && !s->in->failed ? (size_t)size / type.size : 0, NULL};
    numbers.value = NEW_UNSET(double, numbers.count);
    for (size_t k = 0; k < numbers.count; k++)
        numbers.value[k] = number_decode(bytes + k * type.size, type);
    free(bytes);
    return numbers;
}

static Numbers read_text(Scanner *in)
{
    Numbers numbers = {0};
    GROW(double, numbers.value, 0);
    while (!in->failed && scan_peek(in) != '<') {
        GROW(double, numbers.value, numbers.count);
        numbers.value[numbers.count++] = scan_number(in);
    }
    return numbers;
}

static const char *appended_start(Scanner *in, const VtkEncoding *encoding, const XmlTag *tag)
{
    char text[32];
    xml_attribute(tag, "offset", text, sizeof text);
    const double offset = strtod(text, NULL);
    if (encoding->appended && is_index(offset, (double)(in->end - encoding->appended)))
        return encoding->appended + (size_t)offset;
    scan_fail(in, "an array lies beyond the appended data; the file is damaged or was cut short");
    return in->at;
}

Numbers vtk_array_read(Scanner *in, const VtkEncoding *encoding, const XmlTag *tag,
                       const char *content, double most)
{
    char name[32];
    char format[32];
    xml_attribute(tag, "type", name, sizeof name);
    xml_attribute(tag, "format", format, sizeof format);
    const NumberType type = number_type_named(name, encoding->header.is_big_endian);
    const bool is_appended = strcmp(format, "appended") == 0;
    in->at = content;
    if (type.size == 0)
        scan_fail(in, "an array has the type '%s', which is no type of number", name);
    if (in->failed || type.size == 0 || most == 0 || (tag->is_empty && !is_appended))
        return (Numbers){0, NEW(double, 0)};
    if (!is_appended && strcmp(format, "binary") != 0)
        return read_text(in);
    if (is_appended)
        in->at = appended_start(in, encoding, tag);
    Source source = {.in = in, .is_raw = is_appended && encoding->appended_is_raw};
    const Numbers numbers = read_binary(&source, encoding, type, most);
    in->at = content;
    return numbers;
}
