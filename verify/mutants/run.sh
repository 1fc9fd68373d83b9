#!/bin/sh
# Seeds each fault of faults.txt into a copy of one source file, builds corfem with it, and says
# which check catches it. `make mutants` runs it from the top folder as
#
#   run.sh PROGRAM FOLDER "COMPILER AND FLAGS" "OBJECTS" [WORD]
#
# Without arguments it only tests that each fault still fits its file.
set -u
program=${1-} folder=${2-} compile=${3-} objects=${4-} word=${5-}
model='' checks='' fault='' file='' old='' is_sound=no
caught=0 missed=0

# Prints the file with $new for $old, which must stand in it once.
mutate() {
    text=$(cat "$file") || return 1
    before=${text%%"$old"*}
    after=${text#"$before$old"}
    case $after in
    "$text" | *"$old"*) return 1 ;;
    esac
    printf '%s%s%s\n' "$before" "$new" "$after"
}

# Prints the first check that this program fails, and returns its status. A fault that sends a
# solver astray must not hold up the others.
first_failure() {
    while IFS= read -r check; do
        [ -n "$check" ] || continue
        (
            ulimit -t 120
            case $check in
            corfem*) eval "'$1' ${check#corfem} --quiet --threads 1" ;;
            *) "$folder/../run-tests" "$1" "${check#make test ONLY=}" ;;
            esac
        ) >"$folder/output" 2>&1 </dev/null
        status=$?
        [ "$status" -eq 0 ] && continue
        printf '%s\n' "$check"
        return "$status"
    done <<END
$checks
END
}

build_mutant() {
    others=''
    for object in $objects; do
        case $object in
        */"${file%.c}.o") ;;
        *) others="$others $object" ;;
        esac
    done
    mutate >"$folder/mutant.c" &&
        $compile -O1 -w -o "$folder/corfem" "$folder/mutant.c" $others -lm
}

miss() {
    printf '%s: %s\n    %s\n' "$model" "$fault" "$1"
    missed=$((missed + 1))
}

try_fault() {
    if ! mutate >/dev/null; then
        miss "NOT SEEDED: $file must have this text once: $old"
        return
    fi
    [ -n "$program" ] || return
    case "$model: $fault" in
    *"$word"*) ;;
    *) return ;;
    esac
    if [ $is_sound = no ] && ! check=$(first_failure "$program"); then
        miss "NOT TRIED: even without a fault this fails: $check"
        return
    fi
    is_sound=yes
    if ! build_mutant; then
        miss 'NOT BUILT'
        return
    fi
    check=$(first_failure "$folder/corfem")
    case $? in
    0) miss 'MISSED' ;;
    1)
        printf '%s: %s\n    caught by %s\n' "$model" "$fault" "$check"
        caught=$((caught + 1))
        ;;
    *) miss "NO VERDICT from $check" ;;
    esac
}

[ -z "$folder" ] || mkdir -p "$folder" || exit 2
while read -r key value; do
    case $key in
    model) model=$value checks='' is_sound=no ;;
    check) checks="$checks$value
" ;;
    fault) fault=$value ;;
    in) file=$value ;;
    old) old=$value ;;
    new) new=$value && try_fault ;;
    esac
done <verify/mutants/faults.txt
[ -z "$program" ] || echo "$caught caught, $missed not"
[ "$missed" -eq 0 ] && { [ -z "$program" ] || [ "$caught" -gt 0 ]; }
