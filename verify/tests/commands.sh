#!/bin/sh
# commands.sh PROGRAM [PAGE.md | LESSON ...]: tries the commands of these, or of the README, the
# manual and all lessons. Each has a scratch folder of its own. docs/verification.md has the rules.
# SEED=N in the environment gives the lessons other parameters.
set -u
source=$(cd "$(dirname "$0")/../.." && pwd)
program=$(cd "$(dirname "$1")" && pwd)/$(basename "$1")
shift
scratch=$(mktemp -d) || exit 2
trap 'rm -rf "$scratch"' EXIT
trap 'exit 130' INT TERM
tab=$(printf '\t')
ran=0 checked=0 failed=0

corfem() {
    if [ "$how" = check ]; then "$program" "$@" --dry-run; else "$program" "$@"; fi
}

# A page's make is only looked up, as CI makes those targets itself.
make() {
    [ "${1:-}" != -C ] || { command make -s "$@"; return; }
    for word in "$@"; do
        case $word in *=* | -*) ;; *) grep -q "^$word:" "$source/Makefile" || return ;; esac
    done
}

# An example for each word in capitals, and a subject for a command that is only named.
fill() {
    printf '%s \n' "$1" | sed -E "
        s,(^| )\./corfem,\1corfem,g
        s/^corfem (run|mesh|show) (--|\$)/corfem \1 slab \2/
        s/mms (CASE|STUDY)/mms cauchy-eshelby/;  s/benchmark NAME/benchmark disk-pressure/
        s/lesson NAME/lesson orders/;  s/table ID/table inverse-6/;  s/-N /-2 /
        s/ (CASE|NAME|SHAPE) / slab /;  s/ TOPIC / cases /;  s/ DIR / out /g;  s/([ =])[NK] /\12 /g
        s,mesh FILE ,mesh $scratch/FILE.msh ,;  s, (FILE\.[a-z]+|FORM) , $scratch/\1 ,g"
}

make_examples() {
    "$program" mesh square --out "$scratch/FILE.msh" &&
        "$program" show inverse-6 >"$scratch/FILE.ini" &&
        "$program" table inverse-6 --row 1 --json >"$scratch/FILE.json" &&
        printf 'h,l2\n0.5,4\n0.25,1\n' >"$scratch/FILE.csv" && echo 'error_p1 = 1' >"$scratch/FORM"
}

fail() {
    failed=$((failed + 1))
    echo "FAILED $1"
    tail -n 3 "$scratch/log" | cut -c1-400
}

# try NAME TEXT FOLDER SECONDS: no command may take more than so much processor time.
try() {
    awk -f "$source/verify/tests/commands.awk" "$2" >"$scratch/list"
    while IFS=$tab read -r line how expected text; do
        (cd "$3" && ulimit -t "$4" && eval "$(fill "$text")") >"$scratch/log" 2>&1 </dev/null
        status=$?
        if [ "$how" = run ]; then ran=$((ran + 1)); else checked=$((checked + 1)); fi
        [ "$status" -eq "$expected" ] || fail "$1:$line: status $status, not $expected: $text"
    done <"$scratch/list"
}

# With the objects and their times, so that make rebuilds only what the lesson changes.
copy_source() {
    mkdir -p "$1/build"
    for part in Makefile main.c data docs fem linalg nonlinear physics verify; do
        cp -Rp "$source/$part" "$1"
    done
    for part in flags main.o data.o fem linalg nonlinear physics verify; do
        [ ! -e "$source/build/$part" ] || cp -Rp "$source/build/$part" "$1/build"
    done
}

# The student's law must take one file and one line, and earn the mark.
judge_new_law() {
    diff -r "$source/physics" "$1/../physics" >"$scratch/log"
    [ "$(grep -c '^[<>O]' "$scratch/log")" -eq 2 ] || fail "add-a-law: not one file and one line"
    stretch=$("$1/../corfem" run "$1/strip.ini" --csv --quiet | sed -n 's/^end,\([^,]*\),.*/\1/p')
    "$program" lesson add-a-law --seed "${SEED:-0}" --check "stretch=$stretch" >"$scratch/log" 2>&1 ||
        fail "add-a-law: the law in C differs from the typed one"
}

try_lesson() {
    folder=$scratch/$1/$1
    [ "$1" != add-a-law ] || copy_source "$scratch/$1"
    "$program" lesson "$1" --seed "${SEED:-0}" --answers --out "$folder" >"$scratch/text" 2>"$scratch/log" ||
        fail "lesson $1"
    try "lesson $1" "$scratch/text" "$folder" 20
    [ "$1" != add-a-law ] || judge_new_law "$folder"
}

make_examples >"$scratch/log" 2>&1 || fail "the examples"
if [ $# -eq 0 ]; then
    cd "$source" || exit 2
    set -- README.md docs/*.md $("$program" lesson --csv | sed -n 's/^lessons,\([^,]*\),.*/\1/p')
fi
for name in "$@"; do
    case $name in
    *.md) try "$name" "$name" "$(mktemp -d "$scratch/page-XXXXXX")" 40 ;;
    *) try_lesson "$name" ;;
    esac
done
echo "$ran commands run, $checked checked, $failed failed"
[ "$failed" -eq 0 ] && [ $((ran + checked)) -gt 0 ]
