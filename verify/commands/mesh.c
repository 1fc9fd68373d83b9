/* corfem mesh: make, inspect or convert a mesh. Its words become a [mesh] section. */
#include "verify/commands/commands.h"

#include "fem/io/gmsh.h"
#include "fem/io/output.h"
#include "fem/io/text.h"
#include "fem/io/vtu.h"
#include "linalg/memory.h"
#include "physics/case/mesh.h"
#include "verify/commands/mesh_report.h"

#include <string.h>
#include <sys/stat.h>

/* A shape's name wins over a folder's, since --out makes folders with such names. */
static bool names_shape(const char *subject)
{
    struct stat status;
    const bool exists = stat(subject, &status) == 0;
    for (int k = 0; mesh_shape_name(k); k++)
        if (names_equal(mesh_shape_name(k), subject))
            return !exists || !S_ISREG(status.st_mode) || status.st_size == 0;
    char *carp = text_format("%s.elem", subject);
    const bool is_file = exists || strpbrk(subject, "./") || stat(carp, &status) == 0;
    free(carp);
    return !is_file;
}

static Case make_case(const Request *request, Error *error)
{
    Case c = case_parse("mesh", "", 0, error);
    const bool is_shape = names_shape(request->subject);
    case_set(&c, is_shape ? "mesh.shape" : "mesh.file", request->subject);
    for (int k = 0; k < request->override_count; k++) {
        const char *given = request->overrides[k];
        const bool names_section = given[strcspn(given, ".=")] == '.';
        char *assignment = text_format("%s%s", names_section ? "" : "mesh.", given);
        case_override(&c, assignment);
        free(assignment);
    }
    case_begin(&c);
    return c;
}

static bool write_file(const char *folder, const char *name, const Mesh *mesh, Error *error)
{
    Output output;
    if (!output_open(&output, folder, name, error))
        return false;
    (text_ends_with(name, ".msh") ? gmsh_write : vtu_write_mesh)(output.file, mesh);
    return output_close(&output, error);
}

/* --out names a .msh or .vtu file, or else a folder that gets both. */
static bool write_out(const char *out, const Mesh *mesh, Error *error)
{
    if (text_ends_with(out, ".msh") || text_ends_with(out, ".vtu"))
        return write_file(NULL, out, mesh, error);
    const char *dot = strrchr(out, '.');
    if (dot && dot > out && dot[1] && !strchr(dot, '/') && !strchr("./", dot[-1]) &&
        strlen(dot) <= 5)
        return FAIL(error, "cannot write '%s': a mesh is written as .msh or .vtu", out);
    return output_prepare_folder(out, error) && write_file(out, "mesh.msh", mesh, error) &&
           write_file(out, "mesh.vtu", mesh, error);
}

/* The user named a file, not a case, so a fault in it needs no place in a case. */
static void drop_case_address(Error *error)
{
    static const char address[] = "mesh (command line): [mesh] file: ";
    const char *rest = error->message + strlen(address);
    if (strncmp(error->message, address, strlen(address)) == 0)
        memmove(error->message, rest, strlen(rest) + 1);
}

Status command_mesh(const Request *request, Error *error)
{
    if (!request->subject) {
        error_set(error, "mesh needs a file or a shape:");
        for (int k = 0; mesh_shape_name(k); k++)
            error_append(error, " %s", mesh_shape_name(k));
        return STATUS_BAD_INPUT;
    }
    Case c = make_case(request, error);
    Mesh mesh;
    const bool ok =
        case_mesh(&c, 0, &mesh) && (!request->out || write_out(request->out, &mesh, error));
    if (ok)
        mesh_report(&mesh, request->format);
    else
        drop_case_address(error);
    mesh_free(&mesh);
    case_free(&c);
    return ok ? STATUS_GOOD : STATUS_BAD_INPUT;
}
