# What the two scripts of `make bench` share. Their one argument is the program.
set -eu
corfem=$1
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

# run NAME THREADS CASE KEYS...     Keeps the run's JSON under that name.
run() {
    name=$1
    threads=$2
    shift 2
    "$corfem" run "$@" --json --quiet --threads "$threads" >"$scratch/$name.json"
}

# number KEY NAME: the number under that key of the run's JSON, outside any inner object.
number() {
    sed 's/^{//; s/{.*}//' "$scratch/$2.json" | sed -n "s/.*\"$1\": \([-+.e0-9]*\).*/\1/p"
}

# is_chosen LABEL: whether it has the word of ONLY=word, if there is one.
is_chosen() {
    case $1 in *"${ONLY:-}"*) return 0 ;; esac
    return 1
}
