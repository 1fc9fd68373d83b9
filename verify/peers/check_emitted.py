"""Checks `corfem mms --emit`: the Python against sources that SymPy derives by itself, and for each
built-in study the compiled C and Fortran against the Python.

    python3 verify/peers/check_emitted.py ./corfem
"""
import inspect
import pathlib
import re
import subprocess
import sys
import tempfile

import numpy
import sympy

POINT = (0.31, 0.47, 0.23, 0.19, 0.6, -0.48, 0.64)  # x, y, z, t and the normal

CASE = """
[mesh]
shape = slab
size = (1, 1, 1)
cells = 1
[material]
energy = (2 + x) / 2 * (I1 - 3) - (2 + x) * ln(J) + 3 * (J - 1)^2 + (exp(0.7 * (I4f - 1)^2) - 1)
density = 1.3
[fibres]
fibre = (cos(x + y), sin(x + y), 0)
[boundary xmin]
displacement = 0
"""
FIELD = "(sin(x + 2*y) * {0} / 20, x * exp(z - y) / 15, atan(x * y * {0}) / 10)"
MOVING = ["time.step=0.1", "time.end=0.2"]


def output(*command):
    return subprocess.run(command, check=True, capture_output=True, text=True).stdout


def python_functions(corfem, *arguments):
    names = {}
    exec(output(corfem, "mms", *arguments, "--emit", "python"), names)
    return {name: f for name, f in names.items() if inspect.isfunction(f)}


def arity(function):
    return len(inspect.signature(function).parameters)


def assert_close(what, found, expected):
    found, expected = (numpy.array(a, dtype=float).ravel() for a in (found, expected))
    if not numpy.abs(found - expected).max() <= 1e-10 * numpy.abs(expected).max():
        sys.exit(f"{what}: {found} differs from {expected}")


def derive(is_inverse):
    """The stress and the body force at POINT; a forward body is in motion."""
    x, y, z, t = variables = sympy.symbols("x y z t")
    u = sympy.Matrix(sympy.sympify(FIELD.format("2" if is_inverse else "cos(3 * t)")))
    F = sympy.Matrix(3, 3, sympy.symbols("F:9"))
    f = F * sympy.Matrix([sympy.cos(x + y), sympy.sin(x + y), 0])
    J = F.det()
    psi = ((2 + x) / 2 * ((F.T * F).trace() - 3) - (2 + x) * sympy.log(J) + 3 * (J - 1) ** 2
           + sympy.exp(sympy.Rational(7, 10) * (f.dot(f) - 1) ** 2))
    P = F.applyfunc(psi.diff)
    stress = P * F.T / J if is_inverse else P
    g = sympy.eye(3) + u.jacobian([x, y, z])
    motion = g.adjugate() / g.det(method="berkowitz") if is_inverse else g
    place = dict(zip(variables, POINT))
    state = {**place, **dict(zip(F, motion.xreplace(place)))}
    force = sympy.Rational(13, 10) * u.diff(t, 2).xreplace(place)
    for j, axis in enumerate((x, y, z)):
        slopes = zip((axis, *F), (1, *motion.diff(axis).xreplace(place)))
        for variable, slope in slopes:
            force -= stress[:, j].diff(variable).xreplace(state) * slope
    return stress.xreplace(state), force


def check_against_sympy(corfem, folder):
    case = folder / "case.ini"
    case.write_text(CASE)
    for is_inverse in (False, True):
        field = "exact.displacement=" + FIELD.format("2" if is_inverse else "cos(3 * t)")
        keys = ["problem.direction=inverse"] if is_inverse else MOVING
        emitted = python_functions(corfem, str(case), field, *keys)
        stress, force = derive(is_inverse)
        assert_close("stress", emitted["stress"](*POINT[:4]), stress)
        assert_close("body force", emitted["body_force"](*POINT[:4]), force)
        assert_close("traction", emitted["traction"](*POINT), stress * sympy.Matrix(POINT[4:]))


def c_main(functions):
    lines = ["#include <stdio.h>", "int main(void) {"]
    for name, f in functions.items():
        values = numpy.array(f(*POINT[:arity(f)]))
        point = ", ".join(map(str, POINT[:arity(f)]))
        if values.ndim == 0:
            lines.append(f'printf("%.17g ", {name}({point}));')
            continue
        lines.append(f"double {name}_out{''.join(f'[{n}]' for n in values.shape)};")
        lines.append(f"{name}({point}, {name}_out);")
        for index in numpy.ndindex(values.shape):
            lines.append(f'printf("%.17g ", {name}_out{"".join(f"[{i}]" for i in index)});')
    return "\n".join(lines + ["}\n"])


def fortran_main(functions):
    lines = ["program main", "use manufactured"]
    for name, f in functions.items():
        call = f"{name}({', '.join(f'{a}d0' for a in POINT[:arity(f)])})"
        is_tensor = numpy.ndim(f(*POINT[:arity(f)])) == 2
        lines.append(f"print *, &\n{'transpose' if is_tensor else ''}({call})")
    return "\n".join(lines + ["end program\n"])


def check_compiled(corfem, folder, study):
    functions = python_functions(corfem, study)
    compilers = (("c", "main.c", c_main, ["cc", "-std=c11", "-Wall", "-Wextra", "-Werror"]),
                 ("fortran", "main.f90", fortran_main, ["gfortran", "-std=f2008", f"-J{folder}"]))
    for language, file, main, compiler in compilers:
        (folder / file).write_text(output(corfem, "mms", study, "--emit", language) + main(functions))
        output(*compiler, "-o", folder / "main", folder / file, "-lm")
        numbers = output(folder / "main").split()
        for name, f in functions.items():
            expected = numpy.ravel(f(*POINT[:arity(f)]))
            assert_close(f"{study}, {language}, {name}", numbers[:expected.size], expected)
            del numbers[:expected.size]
    depth = 0
    for brace in re.findall("[{}]", output(corfem, "mms", study, "--emit", "latex")):
        depth += 1 if brace == "{" else -1
    if depth != 0:
        sys.exit(f"{study}: the braces of its LaTeX do not match")


def main(corfem):
    studies = sorted(pathlib.Path(__file__).parents[2].glob("data/studies/*.ini"))
    with tempfile.TemporaryDirectory() as name:
        check_against_sympy(corfem, pathlib.Path(name))
        for study in studies:
            check_compiled(corfem, pathlib.Path(name), study.stem)
    print(f"Python agrees with SymPy, and C and Fortran with Python in {len(studies)} studies")


if __name__ == "__main__":
    main(sys.argv[1])
