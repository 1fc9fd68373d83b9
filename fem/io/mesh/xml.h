/* As much of XML as VTK's files need: tags and their attributes, one after the other. */
#ifndef FEM_IO_MESH_XML_H
#define FEM_IO_MESH_XML_H

#include "fem/io/scanner.h"

typedef struct {
    char name[32];
    const char *attributes; /* in the scanner's text, up to the end */
    const char *end;
    bool is_closing; /* </name> */
    bool is_empty;   /* <name/> */
} XmlTag;

/* Moves past the next tag, over text, comments and declarations. False if there is none. */
bool xml_next(Scanner *in, XmlTag *tag);

/* Copies the value with its entities replaced. False, and an empty value, if the tag has none. */
bool xml_attribute(const XmlTag *tag, const char *name, char *value, size_t size);

#endif
