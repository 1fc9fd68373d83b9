#!/usr/bin/python3
"""Reads what Gmsh and meshio write, and has them open what corfem writes.

usage: exchange_meshes.py CORFEM        needs: gmsh, python3-meshio
"""
import contextlib
import io
import itertools
import json
import math
import os
import subprocess
import sys
import tempfile

import meshio

# A quarter of a ring with radii 1 and 2, plane or 1 high. Its inner wall is in two groups.
GEOMETRY = """
Point(1) = {0, 0, 0}; Point(2) = {1, 0, 0}; Point(3) = {2, 0, 0};
Point(4) = {0, 2, 0}; Point(5) = {0, 1, 0};
Line(1) = {2, 3}; Circle(2) = {3, 1, 4}; Line(3) = {4, 5}; Circle(4) = {5, 1, 2};
Curve Loop(1) = {1, 2, 3, 4}; Plane Surface(1) = {1};
Transfinite Curve{1, 3} = 3; Transfinite Curve{2, 4} = 5; Transfinite Surface{1};
If (cubes) Recombine Surface{1}; EndIf
If (dim == 2)
  Physical Curve("inner", 1) = {4}; Physical Curve("sides", 2) = {2, 4};
  Physical Surface("wall", 1) = {1};
Else
  If (cubes) e[] = Extrude {0, 0, 1} {Surface{1}; Layers{2}; Recombine;};
  Else e[] = Extrude {0, 0, 1} {Surface{1}; Layers{2};}; EndIf
  Physical Surface("inner", 1) = {e[5]}; Physical Surface("sides", 2) = {e[3], e[5]};
  Physical Volume("wall", 1) = {e[1]};
EndIf
"""
GMSH_STYLES = ("-format msh41 -bin", "-format msh22", "-format msh22 -bin",
               "-format msh41 -bin -part 2 -save_parametric")
MESHIO_STYLES = (("a.vtu", "vtu", {"binary": False}), ("a.vtu", "vtu", {"compression": None}),
                 ("a.vtu", "vtu", {"compression": "zlib", "header_type": "UInt64"}),
                 ("a.vtk", "vtk42", {"binary": True}), ("a.vtk", "vtk", {"binary": False}),
                 ("a.vtk", "vtk", {"binary": True}))


def gmsh(words):
    subprocess.run(["gmsh", "-v", "1"] + words.split(), check=True)


def check(path, volume, area=None, inner="inner", out=()):
    """Returns what corfem finds, which must be within the tolerance that each figure comes with."""
    text = subprocess.run([CORFEM, "mesh", path, "--json", *out], check=True, stdout=subprocess.PIPE)
    found = json.loads(text.stdout)
    assert math.isclose(found["volume"], volume[0], rel_tol=volume[1]), (path, found, volume)
    if area:
        assert math.isclose(found["boundaries"][inner]["area"], area[0], rel_tol=area[1]), found
    assert found["mended"]["mid_node_order"] == 0
    return found


def exchange(dim, cubes, order, incomplete):
    make = f"ring.geo -{dim} -order {order} -setnumber dim {dim} -setnumber cubes {cubes}"
    with open("ring.geo", "w") as file:
        file.write(GEOMETRY + f"Mesh.SecondOrderIncomplete = {incomplete};\n")
    gmsh(f"{make} -o ring.msh")
    tolerance = 0.03 if order == 1 else 1e-4
    found = check("ring.msh", (3 * math.pi / 4, tolerance), (math.pi / 2, tolerance),
                  out=("--out", "ours"))
    volume = (found["volume"], 1e-9)
    area = (found["boundaries"]["inner"]["area"], 1e-9)
    for style in GMSH_STYLES:
        gmsh(f"{make} {style} -o other.msh")
        check("other.msh", volume, area)
    gmsh("ours/mesh.msh -save -format msh41 -o other.msh")
    check("other.msh", volume, area)
    assert len(meshio.gmsh.read("ours/mesh.msh").cells[-1]) == found["cells"]
    assert len(meshio.read("ours/mesh.vtu").cells[0]) == found["cells"]
    if order == 3:
        return
    gmsh(f"{make} -o other.vtk")
    check("other.vtk", volume)
    if order == 1 or incomplete or not cubes:
        gmsh(f"{make} -o other.inp")
        check("other.inp", volume, area)
    mesh = meshio.read("ours/mesh.vtu")
    mesh.field_data = {}
    for path, kind, options in MESHIO_STYLES:
        with contextlib.redirect_stderr(io.StringIO()):  # it warns of every ASCII file
            meshio.write(path, mesh, kind, **options)
        check(path, volume, area, inner="1")


CORFEM = os.path.abspath(sys.argv[1])
with tempfile.TemporaryDirectory() as folder:
    os.chdir(folder)
    for dim, (cubes, order, incomplete) in itertools.product(
            (2, 3), ((0, 1, 0), (0, 2, 0), (0, 3, 0), (1, 1, 0), (1, 2, 0), (1, 2, 1))):
        exchange(dim, cubes, order, incomplete)
print("Gmsh, meshio and corfem read each other's meshes of every shape and order")
