#include "fem/io/mesh/numbers.h"

#include "fem/io/text.h"
#include "linalg/memory.h"

#include <stdint.h>
#include <string.h>

NumberType number_type_named(const char *name, bool is_big_endian)
{
    static const struct {
        const char *names[4];
        NumberKind kind;
        int size;
    } types[] = {{{"Int8", "char", "signed_char"}, NUMBER_SIGNED, 1},
                 {{"Int16", "short"}, NUMBER_SIGNED, 2},
                 {{"Int32", "int", "vtkIdType"}, NUMBER_SIGNED, 4},
                 {{"Int64", "long"}, NUMBER_SIGNED, 8},
                 {{"UInt8", "unsigned_char"}, NUMBER_UNSIGNED, 1},
                 {{"UInt16", "unsigned_short"}, NUMBER_UNSIGNED, 2},
                 {{"UInt32", "unsigned_int"}, NUMBER_UNSIGNED, 4},
                 {{"UInt64", "unsigned_long"}, NUMBER_UNSIGNED, 8},
                 {{"Float32", "float"}, NUMBER_REAL, 4},
                 {{"Float64", "double"}, NUMBER_REAL, 8}};
    if (strncmp(name, "vtktype", 7) == 0) /* as in vtktypeint64 */
        name += 7;
    for (int t = 0; t < LENGTH(types); t++)
        for (const char *const *known = types[t].names; *known; known++)
            if (names_equal(*known, name))
                return (NumberType){types[t].kind, types[t].size, is_big_endian};
    return (NumberType){0};
}

double number_decode(const unsigned char *bytes, NumberType type)
{
    uint64_t bits = 0;
    for (int k = 0; k < type.size; k++)
        bits = bits << 8 | bytes[type.is_big_endian ? k : type.size - 1 - k];
    if (type.kind == NUMBER_REAL && type.size == 4) {
        float single = 0;
        memcpy(&single, &(uint32_t){(uint32_t)bits}, sizeof single);
        return single;
    }
    if (type.kind == NUMBER_REAL) {
        double real = 0;
        memcpy(&real, &bits, sizeof real);
        return real;
    }
    const uint64_t sign = (uint64_t)1 << (8 * type.size - 1) % 64;
    if (type.kind == NUMBER_SIGNED && bits >= sign)
        return -(double)(2 * sign - bits); /* two's complement */
    return (double)bits;
}

double scan_binary(Scanner *in, NumberType type)
{
    const unsigned char *bytes = scan_bytes(in, type.size);
    return bytes ? number_decode(bytes, type) : 0;
}
