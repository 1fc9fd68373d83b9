/* The sample body as a .vtu file in any encoding. Its compressed blocks are of the stored kind. */
#include "verify/tests/mesh_samples.h"

#include "fem/io/text.h"
#include "linalg/memory.h"

static const struct {
    const char *before;
    const char *attributes;
    const char *layout;
    const char *numbers;
} ARRAYS[] = {
    {"<CellData>", "type=\"Int8\" Name=\"tag\"", "b", "1 2 7"},
    {"", "type=\"Float64\" Name=\"f0\" NumberOfComponents=\"3\"", "d", "0 1 0 0 0 1 0 0 0"},
    {"</CellData><Points>", "type=\"Float32\" NumberOfComponents=\"3\"", "f",
     "0 0 0 2 0 0 0 3 0 0 0 4 0 0 -1"},
    {"</Points><Cells>", "type=\"Int64\" Name=\"connectivity\"", "l", "0 1 2 3 0 1 2 4 0 1 3"},
    {"", "type=\"UInt32\" Name=\"offsets\"", "i", "4 8 11"},
    {"", "type=\"UInt8\" Name=\"types\"", "b", "10 10 5"}};

typedef struct {
    FILE *file;
    char *bytes;
    size_t size;
} Buffer;

static void put_size(FILE *file, VtuStyle style, size_t size)
{
    char *number = text_format("%zu", size);
    put_numbers(file, style.is_big_endian, style.has_long_sizes ? "l" : "i", number);
    free(number);
}

static void put_base64(FILE *file, const char *bytes, size_t size)
{
    static const char digits[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
    for (size_t bit = 0; bit < (size + 2) / 3 * 24; bit += 6) {
        int digit = 0;
        for (size_t b = bit; b < bit + 6; b++)
            digit = 2 * digit + (b / 8 < size ? (unsigned char)bytes[b / 8] >> (7 - b % 8) & 1 : 0);
        fputc(bit < 8 * size ? digits[digit] : '=', file);
    }
}

enum { BLOCK = 24, BLOCK_OVERHEAD = 11 };

static void put_block(FILE *file, const char *bytes, size_t size)
{
    unsigned a = 1;
    unsigned b = 0;
    for (size_t k = 0; k < size; k++) {
        a += (unsigned char)bytes[k];
        b = (b + a) % 65521;
    }
    fprintf(file, "\x78\x01\x01%c%c%c\xFF", (int)size, 0, 255 - (int)size);
    fwrite(bytes, 1, size, file);
    fprintf(file, "%c%c%c%c", b >> 8, b & 255, a >> 8, a & 255);
}

/* Returns the length of the sizes, which come first. */
static size_t put_packed(FILE *file, VtuStyle style, const char *bytes, size_t size)
{
    const size_t blocks = style.is_compressed ? (size + BLOCK - 1) / BLOCK : 0;
    put_size(file, style, style.is_compressed ? blocks : size);
    if (style.is_compressed) {
        put_size(file, style, BLOCK);
        put_size(file, style, size % BLOCK);
    }
    for (size_t at = 0; at < blocks * BLOCK; at += BLOCK)
        put_size(file, style, BLOCK_OVERHEAD + (size - at < BLOCK ? size - at : BLOCK));
    const size_t sizes = (size_t)ftell(file);
    for (size_t at = 0; at < blocks * BLOCK; at += BLOCK)
        put_block(file, bytes + at, size - at < BLOCK ? size - at : BLOCK);
    if (!style.is_compressed)
        fwrite(bytes, 1, size, file);
    return sizes;
}

static void put_array(FILE *file, VtuStyle style, int a)
{
    Buffer data = {0};
    Buffer packed = {0};
    data.file = open_memstream(&data.bytes, &data.size);
    packed.file = open_memstream(&packed.bytes, &packed.size);
    put_numbers(data.file, style.is_big_endian, ARRAYS[a].layout, ARRAYS[a].numbers);
    fclose(data.file);
    const size_t sizes = put_packed(packed.file, style, data.bytes, data.size);
    fclose(packed.file);
    const size_t cut = style.pads_sizes ? sizes : 0;
    if (style.format == VTU_APPENDED_RAW) {
        fwrite(packed.bytes, 1, packed.size, file);
    } else {
        put_base64(file, packed.bytes, cut);
        put_base64(file, packed.bytes + cut, packed.size - cut);
    }
    free(data.bytes);
    free(packed.bytes);
}

void vtu_sample_write(FILE *file, VtuStyle style)
{
    static const char *const formats[] = {"ascii", "binary", "appended", "appended"};
    Buffer appended = {0};
    appended.file = open_memstream(&appended.bytes, &appended.size);
    fprintf(
        file,
        "<?xml version=\"1.0\"?>\n<VTKFile type=\"UnstructuredGrid\" byte_order=\"%sEndian\"%s%s>"
        "\n<UnstructuredGrid><Piece NumberOfPoints=\"5\" NumberOfCells=\"3\">\n",
        style.is_big_endian ? "Big" : "Little",
        style.has_long_sizes ? " header_type=\"UInt64\"" : "",
        style.is_compressed ? " compressor=\"vtkZLibDataCompressor\"" : "");
    for (int a = 0; a < LENGTH(ARRAYS); a++) {
        fprintf(file, "%s<DataArray %s format=\"%s\" offset=\"%ld\">\n", ARRAYS[a].before,
                ARRAYS[a].attributes, formats[style.format], ftell(appended.file));
        if (style.format == VTU_ASCII)
            fputs(ARRAYS[a].numbers, file);
        else
            put_array(style.format == VTU_INLINE ? file : appended.file, style, a);
        fputs("<InformationKey name=\"a > b\"><Value>1</Value></InformationKey></DataArray>\n",
              file);
    }
    fclose(appended.file);
    fputs("</Cells></Piece></UnstructuredGrid>\n", file);
    if (appended.size > 0) {
        fprintf(file, "<AppendedData encoding=\"%s\">\n_",
                style.format == VTU_APPENDED_RAW ? "raw" : "base64");
        fwrite(appended.bytes, 1, appended.size, file);
        fputs("\n</AppendedData>\n", file);
    }
    fputs("</VTKFile>\n", file);
    free(appended.bytes);
}

const ZlibSample ZLIB_SAMPLES[2] = {
    {"a cell, a cell, a cell, and a face", 26,
     "\x78\xDA\x4B\x54\x48\x4E\xCD\xC9\xD1\x51\x48\x44\xA7\xF3\x52\x80\xEC\xB4\xC4\xE4\x54\x00\xB8"
     "\x71\x0A\xAB"},
    {"1 100 100 1 10 100 11 2 100 0 100 0 11 10 100 1 1 2 11 100 100 11 11 2 1 1 2 1 100 11 2 0 2 "
     "0 1 100 0 10 0 10 11 100 2 11 2 11 11 2 100 11 1 10 0 0 1 11 1 10 2 11 2 10 11 100 11 100 10 "
     "100 100 11",
     67,
     "\x78\xDA\x4D\x8E\xD1\x11\x00\x30\x04\x43\x57\x31\x82\xD8\x7F\xB8\xB6\x49\xD0\x0F\xB9\x38\x79"
     "\x40\x20\x53\x75\x55\x06\x51\x34\xD9\xBA\xA3\xE0\x0C\x0B\xC1\xF1\xB0\x36\x9F\x2C\xCC\x1E\x89"
     "\xC9\x32\x84\xBD\xF5\xBC\x62\xA4\xDC\x75\x70\xC8\x39\xFD\x7D\x70\x00\x79\x92\x20\x9A"}};
