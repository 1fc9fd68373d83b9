#!/bin/sh
# usage: peers.sh CORFEM     Times corfem beside FEniCS + PETSc (verify/peers/), one thread each.
#
# The two take turns, and the best of REPEATS runs (default 3) counts. corfem's time includes
# reading the case and making the mesh; the peer's is its solve alone, with its forms compiled.
. verify/bench/common.sh
python=${PYTHON:-/usr/bin/python3}
repeats=${REPEATS:-3}

has_peer=yes
if ! "$python" -c 'import dolfin, petsc4py, meshio' 2>/dev/null; then
    has_peer=
    echo "FEniCS is not installed, so corfem runs alone; verify/peers/common.py names the packages."
fi

# answer NAME: the probes and all that follows them, which holds no times.
answer() {
    sed 's/.*"probes"//' "$scratch/$1.json"
}

# probe FIELD NAME: that field's components at the last probe.
probe() {
    answer "$2" | sed -nE "s/.*\"$1\": (\[([^]]*)\]|([-+.e0-9]+)).*/\2\3/p" | tr -d ,
}

least() {
    sort -g "$scratch/$1" | head -n 1
}

# run_peer MODEL CASE KEYS...
run_peer() {
    script=verify/peers/$1.py
    shift
    "$python" "$script" "$@" >"$scratch/peer.out"
    tail -n 1 "$scratch/peer.out" >"$scratch/peer.json"
    number seconds peer >>"$scratch/peer-times"
}

# row LABEL MODEL FIELD CASE "THE KEYS OF BOTH" "OURS ALONE" "THE PEER'S ALONE"
row() {
    is_chosen "$1" || return 0
    if [ ! -f "$4" ]; then
        printf '%-28s not run: %s is absent\n' "$1" "$4"
        return
    fi
    for file in times two-times peer-times peer.json; do
        : >"$scratch/$file"
    done
    for _ in $(seq "$repeats"); do
        run one 1 "$4" $5 $6
        number seconds one >>"$scratch/times"
        run two 2 "$4" $5 $6
        number seconds two >>"$scratch/two-times"
        [ -z "$has_peer" ] || run_peer "$2" "$4" $5 $7
    done
    same=DIFFER
    [ "$(answer one)" != "$(answer two)" ] || same=same
    awk -v label="$1" -v dofs="$(number dofs one)" -v same="$same" -v ours="$(least times)" \
        -v two="$(least two-times)" -v bytes="$(number peak_memory one)" \
        -v theirs="$(least peer-times)" -v their_bytes="$(number peak_memory peer)" \
        -v u="$(probe "$3" one)" -v v="$(probe "$3" peer)" 'BEGIN {
        printf "%-28s %8d %6.2f %5.0f %7.2f %-7s", label, dofs, ours, bytes / 1e6, ours / two, same
        if (theirs != "") {
            n = split(u, a, " ")
            split(v, b, " ")
            for (i = 1; i <= n; i++) {
                gap += (a[i] - b[i]) ^ 2
                size += b[i] ^ 2
            }
            printf "%7.2f %5.0f %6.1f %10.0e", theirs, their_bytes / 1e6, theirs / ours, sqrt(gap / size)
        }
        print ""
    }'
}

slab=data/cases/slab.ini
medium='mesh.cells=(48,16,16)'
unchecked=problem.check=none # the peer makes no round trip
direct="$unchecked solver.linear=direct"
printf '%-28s %8s %6s %5s %7s %-7s%7s %5s %6s %10s\n' \
    '' '' corfem '' two threads peer '' '' probes \
    "problem; the peer's solver" unknowns s MB gain digits s MB ratio 'differ by'
row 'slab P1; GAMG' solid displacement $slab 'mesh.cells=(72,24,24)' $unchecked \
    'solver.peer=gamg solver.peer-quadrature=1'
row 'slab P2; GAMG' solid displacement $slab problem.degree=2 $unchecked solver.peer=gamg
row 'ventricle; MUMPS' solid displacement ../shared/cases/ventricle.ini '' $unchecked ''
row 'vessel; MUMPS' solid displacement ../shared/cases/vessel.ini '' '' ''
row 'flow; blocks' flow velocity verify/peers/flow.ini '' '' solver.peer=split
row 'poro; lagged MUMPS' poro displacement verify/peers/poro.ini '' '' solver.peer=lagged
row 'bidomain; hypre' bidomain v verify/peers/bidomain.ini '' '' solver.peer=hypre
row 'slab by LU; MUMPS' solid displacement $slab "$medium" "$direct" ''
row 'new LU each step; MUMPS' solid displacement $slab "$medium" "$direct solver.reuse-factors=no" ''
