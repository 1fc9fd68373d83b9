#!/usr/bin/python3
"""Opens corfem's result files with meshio, and with VTK (ParaView's reader) if that is installed.

usage: read_results.py CORFEM        needs: python3-meshio; optionally python3-vtk9
"""
import subprocess
import sys
import tempfile

import meshio
import numpy as np

try:
    import vtk
except ImportError:
    vtk = None

# A homogeneous stretch by a quarter along x, on rollers.
CASE = """[mesh]
shape = {shape}
cells = 2
[material]
law = neo-hookean
mu = 1
lambda = 0
[boundary xmin]
displacement = 0
[boundary xmax]
displacement-x = 0.25
[solver]
rtol = 1e-12
"""


def check_with_vtk(path, nodes):
    """In a straight cell, VTK's own map from its reference cell is affine just if the nodes are in its order."""
    reader = vtk.vtkXMLUnstructuredGridReader()
    reader.SetFileName(path)
    reader.Update()
    grid = reader.GetOutput()
    assert grid.GetNumberOfPoints() == nodes and grid.GetPointData().GetArray("displacement")
    cell = grid.GetCell(1)
    dim = cell.GetCellDimension()
    corners = np.array([cell.GetPoints().GetPoint(k) for k in range(dim + 1)])
    xi = [0.13, 0.29, 0.41 if dim == 3 else 0]
    x = [0, 0, 0]
    cell.EvaluateLocation(vtk.reference(0), xi, x, [0] * cell.GetNumberOfPoints())
    assert np.allclose(x, corners[0] + np.dot(xi[:dim], corners[1:] - corners[0]))


def check(corfem, folder, shape, dim, degree):
    with open(f"{folder}/pull.ini", "w") as file:
        file.write(CASE.format(shape=shape))
    subprocess.run([corfem, "run", "pull.ini", f"problem.degree={degree}", "--quiet", "--out", "."],
                   cwd=folder, check=True, stdout=subprocess.DEVNULL)
    result = meshio.read(f"{folder}/pull.vtu")
    assert len(result.points) == (2 * degree + 1) ** dim
    assert len(result.cells[0].data) == (8 if dim == 2 else 48)
    assert np.allclose(result.point_data["displacement"], result.points * [0.25, 0, 0], atol=1e-10)
    if vtk:
        check_with_vtk(f"{folder}/pull.vtu", len(result.points))
    subprocess.run([corfem, "mesh", shape, "cells=2", "--out", "box.msh"], cwd=folder, check=True,
                   stdout=subprocess.DEVNULL)
    assert len(meshio.gmsh.read(f"{folder}/box.msh").points) == 3**dim


def main():
    with tempfile.TemporaryDirectory() as folder:
        for shape, dim in (("square", 2), ("slab", 3)):
            for degree in (1, 2, 3):
                check(sys.argv[1], folder, shape, dim, degree)
    print("meshio" + (" and VTK open" if vtk else " opens") + " P1, P2 and P3 results in 2D and 3D")


if __name__ == "__main__":
    main()
