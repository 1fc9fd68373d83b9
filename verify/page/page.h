/* verify/page: scene.c picks what is drawn, and page.c writes it.
 * May use: all of linalg, nonlinear and fem; physics, physics/case, verify, verify/commands.
 *
 * A run as one HTML page that needs no other file: its shape in colour, which turns and steps
 * through time, its numbers, and its solver's history. data/page/ has the script that draws it. */
#ifndef VERIFY_PAGE_PAGE_H
#define VERIFY_PAGE_PAGE_H

#include "fem/io/text.h"
#include "physics/run.h"
#include "verify/page/scene.h"

typedef struct {
    const Run *run;
    Scene scene;
    int frame_every;   /* steps */
    TextStream frames; /* so far */
} Page;

/* For a run that has started. In time, it takes the present state as its first frame. */
Page *page_create(const Run *run);
void page_add_step(const Page *page);
void page_write(FILE *file, Page *page); /* once the run has finished */
void page_free(Page *page);              /* which may be NULL */

#endif
