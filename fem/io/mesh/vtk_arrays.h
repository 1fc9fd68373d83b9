/* The numbers of a <DataArray> in a VTK XML file. */
#ifndef FEM_IO_MESH_VTK_ARRAYS_H
#define FEM_IO_MESH_VTK_ARRAYS_H

#include "fem/io/mesh/numbers.h"
#include "fem/io/mesh/xml.h"

/* What the file says of all its arrays. */
typedef struct {
    NumberType header; /* the type of the sizes that stand before binary data */
    bool is_compressed;
    const char *appended; /* where offsets count from; NULL if nothing is appended */
    bool appended_is_raw;
} VtkEncoding;

/* The content is the text that follows the tag. An array of more than `most` numbers is a fault.
 * Free the values. */
Numbers vtk_array_read(Scanner *in, const VtkEncoding *encoding, const XmlTag *tag,
                       const char *content, double most);

#endif
