/* One small body in every format, for the tests and as seeds for the fuzzer.
 *
 * It is two tetrahedra on the triangle (0, 0, 0), (2, 0, 0), (0, 3, 0): region 1 with its tip at
 * z = 4 and region 2 with its tip at z = -1, of volumes 4 and 1. The face of the first on y = 0, of
 * area 4, is a boundary. Where a sample has fibres, they lie along y in the first and z in the
 * second. */
#ifndef VERIFY_TESTS_MESH_SAMPLES_H
#define VERIFY_TESTS_MESH_SAMPLES_H

#include <stdbool.h>
#include <stdio.h>

typedef struct {
    const char *file;
    const char *mesh; /* the path that is opened, if that is not the file itself */
    bool has_fibres;
    const char *text;
    void (*write)(FILE *file); /* if there is no text */
} MeshSample;

extern const MeshSample MESH_SAMPLES[]; /* closed by a NULL file */

void mesh_samples_write(const char *folder);

/* Writes numbers in binary, one for each letter of the layout: b, i and l for whole numbers of 1, 4
 * and 8 bytes, f and d for reals. The layout repeats until the numbers end. */
void put_numbers(FILE *file, bool big_endian, const char *layout, const char *numbers);

typedef enum { VTU_ASCII, VTU_INLINE, VTU_APPENDED_BASE64, VTU_APPENDED_RAW } VtuFormat;

typedef struct {
    VtuFormat format;
    bool is_compressed;
    bool has_long_sizes;
    bool is_big_endian;
    bool pads_sizes; /* their base64 is closed before the data begin */
} VtuStyle;

void vtu_sample_write(FILE *file, VtuStyle style);

/* A text, and zlib's output for it with fixed codes and with codes of its own. */
typedef struct {
    const char *text;
    size_t size;
    const char *bytes;
} ZlibSample;

extern const ZlibSample ZLIB_SAMPLES[2];

#endif
