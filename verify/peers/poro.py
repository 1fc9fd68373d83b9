#!/usr/bin/python3
"""A corfem porous solid in FEniCS and PETSc: the paper's equations (1) in its own unknowns y, v and p. See common.py.

The porosity is constant, and the whole surface is open to the fluid at zero pressure.
"""
import sys
import time

from common import HYPRE, LEAN_HYPRE, Newton, Split, begin, count_steps, df, measures, report, ufl
from solid import clamps, static_form


def main():
    case, mesh, facets, tags = begin()
    cell = mesh.ufl_cell()
    vector = ufl.VectorElement("P", cell, 2)
    space = df.FunctionSpace(mesh, ufl.MixedElement(vector, vector, ufl.FiniteElement("P", cell, 1)))
    now, old, older = (df.Function(space) for _ in range(3))
    (y, v, p), (y_old, v_old, p_old), (z, w, q) = df.split(now), df.split(old), df.TestFunctions(space)
    phi, rho_s, kappa_f, kappa_s = (case.value("material", key)
                                    for key in ("porosity", "density", "permeability", "bulk-modulus"))
    rho_f, mu_f, dt = case.value("fluid", "density"), case.value("fluid", "viscosity"), case.value("time", "step")
    dx, ds = measures(case, mesh, facets, 4)
    dy_dt, d2y_dt2 = (y - y_old) / dt, (y - 2 * y_old + df.split(older)[0]) / dt**2
    drag = phi**2 / kappa_f * (v - dy_dt)
    impedance = mesh.hmax() * (rho_f / dt + phi / kappa_f)  # turns the balance of mass into a force

    form = static_form(case, y, z, 1, dx, ds, tags)
    form += (ufl.dot(rho_s * (1 - phi) * d2y_dt2 - drag, z) - (1 - phi) * p * ufl.div(z)) * dx
    form += (ufl.dot(rho_f * phi * (v - v_old) / dt + drag, w) - phi * p * ufl.div(w)
             + 2 * mu_f * phi * ufl.inner(ufl.sym(ufl.grad(v)), ufl.grad(w))) * dx
    form += impedance * ((1 - phi)**2 / kappa_s * (p - p_old) / dt + ufl.div(phi * v + (1 - phi) * dy_dt)) * q * dx

    # The paper's three-way split: the solid adds a mass to the pressure's block, and the fluid a Laplacian.
    dp, mobility = df.TrialFunctions(space)[2], 1 / (rho_f / (phi * dt) + 1 / kappa_f)
    schur = impedance * ((1 - phi)**2 / (dt * case.value("material", "kappa")) * dp * q * dx
                         + mobility * (ufl.dot(ufl.grad(dp), ufl.grad(q)) * dx + 10 / mesh.hmax() * dp * q * ds))
    of_solid = dict(pc_type=case.word("solver", "peer-solid", "ilu"), **{k: HYPRE[k] for k in HYPRE if k != "pc_type"})
    split = Split(schur, (space.sub(2), LEAN_HYPRE), (space.sub(1), dict(pc_type="sor")), (space.sub(0), of_solid))

    steps = count_steps(case)
    newton, started = Newton(case, form, now, clamps(case, space.sub(0), facets, tags), split), time.perf_counter()
    for step in range(1, steps + 1):
        case.names["t"].assign(step * dt)
        if not (converged := newton.solve()):
            break
        older.assign(old)
        old.assign(now)
    return report(case, started, dict(zip(("displacement", "velocity", "pressure"), now.split())), converged=converged,
                  dofs=space.dim(), steps=steps, nonlinear_iterations=newton.nonlinear, linear_iterations=newton.linear)


if __name__ == "__main__":
    sys.exit(main())
