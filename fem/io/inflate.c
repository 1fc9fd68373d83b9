/* A stream is blocks of symbols in a Huffman code. A symbol is a byte, the end of the block, or the
 * length of a match, which with the distance that follows it repeats earlier output. */
#include "fem/io/inflate.h"

#include <stdint.h>
#include <string.h>

enum { MAX_BITS = 15, TABLE_BITS = 10, LITERALS = 288, DISTANCES = 32, END_OF_BLOCK = 256 };

typedef struct {
    const unsigned char *in;
    size_t in_size;
    size_t bit; /* the next to read; beyond the input, all are 0 */
    unsigned char *out;
    size_t out_size;
    size_t written;
} Stream;

/* Codes of one length are consecutive numbers, in the order of their symbols. */
typedef struct {
    int count[MAX_BITS + 1];         /* of the codes of each length */
    uint16_t symbol[LITERALS];       /* in the order of their codes */
    uint16_t table[1 << TABLE_BITS]; /* by the next bits: 16 symbol + length, or 0 if longer */
} Code;

/* The next 17 bits or more, the first of them lowest. */
static uint32_t peek(const Stream *s)
{
    const size_t at = s->bit / 8;
    uint32_t bits = 0;
    for (size_t k = 0; k < 3 && at + k < s->in_size; k++)
        bits |= (uint32_t)s->in[at + k] << 8 * k;
    return bits >> s->bit % 8;
}

static int take(Stream *s, int count)
{
    const uint32_t bits = peek(s) & ((1U << count) - 1);
    s->bit += count;
    return (int)bits;
}

static int reversed(int code, int length)
{
    int result = 0;
    for (int k = 0; k < length; k++)
        result |= (code >> k & 1) << (length - 1 - k);
    return result;
}

/* False if there are more codes of some length than can be told apart. */
static bool make_code(Code *code, const uint8_t *length_of, int symbols)
{
    memset(code, 0, sizeof *code);
    int next = 0;
    int listed = 0;
    for (int length = 1; length <= MAX_BITS; length++, next *= 2)
        for (int symbol = 0; symbol < symbols; symbol++) {
            if (length_of[symbol] != length)
                continue;
            if (next >= 1 << length)
                return false;
            for (int bits = reversed(next, length); length <= TABLE_BITS && bits < 1 << TABLE_BITS;
                 bits += 1 << length)
                code->table[bits] = (uint16_t)(16 * symbol + length);
            code->count[length]++;
            code->symbol[listed++] = (uint16_t)symbol;
            next++;
        }
    return true;
}

/* -1 if the next bits are no code. */
static int decode(Stream *s, const Code *code)
{
    const uint32_t bits = peek(s);
    const int entry = code->table[bits % (1 << TABLE_BITS)];
    if (entry) {
        s->bit += entry % 16;
        return entry / 16;
    }
    int rank = 0; /* of the bits so far, among the codes of their length */
    int shorter = 0;
    for (int length = 1; length <= MAX_BITS; length++) {
        rank = 2 * rank + (int)(bits >> (length - 1) & 1);
        if (rank < code->count[length]) {
            s->bit += length;
            return code->symbol[shorter + rank];
        }
        rank -= code->count[length];
        shorter += code->count[length];
    }
    return -1;
}

/* Lengths and distances are floating-point numbers: each group of codes takes one more
 * extra bit. */
static int widen(Stream *s, int code, int group)
{
    const int extra = code / group - 1;
    return extra < 1 ? code : ((group + code % group) << extra) + take(s, extra);
}

static bool copy_match(Stream *s, int symbol, const Code *distances)
{
    const size_t length = symbol == 285 ? 258 : 3 + widen(s, symbol - 257, 4);
    const int code = decode(s, distances);
    if (code < 0 || code > 29)
        return false;
    const size_t distance = 1 + widen(s, code, 2);
    if (distance > s->written || length > s->out_size - s->written)
        return false;
    unsigned char *to = s->out + s->written;
    const unsigned char *from = to - distance;
    for (size_t k = 0; k < length; k++) /* byte by byte, since a match may overlap itself */
        to[k] = from[k];
    s->written += length;
    return true;
}

static bool read_symbols(Stream *s, const uint8_t *lengths, int literal_count, int distance_count)
{
    Code literals;
    Code distances;
    if (!make_code(&literals, lengths, literal_count) ||
        !make_code(&distances, lengths + literal_count, distance_count))
        return false;
    while (s->bit / 8 < s->in_size) {
        const int symbol = decode(s, &literals);
        if (symbol == END_OF_BLOCK)
            return true;
        if (symbol < 0 || symbol > 285 || s->written == s->out_size)
            return false;
        if (symbol < END_OF_BLOCK)
            s->out[s->written++] = (unsigned char)symbol;
        else if (!copy_match(s, symbol, &distances))
            return false;
    }
    return false;
}

static bool read_stored_block(Stream *s)
{
    s->bit = (s->bit + 7) / 8 * 8;
    const size_t length = take(s, 16);
    const size_t complement = take(s, 16);
    if (length + complement != 0xFFFF || s->bit / 8 + length > s->in_size ||
        length > s->out_size - s->written)
        return false;
    memcpy(s->out + s->written, s->in + s->bit / 8, length);
    s->written += length;
    s->bit += 8 * length;
    return true;
}

static bool read_fixed_block(Stream *s)
{
    uint8_t lengths[LITERALS + DISTANCES];
    for (int k = 0; k < LITERALS; k++)
        lengths[k] = k < 144 ? 8 : k < 256 ? 9 : k < 280 ? 7 : 8;
    memset(lengths + LITERALS, 5, DISTANCES);
    return read_symbols(s, lengths, LITERALS, DISTANCES);
}

/* The block begins with the lengths of its codes, which are themselves coded, with runs. */
static bool read_dynamic_block(Stream *s)
{
    static const int order[] = {16, 17, 18, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15};
    const int literal_count = 257 + take(s, 5);
    const int total = literal_count + 1 + take(s, 5);
    const int given = 4 + take(s, 4);
    uint8_t lengths[LITERALS + DISTANCES] = {0};
    for (int k = 0; k < given; k++)
        lengths[order[k]] = (uint8_t)take(s, 3);
    Code code;
    if (!make_code(&code, lengths, 19))
        return false;
    for (int k = 0; k < total;) {
        const int symbol = decode(s, &code);
        const int run = symbol == 16   ? 3 + take(s, 2)
                        : symbol == 17 ? 3 + take(s, 3)
                        : symbol == 18 ? 11 + take(s, 7)
                                       : 1;
        if (symbol < 0 || (symbol == 16 && k == 0) || k + run > total)
            return false;
        memset(lengths + k, symbol < 16 ? symbol : symbol == 16 ? lengths[k - 1] : 0, run);
        k += run;
    }
    return read_symbols(s, lengths, literal_count, total - literal_count);
}

static uint32_t adler32(const unsigned char *bytes, size_t size)
{
    enum { MODULUS = 65521 };
    uint64_t a = 1;
    uint64_t b = 0;
    for (size_t k = 0; k < size; k++) {
        a += bytes[k];
        b += a;
        if (k % 65536 == 0) {
            a %= MODULUS;
            b %= MODULUS;
        }
    }
    return (uint32_t)(b % MODULUS << 16 | a % MODULUS);
}

bool inflate_zlib(const unsigned char *in, size_t in_size, unsigned char *out, size_t out_size)
{
    enum { DEFLATE = 8, HAS_DICTIONARY = 32 };
    if (in_size < 6 || in[0] % 16 != DEFLATE || (256 * in[0] + in[1]) % 31 ||
        in[1] & HAS_DICTIONARY)
        return false;
    Stream s = {.in = in, .in_size = in_size, .bit = 16, .out = out, .out_size = out_size};
    for (bool is_last = false; !is_last;) {
        is_last = take(&s, 1);
        const int kind = take(&s, 2);
        if (!(kind == 0   ? read_stored_block(&s)
              : kind == 1 ? read_fixed_block(&s)
                          : kind == 2 && read_dynamic_block(&s)))
            return false;
    }
    s.bit = (s.bit + 7) / 8 * 8;
    uint32_t checksum = 0;
    for (int k = 0; k < 4; k++)
        checksum = checksum << 8 | (uint32_t)take(&s, 8);
    return s.bit / 8 <= in_size && s.written == out_size && checksum == adler32(out, out_size);
}
