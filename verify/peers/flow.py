#!/usr/bin/python3
"""A corfem flow in FEniCS and PETSc, with Taylor-Hood elements and backward Euler. See common.py.

Its boundaries have a `velocity`, or a `pressure`, which is the do-nothing condition.
"""
import sys
import time

from common import LEAN_HYPRE, Newton, Split, begin, count_steps, df, measures, np, report, ufl


def open_ends(case, u, v, ds, tags):
    """mu du/dn - p n = -pressure n, in a weak form that has the whole stress."""
    n, mu = ufl.FacetNormal(ds.ufl_domain()), case.value("fluid", "viscosity")
    return sum(ufl.dot(case.value(section, "pressure") * n - mu * ufl.grad(u).T * n, v) * ds(tags[name])
               for section, name in case.named("boundary") if case.word(section, "pressure"))


class Inflow:
    """Sets the velocity at the nodes of one boundary."""

    def __init__(self, case, section, space, facets, tag):
        self.case, self.section = case, section
        conditions = (df.DirichletBC(space.sub(0).sub(j), 0.0, facets, tag) for j in range(space.mesh().geometry().dim()))
        self.unknowns = [np.array(list(condition.get_boundary_values())) for condition in conditions]
        self.points = space.tabulate_dof_coordinates()

    def apply(self, x, t):
        for j, unknowns in enumerate(self.unknowns):
            at = dict(zip("xyz", self.points[unknowns].T), t=t, sin=np.sin)
            x.array[unknowns] = self.case.value(self.section, "velocity", **at)[j]


def main():
    case, mesh, facets, tags = begin()
    cell = mesh.ufl_cell()
    space = df.FunctionSpace(mesh, ufl.VectorElement("P", cell, 2) * ufl.FiniteElement("P", cell, 1))
    now, old = df.Function(space), df.Function(space)
    (u, p), (u_old, _), (v, q) = df.split(now), df.split(old), df.TestFunctions(space)
    rho, mu, dt = case.value("fluid", "density"), case.value("fluid", "viscosity"), case.value("time", "step")
    dx, ds = measures(case, mesh, facets, 5)
    length = mesh.hmax()
    impedance = rho * length / dt  # turns the continuity equation into a force

    form = (rho * ufl.dot((u - u_old) / dt + ufl.grad(u) * u, v) + 2 * mu * ufl.inner(ufl.sym(ufl.grad(u)), ufl.grad(v))
            - p * ufl.div(v) - impedance * ufl.div(u) * q) * dx + open_ends(case, u, v, ds, tags)
    zero = df.Constant([0.0] * len(u))
    walls = [df.DirichletBC(space.sub(0), zero, facets, tags[name])
             for section, name in case.named("boundary") if case.word(section, "velocity")]
    inflows = [Inflow(case, section, space, facets, tags[name]) for section, name in case.named("boundary")
               if case.word(section, "velocity") not in (None, "no-slip")]

    # Where inertia rules, the Schur complement is a Laplacian with p = 0 on the open ends.
    dp = df.TrialFunctions(space)[1]
    schur = -impedance * dt / rho * (ufl.dot(ufl.grad(dp), ufl.grad(q)) * dx + sum(
        10 / length * dp * q * ds(tags[name]) for section, name in case.named("boundary") if case.word(section, "pressure")))
    split = Split(schur, (space.sub(1), LEAN_HYPRE), (space.sub(0), dict(pc_type="sor")))

    steps = count_steps(case)
    newton, started = Newton(case, form, now, walls, split), time.perf_counter()
    for step in range(1, steps + 1):
        case.names["t"].assign(step * dt)
        for inflow in inflows:
            inflow.apply(df.as_backend_type(now.vector()).vec(), step * dt)
        if not (converged := newton.solve()):
            break
        old.assign(now)
    return report(case, started, dict(zip(("velocity", "pressure"), now.split())), converged=converged,
                  dofs=space.dim(), steps=steps, nonlinear_iterations=newton.nonlinear, linear_iterations=newton.linear)


if __name__ == "__main__":
    sys.exit(main())
