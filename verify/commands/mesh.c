/* corfem mesh: make, inspect or convert a mesh. Its words become a [mesh] section. */
#include "verify/commands/commands.h"

#include "fem/integrate.h"
#include "fem/io/gmsh.h"
#include "fem/io/json.h"
#include "fem/io/output.h"
#include "fem/io/text.h"
#include "fem/io/vtu.h"
#include "linalg/memory.h"
#include "physics/case_mesh.h"

static Case make_case(const Request *request, Error *error)
{
    Case c = case_parse("mesh", "", 0, error);
    bool is_shape = !strpbrk(request->subject, "./");
    FILE *file = is_shape ? fopen(request->subject, "rb") : NULL;
    if (file) {
        is_shape = fgetc(file) == EOF;
        fclose(file);
    }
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

static void write_json(const Mesh *mesh)
{
    Json json = {.file = stdout};
    json_object(&json, NULL);
    json_number(&json, "dimension", mesh->dim);
    json_number(&json, "nodes", mesh->vertices);
    json_number(&json, "cells", mesh->cells);
    json_number(&json, "order", mesh->geometry.degree);
    json_number(&json, "volume", mesh_volume(mesh));
    json_object(&json, "boundaries");
    for (int b = 0; b < mesh->boundaries; b++) {
        json_object(&json, mesh->boundary[b].tag.name);
        json_number(&json, "number", mesh->boundary[b].tag.number);
        json_number(&json, "faces", mesh->boundary[b].count);
        json_number(&json, "area", boundary_area(mesh, &mesh->boundary[b]));
        json_end(&json);
    }
    json_end(&json);
    json_object(&json, "regions");
    for (int r = 0; r < mesh->regions; r++) {
        json_object(&json, mesh->region[r].name);
        json_number(&json, "number", mesh->region[r].number);
        json_number(&json, "cells", mesh_region_size(mesh, &mesh->region[r]));
        json_end(&json);
    }
    json_end(&json);
    json_end(&json);
}

static void write_csv(const Mesh *mesh)
{
    puts("boundary,number,faces,area");
    for (int b = 0; b < mesh->boundaries; b++) {
        output_csv_text(stdout, mesh->boundary[b].tag.name);
        printf(",%d,%d", mesh->boundary[b].tag.number, mesh->boundary[b].count);
        output_csv_number(stdout, boundary_area(mesh, &mesh->boundary[b]));
        putchar('\n');
    }
}

static void write_text(const Mesh *mesh)
{
    const Box box = mesh_bounds(mesh);
    printf("cells      %d %s%s, %d vertices\n", mesh->cells,
           mesh->geometry.degree > 1 ? "curved " : "", mesh->geometry.shape->plural,
           mesh->vertices);
    printf("extent    ");
    for (int j = 0; j < mesh->dim; j++)
        printf("%s %c %g to %g m", j ? "," : "", "xyz"[j], box.low.x[j], box.high.x[j]);
    printf("\n%-11s%.9g m^%d\n", mesh->dim == 2 ? "area" : "volume", mesh_volume(mesh), mesh->dim);
    for (int b = 0; b < mesh->boundaries; b++) {
        const Boundary *boundary = &mesh->boundary[b];
        printf("boundary   %s (%d): %d faces, %.9g %s\n", boundary->tag.name, boundary->tag.number,
               boundary->count, boundary_area(mesh, boundary), mesh->dim == 2 ? "m" : "m^2");
    }
    for (int r = 0; r < mesh->regions; r++)
        printf("region     %s (%d): %d cells\n", mesh->region[r].name, mesh->region[r].number,
               mesh_region_size(mesh, &mesh->region[r]));
}

static bool write_file(const char *folder, const char *name, const Mesh *mesh, Error *error)
{
    Output output;
    if (!output_open(&output, folder, name, error))
        return false;
    if (text_ends_with(name, ".msh")) {
        gmsh_write(output.file, mesh);
    } else {
        Space space = space_create(mesh, mesh->geometry.degree);
        vtu_write(output.file, &space, NULL, 0);
        space_free(&space);
    }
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

Status command_mesh(const Request *request, Error *error)
{
    if (!request->subject) {
        error_set(error, "mesh needs a .msh file or a shape:");
        for (int k = 0; mesh_shape_name(k); k++)
            error_append(error, " %s", mesh_shape_name(k));
        return STATUS_BAD_INPUT;
    }
    Case c = make_case(request, error);
    Mesh mesh;
    const bool ok =
        case_mesh(&c, 0, &mesh) && (!request->out || write_out(request->out, &mesh, error));
    if (ok)
        (request->format == FORMAT_JSON  ? write_json
         : request->format == FORMAT_CSV ? write_csv
                                         : write_text)(&mesh);
    mesh_free(&mesh);
    case_free(&c);
    return ok ? STATUS_GOOD : STATUS_BAD_INPUT;
}
