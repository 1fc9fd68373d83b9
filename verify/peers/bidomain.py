#!/usr/bin/python3
"""A corfem bidomain with FitzHugh-Nagumo cells in FEniCS and PETSc, by IMEX steps in v and u_e. See common.py.

    chi C_m ((v - v_old) / tau + I_ion(v_old, w)) - div(D_i grad(v + u_e)) = 0
    -div(D_i grad v + (D_i + D_e) grad u_e) = 0

The matrices are assembled once, and the cells are arrays. The fibres lie along the axes.
"""
import sys
import time

from common import (GAMG, LEAN_HYPRE, LU, PETSc, Split, begin, count_steps, df, indices, krylov, measures, np,
                    report, ufl)

B, C, DELTA, BETA, ETA, GAMMA = 5, 0.1, 1, 1, 0.1, 0.025  # in mV and ms


def advance_cells(tau, v, w):
    """Steps w by backward Euler, and returns I_ion in V/s, which is mV/ms."""
    v, tau = 1e3 * v, 1e3 * tau
    w[:] = (w + tau * ETA * v) / (1 + tau * GAMMA)
    return -B * v * (v - C) * (DELTA - v) + BETA * w


def matrix(form):
    return df.as_backend_type(df.assemble(form)).mat()


def make_solver(case, A, space):
    kind = case.word("solver", "peer", "mumps")
    if kind == "mumps":
        ksp = krylov(dict(LU, ksp_type="preonly", pc_type="cholesky", mat_mumps_icntl_24=1))
    else:
        bulk = GAMG if kind == "gamg" else LEAN_HYPRE
        split = Split(None, (space.sub(0), dict(pc_type="sor")), (space.sub(1), bulk))
        ksp = krylov(dict(split.options(), pc_fieldsplit_type="additive", ksp_type="cg", ksp_rtol=0,
                          ksp_norm_type="unpreconditioned", ksp_initial_guess_nonzero=True))
        split.attach(ksp)
    ksp.setOperators(A)
    return ksp


def main():
    case, mesh, facets, _ = begin()
    scalar = ufl.FiniteElement("P", mesh.ufl_cell(), 1)
    space = df.FunctionSpace(mesh, scalar * scalar)
    (v, u_e), (a, b) = df.TrialFunctions(space), df.TestFunctions(space)
    dx, _ = measures(case, mesh, facets, 2)
    tau, capacity = case.value("time", "step"), case.value("tissue", "chi") * case.value("tissue", "capacitance")
    D_i, D_e = (ufl.diag(ufl.as_vector(case.value("tissue", key))) for key in ("sigma-i", "sigma-e"))
    stiffness = ufl.dot(D_i * ufl.grad(v + u_e), ufl.grad(a + b)) + ufl.dot(D_e * ufl.grad(u_e), ufl.grad(b))
    now = df.Function(space)
    x, of_v, of_u_e = df.as_backend_type(now.vector()).vec(), *(indices(space.sub(k)) for k in range(2))
    nodes = of_v.getIndices()
    points = dict(zip("xyz", space.tabulate_dof_coordinates()[nodes].T))
    x.array[nodes] = case.value("initial", "v", **points, exp=np.exp)
    forms = [df.Form(form) for form in ((capacity / tau * v * a + stiffness) * dx, capacity * v * a * dx, b * dx)]

    started = time.perf_counter()
    A, M, volumes = matrix(forms[0]), matrix(forms[1]).createSubMatrix(of_v, of_v), df.assemble(forms[2])[:]
    A.setOption(PETSc.Mat.Option.SYMMETRIC, True)
    ground = of_u_e.getIndices()[0]  # a spring there takes no current, and makes A regular
    A[ground, ground] = 2 * A[ground, ground]
    A.assemble()
    ksp, rhs, (nodal, current) = make_solver(case, A, space), x.duplicate(), M.createVecs()
    rhs.set(0)
    w, past, linear, steps = np.zeros(len(nodes)), [x.array.copy()], 0, count_steps(case)
    for _ in range(steps):
        v_old = x.array[nodes]
        nodal.array[:] = v_old / tau - advance_cells(tau, v_old, w)
        M.mult(nodal, current)
        rhs.array[nodes] = current.array
        x.array[:] = 3 * past[-1] - 3 * past[-2] + past[-3] if len(past) > 3 else past[-1]
        nodal.array[:] = (x.array[nodes] - v_old) / tau if len(past) > 3 else v_old / tau / 100
        M.mult(nodal, current)
        ksp.setTolerances(atol=case.value("solver", "rtol", 1e-4) * current.norm())  # corfem's rule
        ksp.solve(rhs, x)
        linear += ksp.getIterationNumber()
        past = past[-3:] + [x.array.copy()]
    x.array[of_u_e.getIndices()] -= volumes @ x.array / volumes.sum()
    return report(case, started, dict(zip(("v", "u_e"), now.split())), converged=ksp.getConvergedReason() > 0,
                  dofs=space.dim(), steps=steps, nonlinear_iterations=steps, linear_iterations=linear)


if __name__ == "__main__":
    sys.exit(main())
