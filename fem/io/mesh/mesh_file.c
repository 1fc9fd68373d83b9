#include "fem/io/mesh/mesh_file.h"

#include "fem/io/mesh/formats.h"
#include "fem/io/text.h"
#include "linalg/memory.h"

#include <dirent.h>
#include <libgen.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

static int compare_names(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

char **folder_names(const char *folder, const char *beginning, const char *ending)
{
    char **names = NULL;
    size_t count = 0;
    DIR *listing = opendir(folder);
    for (const struct dirent *entry; listing && (entry = readdir(listing));) {
        const char *name = entry->d_name;
        if (name[0] == '.' || strlen(name) <= strlen(beginning) + strlen(ending) ||
            strncmp(name, beginning, strlen(beginning)) != 0 || !text_ends_with(name, ending))
            continue;
        GROW(char *, names, count);
        names[count++] = text_copy(name);
    }
    if (listing)
        closedir(listing);
    GROW(char *, names, count)[count] = NULL;
    qsort(names, count, sizeof *names, compare_names);
    return names;
}

void folder_names_free(char **names)
{
    for (char **name = names; *name; name++)
        free(*name);
    free(names);
}

/* Whether the path and the ending together name a folder, or else anything but one. */
static bool exists(const char *path, const char *ending, bool as_folder)
{
    char *whole = text_format("%s%s", path, ending);
    struct stat status;
    const bool found = stat(whole, &status) == 0 && (S_ISDIR(status.st_mode) != 0) == as_folder;
    free(whole);
    return found;
}

static bool ends_with_any(const char *path, const char *const *endings)
{
    while (*endings && !text_ends_with(path, *endings))
        endings++;
    return *endings;
}

/* False, with the command that converts it, for a format that we know only by its ending. */
static bool check_ending(const char *path, Error *error)
{
    static const char *const xdmf[] = {".xdmf", ".xmf", NULL};
    static const char *const hdf5[] = {".h5", ".hdf5", NULL};
    static const char *const exodus[] = {".e", ".exo", ".ex2", ".exii", ".g", ".gen", NULL};
    static const char *const outlines[] = {".stl", ".geo", ".step", ".stp", ".brep", NULL};
    static const char *const carp[] = {".bpts", ".belem", ".blon", NULL};
    const int stem = strrchr(path, '.') ? (int)(strrchr(path, '.') - path) : 0;
    if (ends_with_any(path, xdmf) || ends_with_any(path, exodus))
        return FAIL(error,
                    "%s: corfem does not read %s; convert it with `meshio convert '%s' "
                    "'%.*s.vtu'`",
                    path, ends_with_any(path, xdmf) ? "XDMF" : "Exodus", path, stem, path);
    if (ends_with_any(path, hdf5))
        return FAIL(error,
                    "%s: corfem does not read HDF5; convert the XDMF file that describes it "
                    "with `meshio convert '%.*s.xdmf' '%.*s.vtu'`",
                    path, stem, path, stem, path);
    if (ends_with_any(path, outlines))
        return FAIL(error,
                    "%s: this is a body's outline, not a mesh of it; mesh its volume, as with "
                    "`gmsh -3 FILE.geo -o mesh.msh`",
                    path);
    if (ends_with_any(path, carp))
        return FAIL(error,
                    "%s: corfem reads openCARP's text files; convert it with `meshtool "
                    "convert -imsh='%.*s' -ifmt=carp_bin -omsh=mesh -ofmt=carp_txt`",
                    path, stem, path);
    return true;
}

static bool read_one_file(const char *path, const char *tags, Draft *draft, Error *error)
{
    Scanner in = draft_open(path, error);
    const char first = scan_peek(&in);
    if (first == '$')
        gmsh_read(draft, &in);
    else if (first == '<')
        vtk_xml_read(draft, &in);
    else if (strncasecmp(in.at, "# vtk", 5) == 0)
        vtk_legacy_read(draft, &in);
    else if (first == '*' || (first && text_ends_with(path, ".inp")))
        abaqus_read(draft, &in);
    else
        scan_fail(&in,
                  "this is not a Gmsh, VTK, Abaqus or openCARP mesh%s; if it is of another "
                  "format, convert it with `meshio convert '%s' mesh.vtu`",
                  first ? "" : ", for it is empty", path);
    if (tags || draft->members == 0)
        draft_group_by_arrays(draft, &in, tags);
    scanner_free(&in);
    return !in.failed;
}

static bool read_simvascular(const char *folder, const char *volume, const char *tags, Draft *draft,
                             Error *error)
{
    char *faces = text_format("%s/mesh-surfaces", folder);
    const bool ok =
        read_one_file(volume, tags, draft, error) && simvascular_read_faces(draft, faces, error);
    free(faces);
    return ok;
}

static bool read_folder(const char *path, const char *tags, Draft *draft, Error *error)
{
    const bool is_above = exists(path, "/mesh-complete", true);
    char *folder = text_format("%s%s", path, is_above ? "/mesh-complete" : "");
    char **names = folder_names(folder, "", ".mesh.vtu");
    if (!names[0]) {
        folder_names_free(names);
        names = folder_names(folder, "", ".vtu");
    }
    char *volume = names[0] && !names[1] ? text_format("%s/%s", folder, names[0]) : NULL;
    const bool ok = volume ? read_simvascular(folder, volume, tags, draft, error)
                           : FAIL(error,
                                  "'%s' is a folder, but not one of SimVascular's, which has "
                                  "one .vtu file and mesh-surfaces/*.vtp; name the mesh file",
                                  path);
    folder_names_free(names);
    free(volume);
    free(folder);
    return ok;
}

bool draft_read(const char *path, const char *tags, Draft *draft, Error *error)
{
    static const char *const carp[] = {".pts", ".elem", ".lon", NULL};
    if (exists(path, "", true))
        return read_folder(path, tags, draft, error);
    if (!exists(path, "", false) && exists(path, ".elem", false))
        return carp_read(draft, path, error);
    char *stem = text_copy(path);
    bool ok = false;
    if (ends_with_any(path, carp)) {
        *strrchr(stem, '.') = '\0';
        ok = carp_read(draft, stem, error);
    } else if (text_ends_with(path, ".mesh.vtu")) {
        ok = read_simvascular(dirname(stem), path, tags, draft, error);
    } else {
        ok = check_ending(path, error) && read_one_file(path, tags, draft, error);
    }
    free(stem);
    return ok;
}

bool mesh_read(const char *path, const char *tags, Mesh *mesh, Error *error)
{
    Draft draft = {0};
    *mesh = (Mesh){0};
    const bool was_read = draft_read(path, tags, &draft, error);
    const bool ok = was_read && draft_build(&draft, mesh, error);
    if (was_read && !ok)
        error_prepend(error, "%s: ", path);
    draft_free(&draft);
    return ok;
}
