/* Text as editors, word processors and spreadsheets save it. */
#ifndef FEM_IO_ENCODING_H
#define FEM_IO_ENCODING_H

#include <stddef.h>

/* The length of the valid UTF-8 character that starts the text; 0 if there is none. */
int utf8_length(const char *text);

/* UTF-8, UTF-16, UTF-32 or Windows-1252 as UTF-8, to be freed; NULL if the bytes are not text.
 * Every line ends with \n, every kind of space is a space, and double quotes are straight. */
char *text_decode(const char *bytes, size_t size);

/* With ASCII for typographic signs, such as - for a minus or dash, u for micro and ^2 for a raised
 * 2; to be freed. For formulas and keywords, not for the names of files. */
char *text_plain(const char *text);

#endif
