"""What the peers share: a corfem case read into FEniCS, Newton's method on PETSc, and the report.

usage: PEER.py CASE.ini [section.key=value ...]      prints the JSON of `corfem run --json`
needs: apt-get install --no-install-recommends python3-dolfin python3-petsc4py python3-meshio libopenblas0-pthread
The first run of a form compiles it; time the second. `seconds` leaves out start-up, meshing and form set-up.

solver.peer = mumps     LU at each Newton step: the papers' choice, and the default
              lagged    GMRES on the last LU, which is renewed when that takes over 15 iterations
              gamg      GMRES with smoothed aggregation, on rigid-body modes
              hypre     GMRES with BoomerAMG
              split     GMRES with the model's block preconditioner
"""
import configparser
import json
import math
import os
import re
import resource
import sys
import time

for name, default in dict(OMP_NUM_THREADS="1", OPENBLAS_NUM_THREADS="1", OMPI_MCA_btl="self,vader",
                          OMPI_MCA_oob_tcp_if_include="lo", OMPI_MCA_ess_singleton_isolated="1").items():
    os.environ.setdefault(name, default)

import dolfin as df
import numpy as np
import ufl
from petsc4py import PETSc

UNITS = dict(m=1, cm=1e-2, mm=1e-3, s=1, ms=1e-3, kg=1, N=1, Pa=1, kPa=1e3, MPa=1e6, mmHg=133.322387415,
             deg=math.pi / 180, pi=math.pi, V=1, mV=1e-3, S=1, mS=1e-3, uF=1e-6)
FUNCTIONS = dict(sin=ufl.sin, cos=ufl.cos, exp=ufl.exp, log=ufl.ln, sqrt=ufl.sqrt)


class Case:
    def __init__(self, path, overrides):
        self.folder = os.path.dirname(path)
        self.ini = configparser.ConfigParser(inline_comment_prefixes="#;")
        self.ini.read(path)
        for item in overrides:
            key, value = item.split("=", 1)
            *section, key = key.split(".")
            self.ini.read_dict({" ".join(section): {key: value}})
        self.names = dict(UNITS, **FUNCTIONS)
        for key in self.ini["constants"] if "constants" in self.ini else ():
            self.names[key] = self.value("constants", key)

    def word(self, section, key, default=None):
        return self.ini.get(section, key, fallback=default)

    def value(self, section, key, default=None, **more):
        text = self.word(section, key)
        if text is None:
            return default
        text = re.sub(r"(?<=[\d.)])\s+(?=[A-Za-z])", "*", text).replace("^", "**")
        return eval(text, {"__builtins__": {}}, dict(self.names, **more))

    def named(self, kind):
        return [(s, s.split()[1]) for s in self.ini.sections() if s.startswith(kind + " ")]


def box_mesh(case):
    size, cells = case.value("mesh", "size"), case.value("mesh", "cells")
    make = df.BoxMesh if len(size) == 3 else df.RectangleMesh
    mesh = make(df.Point(*[0.0] * len(size)), df.Point(*size), *cells)
    facets, tags = df.MeshFunction("size_t", mesh, len(size) - 1, 0), {}
    for axis, length in enumerate(size):
        for end, at in (("min", 0.0), ("max", length)):
            tags["xyz"[axis] + end] = len(tags) + 1
            side = df.CompiledSubDomain("fabs(x[(int)k] - at) < tol", k=axis, at=at, tol=1e-9 * length)
            side.mark(facets, len(tags))
    return mesh, facets, tags


def gmsh_mesh(case):
    import meshio
    source = meshio.gmsh.read(os.path.join(case.folder, case.word("mesh", "file")))
    cell, face, dim = ("tetra", "triangle", 3) if "tetra" in source.cells_dict else ("triangle", "line", 2)
    mesh, editor = df.Mesh(), df.MeshEditor()
    editor.open(mesh, "tetrahedron" if dim == 3 else "triangle", dim, dim)
    editor.init_vertices(len(source.points))
    editor.init_cells(len(source.cells_dict[cell]))
    for i, point in enumerate(source.points * case.value("mesh", "scale", 1.0)):
        editor.add_vertex(i, point[:dim])
    for i, vertices in enumerate(source.cells_dict[cell]):
        editor.add_cell(i, vertices.astype(np.uintp))
    editor.close()
    tag_of = {tuple(sorted(f)): int(tag) for f, tag in
              zip(source.cells_dict[face], source.cell_data_dict["gmsh:physical"][face])}
    facets = df.MeshFunction("size_t", mesh, dim - 1, 0)
    for facet in df.facets(mesh):
        facets[facet] = tag_of.get(tuple(sorted(facet.entities(0))), 0)
    return mesh, facets, {name: int(tag) for name, (tag, d) in source.field_data.items() if d == dim - 1}


def begin():
    """The case of the command line, its mesh, and the mesh's tagged facets."""
    df.set_log_level(df.LogLevel.ERROR)
    df.parameters["form_compiler"]["cpp_optimize_flags"] = "-O3 -march=native"
    case = Case(sys.argv[1], sys.argv[2:])
    mesh, facets, tags = gmsh_mesh(case) if case.word("mesh", "file") else box_mesh(case)
    case.names.update(zip("xyz", df.SpatialCoordinate(mesh)), t=df.Constant(0.0))
    return case, mesh, facets, tags


def measures(case, mesh, facets, degree):
    rule = {"quadrature_degree": case.value("solver", "peer-quadrature", degree)}
    return df.dx(mesh, metadata=rule), df.ds(mesh, subdomain_data=facets, metadata=rule)


def krylov(options):
    for key, value in options.items():
        PETSc.Options().setValue(key, value)
    ksp = PETSc.KSP().create()
    ksp.setFromOptions()
    return ksp


def prefixed(prefix, options):
    return {prefix + key: value for key, value in options.items()}


def indices(space):
    return PETSc.IS().createGeneral(np.sort(space.dofmap().dofs()).astype(PETSc.IntType))


def rigid_modes(points):
    return PETSc.NullSpace().createRigidBody(PETSc.Vec().createWithArray(points.ravel().copy(), bsize=points.shape[1]))


LU = dict(pc_type="lu", pc_factor_mat_solver_type="mumps")
GAMG = dict(pc_type="gamg", pc_gamg_threshold=0.01, pc_gamg_reuse_interpolation=True, mg_levels_pc_type="jacobi")
HYPRE = dict(pc_type="hypre", pc_hypre_boomeramg_strong_threshold=0.5)
LEAN_HYPRE = dict(HYPRE, pc_hypre_boomeramg_coarsen_type="HMIS", pc_hypre_boomeramg_interp_type="ext+i",
                  pc_hypre_boomeramg_P_max=4)


class Split:
    """A block Gauss-Seidel preconditioner: the fields in their order, each with its PETSc options.

    The bilinear form `schur` is added to the Jacobian in the preconditioner only."""

    def __init__(self, schur, *fields):
        self.schur, self.fields = schur, fields

    def options(self):
        options = dict(pc_type="fieldsplit", pc_fieldsplit_type="multiplicative")
        for k, (_, own) in enumerate(self.fields):
            options.update(prefixed(f"fieldsplit_{k}_", dict(own, ksp_type="preonly")))
        return options

    def attach(self, ksp):
        ksp.getPC().setFieldSplitIS(*((str(k), indices(space)) for k, (space, _) in enumerate(self.fields)))


class Newton:
    """Solves form = 0 for u, which must meet its boundary values already."""

    def __init__(self, case, form, u, bcs, split=None):
        self.u, self.kind = u, case.word("solver", "peer", "mumps")
        self.rtol = case.value("solver", "rtol", 1e-6)
        self.assembler = df.SystemAssembler(df.derivative(form, u), form, bcs)
        self.A, self.b, self.step = df.PETScMatrix(), df.PETScVector(), u.vector().copy()
        self.nonlinear = self.linear = 0
        self.may_lag = self.kind == "lagged" or case.word("solver", "peer-lag") == "yes"
        self.split, self.P, self.is_stale, self.first_count = split, None, True, 0
        options = split.options() if self.kind == "split" else dict(mumps=LU, lagged=LU, gamg=GAMG, hypre=HYPRE)[self.kind]
        outer = dict(ksp_type="gmres", ksp_pc_side="right", ksp_gmres_restart=200, ksp_max_it=1000,
                     ksp_rtol=case.value("solver", "linear-rtol", 1e-3))
        self.ksp = krylov(dict(options, **(dict(ksp_type="preonly") if self.kind == "mumps" else outer)))
        if self.kind == "split":
            split.attach(self.ksp)
            self.schur = df.as_backend_type(df.assemble(split.schur)).mat()

    def prepare(self):
        A = self.A.mat()
        if self.nonlinear == 0 and self.kind == "gamg":
            space = self.u.function_space()
            A.setNearNullSpace(rigid_modes(space.tabulate_dof_coordinates()[::space.num_sub_spaces()]))
        if self.kind == "split" and self.is_stale:
            self.P = A.copy(self.P, PETSc.Mat.Structure.SAME_NONZERO_PATTERN) if self.P else A.copy()
            self.P.axpy(1.0, self.schur, PETSc.Mat.Structure.SAME_NONZERO_PATTERN)
        self.ksp.setOperators(A, self.P)
        self.ksp.getPC().setReusePreconditioner(not self.is_stale)

    def judge_preconditioner(self, count):
        self.first_count = count if self.is_stale else self.first_count
        self.is_stale = not self.may_lag or count > max(15, 1.5 * self.first_count)

    def solve(self):
        for iteration in range(51):
            self.assembler.assemble(self.b)
            norm = self.b.norm("l2")
            first = norm if iteration == 0 else first
            if not norm > self.rtol * first:
                return math.isfinite(norm)
            self.assembler.assemble(self.A)
            self.prepare()
            self.ksp.solve(self.b.vec(), df.as_backend_type(self.step).vec())
            if self.ksp.getConvergedReason() < 0:
                return False
            self.u.vector().axpy(-1.0, self.step)
            self.nonlinear += 1
            self.linear += self.ksp.getIterationNumber()
            self.judge_preconditioner(self.ksp.getIterationNumber())
        return False


def count_steps(case):
    dt = case.value("time", "step")
    return round(case.value("time", "end") / dt) if dt else case.value("solver", "steps", 1)


def report(case, started, fields, **counts):
    """Prints the run with its fields at the probes, and returns the exit status."""
    seconds = time.perf_counter() - started
    for field in fields.values():
        field.set_allow_extrapolation(True)
    probes = {name: {key: np.asarray(field(*case.value(section, "at"))).tolist() for key, field in fields.items()}
              for section, name in case.named("probe")}
    peak_memory = 1024 * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    print(json.dumps(dict(counts, seconds=round(seconds, 3), peak_memory=peak_memory, probes=probes)))
    return 0 if counts["converged"] else 1
