#!/bin/sh
# usage: bench.sh CORFEM     Times corfem beside FEniCS + PETSc (solid.py), one thread each.
#
# The two take turns, and the best of REPEATS runs (default 3) counts. corfem's time includes
# reading the case and making the mesh; the peer's is its solve alone, with its forms compiled.
set -eu
corfem=$1
peer="${PYTHON:-/usr/bin/python3} verify/peers/solid.py"
repeats=${REPEATS:-3}
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

has_peer=yes
if ! ${PYTHON:-/usr/bin/python3} -c 'import dolfin, petsc4py, meshio' 2>/dev/null; then
    has_peer=
    echo "FEniCS is not installed, so corfem runs alone; verify/peers/solid.py names the packages."
fi

# number KEY FILE: the number under that key of a JSON object.
number() {
    sed -n "s/.*\"$1\": \([-+.e0-9]*\).*/\1/p" "$2"
}

# answer FILE: the probes and volumes, which close both programs' output.
answer() {
    sed 's/.*"probes"//' "$1"
}

last_probe() {
    sed 's/.*"displacement": \[\([^]]*\)\].*/\1/' "$1" | tr -d ,
}

least() {
    sort -g "$1" | head -n 1
}

run_peer() {
    if [ -x /usr/bin/time ]; then
        /usr/bin/time -f %M -o "$scratch/peer-kb" $peer "$@" >"$scratch/peer.out"
    else
        $peer "$@" >"$scratch/peer.out"
    fi
    tail -n 1 "$scratch/peer.out" >"$scratch/peer.json"
    number seconds "$scratch/peer.json" >>"$scratch/peer-times"
}

# row LABEL TARGET CASE "OUR KEYS" "THE PEER'S KEYS"
row() {
    if [ ! -f "$3" ]; then
        printf '%-34s not run: %s is absent\n' "$1" "$3"
        return
    fi
    : >"$scratch/times"
    : >"$scratch/peer-times"
    : >"$scratch/peer-kb"
    : >"$scratch/peer.json"
    for _ in $(seq "$repeats"); do
        "$corfem" run "$3" $4 --json --quiet --threads 1 >"$scratch/one.json"
        number seconds "$scratch/one.json" >>"$scratch/times"
        [ -z "$has_peer" ] || run_peer "$3" $5
    done
    "$corfem" run "$3" $4 --json --quiet --threads 2 >"$scratch/two.json"
    same=DIFFER
    [ "$(answer "$scratch/one.json")" != "$(answer "$scratch/two.json")" ] || same=same
    awk -v label="$1" -v target="$2" -v same="$same" -v ours="$(least "$scratch/times")" \
        -v theirs="$(least "$scratch/peer-times")" -v two="$(number seconds "$scratch/two.json")" \
        -v bytes="$(number peak_memory "$scratch/one.json")" -v kb="$(cat "$scratch/peer-kb")" \
        -v u="$(last_probe "$scratch/one.json")" -v v="$(last_probe "$scratch/peer.json")" 'BEGIN {
        printf "%-34s %6.2f %5.0f %6.2f %-7s", label, ours, bytes / 1e6, two, same
        if (theirs != "") {
            n = split(u, a, " ")
            split(v, b, " ")
            for (i = 1; i <= n; i++) {
                gap += (a[i] - b[i]) ^ 2
                size += b[i] ^ 2
            }
            printf "%7.2f %5s %7.1f %7s %10.0e", theirs, kb == "" ? "-" : int(kb * 1024 / 1e6),
                theirs / ours, target, sqrt(gap / size)
        }
        print ""
    }'
}

slab=data/cases/slab.ini
fine='mesh.cells=(72,24,24)'
medium='mesh.cells=(48,16,16)'
printf '%-34s %6s %5s %6s %-7s%7s %5s %7s %7s %10s\n' \
    '' corfem '' 'two' threads peer '' '' '' probes \
    problem s MB s digits s MB ratio target 'differ by'
row 'slab 136,875; peer GAMG' 5 $slab "$fine" "$fine solver.peer=gamg solver.peer-quadrature=1"
row 'ventricle 9,375; peer MUMPS' 10 ../shared/cases/ventricle.ini '' ''
row 'vessel 7,548, 30 steps; peer MUMPS' 10 ../shared/cases/vessel.ini '' ''
row 'slab 42,483, LU; peer MUMPS' 1 $slab "$medium solver.linear=direct" "$medium"
row 'the same, new factors each step' 1 $slab \
    "$medium solver.linear=direct solver.reuse-factors=no" "$medium"

# A law that is typed as a formula may take at most 3 times as long as the built-in one.
typed='material.energy=mu/2 * (J^(-2/3) * I1 - 3) + lambda/2 * (J - 1) * ln(J)'
"$corfem" run $slab "$medium" --json --quiet --threads 1 >"$scratch/one.json"
"$corfem" run $slab "$medium" "$typed" --json --quiet --threads 1 >"$scratch/two.json"
awk -v law="$(number seconds "$scratch/one.json")" -v typed="$(number seconds "$scratch/two.json")" \
    'BEGIN { printf "slab 42,483, its law as a formula: %.2f times the time; target 3\n", typed / law }'
# perfusion LABEL "WHAT IS WANTED" CELLS END     On two threads; growth is against the row before.
perfusion() {
    "$corfem" run perfusion "mesh.cells=$3" "time.end=$4" --json --quiet --threads 2 \
        >"$scratch/one.json"
    iterations=$(number linear_iterations "$scratch/one.json")
    awk -v label="$1" -v wanted="$2" -v now="$iterations" -v before="$before" \
        -v s="$(number seconds "$scratch/one.json")" -v dofs="$(number dofs "$scratch/one.json")" \
        -v bytes="$(number peak_memory "$scratch/one.json")" 'BEGIN {
        printf "%-26s %9d %7.2f %5.0f %6d %7s   %s\n", label, dofs, s, bytes / 1e6, now,
            before ? sprintf("%.2f", now / before) : "", wanted
    }'
    before=$iterations
}

printf '\n%-26s %9s %7s %5s %6s %7s   %s\n' poromechanics unknowns s MB GMRES growth target
before=0
perfusion 'perfusion, 30 steps' '120 s, 2000 MB' '(54,24,2)' 0.03
before=0
perfusion 'the same, 5 steps' '' '(54,24,2)' 0.005
perfusion 'eight times the unknowns' 'growth 1.5' '(114,50,4)' 0.005

# target LABEL THREADS "WHAT IS WANTED" CASE KEYS...     These have no peer here.
target() {
    label=$1
    threads=$2
    wanted=$3
    shift 3
    "$corfem" run "$@" --json --quiet --threads "$threads" >"$scratch/one.json"
    awk -v label="$label" -v threads="$threads" -v wanted="$wanted" \
        -v s="$(number seconds "$scratch/one.json")" -v dofs="$(number dofs "$scratch/one.json")" \
        -v steps="$(number steps "$scratch/one.json")" \
        -v bytes="$(number peak_memory "$scratch/one.json")" 'BEGIN {
        printf "%-34s %7d %7.2f %5.0f %9.1f   %s\n", label, threads, s, bytes / 1e6,
            dofs * steps / s / 1e6, wanted
    }'
}

printf '\n%-34s %7s %7s %5s %9s   %s\n' electrophysiology threads s MB 'M steps/s' target
target 'bidomain 71,874, inexact Newton' 2 '4 s' bidomain solver.nonlinear=inexact-newton
target 'the same, L-BFGS preonly' 2 '' bidomain
# A sheet that does not conduct is 10,201 single cells. The time includes the rest of each step.
target 'ten Tusscher cells' 1 '10 M steps/s' monodomain mesh.shape=square mesh.element=quad \
    'mesh.size=(20mm,7mm)' 'mesh.cells=(100,100)' tissue.sigma-i=0 problem.mass=lumped \
    stimulus.where= 'probe.centre.at=(0,0)' 'probe.far.at=(0,0)' time.step=0.01ms time.end=30ms
target 'Niederer at 0.1 mm' 2 '300 s, 1000 MB' monodomain constants.h=0.1mm time.step=0.02ms \
    time.end=49ms solver.rtol=1e-3

printf '\n%-34s %7s %7s %5s %9s   %s\n' 'fluid and wall' threads s MB 'M steps/s' target
for wall in mooney-rivlin artery; do
    target "$wall 35,512, 72 steps" 2 '180 s' "fsi-$wall"
    target "$wall 253,708, 1 step" 2 '60 s, 3000 MB' "fsi-$wall" mesh.refine=1 time.end=0.125ms
done
