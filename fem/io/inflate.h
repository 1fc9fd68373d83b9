/* Decompresses the zlib format (RFC 1950 around RFC 1951). */
#ifndef FEM_IO_INFLATE_H
#define FEM_IO_INFLATE_H

#include <stdbool.h>
#include <stddef.h>

/* No stream grows more: a match of 258 bytes takes at least two bits. */
enum { INFLATE_MAX_RATIO = 1032 };

/* False unless the stream is sound and holds exactly out_size bytes. */
bool inflate_zlib(const unsigned char *in, size_t in_size, unsigned char *out, size_t out_size);

#endif
