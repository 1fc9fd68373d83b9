#!/bin/sh
# usage: budgets.sh CORFEM     Times the runs that have a target in seconds or bytes, and no peer.
. verify/bench/common.sh

heading() {
    printf '\n%-36s %7s %8s %7s %5s %7s   %s\n' "$1" threads unknowns s MB Krylov target
}

# row LABEL THREADS TARGET CASE KEYS...     The fastest of $repeats runs counts. The row before
# stays, under the name `before`.
row() {
    label=$1
    threads=$2
    target=$3
    shift 3
    [ ! -f "$scratch/now.json" ] || mv "$scratch/now.json" "$scratch/before.json"
    run now "$threads" "$@"
    for _ in $(seq 2 "$repeats"); do
        run again "$threads" "$@"
        if awk "BEGIN { exit !($(number seconds again) < $(number seconds now)) }"; then
            mv "$scratch/again.json" "$scratch/now.json"
        fi
    done
    awk -v label="$label" -v threads="$threads" -v target="$target" -v dofs="$(number dofs now)" \
        -v s="$(number seconds now)" -v bytes="$(number peak_memory now)" \
        -v krylov="$(number linear_iterations now)" 'BEGIN {
        printf "%-36s %7d %8d %7.2f %5.0f %7d   %s\n", label, threads, dofs, s, bytes / 1e6, krylov, target
    }'
}

# growth KEY WHAT TARGET: the last row's figure over that of the row before.
growth() {
    awk -v now="$(number "$1" now)" -v before="$(number "$1" before)" -v what="$2" -v target="$3" \
        'BEGIN { printf "    %.2f times the %s; at most %s\n", now / before, what, target }'
}

solids() {
    repeats=${REPEATS:-3} # a ratio of times doubles the noise
    row 'slab' 1 '' slab 'mesh.cells=(54,18,18)' problem.check=none
    row 'ten times the unknowns' 1 '850 MB' slab 'mesh.cells=(120,40,40)' problem.check=none
    growth seconds time 13
    growth peak_memory memory 11
    row 'slab' 1 '' slab 'mesh.cells=(48,16,16)' problem.check=none
    row 'its law as a formula' 1 '' slab 'mesh.cells=(48,16,16)' problem.check=none \
        'material.energy=mu/2 * (J^(-2/3) * I1 - 3) + lambda/2 * (J - 1) * ln(J)'
    growth seconds time 3
    row 'vessel-dilatation, 30 steps' 2 '30 s' vessel-dilatation
}

poromechanics() {
    row 'perfusion, 30 steps' 2 '120 s, 2000 MB' perfusion 'mesh.cells=(54,24,2)' time.end=30ms
    row 'perfusion, 5 steps' 2 '' perfusion 'mesh.cells=(54,24,2)' time.end=5ms
    row 'eight times the unknowns' 2 '' perfusion 'mesh.cells=(114,50,4)' time.end=5ms
    growth linear_iterations iterations 1.5
}

electrophysiology() {
    row 'bidomain, 20 steps, inexact Newton' 2 '4 s' bidomain solver.nonlinear=inexact-newton
    row 'the same, L-BFGS preonly' 2 '' bidomain
    # A sheet that does not conduct is 10,201 single cells. The time includes the rest of each step.
    row 'ten Tusscher, 30.6 M cell steps' 1 '3.06 s' monodomain mesh.shape=square mesh.element=quad \
        'mesh.size=(20mm,7mm)' 'mesh.cells=(100,100)' tissue.sigma-i=0 problem.mass=lumped \
        stimulus.where= 'probe.centre.at=(0,0)' 'probe.far.at=(0,0)' time.step=0.01ms time.end=30ms
    row 'Niederer at 0.1 mm' 2 '300 s, 1000 MB' monodomain constants.h=0.1mm time.step=0.02ms \
        time.end=49ms solver.rtol=1e-3
}

fsi() {
    for wall in mooney-rivlin artery; do
        row "$wall, 72 steps" 2 '180 s' "fsi-$wall"
        row "$wall, refined, 1 step" 2 '60 s, 3000 MB' "fsi-$wall" mesh.refine=1 time.end=0.125ms
    done
}

for model in solids poromechanics electrophysiology fsi; do
    if is_chosen $model; then
        repeats=1
        heading $model
        $model
    fi
done
