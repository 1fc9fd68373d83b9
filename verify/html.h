/* What all of corfem's pages share. None needs another file. */
#ifndef VERIFY_HTML_H
#define VERIFY_HTML_H

#include <stdio.h>

/* The head with data/page/style.css, and the title as the first heading. */
void html_begin(FILE *file, const char *title);
void html_end(FILE *file);

/* Text, which stays text, between two pieces of markup. */
void html_element(FILE *file, const char *open, const char *text, const char *close);

#endif
