/* What corfem mesh prints. */
#ifndef VERIFY_COMMANDS_MESH_REPORT_H
#define VERIFY_COMMANDS_MESH_REPORT_H

#include "fem/mesh/mesh.h"
#include "verify/commands/commands.h"

void mesh_report(const Mesh *mesh, Format format);

#endif
